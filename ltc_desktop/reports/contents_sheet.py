"""The first sheet of a results workbook: headline figures, caveats, settings and links."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import quote_sheetname

from ltc_desktop.reports.outcomes import Outcome
from ltc_desktop.reports.sheet_writer import Book, write_text
from ltc_engine.analyses.results import Headline
from ltc_engine.assumptions.declarations import CURRENCY
from ltc_engine.assumptions.settings import SETTINGS, setting_text
from ltc_engine.notes import in_words
from ltc_engine.project.model import Project
from ltc_engine.version import VERSION

_FIRST_WIDTH, _WIDTH, _LINE_HEIGHT = 62, 25, 15
ILLUSTRATIVE = "Illustrative"


@dataclass(frozen=True)
class SheetEntry:
    name: str
    description: str


class ContentsSheet:
    """One column of labels, then one column a scenario."""

    def __init__(self, book: Book, project: Project, scenarios: Sequence[str]) -> None:
        self._book, self._project, self._scenarios = book, project, scenarios
        self._sheet = book.add_sheet("Contents")
        self._columns = max(len(scenarios), 3)
        self._row = 0
        self._sheet.hide_gridlines(2)
        self._sheet.set_landscape()
        self._sheet.set_column(0, 0, _FIRST_WIDTH)
        self._sheet.set_column(1, self._columns, _WIDTH)

    def write(self, outcomes: Sequence[Outcome], sheets: Sequence[SheetEntry]) -> None:
        write_text(self._sheet, 0, 0, self._project.title or "Results", self._book.title)
        self._row = 1
        if self._project.description:
            self._paragraph(self._project.description)
        self._paragraph(f"Calculated by LTC Desktop {VERSION}.")
        if tables := list(dict.fromkeys(t for o in outcomes for t in o.result.illustrative)):
            text = f"{ILLUSTRATIVE}: results so marked do not rest on real figures for"
            self._paragraph(f"{text} {in_words(tables)}.", self._book.warning)
        self._headlines(outcomes)
        self._remarks("Basis", ((o, o.result.basis) for o in outcomes if o.result.basis))
        self._remarks("Not calculated", ((o, o.failure) for o in outcomes if o.failure))
        self._remarks("Notes", ((o, note.text) for o in outcomes for note in o.result.notes))
        self._links(sheets)
        self._settings(outcomes)

    def _headlines(self, outcomes: Sequence[Outcome]) -> None:
        rows: dict[str, dict[str, Headline]] = {}
        marked = {o.analysis.name for o in outcomes if o.result.illustrative}
        for outcome in outcomes:
            for headline in outcome.result.headlines:
                label, unit = f"{outcome.analysis.title}: {headline.title}", headline.unit
                if unit.kind != "percent" and unit.label.lower() not in label.lower():
                    label += f" ({unit.label})"
                label += f" – {ILLUSTRATIVE}" * (outcome.analysis.name in marked)
                rows.setdefault(label, {})[outcome.scenario] = headline
        if rows:
            self._by_scenario("Headline figures")
        for label, headlines in rows.items():
            self._label(label)
            for column, name in enumerate(self._scenarios, start=1):
                if found := headlines.get(name):
                    style = self._book.number_style(found.unit)
                    self._sheet.write_number(self._row, column, found.value, style)
            self._row += 1

    def _remarks(self, title: str, remarks: Iterable[tuple[Outcome, str]]) -> None:
        """Each remark once, with the analyses and scenarios to which it applies."""
        grouped: dict[str, dict[str, list[str]]] = {}
        for outcome, text in remarks:
            scenarios = grouped.setdefault(text, {}).setdefault(outcome.analysis.title, [])
            scenarios += [outcome.scenario] * (outcome.scenario not in scenarios)
        if grouped:
            self._section(title)
        for text, analyses in grouped.items():
            alike: dict[str, list[str]] = {}
            for analysis, names in analyses.items():
                scope = "every scenario" if len(names) == len(self._scenarios) else in_words(names)
                alike.setdefault(scope, []).append(analysis)
            for scope, titles in alike.items():
                label = f"{in_words(titles)}: {scope}"
                self._label(label, beside=text)
                self._across(1, text, self._book.wrapped)

    def _links(self, sheets: Sequence[SheetEntry]) -> None:
        if sheets:
            self._section("Sheets")
        for entry in sheets:
            target = f"internal:{quote_sheetname(entry.name)}!A1"
            self._sheet.write_url(self._row, 0, target, string=entry.name)
            self._across(1, entry.description, self._book.wrapped)

    def _settings(self, outcomes: Sequence[Outcome]) -> None:
        read = {name for outcome in outcomes for name in outcome.result.settings_read}
        values = {outcome.scenario: outcome.assumptions.settings for outcome in outcomes}
        if read:
            self._by_scenario("Settings")
        for spec in (spec for spec in SETTINGS.values() if spec.name in read):
            unit = spec.unit.replace(CURRENCY, self._project.currency).strip()
            texts = [setting_text(spec.name, values[name][spec.name]) for name in self._scenarios]
            self._fit(*((text, _WIDTH) for text in texts))
            label = spec.title + f" ({unit})" * bool(unit)
            write_text(self._sheet, self._row, 0, label, self._book.wrapped)
            for column, text in enumerate(texts, start=1):
                write_text(self._sheet, self._row, column, text, self._book.right)
            self._row += 1

    def _section(self, title: str) -> None:
        write_text(self._sheet, self._row + 1, 0, title, self._book.section)
        self._row += 2

    def _by_scenario(self, title: str) -> None:
        self._row += 1
        self._fit(*((name, _WIDTH) for name in self._scenarios))
        write_text(self._sheet, self._row, 0, title, self._book.heading)
        for column, name in enumerate(self._scenarios, start=1):
            write_text(self._sheet, self._row, column, name, self._book.number_heading)
        self._row += 1

    def _label(self, text: str, beside: str = "") -> None:
        self._fit((text, _FIRST_WIDTH), (beside, _WIDTH * self._columns))
        write_text(self._sheet, self._row, 0, text, self._book.wrapped)

    def _paragraph(self, text: str, style: Any = None) -> None:
        self._fit((text, _FIRST_WIDTH + _WIDTH * self._columns))
        self._across(0, text, style or self._book.wrapped)

    def _across(self, column: int, text: str, style: Any) -> None:
        self._sheet.merge_range(self._row, column, self._row, self._columns, "", style)
        write_text(self._sheet, self._row, column, text, style)
        self._row += 1

    def _fit(self, *cells: tuple[str, int]) -> None:
        """Excel does not fit a row's height to merged cells."""
        lines = max(
            sum(math.ceil(len(line) / width) or 1 for line in text.split("\n"))
            for text, width in cells
        )
        self._sheet.set_row(self._row, min(_LINE_HEIGHT * lines + 1, 409))
