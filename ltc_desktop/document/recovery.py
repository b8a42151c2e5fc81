"""Autosave. Each window keeps a locked copy of unsaved work; a crash leaves it unlocked."""

import contextlib
import datetime
import json
import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from ltc_desktop.document.document import Document
from ltc_engine.files import write_bytes
from ltc_engine.notes import InputError
from ltc_engine.project.model import Project
from ltc_engine.project.reading import SUFFIX
from ltc_engine.project.writing import save_project

_DELAY_MS = 1500


@dataclass(frozen=True)
class Orphan:
    """`copy` is an ordinary project file. `origin` and `digest` identify the user's own file."""

    copy: Path
    origin: Path | None
    digest: str
    time: datetime.datetime

    def discard(self) -> None:
        _remove(self.copy)


class Autosave(QObject):
    """failed: a message, given once, when the copy cannot be written."""

    failed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document, self._folder = document, folder
        self.copy = folder / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock_of(self.copy)
        self._writer = ThreadPoolExecutor(max_workers=1, thread_name_prefix="autosave")
        self._has_failed = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.save_now)
        document.changed.connect(self._soon)
        document.undo_stack.cleanChanged.connect(self._soon)

    def orphans(self) -> list[Orphan]:
        """Newest first."""
        found = []
        for copy in self._folder.glob(f"[!.]*{SUFFIX}"):
            lock = _lock_of(copy)
            if copy != self.copy and lock.tryLock(0):
                lock.unlock()
                with contextlib.suppress(OSError):
                    found.append(_orphan(copy))
        return sorted(found, key=lambda orphan: orphan.time, reverse=True)

    def save_now(self) -> Future[bool]:
        """The future says whether the copy is up to date."""
        document = self._document
        about = {"origin": str(document.path or ""), "digest": document.digest}
        return self._writer.submit(
            self._write, document.project if document.is_modified else None, about
        )

    def shut_down(self) -> None:
        """The user has saved or let go of the work, so the copy goes."""
        self._timer.blockSignals(True)
        self._writer.shutdown()
        _remove(self.copy)
        self._lock.unlock()

    def _soon(self) -> None:
        # Not restarted by each edit, so that steady typing is saved too.
        if not self._timer.isActive():
            self._timer.start()

    def _write(self, project: Project | None, about: dict[str, str]) -> bool:
        if project is None:
            _remove(self.copy)
            return True
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_bytes(self.copy.with_suffix(".json"), json.dumps(about).encode("utf-8"))
            save_project(project, self.copy)
        except (OSError, InputError) as error:
            if not self._has_failed:
                self.failed.emit(f"Autosave is not working, so save often. {error}")
            self._has_failed = True
        else:
            self._has_failed = False
        return not self._has_failed


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    # Stale only once its process has gone, however old it is.
    lock.setStaleLockTime(0)
    return lock


def _orphan(copy: Path) -> Orphan:
    time = datetime.datetime.fromtimestamp(copy.stat().st_mtime)
    try:
        about = json.loads(copy.with_suffix(".json").read_bytes())
        return Orphan(
            copy, Path(about["origin"]) if about["origin"] else None, about["digest"], time
        )
    except (OSError, ValueError, KeyError, TypeError):
        return Orphan(copy, None, "", time)


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".json")):
        with contextlib.suppress(OSError):
            path.unlink()
