"""Every result of some scenarios as one Excel workbook: contents, then a tidy sheet a table."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ltc_desktop.reports.contents_sheet import ILLUSTRATIVE, ContentsSheet, SheetEntry
from ltc_desktop.reports.outcomes import Outcome, Progress, calculate
from ltc_desktop.reports.sheet_writer import Book, new_book, write_text
from ltc_engine.analyses.chart_data import as_read
from ltc_engine.analyses.results import Label, Measure, ResultTable
from ltc_engine.files import replacing
from ltc_engine.notes import InputError
from ltc_engine.project.model import Project

ROWS_A_SHEET = 1_048_575
"""Excel's limit, less the header."""
_ROWS_A_REPORT = 1000
# The fractions done once the results are calculated, and once their rows are written.
_CALCULATED, _WRITTEN = 0.05, 0.85

Parts = list[tuple[Outcome, ResultTable]]
"""One table, from each scenario that has it."""


def export_results(
    project: Project, scenarios: Sequence[str], path: Path, progress: Progress
) -> None:
    """If `progress` raises, no file is left and any earlier one is unchanged."""
    names = list(dict.fromkeys(scenarios))
    if not names:
        raise InputError("Choose at least one scenario to export.")
    with replacing(path) as temporary:
        outcomes = calculate(project, names, lambda done, text: progress(done * _CALCULATED, text))
        # Titles name settings, such as a horizon, so unlike titles get their own sheet or column.
        tables: dict[tuple[str, str], Parts] = {}
        for outcome in outcomes:
            for table in outcome.result.tables:
                tables.setdefault((table.name, table.title), []).append((outcome, as_read(table)))
        total = sum(_row_count(parts) for parts in tables.values())
        written = 0

        def advance(rows: int, title: str) -> None:
            nonlocal written
            written += rows
            progress(_CALCULATED + (_WRITTEN - _CALCULATED) * written / total, f"Writing {title}")

        with new_book(temporary) as book:
            contents = ContentsSheet(book, project, names)
            sheets = [s for parts in tables.values() for s in _write_table(book, parts, advance)]
            contents.write(outcomes, sheets)
            progress(_WRITTEN, "Saving the workbook")
        progress(1.0, "Finishing")


def _row_count(parts: Parts) -> int:
    return sum(math.prod(t.shape) if t.present is None else int(t.present.sum()) for _, t in parts)


def _write_table(
    book: Book, parts: Parts, advance: Callable[[int, str], None]
) -> Iterator[SheetEntry]:
    outcome, first = parts[0]
    axes = {axis.name: axis for _, table in parts for axis in table.axes}
    measures = {_key(measure): measure for _, table in parts for measure in table.measures}
    is_marked = any(outcome.result.illustrative for outcome, _ in parts)
    longest_basis = max(len(outcome.result.basis) for outcome, _ in parts)
    # Each column's heading, the length of its longest entry, and the style of its numbers.
    columns: list[tuple[str, int, Any]] = [
        ("Scenario", max(len(outcome.scenario) for outcome, _ in parts), None),
        *((axis.title, max(map(len, axis.texts)), book.left) for axis in axes.values()),
        *(
            (m.heading.removesuffix(" ()"), 18, book.number_style(m.unit))
            for m in measures.values()
        ),
        *[("Standing", len(ILLUSTRATIVE), None)] * is_marked,
        *[("Basis", longest_basis, None)] * bool(longest_basis),
    ]
    rows, total = _rows(parts, [*axes, *measures], is_marked), _row_count(parts)
    for start in range(0, total, ROWS_A_SHEET):
        count = min(ROWS_A_SHEET, total - start)
        sheet = book.add_sheet(first.title)
        for at, (heading, longest, _) in enumerate(columns):
            sheet.set_column(at, at, min(max(len(heading) + 5, longest + 2), 50))
            is_measure = len(axes) < at <= len(axes) + len(measures)
            write_text(sheet, 0, at, heading, book.number_heading if is_measure else book.heading)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, count, len(columns) - 1)
        for number, row in enumerate(itertools.islice(rows, count), start=1):
            for at, cell in enumerate(row):
                if isinstance(cell, str):
                    write_text(sheet, number, at, cell)
                elif cell is not None:
                    sheet.write_number(number, at, cell, columns[at][2])
            if number % _ROWS_A_REPORT == 0:
                advance(_ROWS_A_REPORT, first.title)
        advance(count % _ROWS_A_REPORT, first.title)
        extent = f"{total:,} rows"
        if count < total:
            extent = f"rows {start + 1:,} to {start + count:,} of {total:,}"
        mark = f" – {ILLUSTRATIVE}" * is_marked
        yield SheetEntry(sheet.name, f"{outcome.analysis.title}: {extent}{mark}")


def _key(measure: Measure) -> str:
    return f"{measure.name}: {measure.title}"


def _rows(
    parts: Parts, names: Sequence[str], is_marked: bool
) -> Iterator[tuple[Label | None, ...]]:
    for outcome, table in parts:
        columns = table.tidy(readable=True)
        columns |= {_key(measure): columns[measure.name] for measure in table.measures}
        blank = [None] * _row_count([(outcome, table)])
        mark = [ILLUSTRATIVE if outcome.result.illustrative else None] * is_marked
        for row in zip(*(columns.get(name, blank) for name in names), strict=True):
            yield outcome.scenario, *row, *mark, outcome.result.basis or None
