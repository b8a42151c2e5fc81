"""Typed or pasted text, turned into a new table. It is taken whole or not at all."""

from collections.abc import Mapping, Sequence

from ltc_desktop.grids.numbers import read_number
from ltc_desktop.grids.pivot import Pivot
from ltc_engine.assumptions.remainders import IMPORT_TOLERANCE, ROUNDING, with_remainders
from ltc_engine.assumptions.table import Cell, Row, Table, canonical_label
from ltc_engine.notes import InputError, Key, Place

RowTexts = tuple[Key | None, Mapping[int, str]]
"""A sheet row (None for a new one), and the text for some of its columns."""


def written(pivot: Pivot, lines: Sequence[RowTexts]) -> tuple[Table, list[Key]]:
    """The new table, and the sheet row that each line became."""
    rows = [_row_after(pivot, row, texts, number) for number, (row, texts) in enumerate(lines, 1)]
    table = _with_rows_moved(pivot, [row for row, _ in lines], rows)
    cells: dict[Cell, float | None] = {}
    remainders: dict[Cell, float] = {}
    for row, (_, texts) in zip(rows, lines, strict=True):
        for column in (column for column in texts if column >= pivot.leading):
            key, name = cell = pivot.cell(row, column)
            value = _number(table, cell, texts[column])
            if not pivot.is_remainder(key):
                if value is not None or key in table.rows:
                    cells[cell] = value
            elif value is not None and name == pivot.spec.values[0].name:
                remainders[cell] = value
    table = table.with_cells(cells)
    _check_remainders(pivot, table, remainders)
    return table, rows


def without_rows(pivot: Pivot, rows: Sequence[Key]) -> Table:
    return pivot.table.without(key for row in rows for key in pivot.keys_of(row))


def _row_after(pivot: Pivot, row: Key | None, texts: Mapping[int, str], number: int) -> Key:
    if pivot.has_fixed_rows:
        return _fixed_row(pivot, row, texts)
    labels = []
    for at, key in enumerate(pivot.down):
        if row is not None and at not in texts:
            labels.append(row[at])
            continue
        where = f"{pivot.spec.title}, " + (f"row {', '.join(row)}" if row else f"new row {number}")
        try:
            labels.append(canonical_label(key, texts.get(at, ""), pivot.states))
        except InputError as error:
            raise InputError(f"{where}: {error}", Place(pivot.spec.name)) from error
    return tuple(labels)


def _fixed_row(pivot: Pivot, row: Key | None, texts: Mapping[int, str]) -> Key:
    """Labels may be pasted with the numbers, so long as they are the right ones."""
    if row is None:
        raise InputError(f"{pivot.spec.title} has only {len(pivot.rows)} rows.")
    for at in (at for at in texts if at < pivot.leading):
        title = pivot.spec.value(row[0]).title if pivot.spec.parameters else None
        shown = title or pivot.word(pivot.down[at], row[at])
        if texts[at].strip().casefold() not in (shown.casefold(), row[at].casefold()):
            raise InputError(f"{pivot.spec.title}: “{texts[at]}” would land on the row “{shown}”.")
    return row


def _with_rows_moved(pivot: Pivot, before: list[Key | None], after: list[Key]) -> Table:
    """Rename and add rows. A block takes the place of any row whose labels it brings."""
    if before == after:
        return pivot.table
    seen = set(pivot.rows) if len(after) == 1 else set()
    for row in after:
        if row in seen:
            raise InputError(
                f"{pivot.spec.title} would have two rows for {', '.join(row)}.",
                Place(pivot.spec.name),
            )
        seen.add(row)
    blank: Row = (None,) * len(pivot.spec.values)
    moves = [(old, new) for old, new in zip(before, after, strict=True) if old != new]
    rows = dict(without_rows(pivot, [old for old, _ in moves if old]).rows)
    for old, new in moves:
        for labels in pivot.across_labels:
            key = pivot.key(new, labels)
            if not pivot.is_remainder(key):
                rows[key] = pivot.table.rows.get(pivot.key(old or new, labels), blank)
    return pivot.table.with_rows(rows)


def _number(table: Table, cell: Cell, text: str) -> float | None:
    try:
        return read_number(text)
    except InputError as error:
        raise InputError(f"{table.describe(*cell)}: {error}", Place(table.name, *cell)) from error


def _check_remainders(pivot: Pivot, table: Table, pasted: Mapping[Cell, float]) -> None:
    shown = with_remainders(table, pivot.states) if pasted else table
    for cell, value in pasted.items():
        remainder = shown.get(*cell)
        if remainder is not None and abs(value - remainder) > IMPORT_TOLERANCE + ROUNDING:
            raise InputError(
                f"{table.describe(cell[0])}: with {value:g} here the shares would sum to "
                f"{1 - remainder + value:.6g}, not 1. This cell is what the others leave.",
                Place(table.name, *cell),
            )
