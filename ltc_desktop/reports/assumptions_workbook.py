"""All of a scenario's assumptions in one workbook, to be edited and imported back."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ltc_desktop.reports.excel.book import Book, new_book, write_text
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.declarations import CURRENCY
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.table import STANDINGS, Source, Table
from ltc_engine.files import replacing
from ltc_engine.importing import assumptions_workbook as layout
from ltc_engine.notes import InputError
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve

_FIRST_ROW = 4
_MOST_ROWS = 1_048_576 - _FIRST_ROW
_TALLEST_ROW = 409
_ADVICE = {
    "Editing": "Change figures, and add or delete rows, then import this workbook. Only what "
    "differs is stored in the scenario. If any cell is wrong, nothing is imported.",
    "Layout": "Keep the sheets' names and the headings. A deleted sheet leaves its table "
    "unchanged. Formulas are read by their values, and sheets of your own are ignored.",
    "Shares": "Write 5% as 0.05 or 5%. The first state's prevalence and the chance of staying "
    "in a state are whatever the other rows leave, so they have no rows.",
    "Ages": "Write 67, 65-69 or 85+. Age cells are text, so that they do not turn into dates.",
    "Precision": "Excel keeps 15 digits. A figure that you leave alone keeps all of its digits "
    "in the project.",
}


def export_assumptions(project: Project, scenario: str, path: Path) -> None:
    assumptions = resolve(project, scenario)
    with replacing(path) as temporary, new_book(temporary) as book:
        _write_read_me(book, project, scenario, assumptions)
        _write_settings(book, assumptions)
        _write_sources(book, assumptions)
        # Tables in use come first, so that nobody pages through empty sheets to find them.
        for name in sorted(TABLES, key=lambda name: not assumptions.has(name)):
            _write_table(book, assumptions.table(name), assumptions)


def _write_read_me(book: Book, project: Project, scenario: str, assumptions: Assumptions) -> None:
    sheet = book.add_sheet(layout.READ_ME)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 18)
    sheet.set_column(1, 1, 100)
    write_text(sheet, 0, 0, layout.MARK, book.title)
    states = [s.name + f" ({s.title})" * (s.title.lower() != s.name) for s in project.states]
    lines = {"Project": project.title, layout.SCENARIO: scenario, "States": ", ".join(states)}
    lines |= _ADVICE
    if phased := dict.fromkeys(TABLES[change.table].title for change in assumptions.phased):
        lines["Phased changes"] = (
            f"{', '.join(phased)}: shown before the changes that are phased in by year. "
            "Those changes stay in the project."
        )
    label = book.style(bold=True, valign="top")
    for row, (heading, text) in enumerate(lines.items(), start=2):
        _fit_row(sheet, row, text, 100)
        write_text(sheet, row, 0, heading, label)
        write_text(sheet, row, 1, text, book.wrapped)


def _fit_row(sheet: Any, row: int, text: str, width: int) -> None:
    lines = sum(math.ceil(len(line) / width) or 1 for line in text.split("\n"))
    sheet.set_row(row, min(15 * lines + 5, _TALLEST_ROW))


def _listing(book: Book, title: str, columns: Sequence[tuple[str, int]]) -> Any:
    sheet = book.add_sheet(title)
    sheet.set_landscape()
    for at, (heading, width) in enumerate(columns):
        sheet.set_column(at, at, width)
        write_text(sheet, 0, at, heading, book.heading)
    sheet.freeze_panes(1, 0)
    return sheet


def _offer(sheet: Any, row: int, choices: list[str]) -> None:
    """A drop-down list in the second column, where Excel can hold one."""
    if len(",".join(choices)) <= 255 and not any("," in choice for choice in choices):
        sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": choices})


def _write_settings(book: Book, assumptions: Assumptions) -> None:
    headings = (*layout.SETTINGS_HEADER, "Meaning")
    sheet = _listing(
        book, layout.SETTINGS_SHEET, list(zip(headings, (48, 34, 30, 90), strict=True))
    )
    number = book.style(align="left", valign="top")
    percent = book.style(align="left", valign="top", num_format="0.00####%")
    muted = book.style(valign="top", font_color="#666666")
    for row, (name, spec) in enumerate(SETTINGS.items(), start=1):
        value, meaning = assumptions.settings[name], spec.help
        write_text(sheet, row, 0, f"{spec.group}: {spec.title}", book.wrapped)
        if isinstance(value, str):
            write_text(sheet, row, 1, spec.choices[value], book.wrapped)
        else:
            sheet.write(row, 1, value, percent if spec.kind == "rate" else number)
        if spec.choices:
            _offer(sheet, row, list(spec.choices.values()))
            meaning += f" Choices: {'; '.join(spec.choices.values())}."
        meaning += f" Unit: {_unit(spec.unit, assumptions)}." * bool(spec.unit)
        meaning += f" If empty: {spec.if_empty}." * bool(spec.if_empty)
        _fit_row(sheet, row, meaning, 90)
        write_text(sheet, row, 2, name, muted)
        write_text(sheet, row, 3, meaning, book.wrapped)


def _write_sources(book: Book, assumptions: Assumptions) -> None:
    columns = list(zip(layout.SOURCES_HEADER, (26, 14, 110), strict=True))
    sheet = _listing(book, layout.SOURCES_SHEET, columns)
    for row, spec in enumerate(TABLES.values(), start=1):
        source = assumptions.sources.get(spec.name, Source())
        _fit_row(sheet, row, source.text, 110)
        for at, text in enumerate((spec.title, STANDINGS[source.standing], source.text)):
            write_text(sheet, row, at, text[: layout.LONGEST_TEXT], book.wrapped)
        _offer(sheet, row, list(STANDINGS.values()))


def _unit(unit: str, assumptions: Assumptions) -> str:
    return unit.replace(CURRENCY, assumptions.currency).strip()


def _write_table(book: Book, table: Table, assumptions: Assumptions) -> None:
    spec = table.spec
    if len(table.rows) > _MOST_ROWS:
        raise InputError(f"{spec.title} has more rows than an Excel sheet can hold.")
    keys = [key for key in spec.keys if key.name in table.keys or not table.rows]
    sheet = book.add_sheet(spec.title)
    sheet.set_landscape()
    text = book.style(num_format="@")
    unit = book.style(italic=True, font_color="#666666", align="right", text_wrap=True)
    for at, key in enumerate(keys):
        longest = max(map(len, table.labels(key.name)), default=0)
        sheet.set_column(at, at, min(max(longest + 3, 12), 50), text)
    units = [_unit(v.unit, assumptions) + ", optional" * (not v.required) for v in spec.values]
    for at, (column, words) in enumerate(zip(spec.values, units, strict=True), start=len(keys)):
        sheet.set_column(at, at, max(len(column.title), len(words), 14) + 4)
    write_text(sheet, 0, 0, spec.title, book.title)
    is_unreal = assumptions.sources.get(spec.name, Source()).standing == "illustrative"
    warning = "Illustrative: these figures are not real. " * is_unreal
    write_text(sheet, 1, 0, warning + spec.help)
    for at, key in enumerate(keys):
        write_text(sheet, 2, at, "optional" * key.optional, book.style(italic=True))
    for at, words in enumerate(units, start=len(keys)):
        write_text(sheet, 2, at, words, unit)
    for at, key in enumerate(keys):
        write_text(sheet, 3, at, key.title, book.heading)
    for at, column in enumerate(spec.values, start=len(keys)):
        write_text(sheet, 3, at, column.title, book.number_heading)
    sheet.freeze_panes(_FIRST_ROW, 0)
    sheet.repeat_rows(_FIRST_ROW - 1)
    for row, labels in enumerate(table.sorted_keys(assumptions.states), start=_FIRST_ROW):
        for at, label in enumerate(labels):
            write_text(sheet, row, at, label, text)
        for at, value in enumerate(table.rows[labels], start=len(keys)):
            if value is not None:
                sheet.write_number(row, at, value)
