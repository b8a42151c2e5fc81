"""The laws' parameters as a calibration sees them: where each starts, and how far it may move."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.declarations import ValueColumn
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.states import ALL, State
from ltc_engine.assumptions.table import Table
from ltc_engine.notes import InputError, Key

LAW_TABLES = ("laws", "law_states")
Range = tuple[float, float]

# fmt: off
_NEUTRAL = {
    "alpha": 1, "A": 0.002, "B": 1.1, "C": 90, "D": 0.4, "E": 68, "dip_depth": 0, "P": 0.5,
    "Q": 1.1, "R": 85, "F": 1, "W": 1, "recovery": 0, "extra_share": 0}
"""A plain rise in onset: no dip, no favoured state, no recovery and no extra mortality."""
_USUAL_RANGES: dict[str, Range] = {
    "alpha": (0.01, 20), "A": (0, 0.2), "B": (1.01, 1.5), "C": (50, 130), "D": (0, 1),
    "E": (50, 90), "dip_depth": (0, 0.9), "dip_width": (1, 20), "P": (0.01, 1), "Q": (1.01, 2),
    "R": (50, 120), "F": (0.5, 3), "extra_limit": (0, 0.5), "extra_steepness": (1.01, 1.5),
    "extra_age": (30, 110), "W": (0.01, 50), "recovery": (0, 0.6), "extra_share": (0, 3)}
_LOG_OFFSETS = {
    "alpha": 0.01, "A": 1e-4, "B": -0.99, "D": 0.01, "Q": -0.99, "extra_steepness": -0.99,
    "W": 0.01}
"""These span orders of magnitude, so the search runs over log(value + offset)."""
# fmt: on
_SEVERITY = ("P", "Q", "R", "F", "W")
_USUALLY_FREE = ("A", "B", "C", "D", "E", *_SEVERITY)


@dataclass(frozen=True)
class Parameter:
    """A column of Laws by age or, with a state, of Laws by state. Each sex has its own value."""

    column: str
    state: State | None = None

    @property
    def table(self) -> str:
        return "law_states" if self.state else "laws"

    @property
    def spec(self) -> ValueColumn:
        return TABLES[self.table].value(self.column)

    @property
    def title(self) -> str:
        return f"{self.spec.title}: {self.state.title}" if self.state else self.spec.title

    def key(self, sex: str) -> Key:
        return (sex, self.state.name) if self.state else (sex,)

    def given(self, assumptions: Assumptions, sex: str) -> float | None:
        """The scenario's value, if it has one."""
        table = assumptions.table(self.table)
        key = self.key(ALL if ALL in table.labels("sex") else sex)
        value = table.get(key, self.column)
        return self.spec.default if value is None and key in table.rows else value

    def start(self, assumptions: Assumptions, sex: str) -> float:
        given = self.given(assumptions, sex)
        return _NEUTRAL.get(self.column, self.spec.default or 0.0) if given is None else given

    def starts(self, assumptions: Assumptions) -> list[float]:
        """For each sex that its table has."""
        sexes = assumptions.table(self.table).labels("sex") or (ALL,)
        return [self.start(assumptions, sex) for sex in sexes]

    def to_unit(self, values: Array, bounds: Range) -> Array:
        """Where values lie between the bounds, from 0 to 1."""
        low, high = self._stretched(np.array(bounds))
        return np.asarray((self._stretched(np.clip(values, *bounds)) - low) / (high - low))

    def from_unit(self, unit: Array, bounds: Range) -> Array:
        low, high = self._stretched(np.array(bounds))
        values, offset = low + unit * (high - low), _LOG_OFFSETS.get(self.column)
        inside = values if offset is None else np.exp(values) - offset
        return np.select([unit <= 0, unit >= 1], bounds, inside)

    def _stretched(self, values: Array) -> Array:
        offset = _LOG_OFFSETS.get(self.column)
        return values if offset is None else np.log(values + offset)


def all_parameters(assumptions: Assumptions) -> list[Parameter]:
    by_age = [Parameter(column.name) for column in TABLES["laws"].values]
    columns = TABLES["law_states"].values
    return by_age + [Parameter(c.name, state) for c in columns for state in assumptions.states[1:]]


def offered_parameters(assumptions: Assumptions) -> list[Parameter]:
    """With one state of disability, severity and worsening play no part."""
    has_grades = len(assumptions.states) > 2
    return [p for p in all_parameters(assumptions) if has_grades or p.column not in _SEVERITY]


def usual_range(assumptions: Assumptions, parameter: Parameter) -> Range:
    """Wide enough for the scenario's values. A and D keep onset, alpha times them, within 1."""
    low, high = _USUAL_RANGES[parameter.column]
    if parameter.column in ("A", "D"):
        high = float(np.floor(1e4 * high / max(1, *Parameter("alpha").starts(assumptions))) / 1e4)
    starts = parameter.starts(assumptions)
    return min(low, *starts), max(high, *starts)


def usual_choice(assumptions: Assumptions) -> dict[Parameter, Range]:
    """Onset and severity are free. Prevalence says little of recovery or extra mortality."""
    held = {Parameter("W", assumptions.states[1])}
    if not any(Parameter("dip_depth").starts(assumptions)):
        held.add(Parameter("E"))
    return {
        parameter: usual_range(assumptions, parameter)
        for parameter in offered_parameters(assumptions)
        if parameter.column in _USUALLY_FREE and parameter not in held
    }


def check_choice(assumptions: Assumptions, free: Mapping[Parameter, Range]) -> None:
    if not free:
        raise InputError("Choose at least one parameter to fit.")
    offered = offered_parameters(assumptions)
    for parameter, (low, high) in free.items():
        if parameter not in offered:
            raise InputError(f"{parameter.title} plays no part with this project's states.")
        if fault := parameter.spec.bounds.fault(low) or parameter.spec.bounds.fault(high):
            raise InputError(f"The bounds of {parameter.title}: {fault}.")
        if high - low < 1e-12:
            raise InputError(f"{parameter.title}: the lowest value must be below the highest.")
    if all(Parameter(column) in free for column in ("alpha", "A", "D")):
        raise InputError("Onset level (alpha) only scales A and D. Hold one of the three fixed.")
    if all(Parameter("W", state) in free for state in assumptions.states[1:]):
        raise InputError("Only the ratios of the weights (W) count. Hold one of them fixed.")


def starting_tables(assumptions: Assumptions, sexes: Sequence[str]) -> dict[str, Table]:
    """Whole laws for each sex: the scenario's values, and neutral ones where it has none."""
    tables = {}
    for name in LAW_TABLES:
        table = assumptions.table(name)
        is_by_sex = ALL not in (*sexes, *table.labels("sex"))
        tables[name] = (table if is_by_sex else Table.empty(name)).with_cells(
            {
                (parameter.key(sex), parameter.column): parameter.start(assumptions, sex)
                for sex in sexes
                for parameter in all_parameters(assumptions)
                if parameter.table == name
            }
        )
    return tables
