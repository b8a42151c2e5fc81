"""An unexpected error shows a dialog, and the project stays open."""

import sys
import traceback
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from ltc_desktop.dialogs.messages import warn
from ltc_desktop.document.recovery import Autosave
from ltc_engine.notes import InputError


class FaultReporter(QObject):
    _caught = Signal(str, str)

    def __init__(self, window: QWidget, autosave: Autosave) -> None:
        super().__init__(window)
        self._window, self._autosave = window, autosave
        self._is_showing = False
        # Queued, since the fault may have come in the middle of a repaint or on another thread.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report

    def report(
        self, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None
    ) -> None:
        if self._is_showing:
            return
        self._is_showing = True
        if isinstance(error, InputError):
            self._caught.emit(str(error), "")
            return
        self._caught.emit(
            "Something went wrong that should not have. Your project is still open; save it, under "
            f"a new name if you are in doubt.\n\n{type(error).__name__}: {error}",
            "".join(traceback.format_exception(error)),
        )

    def _show(self, message: str, details: str) -> None:
        self._autosave.save_now()
        warn(self._window, message, details)
        self._is_showing = False
