"""Long work on a thread, behind a dialog that shows its progress and can cancel it."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from ltc_desktop.widgets.text import plain_label
from ltc_engine.progress import Progress

T = TypeVar("T")
_UNSEEN_SECONDS = 0.05


class CancelledError(Exception):
    pass


def run_with_progress(parent: QWidget | None, title: str, work: Callable[[Progress], T]) -> T:
    """The result of `work`, or whatever it raised, CancelledError included."""
    dialog = _ProgressDialog(parent, title)
    with ThreadPoolExecutor(max_workers=1, thread_name_prefix="work") as worker:
        future = worker.submit(work, dialog.report)
        if not wait([future], _UNSEEN_SECONDS).done:
            dialog.watch(future.done)
    dialog.deleteLater()
    return future.result()


class _ProgressDialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setMinimumWidth(380)
        self._cancelled = threading.Event()
        self._latest = (0.0, f"{title}…")
        self._words, self._bar = plain_label(wrap=True), QProgressBar()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self._words, self._bar, buttons):
            layout.addWidget(widget)

    def report(self, fraction: float, words: str) -> None:
        """Called on the worker's thread, so it touches no widget."""
        if self._cancelled.is_set():
            raise CancelledError
        self._latest = (fraction, words)

    def watch(self, is_done: Callable[[], bool]) -> None:
        def update() -> None:
            fraction, words = self._latest
            self._bar.setValue(round(100 * fraction))
            self._words.setText("Cancelling…" if self._cancelled.is_set() else words)
            if is_done():
                timer.stop()
                self.accept()

        timer = QTimer(self)
        timer.timeout.connect(update)
        timer.start(30)
        self.exec()

    def reject(self) -> None:
        """The dialog stays until the work has stopped."""
        self._cancelled.set()
