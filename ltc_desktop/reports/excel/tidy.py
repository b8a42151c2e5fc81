"""Result tables as sheets for pivot tables: one header row, then one row a figure."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ltc_desktop.charts.figure import ILLUSTRATIVE, union
from ltc_desktop.reports.excel.book import Book, SheetEntry, write_text
from ltc_desktop.reports.excel.condensing import condensed, row_count
from ltc_desktop.reports.excel.page import text_width
from ltc_desktop.reports.excel.rows import append_rows, number_cells, text_cell
from ltc_desktop.reports.outcomes import Outcome
from ltc_engine.analyses.chart_data import as_read
from ltc_engine.analyses.results import Axis, Measure, ResultTable

ROWS_A_SHEET = 1_048_575
"""Excel's limit, less the header."""
_ROWS_A_BATCH = 10_000
_WIDEST, _WIDEST_UPRIGHT = 70, 125
_QUOTED_SETTINGS = ("lifetime.age", "lifetime.year")
_INSET = {"align": "right", "indent": 2}


@dataclass(frozen=True)
class TidyTable:
    """One table, from each scenario that has it. `condensed` says how it was shortened."""

    parts: Sequence[tuple[Outcome, ResultTable]]
    condensed: str = ""

    @property
    def rows(self) -> int:
        return sum(row_count(table) for _, table in self.parts)

    @property
    def axes(self) -> dict[str, Axis]:
        every = [axis for _, table in self.parts for axis in table.axes]
        names = dict.fromkeys(axis.name for axis in every)
        return {name: union([axis for axis in every if axis.name == name]) for name in names}

    @property
    def measures(self) -> dict[tuple[str, str], Measure]:
        return {(m.name, m.title): m for _, table in self.parts for m in table.measures}

    @property
    def is_illustrative(self) -> bool:
        return any(outcome.result.illustrative for outcome, _ in self.parts)

    def remarks(self, outcome: Outcome) -> dict[str, str]:
        """The last columns, whose words stay with a row wherever it is copied."""
        remarks = {}
        if self.is_illustrative:
            remarks["Standing"] = ILLUSTRATIVE * bool(outcome.result.illustrative)
        if any(each.result.basis for each, _ in self.parts):
            remarks["Basis"] = outcome.result.basis
        return remarks


def tidy_tables(outcomes: Sequence[Outcome], every_row: bool) -> list[TidyTable]:
    # Titles name settings, such as a horizon, so unlike titles get their own sheet or column.
    grouped: dict[tuple[str, str], list[tuple[Outcome, ResultTable]]] = {}
    for outcome in outcomes:
        for table in outcome.result.tables:
            grouped.setdefault((table.name, table.title), []).append((outcome, as_read(table)))
    if every_row:
        return [TidyTable(parts) for parts in grouped.values()]
    quoted = {o.assumptions.settings[name] for o in outcomes for name in _QUOTED_SETTINGS}
    found = []
    for parts in grouped.values():
        tables, words = condensed([table for _, table in parts], quoted)
        found.append(TidyTable([(o, t) for (o, _), t in zip(parts, tables, strict=True)], words))
    return found


def write_tidy(
    book: Book, tidy: TidyTable, advance: Callable[[int, str], None]
) -> list[SheetEntry]:
    """`advance` is told of each batch of rows."""
    outcome, first = tidy.parts[0]
    entries, total, written = [], tidy.rows, 0
    title = first.title + " data" * book.has_sheet(first.title)
    sheet: Any = None
    for columns in _batches(book, tidy):
        if written % ROWS_A_SHEET == 0:
            count = min(ROWS_A_SHEET, total - written)
            sheet = _new_sheet(book, title, tidy, count)
            extent = f"{total:,} rows" if total > 1 else "1 row"
            if count < total:
                extent = f"rows {written + 1:,} to {written + count:,} of {total:,}"
            words = f"{outcome.analysis.title}: {first.title}, {extent}."
            words += f" {ILLUSTRATIVE}." * tidy.is_illustrative
            words += f" Condensed: {tidy.condensed}." * bool(tidy.condensed)
            entries.append(SheetEntry(sheet.name, words))
        append_rows(sheet, 1 + written % ROWS_A_SHEET, columns)
        written += len(columns[0])
        advance(len(columns[0]), f"Writing {first.title}")
    return entries


def _new_sheet(book: Book, title: str, tidy: TidyTable, rows: int) -> Any:
    remarks = [tidy.remarks(outcome) for outcome, _ in tidy.parts]
    # Each column's heading, its entries' texts, and whether it holds figures.
    columns: list[tuple[str, Sequence[str], bool]] = [
        ("Scenario", [outcome.scenario for outcome, _ in tidy.parts], False),
        *((axis.title, axis.texts, False) for axis in tidy.axes.values()),
        *(
            (m.heading.removesuffix(" ()"), _extremes(tidy, m), True)
            for m in tidy.measures.values()
        ),
        *((heading, [each[heading] for each in remarks], False) for heading in remarks[0]),
    ]
    sheet, widths = book.add_sheet(title), []
    sheet.set_row(0, 47 if any(len(heading) > 32 for heading, _, _ in columns) else 32)
    for at, (heading, texts, is_figure) in enumerate(columns):
        widths.append(
            min(max(min(len(heading) + 5, 22), *(text_width(t) + 3 for t in texts)), _WIDEST)
        )
        sheet.set_column(at, at, widths[-1])
        # The indents leave room for the filter's button, and a gap after a column of figures.
        style = book.heading_style(align="right", indent=2) if is_figure else book.heading
        if at >= len(columns) - len(remarks[0]):
            style = book.heading_style(indent=1)
        write_text(sheet, 0, at, heading, style)
    if sum(widths) > _WIDEST_UPRIGHT:
        sheet.set_landscape()
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, rows, len(columns) - 1)
    return sheet


def _extremes(tidy: TidyTable, measure: Measure) -> list[str]:
    alike = (m for _, table in tidy.parts for m in table.measures if m.name == measure.name)
    return [f"-{m.unit.number(float(np.abs(m.values[0]).max()))}  " for m in alike]


def _batches(book: Book, tidy: TidyTable) -> Iterator[list[list[str]]]:
    """Columns of cells. No batch runs over the end of a sheet."""
    written, inset = 0, book.style(indent=1)
    axes, measures = tidy.axes, tidy.measures
    for outcome, table in tidy.parts:
        keep = np.ones(table.shape, dtype=bool) if table.present is None else table.present
        keys = {
            axis.name: np.array(_key_cells(book, axis), dtype=object)[places]
            for axis, places in zip(table.axes, np.nonzero(keep), strict=True)
        }
        figures = {
            (m.name, m.title): np.broadcast_to(m.values[0], table.shape)[keep]
            for m in table.measures
        }
        start, total = 0, row_count(table)
        while count := min(total - start, _ROWS_A_BATCH, ROWS_A_SHEET - written % ROWS_A_SHEET):
            run, blank = slice(start, start + count), [text_cell("")] * count
            yield [
                [text_cell(outcome.scenario)] * count,
                *(keys[name][run].tolist() if name in keys else blank for name in axes),
                *(
                    number_cells(figures[key][run].tolist(), book.number_style(m.unit, **_INSET))
                    if key in figures
                    else blank
                    for key, m in measures.items()
                ),
                *([text_cell(text, inset)] * count for text in tidy.remarks(outcome).values()),
            ]
            start, written = start + count, written + count


def _key_cells(book: Book, axis: Axis) -> list[str]:
    if axis.labels or not axis.is_numeric:
        return [text_cell(text) for text in axis.texts]
    return number_cells(np.array(axis.values).tolist(), book.left)
