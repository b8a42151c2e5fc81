"""The range, ticks and title of an axis."""

import math
from dataclasses import dataclass

import numpy as np

from ltc_desktop.charts.figure import Figure
from ltc_engine.analyses.results import Axis, Unit
from ltc_engine.assumptions.arrays import Array

_MULTIPLES = ((1e12, "trillions"), (1e9, "billions"), (1e6, "millions"), (1e3, "thousands"))
_LONGEST_UNSCALED = 1e5
_MOST_DECADES = 12


@dataclass(frozen=True)
class Scale:
    title: str
    low: float
    high: float
    ticks: list[tuple[float, str]]


def positions(axis: Axis) -> Array:
    return np.array(axis.values if axis.is_numeric else range(len(axis.values)), dtype=float)


def key_texts(axis: Axis) -> tuple[str, ...]:
    """As `Axis.texts`, but amounts read `5,000` rather than `5000.0`."""
    if isinstance(axis.values[0], float) and not axis.labels:
        return tuple(f"{value:,.12g}" for value in axis.values)
    return axis.texts


def key_scale(axis: Axis, room: int, margin: float = 0.0) -> Scale:
    """For years, ages and names. `room` is about how many ticks fit."""
    at = positions(axis)
    low, high = float(at.min()), float(at.max())
    margin = margin if high > low else 0.5
    if not axis.is_numeric or high == low:
        ticks = list(zip(at.tolist(), axis.texts, strict=True))
    else:
        step = _step(high - low, room)
        step = max(step, 1) if isinstance(axis.values[0], int) else step
        style = f"z{'' if axis.name == 'year' else ','}.{_decimals(step)}f"
        ticks = [(tick, format(tick, style)) for tick in _multiples(step, low, high)]
    return Scale(axis.title, low - margin, high + margin, ticks)


def value_scale(figure: Figure, values: Array, room: int, mirrored: bool = False) -> Scale:
    """Always includes zero, so that a small change never looks like a large one."""
    known = values[np.isfinite(values)]
    low, high = float(known.min(initial=0)), float(known.max(initial=figure.reach))
    high = high if high > low else 1.0
    low = -high if mirrored else low
    size, word = _multiple(figure.unit, max(high, -low))
    step, air = _step(high - low, room), (high - low) * 0.04
    low, high = low - air * (low < 0), high + air
    style = f"z,.{_decimals(step / size)}f"
    ticks = [
        (tick, format((abs(tick) if mirrored else tick) / size, style))
        for tick in _multiples(step, low, high)
    ]
    return Scale(figure.value_title(word), low, high, ticks)


def total_texts(figure: Figure) -> list[str]:
    """Each bar's total, in the multiple that its axis uses."""
    is_absent = np.isnan(figure.values).all(axis=0)
    totals = np.where(is_absent, np.nan, figure.totals)
    return short_texts(figure.unit, totals, float(np.abs(figure.totals).max()))


def short_texts(unit: Unit, values: Array, largest: float) -> list[str]:
    """In the multiple that an axis reaching `largest` would use."""
    size, word = _multiple(unit, largest)
    if not word:
        return ["–" if math.isnan(value) else unit.number(value) for value in values]
    decimals = max(2 - math.floor(math.log10(largest / size)), 0)
    return ["–" if math.isnan(value) else f"{value / size:z,.{decimals}f}" for value in values]


def cell_words(figure: Figure) -> str:
    """What a heat map's figures are, as it has no axis to say so."""
    if figure.kind != "heat_map" or not figure.series:
        return ""
    largest = np.abs(np.nan_to_num(figure.values)).max()
    return figure.value_title(_multiple(figure.unit, float(largest))[1])


def _multiple(unit: Unit, largest: float) -> tuple[float, str]:
    if unit.kind == "percent":
        return 0.01, ""
    if largest > _LONGEST_UNSCALED:
        return next(multiple for multiple in _MULTIPLES if largest >= multiple[0])
    return 1.0, ""


def logarithms(values: Array) -> Array:
    """Zero has no place on a log scale, so it leaves a gap."""
    return np.log10(np.where(values > 0, values, np.nan))


def log_scale(figure: Figure, logs: Array, room: int) -> Scale:
    known = logs[np.isfinite(logs)]
    high = math.ceil(known.max()) if known.size else 0
    low = min(math.floor(known.min()) if known.size else 0, high - 1)
    low = max(low, high - _MOST_DECADES)
    shift = 2 if figure.unit.kind == "percent" else 0
    ticks = [
        (float(power), f"{10.0 ** (power + shift):,.{max(-power - shift, 0)}f}")
        for power in range(high, low - 1, -math.ceil((high - low) / room))
    ]
    return Scale(f"{figure.value_title()}, log scale", low, high + (high - low) * 0.03, ticks)


def _step(span: float, room: int) -> float:
    rough = span / room
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * each for each in (1, 2, 5, 10) if power * each >= rough * 0.75)


def _decimals(step: float) -> int:
    return max(-math.floor(math.log10(step) + 1e-9), 0)


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
