"""A report's pages, laid out on a thread. The latest request wins."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from PySide6.QtCore import QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QVBoxLayout, QWidget

from ltc_desktop.dialogs.progress import CancelledError
from ltc_desktop.reports.model import Report
from ltc_desktop.reports.pages.layout import Pages
from ltc_desktop.widgets.text import plain_label
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress

_PAUSE_MS, _POLL_MS, _GAP = 300, 40, 14


class ReportPreview(QWidget):
    """shown: the pages, or the reason why there are none, are up to date."""

    shown = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.sheets, self.status = _Sheets(), plain_label(muted=True, wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.sheets, 1)
        layout.addWidget(self.status)
        self._worker = ThreadPoolExecutor(max_workers=1, thread_name_prefix="preview")
        self._superseded = threading.Event()
        self._compose: Callable[[Progress], Report] | None = None
        self._job: Future[Pages] | None = None
        self._pause = QTimer(self, singleShot=True)
        self._poll = QTimer(self, interval=_POLL_MS)
        self._pause.timeout.connect(self._start)
        self._poll.timeout.connect(self._collect)

    def show_report(self, compose: Callable[[Progress], Report]) -> None:
        self._abandon()
        self.status.setText("Preparing the preview…")
        self._pause.start(_PAUSE_MS if self._compose else 0)
        self._compose = compose

    def stop(self) -> None:
        """The worker may be waiting for this thread to draw a chart, so it is not waited for."""
        self._abandon()
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _abandon(self) -> None:
        self._superseded.set()
        self._pause.stop()
        self._poll.stop()

    def _start(self) -> None:
        compose, superseded = self._compose, threading.Event()
        assert compose is not None

        def progress(done: float, words: str) -> None:
            if superseded.is_set():
                raise CancelledError

        self._superseded = superseded
        self._job = self._worker.submit(lambda: Pages(compose(progress), progress))
        self._poll.start()

    def _collect(self) -> None:
        if self._job is None or not self._job.done():
            return
        self._poll.stop()
        try:
            pages = self._job.result()
        except InputError as error:
            self.sheets.show_pages(None)
            self.status.setText(str(error))
        else:
            self.sheets.show_pages(pages)
            count = f"{pages.count} page{'s' * (pages.count > 1)}"
            self.status.setText(f"{count}, as the PDF will look.")
        self.shown.emit()


class _Sheets(QAbstractScrollArea):
    """Only the pages in view are drawn."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self.pages: Pages | None = None
        self._images: dict[int, QImage] = {}
        self._pitch = 1

    def show_pages(self, pages: Pages | None) -> None:
        self.pages, self._images = pages, {}
        if pages:
            self._pitch = round(self._image(pages, 0).deviceIndependentSize().height()) + _GAP
        height, bar = self.viewport().height(), self.verticalScrollBar()
        bar.setRange(0, max(self._pitch * pages.count + _GAP - height, 0) if pages else 0)
        bar.setPageStep(height)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_pages(self.pages)

    def paintEvent(self, event: QPaintEvent) -> None:
        view, top = self.viewport(), self.verticalScrollBar().value()
        with QPainter(view) as painter:
            painter.fillRect(QRect(QPoint(), view.size()), self.palette().mid())
            if pages := self.pages:
                last = min((top + view.height()) // self._pitch + 1, pages.count)
                self._images = {n: self._image(pages, n) for n in range(top // self._pitch, last)}
                for number, image in self._images.items():
                    painter.drawImage(_GAP, _GAP + number * self._pitch - top, image)

    def _image(self, pages: Pages, number: int) -> QImage:
        if number not in self._images:
            ratio = self.devicePixelRatioF()
            width = round(max(self.viewport().width() - 2 * _GAP, 50) * ratio)
            image = pages.image(number + 1, width)
            image.setDevicePixelRatio(ratio)
            self._images[number] = image
        return self._images[number]
