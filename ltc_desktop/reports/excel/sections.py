"""A section of the report as a sheet to read."""

import math
from collections.abc import Sequence
from typing import Any

from ltc_desktop.reports.excel.book import Book, SheetEntry
from ltc_desktop.reports.excel.chart_cells import ChartCells
from ltc_desktop.reports.excel.charts import CHARTS, as_stacked, native_chart
from ltc_desktop.reports.excel.page import Page, text_width
from ltc_desktop.reports.model import (
    Block,
    Bullets,
    Cell,
    Grid,
    Number,
    Paragraph,
    Picture,
    Section,
    Subheading,
)

_PAGE_WIDTH, _NARROWEST, _WIDEST, _CHART_HEIGHT = 120, 14, 60, 290
_ROOM_FOR_LABELS, _MOST_TOPICS, _LEGEND_LINE = 30, 4, 16
_RULE = {"bottom": 1, "bottom_color": "#D9D9D9"}


class SectionSheet:
    def __init__(self, book: Book, section: Section) -> None:
        self._book, self._section = book, section
        grids = [block for block in section.blocks if isinstance(block, Grid)]
        grids += [
            _as_grid(block, "")
            for block in section.blocks
            if isinstance(block, Picture) and block.figure.kind not in CHARTS
        ]
        self._page = Page(book, section.title, _widths(grids))
        self._text = book.style(text_wrap=True, valign="top", align="left", indent=1, **_RULE)
        self._label = book.style(text_wrap=True, valign="top", **_RULE)
        self._right = book.style(text_wrap=True, valign="top", align="right", **_RULE)
        self._caption = book.style(text_wrap=True, valign="top", bold=True)
        self._text_heading = book.heading_style(indent=1)
        self._page.title(section.title)
        self._page.sheet.freeze_panes(1, 0)

    def write(self, block: Block, chart_cells: ChartCells) -> None:
        page = self._page
        match block:
            case Subheading():
                page.heading(block.text)
            case Paragraph():
                page.paragraph(block.text, self._book.warning if block.is_warning else None)
            case Bullets():
                for item in block.items:
                    page.paragraph(f"• {item}")
            case Grid():
                self._grid(block)
            case Picture():
                self._picture(block, chart_cells)

    def finish(self) -> SheetEntry:
        self._page.finish()
        blocks = self._section.blocks
        parts = [
            _numbered(word, [block.number for block in blocks if isinstance(block, kind)])
            for word, kind in (("Table", Grid), ("Chart", Picture))
        ]
        topics = (
            [block.figure.title for block in blocks if isinstance(block, Picture)]
            or [block.caption for block in blocks if isinstance(block, Grid)]
            or [block.text for block in blocks if isinstance(block, Subheading)]
            or [f"{self._section.title}, in sentences"]
        )
        topics = list(dict.fromkeys(topics))
        words = ["; ".join(topics[:_MOST_TOPICS]) + "; and more" * (len(topics) > _MOST_TOPICS)]
        words += parts
        return SheetEntry(self._page.sheet.name, " · ".join(filter(None, words)))

    def _grid(self, grid: Grid) -> None:
        page, columns = self._page, range(len(grid.header))
        numeric = [grid.is_numeric(column) for column in columns]
        spans = [1] * len(columns)
        if not numeric[-1]:
            spans[-1] += len(page.widths) - len(columns)
        self._keep_together()
        if caption := ". ".join(filter(None, (_numbered("Table", [grid.number]), grid.caption))):
            page.keep_with_next()
            page.paragraph(caption, self._caption)
        words = [self._book.heading, *[self._text_heading] * len(columns)]
        headings = [self._book.number_heading if numeric[at] else words[at] for at in columns]
        page.keep_with_next()
        page.cells(list(zip(grid.header, headings, strict=True)), spans)
        for count, row in enumerate(grid.rows, start=1):
            if count < len(grid.rows):
                page.keep_with_next()
            page.cells([self._cell(row[at], at, numeric[at]) for at in columns], spans)
        page.gap()

    def _cell(self, cell: Cell, column: int, is_numeric: bool) -> tuple[str | float, Any]:
        if not isinstance(cell, Number):
            return cell, self._right if is_numeric else self._text if column else self._label
        if not math.isfinite(cell.value):
            return "", self._right
        return cell.value, self._book.number_style(cell.unit, **_RULE)

    def _picture(self, picture: Picture, chart_cells: ChartCells) -> None:
        page, figure = self._page, picture.figure
        title = ". ".join(filter(None, (_numbered("Chart", [picture.number]), figure.title)))
        # A chart copied elsewhere must still say what it counts.
        title += f" · {figure.subtitle}" * bool(figure.subtitle)
        title += " (illustrative)" * figure.illustrative
        self._keep_together()
        if figure.series and figure.kind in CHARTS:
            figure = as_stacked(figure)
            chart = native_chart(self._book, figure, chart_cells.write(figure, title))
            page.keep_with_next()
            legend = min(len(figure.series) // 3, 6) * _LEGEND_LINE
            names = 0 if figure.x.is_numeric else max(len(figure.x.values) - 6, 0) * _LEGEND_LINE
            page.chart(chart, _CHART_HEIGHT + legend + names, title)
        elif figure.series:
            self._grid(_as_grid(picture, title))
        else:
            page.paragraph(title, self._caption)
        if notes := " · ".join(filter(None, (figure.basis, figure.remark))):
            page.paragraph(notes, self._book.note)

    def _keep_together(self) -> None:
        self._page.keep_with_next()
        self._page.gap()


def _as_grid(picture: Picture, title: str) -> Grid:
    """The numbers of a chart that Excel has no kind for, such as a diagram of states."""
    figure = picture.figure
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (text, *(Number(float(series.values[at]), figure.unit) for series in figure.series))
        for at, text in enumerate(figure.x.texts)
    )
    header = (figure.x.title, *(series.name for series in figure.series))
    return Grid(f"{title} – {figure.value_title()}. Across: {figure.split_title}", header, rows)


def _numbered(word: str, numbers: Sequence[int]) -> str:
    if len(numbers) > 1:
        return f"{word}s {numbers[0]} {'to' if numbers[2:] else 'and'} {numbers[-1]}"
    return f"{word} {numbers[0]}" if any(numbers) else ""


def _widths(grids: Sequence[Grid]) -> list[float]:
    """Each column has room for its numbers; those of words share the rest of the page."""
    count = max([2, *(len(grid.header) for grid in grids)])
    least, wanted = [float(_NARROWEST)] * count, [1.0] * count
    for grid in grids:
        for at, heading in enumerate(grid.header):
            longest = max((text_width(str(row[at])) for row in grid.rows), default=0)
            if grid.is_numeric(at):
                numbers = (len(str(row[at])) for row in grid.rows if isinstance(row[at], Number))
                least[at] = max(least[at], max(numbers) + 3)
            elif at < len(grid.header) - 1 or at == count - 1:
                wanted[at] = max(wanted[at], min(longest, _WIDEST) - _NARROWEST + 3)
            wanted[at] = max(wanted[at], min(text_width(heading), 24) - _NARROWEST)
    least[0] += min(wanted[0], _ROOM_FOR_LABELS)
    wanted[0] -= min(wanted[0] - 1, _ROOM_FOR_LABELS)
    spare = max(_PAGE_WIDTH - sum(least), 0)
    return [base + spare * want / sum(wanted) for base, want in zip(least, wanted, strict=True)]
