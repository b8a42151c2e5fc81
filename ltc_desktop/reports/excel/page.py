"""A sheet that reads like a page: sentences, small tables and charts, one below another."""

import math
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any

from ltc_desktop.reports.excel.book import INK, Book, write_text

_LINE, _TALLEST_ROW = 15, 409
"""Heights are in points, and widths in characters."""
_PIXELS_A_CHARACTER = 7
# The height of a printed page over its width, inside the margins, less a little for safety.
_PAGE_SHAPE = 1.25


class Page:
    """Of two columns or more: LibreOffice cannot fit one wide column to the paper."""

    def __init__(self, book: Book, title: str, widths: Sequence[float]) -> None:
        self.book, self.widths, self.row = book, widths, 0
        self.sheet = book.add_sheet(title)
        self.sheet.hide_gridlines(2)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self._title, self._heading = (
            book.style(bold=True, font_size=size, font_color=INK, text_wrap=True, valign="top")
            for size in (16, 12)
        )
        self._heights: list[float] = []
        self._kept_with_next: set[int] = set()

    @property
    def pixels(self) -> int:
        return int(sum(self.widths) * _PIXELS_A_CHARACTER)

    def title(self, text: str) -> None:
        self._across(text, self._title, font_scale=1.6)

    def heading(self, text: str) -> None:
        self.gap()
        self.keep_with_next()
        self._across(text, self._heading, font_scale=1.2)

    def paragraph(self, text: str, style: Any = None) -> None:
        self._across(text, style or self.book.wrapped)

    def gap(self) -> None:
        self.sheet.write_blank(self.row, 0, None, self.book.wrapped)
        self._end_row(8)

    def keep_with_next(self) -> None:
        """No printed page ends with the row that is about to be written."""
        self._kept_with_next.add(self.row)

    def cells(
        self, cells: Sequence[tuple[str | float, Any]], spans: Sequence[int], link: str = ""
    ) -> None:
        """One row of values with their styles, each across some columns."""
        column, lines = 0, 1
        for (value, style), span in zip(cells, spans, strict=True):
            if span > 1:
                self.sheet.merge_range(self.row, column, self.row, column + span - 1, "", style)
            if isinstance(value, str):
                if link and not column:
                    self.sheet.write_url(self.row, column, link, style)
                write_text(self.sheet, self.row, column, value, style)
                lines = max(lines, line_count(value, sum(self.widths[column : column + span])))
            else:
                self.sheet.write_number(self.row, column, value, style)
            column += span
        self._end_row(_LINE * lines + 2)

    def chart(self, chart: Any, height: int, description: str) -> None:
        """In one tall row, which no page break can split."""
        chart.set_size({"width": self.pixels, "height": height * 4 // 3 - 8})
        self.sheet.write_blank(self.row, 0, None, self.book.wrapped)
        self.sheet.insert_chart(self.row, 0, chart, {"description": description, "y_offset": 4})
        self._end_row(height)

    def finish(self) -> None:
        """Breaks the printed pages so that no heading is parted from what it heads."""
        room, top, breaks = self.pixels * 0.75 * _PAGE_SHAPE, 0, []
        for row in range(self.row):
            if sum(self._heights[top : row + 1]) > room:
                start = row
                while start - 1 in self._kept_with_next:
                    start -= 1
                breaks.append(top := start if start > top + 2 else row)
        self.sheet.set_h_pagebreaks(breaks)

    def _across(self, text: str, style: Any, font_scale: float = 1.0) -> None:
        self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", style)
        write_text(self.sheet, self.row, 0, text, style)
        self._end_row(_LINE * font_scale * line_count(text, sum(self.widths) / font_scale) + 3)

    def _end_row(self, height: float) -> None:
        """Excel does not fit a row's height to merged cells."""
        self._heights.append(min(height, _TALLEST_ROW))
        self.sheet.set_row(self.row, self._heights[-1])
        self.row += 1


def text_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def line_count(text: str, width: float) -> int:
    return sum(
        max(len(textwrap.wrap(line, max(int(width), 1))), math.ceil(text_width(line) / width))
        if text_width(line) > width
        else 1
        for line in text.split("\n")
    )
