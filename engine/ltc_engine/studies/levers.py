"""How each assumption is moved: in a batch of runs, and as an edit that gives the same result."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.selection import Selection, can_vary
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.states import state_title
from ltc_engine.assumptions.table import column_values
from ltc_engine.assumptions.uncertainty import is_rate
from ltc_engine.notes import in_words
from ltc_engine.project.edits import adjust, set_cells, set_settings
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.variation import Variation

Way = Literal["scale", "excess", "shift", "value"]

_AROUND_ONE = {
    *("B", "Q", "F", "extra_steepness", "c", "beta", "gamma"),
    "projection.boys_per_girl",
}
_AGES = {"C", "E", "R", "extra_age", "pivot", "top"}
_LOG_SHIFTS = {"intercept": 0.1, "female": 0.1, "age": 0.001}
"""Each moves an intensity by about 10%; the term for age does so at 100."""
_NOT_LEVERS = {"lifetime.threshold", "lifetime.tail", "transitions.wave_years", "intercept"}
"""These define a figure or a unit of time. An intercept would repeat its multiplier."""
LIFE_TABLE_COLUMNS = ("lx", "Lx")
"""Neither can move without the other."""
_MOVED_APART = {"probability": ("from", "to"), "multiplier": ("from", "to"), "W": ("state",)}
"""Moved together, onset would offset recovery, and weights would cancel."""
_MOVES = {"probability": "Transition", "multiplier": "Intensity"}
_SHORT = {
    "c": "Level (c)",
    "h": "Pace (h)",
    "k": "Pace at top age (k)",
    "beta": "Severity",
    "gamma": "Worsening",
}


@dataclass(frozen=True)
class Sizes:
    """The moves that are taken as comparable. Rates are moved by points, as many are 0."""

    level: float = 0.10
    years: float = 2.0
    yearly_rate: float = 0.005
    other_rate: float = 0.10


@dataclass(frozen=True)
class Lever:
    """An amount t takes each selected value x to:

    scale: x (1 + t).   excess: 1 + (x - 1)(1 + t).   shift: x + t.   value: t.
    """

    selection: Selection
    way: Way

    @property
    def is_percent(self) -> bool:
        """Whether a reader gives the amount as a percentage."""
        return self.way in ("scale", "excess") or is_rate(self.selection)

    def moved(self, values: Array, amount: Array | float) -> Array:
        if self.way == "scale":
            return values * (1 + amount)
        if self.way == "excess":
            return values + (values - 1) * amount
        return values + amount if self.way == "shift" else np.zeros_like(values) + amount

    def name(self, assumptions: Assumptions) -> str:
        """Shorter than the selection's title where it can be, as a chart has little room."""
        chosen, states = self.selection, assumptions.states
        title = chosen.title(states)
        if chosen.column in _MOVES and set(chosen.where) == {"from", "to"}:
            start, end = (
                in_words([state_title(states, label) for label in chosen.where[key]])
                for key in ("from", "to")
            )
            return f"{_MOVES[chosen.column]}: {start} to {end}"
        if chosen.table in ("laws", "law_states"):
            return title.removeprefix(f"{TABLES[chosen.table].title}, ")
        if chosen.table.endswith("_trend") and chosen.column in _SHORT:
            return title.replace(
                TABLES[chosen.table].value(chosen.column).title, _SHORT[chosen.column]
            )
        return title

    def words(self, amount: float, sign: str = "+", digits: int = 6) -> str:
        """`+10%`, `−2 years`, `3.5%`. `sign` stands before a change that is not negative."""
        size = abs(amount) * (100 if self.is_percent else 1)
        number = f"{float(f'{size:.{digits}g}'):,.15g}"
        number = ("−" if amount < 0 else sign * (self.way != "value" and amount > 0)) + number
        if self.way == "shift" and self.is_percent:
            return f"{number} points"
        if self.way == "shift" and self.selection.column in _AGES:
            return f"{number} years"
        return number + "%" * self.is_percent

    def applied(self, project: Project, scenario: str, amount: float) -> Project:
        """The project with this move made in the scenario, held within the same limits."""
        chosen, assumptions = self.selection, resolve(project, scenario)
        variation = Variation(assumptions, 1)
        now = variation.get(chosen)
        variation.put(chosen, self.moved(now, amount))
        draws = variation.draws()
        if chosen.setting:
            value = float(f"{draws.settings[chosen.setting][0]:.15g}")
            return set_settings(project, scenario, {chosen.setting: value})
        # Only a rule reaches an open band of mortality that has its own life expectancy.
        if chosen.table == "mortality" or (
            self.way in ("scale", "shift") and not variation.limited
        ):
            shift = amount - float(now[0, 0]) * (self.way == "value")
            rule = (
                Adjustment(chosen.table, chosen.column, "scale", 1 + amount, chosen.where)
                if self.way == "scale"
                else Adjustment(chosen.table, chosen.column, "shift", shift, chosen.where)
            )
            return adjust(project, scenario, rule)
        table, values = assumptions.table(chosen.table), draws.cells[chosen.table, chosen.column][0]
        cells = {
            (key, chosen.column): float(f"{new:.15g}")
            for key, old, new in zip(
                table.rows, column_values(table, chosen.column), values, strict=True
            )
            if abs(new - old) > 0
        }
        return set_cells(project, scenario, chosen.table, cells)


def usual_move(selection: Selection, sizes: Sizes) -> tuple[Lever, float]:
    name = selection.setting or selection.column
    if is_rate(selection):
        is_yearly = SETTINGS[name].unit == "a year"
        return Lever(selection, "shift"), sizes.yearly_rate if is_yearly else sizes.other_rate
    if name in _AGES:
        return Lever(selection, "shift"), sizes.years
    if name in _LOG_SHIFTS:
        return Lever(selection, "shift"), _LOG_SHIFTS[name] * sizes.level / Sizes.level
    return Lever(selection, "excess" if name in _AROUND_ONE else "scale"), sizes.level


def selections_read(assumptions: Assumptions, result: Result) -> list[Selection]:
    """Every assumption behind a result that can be moved by degrees."""
    found = [each for name in result.tables_read for each in _of_table(assumptions, name)]
    return found + [
        Selection(setting=name)
        for name in result.settings_read
        if can_vary(name, is_setting=True)
        and name not in _NOT_LEVERS
        and assumptions.settings[name] is not None
    ]


def _of_table(assumptions: Assumptions, name: str) -> Iterator[Selection]:
    table = assumptions.table(name)
    for column in (value.name for value in table.spec.values):
        if (
            not can_vary(column, is_setting=False)
            or column in (*_NOT_LEVERS, *LIFE_TABLE_COLUMNS)
            or np.isnan(column_values(table, column)).all()
        ):
            continue
        apart = [key for key in _MOVED_APART.get(column, ()) if key in table.keys]
        groups = (tuple(row[table.keys.index(key)] for key in apart) for row in table.rows)
        for labels in dict.fromkeys(groups):
            yield Selection(name, column, {k: (v,) for k, v in zip(apart, labels, strict=True)})
