"""Copying that waits for fresh figures, and that never holds up the window."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication


class Copier(QObject):
    """progressed: the share of a long text that has been made; 1 once it is copied or given up."""

    progressed = Signal(float)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._is_held = False
        self._waiting: Callable[[], None] | None = None
        self._parts: Iterator[str] = iter(())
        self._made: list[str] = []
        self._count = 0
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._advance)
        # Whatever the reader copies in the meantime is what they now want.
        QGuiApplication.clipboard().dataChanged.connect(self.cancel)

    def hold(self) -> None:
        """The figures on screen are out of date."""
        self._is_held = True

    def release(self, has_figures: bool) -> None:
        copy, self._waiting, self._is_held = self._waiting, None, False
        if copy and has_figures:
            copy()

    def when_fresh(self, copy: Callable[[], None]) -> None:
        if self._is_held:
            self._waiting = copy
        else:
            copy()

    def copy_parts(self, parts: Iterator[str], count: int) -> None:
        """The first part is made at once, and each other at a turn of the event loop."""
        self._parts, self._made, self._count = parts, [], count
        self._timer.start()
        self._advance()

    def cancel(self) -> None:
        self._waiting = None
        if self._timer.isActive():
            self._timer.stop()
            self._parts, self._made = iter(()), []
            self.progressed.emit(1.0)

    def _advance(self) -> None:
        self._made.append(next(self._parts))
        if len(self._made) < self._count:
            self.progressed.emit(len(self._made) / self._count)
        else:
            text = "".join(self._made)
            self.cancel()
            QGuiApplication.clipboard().setText(text)
