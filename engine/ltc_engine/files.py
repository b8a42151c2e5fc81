"""Reading and writing files so that a failure is explained and destroys nothing."""

import contextlib
import errno
import ntpath
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path, PureWindowsPath
from typing import TypeVar

from ltc_engine.notes import InputError

T = TypeVar("T")

_IS_WINDOWS = sys.platform == "win32"
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
"""Seconds. Virus scanners and sync clients briefly lock a file that has just been written."""
_DEVICE = re.compile(r"(?:con|conin\$|conout\$|prn|aux|nul|(?:com|lpt)[1-9¹²³]) *(?:\..*)?", re.I)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_LONG_PATH = 230
"""Windows stops at 260 characters, and a temporary name may be longer than the real one."""


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with _patiently(lambda: _reachable(path).open("rb")) as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"“{path}” cannot be read: {_cause(error, path)}.") from error
    if len(content) > limit:
        raise InputError(f"“{path}” is larger than the limit of {limit // 2**20} MB.")
    return content


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write. It replaces `path` only once it is whole and on disk."""
    try:
        target = Path(os.path.realpath(_reachable(path)))
        _check_replaceable(target)
        temporary = target.parent / f".ltc-{uuid.uuid4().hex[:12]}{target.suffix}"
        temporary.touch(exist_ok=False)
        try:
            yield temporary
            _flush(temporary)
            with contextlib.suppress(OSError):
                shutil.copymode(target, temporary)
            _patiently(lambda: temporary.replace(target))
        finally:
            with contextlib.suppress(OSError):
                _patiently(temporary.unlink)
    except OSError as error:
        raise InputError(
            f"“{path}” cannot be written: {_cause(error, path)}. Any earlier file is unchanged."
        ) from error


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def make_folder(path: Path) -> None:
    try:
        _reachable(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        is_file = isinstance(error, FileExistsError)
        cause = "a file has that name" if is_file else _cause(error, path)
        raise InputError(f"The folder “{path}” cannot be made: {cause}.") from error


def is_taken(path: Path) -> bool:
    """Whether anything has this name, even a broken link."""
    try:
        return os.path.lexists(_reachable(path))
    except OSError:
        return False


def _reachable(path: Path) -> Path:
    return Path(windows_path(str(path))) if _IS_WINDOWS else path


def windows_path(text: str) -> str:
    """The form in which Windows opens a path of any length.

    A name is refused if Windows would quietly take it for a device, a hidden stream or another
    file.
    """
    path = PureWindowsPath(text)
    for name in path.parts[bool(path.anchor) :]:
        if _DEVICE.fullmatch(name):
            raise OSError(errno.EINVAL, f"Windows keeps the name “{name}” for a device")
        if forbidden := _FORBIDDEN.search(name):
            raise OSError(errno.EINVAL, f"Windows does not allow {forbidden[0]!r} in a name")
        if name != ".." and name.endswith((".", " ")):
            raise OSError(errno.EINVAL, "Windows does not allow a name to end in a dot or space")
    whole = ntpath.abspath(text)
    if len(whole) < _LONG_PATH or whole.startswith("\\\\?\\"):
        return text
    return "\\\\?\\" + ("UNC" + whole[1:] if whole.startswith("\\\\") else whole)


def _check_replaceable(target: Path) -> None:
    """Checked first, so that one file open in Excel stops a set of files before any is replaced."""
    if target.exists():
        if not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        _patiently(lambda: target.open("r+b")).close()


def _flush(path: Path) -> None:
    with _patiently(lambda: path.open("r+b")) as file:
        try:
            os.fsync(file.fileno())
        except OSError as error:
            # Some network drives cannot be asked to flush.
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                raise


def _patiently(attempt: Callable[[], T]) -> T:
    for pause in _PAUSES if _IS_WINDOWS else ():
        try:
            return attempt()
        except PermissionError:
            time.sleep(pause)
    return attempt()


def _cause(error: OSError, path: Path) -> str:
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, this never raises
        return "it is a folder"
    if isinstance(error, FileNotFoundError):
        return "there is no such file or folder"
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "it is open in another program, or it or its folder is protected or read-only"
    if error.errno == errno.ENOSPC:
        return "the disk is full"
    words = (error.strerror or str(error)).removesuffix(".")
    return words if words.startswith("Windows") else words.lower()
