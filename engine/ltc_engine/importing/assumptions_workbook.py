"""Reading back the workbook of all assumptions, after its user has edited it."""

import contextlib
import datetime
import math
import re
from collections.abc import Iterator, Sequence

from ltc_engine.assumptions.ages import parse_age
from ltc_engine.assumptions.catalogue import COVARIANCE, TABLES
from ltc_engine.assumptions.declarations import SettingValue, TableSpec, ValueColumn
from ltc_engine.assumptions.remainders import is_remainder, without_remainders
from ltc_engine.assumptions.settings import SETTINGS, checked_setting, projection_years
from ltc_engine.assumptions.states import States
from ltc_engine.assumptions.table import STANDINGS, Row, Source, Table, canonical_label
from ltc_engine.assumptions.validation import table_problems
from ltc_engine.importing.formats.decoding import normalised
from ltc_engine.importing.workbook import RawCell, Sheet, Workbook
from ltc_engine.notes import InputError, Key, Note, Place, in_words
from ltc_engine.project import edits
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import outdates_covariance, resolve

MARK = "LTC Desktop assumptions"
READ_ME, SETTINGS_SHEET, SOURCES_SHEET = "Read me", "Settings", "Source notes"
SCENARIO = "Scenario"
SETTINGS_HEADER = ("Setting", "Value", "Name")
SOURCES_HEADER = ("Table", "Standing", "Source")
LONGEST_TEXT = 32_767

_PRECISION = 1e-14
"""Spreadsheets keep 15 digits, so a number this close to the project's has not been edited."""
_Named = dict[str, RawCell]


def is_assumptions_workbook(book: Workbook) -> bool:
    return any(MARK in row for sheet in book.sheets for row in sheet.rows[:3])


def apply_workbook(project: Project, scenario: str, book: Workbook) -> tuple[Project, list[Note]]:
    """The project with the workbook's differences stored in the scenario: all of them, or none."""
    if not is_assumptions_workbook(book):
        raise InputError(
            f"“{book.name}” is not a workbook of assumptions, or has lost its “{READ_ME}” sheet. "
            "Export one, edit it, and import that."
        )
    sheets = {_plain(sheet.name).casefold(): sheet for sheet in book.sheets}
    notes = _origin_notes(sheets.pop(READ_ME.casefold(), None), scenario)
    changed, absent = project, []
    for title in (SETTINGS_SHEET, *(spec.title for spec in TABLES.values()), SOURCES_SHEET):
        if (sheet := sheets.pop(title.casefold(), None)) is None:
            absent.append(f"“{title}”")
            continue
        apply = {SETTINGS_SHEET: _with_settings, SOURCES_SHEET: _with_sources}.get(title)
        changed = (apply or _with_table)(changed, scenario, sheet, notes)
    if _keeps_another_fits_covariance(project, changed, scenario):
        changed = edits.without_covariance(changed, scenario)
        notes.append(edits.COVARIANCE_EMPTIED)
    if absent:
        notes.append(Note(f"There is no sheet {in_words(absent, 'or')}, so that is unchanged."))
    if others := [f"“{sheet.name}”" for sheet in sheets.values()]:
        notes.append(Note(f"Not read, as no table has that name: sheet {in_words(others)}."))
    if changed is project:
        notes.append(Note(f"The workbook matches scenario “{scenario}”. Nothing has changed."))
    return changed, notes


def _keeps_another_fits_covariance(project: Project, changed: Project, scenario: str) -> bool:
    before, after = resolve(project, scenario), resolve(changed, scenario)
    is_untouched = before.table(COVARIANCE) == after.table(COVARIANCE)
    return is_untouched and outdates_covariance(before, after.table("intensities"))


def _origin_notes(sheet: Sheet | None, scenario: str) -> list[Note]:
    rows = sheet.rows if sheet else ()
    origin = next((_plain(row[1]) for row in rows if len(row) > 1 and row[0] == SCENARIO), "")
    if origin in ("", _plain(scenario)):
        return []
    return [Note(f"The workbook came from scenario “{origin}”, and was read into “{scenario}”.")]


def _plain(cell: RawCell) -> str:
    """Text as it comes back from any spreadsheet program."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    text = re.sub(r"_x00[01][0-9A-F]_|[\x00-\x1f]", " ", str(cell or "")[:LONGEST_TEXT])
    return " ".join(normalised(text).split())


@contextlib.contextmanager
def _at(sheet: Sheet, number: int | None = None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        row = f", row {number}" if number else ""
        raise InputError(f"Sheet “{sheet.name}”{row}: {error}", error.place) from error


def _records(
    sheet: Sheet, titles: dict[str, str], needed: Sequence[str], notes: list[Note] | None = None
) -> list[tuple[int, _Named]]:
    """Each row under the header, with its number. `titles` gives each column's heading."""
    names = {title.casefold(): name for name, title in titles.items()}
    for start, header in enumerate(sheet.rows[:50], start=1):
        columns = [names.get(_plain(cell).casefold(), cell) for cell in header]
        if all(name in columns for name in needed):
            body = list(enumerate(sheet.rows[start:], start=start + 1))
            break
    else:
        wanted = in_words([f"“{titles[name]}”" for name in needed])
        raise InputError(f"Sheet “{sheet.name}”: no row has the headings {wanted}.")
    if twice := [title for name, title in titles.items() if columns.count(name) > 1]:
        raise InputError(f"Sheet “{sheet.name}”, row {start}: “{twice[0]}” heads two columns.")
    unread = [f"“{_plain(cell)}”" for cell in columns if cell and cell not in titles]
    if unread and notes is not None:
        notes.append(Note(f"Sheet “{sheet.name}”: column {in_words(unread)} was not read."))
    places = {name: columns.index(name) for name in titles if name in columns}
    records = [
        (number, {name: row[at] if at < len(row) else None for name, at in places.items()})
        for number, row in body
    ]
    return [record for record in records if any(cell is not None for cell in record[1].values())]


def _is_same(new: object, old: object) -> bool:
    if isinstance(new, float) and isinstance(old, float):
        return math.isclose(new, old, rel_tol=_PRECISION, abs_tol=1e-300)
    return new == old


def _with_settings(project: Project, scenario: str, sheet: Sheet, notes: list[Note]) -> Project:
    current, seen = resolve(project, scenario).settings, set()
    values: dict[str, SettingValue] = {}
    titles = {title: title for title in SETTINGS_HEADER}
    for number, row in _records(sheet, titles, SETTINGS_HEADER):
        name, cell = _plain(row["Name"]), row["Value"]
        with _at(sheet, number):
            if name in seen:
                raise InputError(f"the setting {name} is given twice.")
            seen.add(name)
            if name in current and _is_same(cell, current[name]):
                continue
            choices = SETTINGS[name].choices if name in SETTINGS else {}
            stored = {_plain(words).casefold(): choice for choice, words in choices.items()}
            value = checked_setting(name, stored.get(_plain(cell).casefold(), _plain(cell)))
        if not _is_same(value, current[name]):
            values[name] = value
    if not values:
        return project
    changed = edits.set_settings(project, scenario, values)
    if {"projection.base_year", "projection.end_year"} & set(values):
        with _at(sheet):
            for name in changed.family(scenario):
                projection_years(resolve(changed, name).settings)
    notes.append(Note(f"Settings changed: {in_words([SETTINGS[name].title for name in values])}."))
    return changed


def _with_sources(project: Project, scenario: str, sheet: Sheet, notes: list[Note]) -> Project:
    current = resolve(project, scenario).sources
    standings = {words.casefold(): standing for standing, words in STANDINGS.items()}
    for number, row in _records(sheet, {title: title for title in SOURCES_HEADER}, SOURCES_HEADER):
        with _at(sheet, number):
            spec = _spec_titled(_plain(row["Table"]))
            standing = standings.get((_plain(row["Standing"]) or STANDINGS["own"]).casefold())
            if standing is None:
                raise InputError(f"the standing is {in_words(list(STANDINGS.values()), 'or')}.")
        old, cell = current.get(spec.name, Source()), row["Source"]
        text = cell if isinstance(cell, str) else _plain(cell)
        new = Source(old.text if _plain(text) == _plain(old.text) else text, standing)
        if new != old:
            project = edits.set_source(project, scenario, spec.name, new)
            notes.append(Note(f"{spec.title}: the source note changed.", Place(spec.name)))
    return project


def _spec_titled(title: str) -> TableSpec:
    for spec in TABLES.values():
        if spec.title.casefold() == _plain(title).casefold():
            return spec
    raise InputError(f"there is no table “{title}”.")


def _with_table(project: Project, scenario: str, sheet: Sheet, notes: list[Note]) -> Project:
    old = resolve(project, scenario).table(_spec_titled(sheet.name).name)
    new, numbers = _table(sheet, old, project.states, notes)
    if new == old:
        return project
    if any(is_remainder(new, key, project.states) for key in new.rows):
        with _at(sheet):
            new = without_remainders(new, project.states)
    known = table_problems(old, project.states)
    for problem in table_problems(new, project.states):
        if problem not in known:
            with _at(sheet, numbers.get(problem.place.key or ())):
                raise problem.error()
    counts = {
        "changed": sum(old.rows.get(key, row) != row for key, row in new.rows.items()),
        "added": len(new.rows.keys() - old.rows.keys()),
        "removed": len(old.rows.keys() - new.rows.keys()),
    }
    told = [f"{n:,} row{'s' * (n > 1)} {verb}" for verb, n in counts.items() if n]
    if told:
        notes.append(Note(f"{old.spec.title}: {in_words(told)}.", Place(old.name)))
    with _at(sheet):
        return edits.edit_table(project, scenario, new)


def _table(
    sheet: Sheet, old: Table, states: States, notes: list[Note]
) -> tuple[Table, dict[Key, int]]:
    """The sheet's table, with the project's own digits where nothing changed; and row numbers."""
    spec = old.spec
    titles = {key.name: key.title for key in spec.keys} | {v.name: v.title for v in spec.values}
    needed = [*spec.required_keys, *(value.name for value in spec.values if value.required)]
    records = _records(sheet, titles, needed, notes)
    if not records:
        return old.with_rows({}), {}
    keys = tuple(
        key.name
        for key in spec.keys
        if not key.optional or any(row.get(key.name) is not None for _, row in records)
    )
    if "age" in keys:
        _restore_ages(sheet, records, old, notes)
    labels = _Labels(old, states)
    rows: dict[Key, Row] = {}
    numbers: dict[Key, int] = {}
    for number, cells in records:
        with _at(sheet, number):
            key = tuple(labels.read(name, cells[name]) for name in keys)
            if numbers.setdefault(key, number) != number:
                raise InputError(f"it repeats row {numbers[key]} ({', '.join(key)}).")
            before = old.rows.get(key, (None,) * len(spec.values))
            rows[key] = tuple(
                _number(column, cells[column.name], was) if column.name in cells else was
                for column, was in zip(spec.values, before, strict=True)
            )
    return Table(spec.name, keys, rows), numbers


class _Labels:
    """Key labels, spelt as the project spells them even where a spreadsheet has tidied them."""

    def __init__(self, old: Table, states: States) -> None:
        self._spec, self._states = old.spec, states
        self._known: dict[tuple[str, RawCell], str] = {}
        for spell in (_plain, str):
            self._known |= {(k, spell(label)): label for k in old.keys for label in old.labels(k)}

    def read(self, key: str, cell: RawCell) -> str:
        if (key, cell) not in self._known:
            text = _plain(cell)
            self._known[key, cell] = self._known.get((key, text)) or canonical_label(
                self._spec.key(key), text, self._states
            )
        return self._known[key, cell]


def _number(column: ValueColumn, cell: RawCell, was: float | None) -> float | None:
    if isinstance(cell, str) and re.fullmatch(r"-?(?![1-9]\d{0,2}\.\d{3}$)\d+(\.\d+)?", cell):
        cell = float(cell)
    if cell is not None and not isinstance(cell, float):
        raise InputError(f"{column.title} holds “{cell}”, which is not stored as a number.")
    return was if _is_same(cell, was) else cell


def _restore_ages(
    sheet: Sheet, records: list[tuple[int, _Named]], old: Table, notes: list[Note]
) -> None:
    """Excel turns 5-9 into 5 September or 9 May, and 10-14 into October 2014 or 14 October."""
    restored: dict[str, None] = {}
    starts = {0}
    for _, cells in records:
        with contextlib.suppress(InputError):
            starts.add(parse_age(_plain(cells["age"])).last + 1)
    for number, cells in records:
        if not isinstance(date := cells["age"], datetime.date):
            continue
        pairs = {(min(date.day, date.month), max(date.day, date.month))}
        if date.day == 1 and date.year % 100 > date.month:
            pairs.add((date.month, date.year % 100))
        bands = {f"{first}-{last}": (first, last) for first, last in sorted(pairs)}
        likely = [band for band in bands if band in old.labels("age")]
        likely = likely or [b for b in bands if len(bands) == 1 or bands[b][0] in starts]
        if len(likely) > 1:
            likely = [min(likely, key=lambda band: bands[band][1] - bands[band][0])]
        if not likely:
            raise InputError(
                f"Sheet “{sheet.name}”, row {number}: the age is a date, {date}. Format the cell "
                "as text and type the age again."
            )
        cells["age"], restored[likely[0]] = likely[0], None
        starts.add(bands[likely[0]][1] + 1)
    if restored:
        text = f"Sheet “{sheet.name}”: dates were read as the ages {in_words(list(restored))}."
        notes.append(Note(text, Place(old.name)))
