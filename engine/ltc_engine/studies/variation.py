"""A batch of alternative values for some assumptions, kept valid."""

import numpy as np

from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.declarations import Bounds
from ltc_engine.assumptions.inputs import Draws
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.table import Table, column_values


class Variation:
    """Read a selection, put other values back, and take the `draws`.

    limited: after `draws`, the title of each table or setting -> [draw], where a limit bit.
    """

    def __init__(self, assumptions: Assumptions, count: int) -> None:
        self._assumptions, self.count = assumptions, count
        self._cells: dict[tuple[str, str], Array] = {}
        self._settings: dict[str, Array] = {}
        self.limited: dict[str, np.typing.NDArray[np.bool_]] = {}

    def get(self, selection: Selection) -> Array:
        """[draw, cell], with what has been put so far. An empty selection has no cells."""
        if selection.setting:
            value = self._assumptions.settings[selection.setting]
            usual = np.full((self.count, int(value is not None)), value or 0, dtype=np.float64)
            return self._settings.get(selection.setting, usual).copy()
        return self._column(selection)[:, selection.rows(self._assumptions.table(selection.table))]

    def put(self, selection: Selection, values: Array) -> None:
        """`values` broadcasts to [draw, cell]."""
        if not self.get(selection).size:
            return
        if selection.setting:
            self._settings[selection.setting] = np.broadcast_to(values, (self.count, 1)).copy()
        else:
            column = self._cells[selection.table, selection.column] = self._column(selection).copy()
            column[:, selection.rows(self._assumptions.table(selection.table))] = values

    def draws(self) -> Draws:
        """Each value within its bounds, and no set of shares summing past 1."""
        self.limited, cells = {}, {}
        for (name, column), values in self._cells.items():
            spec = TABLES[name]
            valid = _within(values, spec.value(column).bounds)
            if spec.remainder and column == spec.values[0].name:
                valid = _with_room_for_remainder(valid, self._assumptions.table(name))
            self._note(spec.title, values, valid)
            cells[name, column] = valid
        settings = {}
        for name, values in self._settings.items():
            valid = _within(values, SETTINGS[name].bounds)
            self._note(SETTINGS[name].title, values, valid)
            settings[name] = valid[:, 0]
        return Draws(cells, settings)

    def _column(self, selection: Selection) -> Array:
        usual = column_values(self._assumptions.table(selection.table), selection.column)
        every = np.broadcast_to(usual, (self.count, len(usual)))
        return self._cells.get((selection.table, selection.column), every)

    def _note(self, title: str, wanted: Array, valid: Array) -> None:
        is_limited = np.asarray((np.abs(wanted - valid) > 1e-9).any(axis=1))
        if is_limited.any():
            self.limited[title] = is_limited | self.limited.get(title, False)


def current_values(assumptions: Assumptions, selection: Selection) -> Array:
    """[cell]: the scenario's own values."""
    return np.asarray(Variation(assumptions, 1).get(selection)[0])


def _within(values: Array, bounds: Bounds) -> Array:
    return np.clip(values, bounds.low + 1e-12 * bounds.above_low, bounds.high)


def _with_room_for_remainder(shares: Array, table: Table) -> Array:
    """[draw, row]. A group whose shares pass 1 is scaled down to 1."""
    places: dict[tuple[str, ...], int] = {}
    group = np.array([places.setdefault(key[:-1], len(places)) for key in table.rows])
    sums = np.zeros((len(places), len(shares)))
    np.add.at(sums, group, shares.T)
    return np.asarray(shares / np.where(sums > 1 + 1e-12, sums, 1)[group].T)
