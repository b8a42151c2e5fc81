"""Lettering, colours and measures that the PDF and Word reports share. Lengths are in points."""

import re
from dataclasses import dataclass, replace

from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QFontMetricsF, QTextLayout, QTextOption

from ltc_desktop.charts.drawing import Drawing, printable
from ltc_desktop.charts.figure import Figure
from ltc_desktop.charts.fonts import paper_font
from ltc_desktop.reports.model import Block, Grid, Paragraph, Picture, Section
from ltc_desktop.theme import LIGHT
from ltc_desktop.ui_thread import on_ui_thread
from ltc_engine.progress import Progress

PAPERS = {"A4": (595.0, 842.0), "Letter": (612.0, 792.0)}
MARGIN, FOOT = 56.0, 62.0
PADDING = 5.0
NAVY, TINT, WARNING_FILL = "#14375A", "#E9EFF6", "#FFF6DD"
FINE = 4
"""Qt sizes letters in whole pixels, so it is given this many to a point."""
_CHART_PIXELS = QSize(720, 335)
_MOST_CONTENTS = 32
_SHORT_TEXT = 0.2
_NARROW_TABLE = 0.62


@dataclass(frozen=True)
class Style:
    size: float
    colour: str = LIGHT.text
    is_bold: bool = False
    spacing: float = 1.4

    @property
    def line(self) -> float:
        return self.size * self.spacing


TITLE = Style(24, NAVY, True, 1.25)
BYLINE = Style(11, LIGHT.muted)
HEADING = Style(15, NAVY, True, 1.3)
SUBHEADING = Style(11, NAVY, True)
BODY = Style(9.5, spacing=1.45)
WARNING = Style(9, "#6B4500")
CAPTION = Style(9, NAVY, True)
CELL = Style(8, spacing=1.35)
HEADER = replace(CELL, colour=NAVY, is_bold=True)
SMALL = Style(7.5, LIGHT.muted)


class Type:
    """Measures text. Fonts belong to a thread, so each task makes its own."""

    def __init__(self) -> None:
        self._fonts: dict[Style, tuple[QFont, QFontMetricsF]] = {}

    def font(self, style: Style) -> QFont:
        return self._known(style)[0]

    def width(self, text: str, style: Style) -> float:
        return self._known(style)[1].horizontalAdvance(text) / FINE

    def wrap(self, text: str, style: Style, width: float) -> list[str]:
        paragraphs = printable(text).replace("\t", " ").splitlines() or [""]
        return [line for each in paragraphs for line in self._lines(each, style, width)]

    def columns(self, grid: Grid, room: float) -> list[float]:
        """Widths that fit the room. Long text wraps first, then headings; numbers do not."""
        least, snug, most = [], [], []
        for at, heading in enumerate(grid.header):
            texts = {str(row[at]) for row in grid.rows}
            words = {word for text in texts for word in text.split()}
            cells = max((self.width(text, CELL) for text in texts), default=0)
            word = max(
                [self.width(word, CELL) for word in words]
                + [self.width(word, HEADER) for word in heading.split()],
                default=0,
            )
            edges = 2 * PADDING + 1
            least.append(min(word, room / 4) + edges)
            snug.append(max(least[-1], min(cells, room * _SHORT_TEXT) + edges))
            most.append(max(snug[-1], min(cells, room) + edges))
        headed = [
            max(width, self.width(heading, HEADER) + 2 * PADDING + 1)
            for width, heading in zip(most, grid.header, strict=True)
        ]
        narrow = [0.0] * len(least)
        for wide in (least, snug, most, headed):
            if sum(wide) >= room:
                share = (room - sum(narrow)) / (sum(wide) - sum(narrow))
                return [a + share * (b - a) for a, b in zip(narrow, wide, strict=True)]
            narrow = wide
        # The eye loses its row between a few columns that are spread across the page.
        whole = room * (_NARROW_TABLE if sum(headed) < 0.8 * _NARROW_TABLE * room else 1)
        return [width + (whole - sum(headed)) / len(headed) for width in headed]

    def _known(self, style: Style) -> tuple[QFont, QFontMetricsF]:
        if style not in self._fonts:
            font = paper_font()
            font.setPixelSize(round(style.size * FINE))
            font.setBold(style.is_bold)
            self._fonts[style] = font, QFontMetricsF(font)
        return self._fonts[style]

    def _lines(self, text: str, style: Style, width: float) -> list[str]:
        if self.width(text, style) <= width:
            return [text]
        layout, option = QTextLayout(text, self.font(style)), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        units, lines = text.encode("utf-16-le"), []  # Qt counts in UTF-16.
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width * FINE)
            start, end = line.textStart(), line.textStart() + line.textLength()
            lines.append(re.sub(" +$", "", units[2 * start : 2 * end].decode("utf-16-le")))
        layout.endLayout()
        return lines


def lists_subheadings(headings: int) -> bool:
    """The contents give sections alone if all the headings would overflow the first page."""
    return headings <= _MOST_CONTENTS


def introduces(section: Section, block: Block) -> bool:
    """Whether this is an opening paragraph, which should not be left behind with the heading."""
    return isinstance(block, Paragraph) and block is section.blocks[0] and len(section.blocks) > 1


def chart_note(figure: Figure) -> str:
    return " · ".join(filter(None, (figure.subtitle, figure.basis)))


def draw(picture: Picture, progress: Progress, done: float) -> Drawing:
    """The chart without its title and note, which the page sets as text."""

    def report() -> None:
        progress(done, f"Drawing figure {picture.number}…")

    report()
    figure = replace(picture.figure, title="", subtitle="", basis="")
    return on_ui_thread(lambda: Drawing(figure, _CHART_PIXELS), report)


def chart_height(width: float) -> float:
    return width * _CHART_PIXELS.height() / _CHART_PIXELS.width()
