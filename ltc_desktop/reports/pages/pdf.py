"""A report as PDF, with real text and charts drawn as lines."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from ltc_desktop.charts.drawing import printable
from ltc_desktop.reports.look import FINE
from ltc_desktop.reports.model import Report
from ltc_desktop.reports.pages.layout import Pages
from ltc_desktop.reports.pages.pdf_links import with_links
from ltc_engine.files import write_bytes
from ltc_engine.progress import Progress, part_of
from ltc_engine.version import VERSION

_LAYOUT_SHARE = 0.7


def write_pdf(report: Report, path: Path, progress: Progress) -> None:
    pages = Pages(report, part_of(progress, 0, _LAYOUT_SHARE))
    # Made in memory, because Qt does not report a failure to write.
    file = QBuffer()
    file.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(file)
    writer.setTitle(printable(report.title))
    writer.setAuthor(printable(report.author))
    writer.setCreator(f"LTC Desktop {VERSION}")
    writer.setResolution(72 * FINE)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId[report.paper]))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        for number in range(1, pages.count + 1):
            done = _LAYOUT_SHARE + (1 - _LAYOUT_SHARE) * (number - 1) / pages.count
            progress(done, f"Writing page {number} of {pages.count}…")
            if number > 1:
                writer.newPage()
            pages.paint(painter, number, FINE)
    progress(1, "Saving…")
    write_bytes(path, with_links(bytes(file.data().data()), pages.links, pages.height))
