"""Sets each part of a report as strips. Lengths are in points."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from ltc_desktop.charts.drawing import Drawing
from ltc_desktop.reports import look
from ltc_desktop.reports.look import PADDING, Style, Type
from ltc_desktop.reports.model import Bullets, Grid, Paragraph, Picture, Report
from ltc_desktop.reports.pages.flow import Mark, Patch, Strip, Words
from ltc_desktop.theme import LIGHT

_ROW_PADDING = 3.5
_MOST_LINES_IN_A_ROW = 40
_UNBROKEN_TABLE = 200
_INDENT = 13.0


class Setter:
    def __init__(self, width: float) -> None:
        self._width, self._type = width, Type()

    def text(
        self, text: str, style: Style, gap: float, indent: float = 0, clings: bool = False
    ) -> list[Strip]:
        """Neither the first line nor the last is left alone on a page."""
        lines = self._type.wrap(text, style, self._width - 2 * indent)
        strips = [Strip(style.line, [Words(indent, 0, line, style)]) for line in lines]
        for at, strip in enumerate(strips):
            strip.clings = clings or (len(strips) > 1 and at in (0, len(strips) - 2))
        strips[0].gap = gap
        return strips

    def title(self, report: Report) -> list[Strip]:
        bar = Strip(44, [Patch(0, 40, 64, 4, LIGHT.accent)])
        title = self.text(report.title, look.TITLE, 16)
        return [bar, *title, *self.text(report.byline, look.BYLINE, 8), Strip(14)]

    def heading(self, text: str) -> list[Strip]:
        rule = Strip(3, [Patch(0, 0, self._width, 0.75, look.NAVY)], gap=3, clings=True)
        return [*self.text(text, look.HEADING, 24, clings=True), rule]

    def subheading(self, text: str) -> list[Strip]:
        return self.text(text, look.SUBHEADING, 14, clings=True)

    def entry(self, text: str, is_section: bool, page: int) -> Strip:
        """A line of the contents."""
        style, indent = replace(look.BODY, is_bold=is_section), _INDENT * (not is_section)
        lines = self._type.wrap(text, style, self._width - indent - 40)
        marks = self._stack(lines, indent, 0, style)
        last, end = (len(lines) - 1) * style.line, indent + self._type.width(lines[-1], style) + 6
        number = self._right(str(page), self._width, last, style)
        marks += [number, Patch(end, last + style.size, number.x - end - 6, 0.4, LIGHT.line)]
        return Strip(last + style.line, marks, gap=7 if is_section else 1.5)

    def footer(self, trace: str, page: int, count: int) -> Strip:
        number = self._right(f"Page {page} of {count}", self._width, 5, look.SMALL)
        rule = Patch(0, 0, self._width, 0.5, LIGHT.line)
        return Strip(0, [rule, Words(0, 5, trace, look.SMALL), number])

    def paragraph(self, paragraph: Paragraph) -> list[Strip]:
        if not paragraph.is_warning:
            return self.text(paragraph.text, look.BODY, 8)
        lines = self.text(paragraph.text, look.WARNING, 0, indent=10, clings=True)
        strips = [Strip(5, gap=8, clings=True), *lines, Strip(5)]
        for strip in strips:
            # The patches overlap, or a viewer would show seams between the lines.
            above = 1 * (strip is not strips[0])
            strip.marks[:0] = [
                Patch(0, -above, width, strip.height + above, colour)
                for width, colour in ((self._width, look.WARNING_FILL), (2.5, LIGHT.warning))
            ]
        return strips

    def bullets(self, bullets: Bullets) -> list[Strip]:
        strips = []
        for item in bullets.items:
            lines = self.text(item, look.BODY, 4, indent=_INDENT)
            lines[0].marks.insert(0, Words(2, 0, "•", replace(look.BODY, colour=LIGHT.accent)))
            strips += lines
        return strips

    def picture(self, picture: Picture, drawing: Drawing) -> list[Strip]:
        caption = f"Figure {picture.number}. {picture.figure.title}"
        strips = self.text(caption, look.CAPTION, 12, clings=True)
        if note := look.chart_note(picture.figure):
            strips += self.text(note, look.SMALL, 1, clings=True)
        height = look.chart_height(self._width)
        return [*strips, Strip(height, [Patch(0, 0, self._width, height, drawing)], gap=1)]

    def grid(self, grid: Grid) -> list[Strip]:
        widths = self._type.columns(grid, self._width)
        numeric = [grid.is_numeric(at) for at in range(len(widths))]
        caption = self.text(f"Table {grid.number}. {grid.caption}", look.CAPTION, 12, clings=True)
        header = self._row(grid.header, widths, numeric, look.HEADER)
        for strip in header:
            strip.marks.insert(0, Patch(0, 0, sum(widths), strip.height, look.TINT))
            strip.clings = bool(grid.rows)
        header[0].gap = 4
        again = [*self.text(f"Table {grid.number}, continued", look.SMALL, 0), Strip(3), *header]
        rows = [
            strip
            for row in grid.rows
            for strip in self._row([str(cell) for cell in row], widths, numeric, look.CELL)
        ]
        is_short = sum(row.height for row in rows) <= _UNBROKEN_TABLE
        for at, row in enumerate(rows):
            row.header = again
            row.clings = at < len(rows) - 1 and (is_short or at in (0, len(rows) - 2))
        return [*caption, *header, *rows]

    def _row(
        self, cells: Sequence[str], widths: list[float], numeric: list[bool], style: Style
    ) -> list[Strip]:
        """One strip, unless the row is nearly as tall as a page."""
        edges = [0.0, *accumulate(widths)]
        wrapped = [
            self._type.wrap(cell, style, width - 2 * PADDING)
            for cell, width in zip(cells, widths, strict=True)
        ]
        strips = []
        for start in range(0, max(map(len, wrapped)), _MOST_LINES_IN_A_ROW):
            parts = [lines[start : start + _MOST_LINES_IN_A_ROW] for lines in wrapped]
            count = max(map(len, parts))
            strip = Strip(count * style.line + 2 * _ROW_PADDING)
            for at, lines in enumerate(parts):
                top = _ROW_PADDING + (count - len(lines)) * style.line * (style == look.HEADER)
                if numeric[at]:
                    strip.marks += [
                        self._right(line, edges[at + 1] - PADDING, top + n * style.line, style)
                        for n, line in enumerate(lines)
                    ]
                else:
                    strip.marks += self._stack(lines, edges[at] + PADDING, top, style)
            ink = look.NAVY if style == look.HEADER else LIGHT.line
            strip.marks.append(Patch(0, strip.height - 0.5, edges[-1], 0.5, ink))
            strips.append(strip)
        return strips

    def _stack(self, lines: list[str], x: float, y: float, style: Style) -> list[Mark]:
        return [Words(x, y + at * style.line, line, style) for at, line in enumerate(lines)]

    def _right(self, text: str, edge: float, y: float, style: Style) -> Words:
        return Words(edge - self._type.width(text, style), y, text, style)
