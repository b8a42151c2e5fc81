"""The values over which a heat map or a goal seek moves one assumption."""

import math
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.declarations import CURRENCY
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.notes import InputError
from ltc_engine.studies.levers import Lever, Sizes, usual_move
from ltc_engine.studies.variation import current_values

_DEEPEST_CUT = -0.9


@dataclass(frozen=True)
class Range:
    """Of the value itself for a setting or one cell; otherwise of the change to every cell.

    An end that is left out is some usual moves away from the present value.
    """

    selection: Selection
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Sweep:
    """A range as it falls in one scenario. `now` is the amount that changes nothing."""

    lever: Lever
    low: float
    high: float
    now: float
    name: str
    unit: str

    @property
    def title(self) -> str:
        if self.unit and self.name.endswith(")"):
            return f"{self.name}, {self.unit}"
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def said(self, amount: float) -> str:
        """`Discount rate at 3%`, `Costs changed by +5%`."""
        verb = {"value": "at", "excess": "changed in its distance from 1 by"}
        return f"{self.name} {verb.get(self.lever.way, 'changed by')} {self.lever.words(amount)}"


def sweep(assumptions: Assumptions, wanted: Range, moves: int) -> Sweep:
    """`moves` is the number of usual moves to each side, where an end is left out."""
    selection = wanted.selection
    lever, size = usual_move(selection, Sizes())
    name, values = lever.name(assumptions), current_values(assumptions, selection)
    if not values.size:
        raise InputError(f"{name}: there are no values to change.", selection.place)
    low, high, now = -moves * size, moves * size, 0.0
    if lever.way != "shift":
        low = max(low, _DEEPEST_CUT)
    if values.size == 1:
        now = float(values[0])
        low, high = sorted(float(lever.moved(values, end)[0]) for end in (low, high))
        if low == high:
            step = 0.005 if lever.way == "excess" else 0.01 if selection.bounds.high < 1e9 else 1e3
            low, high = now - moves * step, now + moves * step
        lever, bounds = Lever(selection, "value"), selection.bounds
        low, high = max(low, bounds.low), min(high, bounds.high)
    low = float(f"{low:.12g}") if wanted.low is None else wanted.low
    high = float(f"{high:.12g}") if wanted.high is None else wanted.high
    _check(lever, name, low, high)
    return Sweep(lever, low, high, now, name, _unit(lever, assumptions.currency))


def evenly(over: Sweep, count: int) -> list[float]:
    """Rounding error is taken off, so that the middle of -20% to 20% is 0."""
    decimals = 12 - math.floor(math.log10(over.high - over.low))
    return [round(float(t), decimals) + 0.0 for t in np.linspace(over.low, over.high, count)]


def _check(lever: Lever, name: str, low: float, high: float) -> None:
    place = lever.selection.place
    if not (math.isfinite(high - low) and low < high):
        raise InputError(f"{name}: the range must end above where it starts.", place)
    for end in (low, high) if lever.way == "value" else ():
        if fault := lever.selection.bounds.fault(end):
            hint = f" ({lever.words(end)} is {end:g})" * lever.is_percent
            raise InputError(f"{name}: {fault}{hint}.", place)
    if lever.way == "scale" and low < -1:
        raise InputError(f"{name}: it cannot fall by more than 100%.", place)


def _unit(lever: Lever, currency: str) -> str:
    chosen = lever.selection
    if lever.way in ("scale", "excess"):
        return "% change" + " in distance from 1" * (lever.way == "excess")
    spec = SETTINGS[chosen.setting] if chosen.setting else TABLES[chosen.table].value(chosen.column)
    unit = ("% " * lever.is_percent + spec.unit.replace(CURRENCY, currency)).strip()
    return unit if lever.way == "value" else f"change, {unit}"
