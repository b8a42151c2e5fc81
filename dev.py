"""Run, test or build LTC Desktop from a checkout, on a machine that has only Python.

python dev.py run [PROJECT]
python dev.py test [pytest arguments]
python dev.py build [PyInstaller arguments]
"""

# An old Python must get as far as the message that refuses it, so no newer syntax is used here.
from __future__ import annotations

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
OLDEST_PYTHON = (3, 11)

# Shared library -> the Debian and Ubuntu package that holds it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


class SetupError(Exception):
    """Something that the user must put right. The message says how."""


def check_python(version: tuple[int, int]) -> None:
    if version < OLDEST_PYTHON:
        raise SetupError(
            f"LTC Desktop needs Python {OLDEST_PYTHON[0]}.{OLDEST_PYTHON[1]} or later, and this is "
            f"{version[0]}.{version[1]}. Install a newer Python and run this command with it."
        )


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def check_libraries(wanted: dict[str, str]) -> None:
    missing = [library for library in wanted if not can_load(library)]
    if missing:
        raise SetupError(
            f"Qt needs system libraries that are not installed: {', '.join(missing)}.\n"
            "On Debian or Ubuntu, install them with:\n\n"
            f"    sudo apt-get install {' '.join(wanted[library] for library in missing)}"
        )


def check_linux(opens_window: bool) -> None:
    platform = os.environ.get("QT_QPA_PLATFORM", "") if opens_window else "offscreen"
    on_wayland = bool(os.environ.get("WAYLAND_DISPLAY"))
    uses_x11 = platform.startswith("xcb") or not (platform or on_wayland)
    check_libraries({**QT_LIBRARIES, **(X11_LIBRARIES if uses_x11 else {})})
    if uses_x11 and not os.environ.get("DISPLAY"):
        raise SetupError("There is no display to open a window on. Run this from a desktop.")


def check_can_build() -> None:
    if sys.platform != "linux":
        return
    # The bundle copies these. Built without them, it would open no window where they are missing.
    check_libraries(X11_LIBRARIES)
    if not shutil.which("objdump"):
        raise SetupError(
            "PyInstaller needs objdump. On Debian or Ubuntu, install it with:\n\n"
            "    sudo apt-get install binutils"
        )


def venv_python(root: Path) -> Path:
    return root / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def fingerprint(root: Path) -> str:
    """What an installation depends on. An editable one also points at its folder."""
    parts = [(root / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    return hashlib.sha256(b"\0".join([*parts, os.fsencode(root)])).hexdigest()


def succeeds(*command: str | Path, quietly: bool = False) -> bool:
    try:
        done = subprocess.run([str(part) for part in command], capture_output=quietly, check=False)
    except OSError:
        return False
    return done.returncode == 0


def make_venv(root: Path) -> None:
    if not succeeds(sys.executable, "-c", "import venv, ensurepip", quietly=True):
        raise SetupError(
            "This Python lacks its venv module. On Debian or Ubuntu, install it with:\n\n"
            f"    sudo apt-get install python3.{sys.version_info[1]}-venv"
        )
    shutil.rmtree(root / ".venv", ignore_errors=True)
    if not succeeds(sys.executable, "-m", "venv", root / ".venv"):
        raise SetupError(f"{root / '.venv'} could not be made. Check that the folder is writable.")


def install(root: Path, with_tools: bool) -> Path:
    """Bring .venv up to date, and return its Python."""
    python, stamp = venv_python(root), root / ".venv" / "installed.txt"
    plain = fingerprint(root)
    full = f"{plain} dev"
    installed = stamp.read_text(encoding="utf-8") if stamp.is_file() else ""
    if python.exists() and (installed == full or (installed == plain and not with_tools)):
        return python
    print("Installing into .venv. The first time, this takes a few minutes.", flush=True)
    # An interrupted install may have left half a package, which pip would take for a whole one.
    if not installed or not succeeds(python, "-m", "pip", "--version", quietly=True):
        make_venv(root)
    stamp.unlink(missing_ok=True)
    pip = ("-m", "pip", "install", "--disable-pip-version-check")
    target = f"{root}[dev]" if with_tools else str(root)
    if not succeeds(python, *pip, "-c", root / "constraints.txt", "-e", target):
        raise SetupError(
            "The packages could not be installed; pip's reason is above. Check the network "
            "connection and run this command again."
        )
    stamp.write_text(full if with_tools else plain, encoding="utf-8")
    return python


def main(arguments: list[str]) -> int:
    command, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if command not in ("run", "test", "build"):
        print(__doc__)
        return 0 if command in ("-h", "--help") else 2
    try:
        check_python(sys.version_info[:2])
        if sys.platform == "linux":
            check_linux(opens_window=command == "run")
        if command == "build":
            check_can_build()
        python = str(install(ROOT, with_tools=command != "run"))
        if command == "build":
            build = ["-m", "PyInstaller", "--noconfirm", "--clean", *rest, "build.spec"]
            return subprocess.call([python, *build], cwd=ROOT)
        if command == "run":
            return subprocess.call([python, "-m", "ltc_desktop", *(rest or ["australia"])])
        return subprocess.call([python, "-m", "pytest", "-n", "auto", *rest], cwd=ROOT)
    except SetupError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
