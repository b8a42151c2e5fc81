"""What Windows does is simulated here, so that these run on every system."""

import errno
import os
from pathlib import Path

import pytest

from ltc_engine import files
from ltc_engine.notes import InputError


@pytest.fixture
def windows(monkeypatch):
    """The pauses taken."""
    pauses = []
    monkeypatch.setattr(files, "_IS_WINDOWS", True)
    monkeypatch.setattr(files.time, "sleep", pauses.append)
    return pauses


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "données.ltc"
    path.write_bytes(b"old")
    return path


def lock(monkeypatch, times):
    real, refusals = Path.replace, iter(range(times))

    def replace(path, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(path, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_a_brief_lock_is_waited_out(windows, saved, monkeypatch):
    lock(monkeypatch, 3)
    files.write_bytes(saved, b"new")
    assert (saved.read_bytes(), len(windows)) == (b"new", 3)


def test_a_lasting_lock_leaves_the_old_file_and_nothing_else(windows, saved, monkeypatch):
    lock(monkeypatch, 100)
    with pytest.raises(InputError, match="open in another program"):
        files.write_bytes(saved, b"new")
    assert (saved.read_bytes(), [*saved.parent.iterdir()]) == (b"old", [saved])
    assert sum(windows) < 2


def test_a_network_drive_that_cannot_flush_is_written(saved, monkeypatch):
    def unsupported(_descriptor):
        raise OSError(errno.ENOTSUP, "Operation not supported")

    monkeypatch.setattr(os, "fsync", unsupported)
    files.write_bytes(saved, b"new")
    assert saved.read_bytes() == b"new"


@pytest.mark.parametrize(
    "name", ["NUL", "aux.ltc", "Con .v2.ltc", "com1.csv", "plan: 2.ltc", "a?.ltc", "p.ltc.", "p "]
)
def test_a_name_that_windows_would_take_for_another_is_refused(windows, tmp_path, name):
    for attempt in (
        lambda path: files.write_bytes(path, b"new"),
        lambda path: files.read_bytes(path, 10),
        lambda path: files.make_folder(path / "results"),
    ):
        with pytest.raises(InputError, match="Windows "):
            attempt(tmp_path / name)
    assert not [*tmp_path.iterdir()]


@pytest.mark.parametrize(
    "path", [r"C:\a\console.ltc", r"..\com10.ltc", r"\\server\share$\p.ltc", "C:p.ltc", "./a.b/c"]
)
def test_an_ordinary_path_is_left_alone(path):
    assert files.windows_path(path) == path


def test_a_long_path_takes_the_form_that_has_no_limit():
    deep = "folder\\" * 40 + "p.ltc"
    assert files.windows_path(f"C:/x/../{deep}") == rf"\\?\C:\{deep}"
    assert files.windows_path(rf"\\server\share\{deep}") == rf"\\?\UNC\server\share\{deep}"
    assert files.windows_path(rf"\\?\C:\{deep}") == rf"\\?\C:\{deep}"
