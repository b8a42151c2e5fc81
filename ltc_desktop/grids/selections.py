"""From selected cells to the rules, or the interpolated values, that a bulk change needs."""

import itertools
from collections.abc import Sequence

from ltc_desktop.grids.pivot import Pivot
from ltc_engine.assumptions.adjustments import Where
from ltc_engine.assumptions.ages import AgeBand, parse_age
from ltc_engine.assumptions.table import Cell, Table
from ltc_engine.notes import InputError, Key


def selections(table: Table, cells: Sequence[Cell]) -> list[tuple[str, Where]]:
    """Value columns with selections that together cover just these cells."""
    by_column: dict[str, list[Key]] = {}
    for key, column in cells:
        if key in table.rows:
            by_column.setdefault(column, []).append(key)
    return [(column, where) for column, keys in by_column.items() for where in _cover(table, keys)]


def _cover(table: Table, keys: list[Key]) -> list[Where]:
    labels = [dict.fromkeys(key[at] for key in keys) for at in range(len(table.keys))]
    caught = sum(
        all(k in among for k, among in zip(key, labels, strict=True)) for key in table.rows
    )
    if caught == len(keys):
        named = zip(table.keys, labels, strict=True)
        return [
            {
                name: _joined(list(among)) if name == "age" else tuple(among)
                for name, among in named
                if len(among) < len(table.labels(name))
            }
        ]
    at = min((at for at in range(len(labels)) if len(labels[at]) > 1), key=lambda a: len(labels[a]))
    parts = ([key for key in keys if key[at] == label] for label in labels[at])
    return [where for part in parts for where in _cover(table, part)]


def _joined(ages: list[str]) -> tuple[str, ...]:
    """`65-69` and `70+` become `65+`, which still selects them if the bands later change."""
    runs: list[AgeBand] = []
    for band in sorted(map(parse_age, ages)):
        if runs and band.first == runs[-1].last + 1:
            runs[-1] = AgeBand(runs[-1].first, band.last, band.is_open)
        else:
            runs.append(band)
    return tuple(map(str, runs))


def interpolated(pivot: Pivot, cells: Sequence[Cell], geometric: bool) -> Table:
    """Join the first and last selected values of each run of ages or, failing that, years."""
    table = pivot.table
    axes = [table.keys.index(name) for name in ("age", "year") if name in table.keys]
    at = next((at for at in axes if len({key[at] for key, _ in cells}) > 2), None)
    if at is None:
        raise InputError("To interpolate, select three or more ages or years in a row.")

    def position(cell: Cell) -> float:
        if table.keys[at] == "year":
            return float(cell[0][at])
        band = parse_age(cell[0][at])
        return (band.first + band.last_named) / 2

    def series(cell: Cell) -> tuple[str, ...]:
        return (*cell[0][:at], *cell[0][at + 1 :], cell[1])

    values: dict[Cell, float | None] = {}
    for _, members in itertools.groupby(sorted(cells, key=series), series):
        run = sorted(members, key=position)
        low, high = (_end(table, cell, geometric) for cell in (run[0], run[-1]))
        for cell in run[1:-1]:
            share = (position(cell) - position(run[0])) / (position(run[-1]) - position(run[0]))
            value = low * (high / low) ** share if geometric else low + (high - low) * share
            values[cell] = float(f"{value:.15g}")
    return table.with_cells(values)


def _end(table: Table, cell: Cell, geometric: bool) -> float:
    value = table.get(*cell)
    if value is None or (geometric and value <= 0):
        wanted = "a value above 0" if geometric else "a value"
        raise InputError(f"{table.describe(*cell)}: each end of the selection needs {wanted}.")
    return value
