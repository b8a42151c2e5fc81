"""A report as one workbook: contents, sections, chart data, formulas, then tidy tables."""

from pathlib import Path

from ltc_desktop.reports.excel.book import Book, SheetEntry, new_book
from ltc_desktop.reports.excel.chart_cells import ChartCells
from ltc_desktop.reports.excel.contents import ContentsSheet
from ltc_desktop.reports.excel.formula_sheets import write_formulas
from ltc_desktop.reports.excel.sections import SectionSheet
from ltc_desktop.reports.excel.tidy import TidyTable, tidy_tables, write_tidy
from ltc_desktop.reports.excel.workings import METHODS
from ltc_desktop.reports.model import Report
from ltc_engine.files import replacing
from ltc_engine.progress import Progress, part_of

# The fractions done once each kind of sheet is written.
_SECTIONS, _FORMULAS, _TIDY = 0.1, 0.2, 0.7


def write_workbook(report: Report, path: Path, progress: Progress, every_row: bool = False) -> None:
    """Long tables are condensed unless `every_row`.

    If `progress` raises, no file is left and any earlier one is unchanged.
    """
    with replacing(path) as temporary:
        with new_book(temporary) as book:
            contents, tables = ContentsSheet(book), tidy_tables(report.outcomes, every_row)
            groups = {
                "The report": _sections(book, report, part_of(progress, 0, _SECTIONS)),
                "Workings with live formulas": _formulas(book, report, progress),
                "Data for pivot tables": _tidy(book, tables, part_of(progress, _FORMULAS, _TIDY)),
            }
            contents.write(report, groups, any(table.condensed for table in tables))
            book.describe(
                report.title,
                report.author,
                report.paper,
                report.trace,
                read=1 + len(report.sections),
            )
            progress(_TIDY, "Saving the workbook")
        progress(1.0, "Finishing")


def _sections(book: Book, report: Report, progress: Progress) -> list[SheetEntry]:
    sheets, chart_cells = [SectionSheet(book, each) for each in report.sections], ChartCells(book)
    for count, (section, sheet) in enumerate(zip(report.sections, sheets, strict=True)):
        for block in section.blocks:
            progress(count / len(sheets), f"Writing {section.title}")
            sheet.write(block, chart_cells)
    return [*(sheet.finish() for sheet in sheets), *chart_cells.entries]


def _formulas(book: Book, report: Report, progress: Progress) -> list[SheetEntry]:
    entries, share = [], (_FORMULAS - _SECTIONS) / len(METHODS)
    for count, (name, method) in enumerate(METHODS.items()):
        if outcomes := [o for o in report.outcomes if o.analysis.name == name and not o.failure]:
            start = _SECTIONS + count * share
            part = part_of(progress, start, start + share)
            entries.append(write_formulas(book, method, outcomes, part))
    return entries


def _tidy(book: Book, tables: list[TidyTable], progress: Progress) -> list[SheetEntry]:
    total, written = sum(table.rows for table in tables), 0

    def advance(rows: int, words: str) -> None:
        nonlocal written
        written += rows
        progress(written / total, words)

    return [entry for table in tables for entry in write_tidy(book, table, advance)]
