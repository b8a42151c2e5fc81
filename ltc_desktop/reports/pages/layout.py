"""A report laid out in pages, for the PDF and for its preview alike."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from ltc_desktop.headless import ensure_application
from ltc_desktop.reports import look
from ltc_desktop.reports.look import FINE, FOOT, MARGIN, Type
from ltc_desktop.reports.model import Block, Bullets, Grid, Paragraph, Report, Subheading
from ltc_desktop.reports.pages.blocks import Setter
from ltc_desktop.reports.pages.flow import Mark, Strip, Words, paginate
from ltc_engine.progress import Progress

_GAP_UNDER_HEADING = 5
_Heading = tuple[str, bool, Strip]
"""Its words, whether it opens a section, and its first line."""


@dataclass(frozen=True)
class Link:
    """A line of the contents, and where it leads. Lengths are points from a page's top left."""

    text: str
    is_section: bool
    page: int
    box: QRectF
    to_page: int
    to_y: float


class Pages:
    """May be built on any thread and painted on any other. Pages are numbered from 1."""

    def __init__(self, report: Report, progress: Progress) -> None:
        ensure_application()
        self.width, self.height = look.PAPERS[report.paper]
        setter, room = Setter(self.width - 2 * MARGIN), self.height - MARGIN - FOOT
        body, headings = _body(report, setter, progress)
        # The length of the contents does not depend on the page numbers in them.
        before = len(paginate(_front(report, setter, headings), room))
        pages = paginate(body, room, first=before + 1) if body else []
        front = _front(report, setter, headings)
        self._pages = paginate(front, room) + pages
        tops = {strip: MARGIN + top for page in self._pages for top, strip in page}
        self.links: list[Link] = []
        for entry, (text, is_section, first) in zip(front[::-1], headings[::-1], strict=False):
            box = QRectF(MARGIN, tops[entry], self.width - 2 * MARGIN, entry.height)
            self.links.insert(0, Link(text, is_section, entry.page, box, first.page, tops[first]))
        self.count = len(self._pages)
        for number, page in enumerate(self._pages, start=1):
            page.append((room + 16, setter.footer(report.trace, number, self.count)))

    def image(self, number: int, width_px: int) -> QImage:
        scale = width_px / self.width
        image = QImage(width_px, round(self.height * scale), QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            self.paint(painter, number, scale)
        return image

    def paint(self, painter: QPainter, number: int, scale: float) -> None:
        """`scale` is the device's pixels to a point."""
        if not 1 <= number <= self.count:
            raise IndexError(f"page {number} of {self.count}")
        lettering = Type()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for top, strip in self._pages[number - 1]:
            painter.save()
            painter.scale(scale / FINE, scale / FINE)
            painter.translate(MARGIN * FINE, (MARGIN + top) * FINE)
            for mark in strip.marks:
                _paint(painter, mark, lettering)
            painter.restore()


def _paint(painter: QPainter, mark: Mark, lettering: Type) -> None:
    if isinstance(mark, Words):
        baseline = mark.y + mark.style.line / 2 + 0.35 * mark.style.size
        painter.setFont(lettering.font(mark.style))
        painter.setPen(QColor(mark.style.colour))
        painter.drawText(QPointF(mark.x * FINE, baseline * FINE), mark.text)
        return
    box = QRectF(mark.x * FINE, mark.y * FINE, mark.width * FINE, mark.height * FINE)
    if isinstance(mark.fill, str):
        painter.fillRect(box, QColor(mark.fill))
    else:
        mark.fill.paint(painter, box)


def _body(report: Report, setter: Setter, progress: Progress) -> tuple[list[Strip], list[_Heading]]:
    strips: list[Strip] = []
    headings: list[_Heading] = []
    done, count = 0, len(list(report.blocks()))
    for section in report.sections:
        made = setter.heading(section.title)
        headings.append((section.title, True, made[0]))
        strips += made
        for block in section.blocks:
            made = _strips(block, setter, progress, done / count)
            if isinstance(block, Subheading):
                headings.append((block.text, False, made[0]))
            if isinstance(block, Paragraph) and strips[-1].clings:
                made[0].gap = _GAP_UNDER_HEADING
            if look.introduces(section, block):
                made[-1].clings = True
            strips += made
            done += 1
    if not look.lists_subheadings(len(headings)):
        headings = [heading for heading in headings if heading[1]]
    return strips, headings


def _strips(block: Block, setter: Setter, progress: Progress, done: float) -> list[Strip]:
    progress(done, "Laying out the pages…")
    if isinstance(block, Subheading):
        return setter.subheading(block.text)
    if isinstance(block, Paragraph):
        return setter.paragraph(block)
    if isinstance(block, Bullets):
        return setter.bullets(block)
    if isinstance(block, Grid):
        return setter.grid(block)
    return setter.picture(block, look.draw(block, progress, done))


def _front(report: Report, setter: Setter, headings: list[_Heading]) -> list[Strip]:
    entries = [setter.entry(text, is_section, first.page) for text, is_section, first in headings]
    return setter.title(report) + (setter.heading("Contents") + entries if entries else [])
