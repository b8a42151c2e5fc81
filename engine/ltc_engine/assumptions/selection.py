"""Some cells of one column, or one setting: what a study moves or a distribution describes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ltc_engine.assumptions.adjustments import check_selection, describe_selection, selected_keys
from ltc_engine.assumptions.arrays import Array, Integers
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.declarations import Bounds
from ltc_engine.assumptions.settings import SETTINGS, setting_spec
from ltc_engine.assumptions.states import States
from ltc_engine.assumptions.table import Table, column_values
from ltc_engine.notes import InputError, Place

_FIXED_COLUMNS = ("sample_size", "ax", "covariance")
"""These describe other figures, or shape the calculation, and are not varied."""


@dataclass(frozen=True)
class Selection:
    """Either `setting`, or `table` and `column`. `where` is as in an Adjustment."""

    table: str = ""
    column: str = ""
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    setting: str = ""

    def __post_init__(self) -> None:
        if not self.setting:
            check_selection(self.table, self.column, self.where)
        if not can_vary(self.setting or self.column, is_setting=bool(self.setting)):
            raise InputError(f"{self.title(())} cannot be varied by degrees.", self.place)

    @property
    def place(self) -> Place:
        return Place(setting=self.setting) if self.setting else Place(self.table)

    @property
    def bounds(self) -> Bounds:
        return (
            SETTINGS[self.setting].bounds
            if self.setting
            else TABLES[self.table].value(self.column).bounds
        )

    def title(self, states: States) -> str:
        if self.setting:
            return SETTINGS[self.setting].title
        return describe_selection(self.table, self.column, self.where, states)

    def rows(self, table: Table) -> Integers:
        """The positions of the selected rows that have a value."""
        what = ("selected", self.column, tuple((k, tuple(v)) for k, v in self.where.items()))
        return table.remember(what, lambda: self._rows(table))

    def _rows(self, table: Table) -> Integers:
        chosen, values = set(selected_keys(table, self.where)), column_values(table, self.column)
        found: Array = np.array([key in chosen for key in table.rows], dtype=bool) & ~np.isnan(
            values
        )
        return np.flatnonzero(found)


def can_vary(name: str, is_setting: bool) -> bool:
    return (
        setting_spec(name).kind in ("number", "rate") if is_setting else name not in _FIXED_COLUMNS
    )
