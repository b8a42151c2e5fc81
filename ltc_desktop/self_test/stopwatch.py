"""Notes when the window and its first chart are painted, for benchmarks/bundle.py."""

import json
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer

from ltc_desktop.window.main_window import MainWindow


class Stopwatch(QObject):
    """Writes the clock's readings to timings.json in `folder`, and closes the window."""

    def __init__(self, window: MainWindow, folder: Path) -> None:
        super().__init__(window)
        self._window, self._folder = window, folder
        self._readings: dict[str, float] = {}
        self._chart = window.bench.results.chart_view
        self._watched: dict[QObject, str] = {window: "window", self._chart: "chart"}
        for widget in self._watched:
            widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and (watched is self._window or self._chart.figure):
            watched.removeEventFilter(self)
            # Later, so that the painting itself is counted.
            QTimer.singleShot(0, self, lambda: self._note(self._watched[watched]))
        return False

    def _note(self, name: str) -> None:
        self._readings |= {name: time.time(), f"{name}_cpu": time.process_time()}
        if name == "chart":
            (self._folder / "timings.json").write_text(json.dumps(self._readings), encoding="utf-8")
            self._window.close()
