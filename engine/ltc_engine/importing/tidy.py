"""Tidy tables, one value a row under the declared column names, in and out."""

import math
from collections.abc import Iterable, Sequence

from ltc_engine.assumptions.catalogue import table_spec
from ltc_engine.assumptions.declarations import TableSpec
from ltc_engine.assumptions.remainders import with_remainders, without_remainders
from ltc_engine.assumptions.states import DEAD, States
from ltc_engine.assumptions.table import Row, Table, canonical_label
from ltc_engine.assumptions.validation import table_problems
from ltc_engine.importing.person_years import PERSON_YEAR_COLUMNS, with_person_years
from ltc_engine.notes import InputError, Key, Note, Place, in_words

TidyCell = str | float | None
NumberedRow = tuple[int, Sequence[TidyCell]]
"""A row's number in its file, for messages, and its cells."""


def tidy_rows(table: Table, states: States) -> tuple[list[str], list[list[TidyCell]]]:
    """The header and rows of an export, remainders included."""
    shown = with_remainders(table, states)
    values = [v.name for v in table.spec.values if v.required or shown.has_values(v.name)]
    rows: list[list[TidyCell]] = [
        [*key, *(shown.get(key, name) for name in values)] for key in shown.sorted_keys(states)
    ]
    return [*table.keys, *values], rows


def table_from_tidy(
    name: str, header: Sequence[str], rows: Iterable[NumberedRow], states: States
) -> tuple[Table, list[Note]]:
    """A whole and valid table, or an InputError that names the row and the cause."""
    spec = table_spec(name)
    extras = PERSON_YEAR_COLUMNS if name == "mortality" else ()
    positions, notes = _positions(spec, header, extras)
    keys = tuple(key.name for key in spec.keys if key.name in positions)
    found: dict[Key, tuple[int, dict[str, float | None]]] = {}
    for number, cells in rows:
        where = f"{spec.title}, row {number}"
        named = {column: cells[at] if at < len(cells) else None for column, at in positions.items()}
        if str(named.get("from")).strip().lower() == DEAD:
            continue
        key = _key(spec, keys, named, states, where)
        where += f" ({', '.join(key)})"
        values = {c: _number(spec, c, cell, where) for c, cell in named.items() if c not in keys}
        first, earlier = found.setdefault(key, (number, values))
        if earlier != values:
            raise InputError(f"{where}: row {first} gives it another value.", Place(name, key))
        if first != number:
            notes.append(Note(f"{where}: it repeats row {first}, and is counted once."))
    if not found:
        raise InputError(f"{spec.title}: there are no rows under the header.", Place(name))
    stored: dict[Key, Row] = {
        key: tuple(values.get(column.name) for column in spec.values)
        for key, (_, values) in found.items()
    }
    table = _checked(without_remainders(Table(name, keys, stored), states), states)
    if given := [column for column in extras if column in positions]:
        columns = {c: {key: values[c] for key, (_, values) in found.items()} for c in given}
        table, remarks = with_person_years(table, columns)
        notes += remarks
    return _checked(table, states), notes


def _checked(table: Table, states: States) -> Table:
    if problems := table_problems(table, states):
        raise problems[0].error()
    return table


def _positions(
    spec: TableSpec, header: Sequence[str], extras: Sequence[str]
) -> tuple[dict[str, int], list[Note]]:
    known = [*(key.name for key in spec.keys), *(value.name for value in spec.values), *extras]
    positions: dict[str, int] = {}
    unread = []
    for at, heading in enumerate(text.strip() for text in header):
        # Case matters only where it tells two columns apart, as with lx and Lx.
        alike = [name for name in known if name.casefold() == heading.casefold().replace(" ", "_")]
        name = heading if heading in known else alike[0] if len(alike) == 1 else None
        if name in positions:
            raise InputError(
                f"{spec.title}: the column “{heading}” appears twice.", Place(spec.name)
            )
        if name:
            positions[name] = at
        elif heading:
            unread.append(f"“{heading}”")
    required = [*spec.required_keys, *(value.name for value in spec.values if value.required)]
    if absent := [name for name in required if name not in positions]:
        raise InputError(
            f"{spec.title}: the header has no column {in_words(absent, 'or')}. "
            f"It needs {in_words(required)}.",
            Place(spec.name),
        )
    notes = [Note(f"{spec.title} has no use for {in_words(unread)}, so that was not read.")]
    return positions, notes if unread else []


def _key(spec: TableSpec, keys: Key, cells: dict[str, TidyCell], states: States, where: str) -> Key:
    try:
        return tuple(
            canonical_label(spec.key(name), "" if cells[name] is None else str(cells[name]), states)
            for name in keys
        )
    except InputError as error:
        raise InputError(f"{where}: {error}", Place(spec.name)) from error


def _number(spec: TableSpec, column: str, cell: TidyCell, where: str) -> float | None:
    declared = next((value for value in spec.values if value.name == column), None)
    value, fault = None, None
    if cell is None or not str(cell).strip():
        fault = "is empty" if declared and declared.required else None
    else:
        try:
            value = math.nan if "_" in str(cell) else float(cell)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            fault = f"“{cell}” is not a number"
        elif declared:
            fault = declared.bounds.fault(value)
    if fault:
        raise InputError(f"{where}: {column} {fault}.", Place(spec.name))
    return value
