"""Works the window in a person's place, and notices whatever goes wrong meanwhile."""

import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, QObject, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QProgressBar,
    QWidget,
)

from ltc_desktop.window.main_window import MainWindow
from ltc_engine.project.model import Project

_POLL_MS = 10
_PATIENCE_SECONDS = 60


class CheckError(Exception):
    pass


def require(is_so: object, otherwise: str) -> None:
    if not is_so:
        raise CheckError(otherwise)


class Robot(QObject):
    """`faults` gathers what cannot be raised where it happens, such as inside a dialog."""

    def __init__(self, window: MainWindow, folder: Path, faults: list[str]) -> None:
        super().__init__(window)
        self.window, self.folder, self.faults = window, folder, faults
        self._expected: tuple[type[QDialog], Callable[[Any], object]] | None = None
        self._in_hand: list[QWidget] = []
        watcher = QTimer(self, interval=_POLL_MS)
        watcher.timeout.connect(self._notice_dialog)
        watcher.start()

    def pause(self) -> None:
        """Long enough for posted events, painting among them."""
        loop = QEventLoop()
        QTimer.singleShot(_POLL_MS, loop, loop.quit)
        loop.exec()

    def wait_for(self, what: str, is_so: Callable[[], object]) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        self.pause()
        while not is_so():
            require(not self.faults and time.monotonic() < deadline, f"Gave up waiting for {what}.")
            self.pause()

    def settle(self) -> None:
        self.wait_for("the results", lambda: self.window.calculator.is_ready)

    def load(self, project: Project) -> None:
        self.window.document.load(project, None)
        self.settle()

    def answer(
        self, act: Callable[[], object], kind: type[QDialog], reply: Callable[[Any], object]
    ) -> None:
        """Do something that opens a modal dialog. `reply` is given the dialog, and closes it."""
        self._expected = (kind, reply)
        try:
            act()
            self.wait_for(f"a {kind.__name__}", lambda: self._expected is None)
        finally:
            self._expected = None

    def save_as(self, act: Callable[[], object], name: str) -> Path:
        """Do something that asks where to save."""
        path = self.folder / name

        def choose(dialog: QFileDialog) -> None:
            field = dialog.findChild(QLineEdit, "fileNameEdit")
            assert field is not None
            field.setText(str(path))
            dialog.accept()

        self.answer(act, QFileDialog, choose)
        require(path.is_file(), f"{name} was not written.")
        return path

    def _notice_dialog(self) -> None:
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QDialog) or dialog in self._in_hand:
            return
        # A progress dialog closes itself.
        if not any(isinstance(child, QProgressBar) for child in dialog.children()):
            self._in_hand.append(dialog)
            # Not from the watcher's own slot, which must fire again for a dialog within this one.
            QTimer.singleShot(0, self, lambda: self._reply_to(dialog))

    def _reply_to(self, dialog: QDialog) -> None:
        try:
            if self._expected is None or not isinstance(dialog, self._expected[0]):
                words = dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle()
                raise CheckError(f"An unexpected dialog opened: {words}")
            reply, self._expected = self._expected[1], None
            reply(dialog)
            require(not dialog.isVisible(), f"“{dialog.windowTitle()}” did not close.")
        except Exception as error:
            self.faults.append(described(error))
            dialog.done(0)
        finally:
            self._in_hand.remove(dialog)


def described(error: BaseException | None) -> str:
    is_plain = isinstance(error, CheckError)
    return str(error) if is_plain else "".join(traceback.format_exception(error)).strip()
