"""Placing a table's rows on the axes of an array."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ltc_engine.assumptions.ages import parse_age
from ltc_engine.assumptions.states import ALL

if TYPE_CHECKING:
    from ltc_engine.assumptions.table import Table

Array = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Axes = Mapping[str, tuple[str, ...] | range]
"""Key column -> its labels along one axis, in axis order. Ages are a range of single years."""

ABSENT = -1


@dataclass(frozen=True)
class Layout:
    """`rows[knot, *axes]` is the table row behind each cell, or ABSENT.

    Knots are the years that the table gives; a table without years has one.
    """

    knots: Integers
    rows: Integers
    logarithmic: bool

    def by_year(
        self,
        values: Array,
        years: Integers,
        absent: float,
        convert: Callable[[Array, Integers], Array] | None = None,
    ) -> Array:
        """[draw, year, row] -> [draw, year, *axes]. The year axis stays 1 if nothing varies.

        `convert(cells, knot of each year)` runs before years are interpolated.
        """
        padded = np.concatenate([values, np.full((*values.shape[:2], 1), absent)], axis=-1)
        spread = (-1,) + (1,) * (self.rows.ndim - 1)

        def at(knots: Integers) -> Array:
            cells = padded[:, np.arange(values.shape[1]).reshape(spread), self.rows[knots]]
            return convert(cells, knots) if convert else cells

        if len(self.knots) == 1:
            return at(np.zeros(1, dtype=np.int64))
        position = np.interp(years, self.knots, np.arange(len(self.knots)))
        below = np.floor(position).astype(np.int64)
        weight = (position - below).reshape(spread)
        low, high = at(below), at(np.ceil(position).astype(np.int64))
        straight: Array = low + (high - low) * weight
        if not self.logarithmic:
            return straight
        # A zero has no logarithm; a straight line joins it to its neighbour.
        return np.where((low > 0) & (high > 0), low ** (1 - weight) * high**weight, straight)


def lay_out(table: "Table", axes: Axes, hold_last_age: bool = False) -> Layout:
    """A key that the table does not use is repeated along its axis, as is sex `all`."""
    return table.remember(
        ("layout", tuple(axes.items()), hold_last_age),
        lambda: _lay_out(table, axes, hold_last_age),
    )


def _lay_out(table: "Table", axes: Axes, hold_last_age: bool) -> Layout:
    years = tuple(sorted(table.labels("year"), key=int)) or ("0",)
    all_axes: Axes = {"year": years, **axes}
    rows = np.full([len(labels) for labels in all_axes.values()], ABSENT, dtype=np.int64)
    targets = [
        (table.keys.index(name), _targets(table, name, labels, hold_last_age))
        if name in table.keys
        else None
        for name, labels in all_axes.items()
    ]
    for number, key in enumerate(table.rows):
        where = tuple(slice(None) if t is None else t[1][key[t[0]]] for t in targets)
        rows[where] = number
    return Layout(np.array([int(year) for year in years]), rows, table.spec.log_scale)


def _targets(
    table: "Table", name: str, labels: tuple[str, ...] | range, hold_last_age: bool
) -> dict[str, slice]:
    targets = {}
    for label in table.labels(name):
        if isinstance(labels, range):
            band = parse_age(label)
            is_held = hold_last_age and band.last == table.last_age
            stop = None if is_held else max(band.last + 1 - labels.start, 0)
            targets[label] = slice(max(band.first - labels.start, 0), stop)
        elif name == "sex" and label == ALL:
            targets[label] = slice(None)
        else:
            at = labels.index(label) if label in labels else len(labels)
            targets[label] = slice(at, at + 1)
    return targets


def ratio(top: Array, bottom: Array, otherwise: float = 0.0) -> Array:
    """top / bottom, and `otherwise` where bottom is not positive."""
    result = np.full(np.broadcast_shapes(top.shape, bottom.shape), otherwise)
    np.divide(top, bottom, out=result, where=bottom > 0)
    return result


def at_year(values: Array, step: int) -> Array:
    """One year of [draw, year, ...], whose year axis is 1 if nothing varies."""
    year: Array = values[:, 0 if values.shape[1] == 1 else step]
    return year
