"""Reading and writing files so that a failure is explained and destroys nothing."""

import contextlib
import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from ltc_engine.notes import InputError


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"“{path}” cannot be read: {_cause(error, path)}.") from error
    if len(content) > limit:
        raise InputError(f"“{path}” is larger than the limit of {limit // 2**20} MB.")
    return content


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write. It replaces `path` only once it is whole and on disk."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".ltc-{uuid.uuid4().hex[:12]}{target.suffix}"
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("r+b") as file:
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise InputError(
            f"“{path}” cannot be written: {_cause(error, path)}. Any earlier file is unchanged."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def _cause(error: OSError, path: Path) -> str:
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, this never raises
        return "it is a folder"
    if isinstance(error, FileNotFoundError):
        return "there is no such file or folder"
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "it is open in another program, or it or its folder is protected or read-only"
    if error.errno == errno.ENOSPC:
        return "the disk is full"
    return (error.strerror or str(error)).lower()
