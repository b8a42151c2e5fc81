"""The vocabulary in which tables and settings are declared.

Grids, validation, import, tooltips and the manual's reference all derive from these.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

KeyKind = Literal["sex", "age", "year", "state", "destination", "text"]
SettingValue = str | int | float | None

CURRENCY = "{currency}"
"""Stands for the project's currency in a unit."""

FIRST_YEAR, LAST_YEAR = 1800, 2400


@dataclass(frozen=True)
class KeyColumn:
    """A column that identifies rows. A `destination` is a living state or `dead`."""

    name: str
    title: str
    kind: KeyKind
    help: str
    optional: bool = False


@dataclass(frozen=True)
class Bounds:
    low: float = -1e18
    high: float = 1e18
    above_low: bool = False

    def fault(self, value: float) -> str | None:
        """Why `value` is not allowed, if it is not."""
        if not math.isfinite(value):
            return f"{value} is not a number that can be used"
        if self.above_low and value <= self.low:
            return f"{value:.12g} must be above {self.low:g}"
        if value < self.low:
            return f"{value:.12g} is below the lowest value allowed, {self.low:g}"
        if value > self.high:
            return f"{value:.12g} is above the highest value allowed, {self.high:g}"
        return None


PROBABILITY = Bounds(0, 1)
NOT_NEGATIVE = Bounds(0)
POSITIVE = Bounds(0, above_low=True)


@dataclass(frozen=True)
class ValueColumn:
    """A column of numbers. An empty cell takes `default`; with none it must be `optional`."""

    name: str
    title: str
    unit: str
    bounds: Bounds
    help: str
    default: float | None = None
    optional: bool = False

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional


@dataclass(frozen=True)
class TableSpec:
    """One assumption table.

    across:     keys that a grid lays across; the others run down.
    parameters: a grid lists the value columns downwards, one parameter a row.
    sparse:     a row that is absent counts as zero.
    counts:     values are head counts, so sex `all` cannot stand for each sex.
    remainder:  which rows are 1 minus the others. They are shown and exported, not stored.
    skips_first_state: the table has rows only for the second state onwards.
    log_scale:  values are plotted, and interpolated between years, on a log scale.
    """

    name: str
    title: str
    group: str
    help: str
    keys: tuple[KeyColumn, ...]
    values: tuple[ValueColumn, ...]
    across: tuple[str, ...] = ()
    parameters: bool = False
    sparse: bool = False
    counts: bool = False
    remainder: Literal["first_state", "stay"] | None = None
    skips_first_state: bool = False
    log_scale: bool = False

    def key(self, name: str) -> KeyColumn:
        return next(key for key in self.keys if key.name == name)

    def value(self, name: str) -> ValueColumn:
        return self.values[self.position(name)]

    def position(self, name: str) -> int:
        return [value.name for value in self.values].index(name)

    @property
    def required_keys(self) -> tuple[str, ...]:
        return tuple(key.name for key in self.keys if not key.optional)


@dataclass(frozen=True)
class SettingSpec:
    """One setting. A `rate` is stored as a fraction and shown as a percentage.

    choices: stored value -> the reader's words for it.
    if_empty: what an empty value means, for a setting whose default is empty.
    """

    name: str
    title: str
    group: str
    help: str
    kind: Literal["choice", "whole", "number", "rate"]
    default: SettingValue
    choices: dict[str, str] = field(default_factory=dict)
    bounds: Bounds = Bounds()
    unit: str = ""
    if_empty: str = ""
