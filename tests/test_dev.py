import re
import tomllib

import pytest

import dev


class Machine:
    """Stands in for venv and pip, and records what they were asked to do."""

    def __init__(self, root):
        self.root, self.installs, self.venvs, self.broken = root, [], 0, None

    def __call__(self, *command, quietly=False):
        words = [str(part) for part in command]
        if self.broken and self.broken in " ".join(words[1:4]):
            return False
        if words[1:3] == ["-m", "venv"]:
            self.venvs += 1
            dev.venv_python(self.root).parent.mkdir(parents=True)
            dev.venv_python(self.root).touch()
        if "install" in words:
            assert str(self.root / "constraints.txt") in words
            self.installs.append("dev" if words[-1].endswith("[dev]") else "plain")
        return True


@pytest.fixture
def machine(tmp_path, monkeypatch):
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_text("first", encoding="utf-8")
    monkeypatch.setattr(dev, "succeeds", Machine(tmp_path))
    return dev.succeeds


def test_tools_are_installed_only_for_tests_and_nothing_twice(machine):
    for with_tools in (False, False, True, True, False):
        dev.install(machine.root, with_tools)
    assert (machine.installs, machine.venvs) == (["plain", "dev"], 1)


@pytest.mark.parametrize("name", ["pyproject.toml", "constraints.txt"])
def test_changed_requirements_are_installed(machine, name):
    dev.install(machine.root, False)
    (machine.root / name).write_text("second", encoding="utf-8")
    dev.install(machine.root, False)
    assert machine.installs == ["plain", "plain"]


def test_an_interrupted_install_starts_afresh(machine):
    dev.install(machine.root, False)
    machine.broken = "pip install"
    with pytest.raises(dev.SetupError, match="run this command again"):
        dev.install(machine.root, True)
    machine.broken = None
    dev.install(machine.root, False)
    assert (machine.installs, machine.venvs) == (["plain", "plain"], 2)


def test_a_missing_venv_module_gets_its_install_line(machine):
    machine.broken = "ensurepip"
    with pytest.raises(dev.SetupError, match=r"apt-get install python3\.\d+-venv"):
        dev.install(machine.root, False)


def test_a_linux_build_names_the_libraries_that_it_must_copy(monkeypatch):
    monkeypatch.setattr(dev.sys, "platform", "linux")
    monkeypatch.setattr(dev, "can_load", lambda library: "cursor" not in library)
    with pytest.raises(dev.SetupError, match=r"apt-get install libxcb-cursor0$"):
        dev.check_can_build()


def test_an_old_python_is_refused():
    dev.check_python((3, 11))
    with pytest.raises(dev.SetupError, match=r"3\.11 or later, and this is 3\.9"):
        dev.check_python((3, 9))


@pytest.mark.parametrize(
    ("opens_window", "packages"), [(False, "libegl1"), (True, "libegl1 libxcb-cursor0")]
)
def test_missing_libraries_get_their_install_line(monkeypatch, opens_window, packages):
    for name in ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(dev, "can_load", lambda name: not re.search("EGL|cursor", name))
    with pytest.raises(dev.SetupError, match=f"sudo apt-get install {packages}$"):
        dev.check_linux(opens_window)


def test_an_unknown_command_shows_the_usage(capsys):
    assert dev.main(["start"]) == 2
    assert "python dev.py run" in capsys.readouterr().out


def test_every_requirement_is_pinned():
    def name(line):
        return re.match(r"[\w-]+", line)[0].lower().replace("_", "-")

    pins = (dev.ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    project = tomllib.loads((dev.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["dev"]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    assert set(map(name, wanted)) <= set(map(name, pins))
