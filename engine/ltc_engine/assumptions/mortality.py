"""Single-year death rates from the mortality table, its bands and its trends."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ltc_engine.assumptions.ages import AgeBand, parse_age
from ltc_engine.assumptions.arrays import ABSENT, Array, Integers, Layout, lay_out, ratio
from ltc_engine.assumptions.inputs import Inputs, integers, one_year
from ltc_engine.assumptions.table import Table
from ltc_engine.notes import Place

OPEN_BAND_RUNS_TO = 110
"""An open band is shown in single years up to this age, which then stands for all above it."""


@dataclass(frozen=True)
class AgeSpan:
    """The single ages that a calculation covers.

    If it `extends`, the last age's rates repeat until nobody is left; otherwise that year is the
    last one counted.
    """

    ages: range
    extends: bool


@dataclass(frozen=True)
class Mortality:
    """Each is [draw, year, sex, age].

    ax:          the part of the year lived by those who die in it.
    improvement: qx as a multiple of its base-year value.
    """

    qx: Array
    ax: Array
    improvement: Array


def age_span(inputs: Inputs, first: int, last: AgeBand, closes_itself: bool = False) -> AgeSpan:
    if not closes_itself and inputs.choice("last_age") == "stop":
        return AgeSpan(range(first, last.last_named + 1), extends=False)
    bands = [last, *(band for t in inputs.assumptions.tables.values() for band in t.bands)]
    top = max(OPEN_BAND_RUNS_TO * last.is_open, *(band.last_named for band in bands))
    return AgeSpan(range(first, top + 1), extends=True)


def mortality_span(inputs: Inputs) -> AgeSpan:
    table = inputs.table("mortality")
    gives_expectancy = table.has_values("ax") and any(
        parse_age(key[1]).is_open and table.get(key, "ax") is not None for key in table.rows
    )
    return age_span(inputs, table.bands[0].first, table.bands[-1], gives_expectancy)


def mortality(inputs: Inputs, years: range, ages: range) -> Mortality:
    """Ages past the table's last take its last rates; ages before its first have no deaths."""
    qx, ax = _tabulated(inputs, years, ages)
    trend = _trend(inputs, years, ages)
    base_qx, _ = _tabulated(inputs, one_year(inputs.base_year), ages)
    improved = qx * trend
    if (passes_one := improved > 1).any():
        inputs.note(
            f"Mortality ({inputs.locate(passes_one, ages)}): the trend takes the chance of dying "
            "past 1, so it is held at 1."
        )
    return Mortality(np.minimum(improved, 1), ax, ratio(qx, base_qx, 1.0) * trend)


def cohort_qx(rates: Mortality) -> Array:
    """1 - L(x+1) / L(x): the chance that someone aged x last birthday dies within a year."""
    lived = 1 - (1 - rates.ax) * rates.qx
    lived_next = np.concatenate([lived[..., 1:], lived[..., -1:]], axis=-1)
    return 1 - np.minimum(ratio((1 - rates.qx) * lived_next, lived), 1)


def reduction_factor(inputs: Inputs, table: str, years: range, ages: range) -> Array:
    """RF(x, t) = a + (1 - a) (1 - g)^(t / period), as [draw, year, sex, age].

    Up to the pivot age a = c and g = h. Above it,
    a = 1 + (1 - c) (x - top) / span and g = ((top - x) h + (x - pivot) k) / span.
    """
    c, h, k, pivot, top, span, period = (
        inputs.by_sex(table, name, years)
        for name in ("c", "h", "k", "pivot", "top", "span", "period")
    )
    x = np.minimum(integers(ages), top)
    a = np.where(x <= pivot, c, 1 + (1 - c) * (x - top) / span)
    g = np.where(x <= pivot, h, ((top - x) * h + (x - pivot) * k) / span)
    factor: Array = a + (1 - a) * np.maximum(1 - g, 0) ** (elapsed_years(inputs, years) / period)
    return np.maximum(factor, 0)


def elapsed_years(inputs: Inputs, years: range) -> Array:
    """Years since the base year, as [1, year, 1, 1]."""
    return (integers(years) - inputs.base_year).astype(np.float64)[None, :, None, None]


def _trend(inputs: Inputs, years: range, ages: range) -> Array:
    flat = inputs.number("mortality.improvement", axes=3)
    trend: Array = np.ones((1, 1, 1, 1))
    if flat.any():
        trend = np.power(1 - flat, elapsed_years(inputs, years), dtype=np.float64)
    if inputs.has("mortality_trend"):
        trend = trend * reduction_factor(inputs, "mortality_trend", years, ages)
    return trend


def _tabulated(inputs: Inputs, years: range, ages: range) -> tuple[Array, Array]:
    table = inputs.table("mortality")
    inputs.check_sexes(table)
    layout = lay_out(table, {"sex": inputs.sexes, "age": ages}, hold_last_age=True)
    values, calendar = inputs.values("mortality", "qx", years), integers(years)
    if not table.has_values("ax") and table.is_by_single_ages:
        return layout.by_year(values, calendar, absent=0.0), np.full((1, 1, 1, 1), 0.5)
    original = inputs.assumptions.originals.get("mortality", table)
    cells = table.remember(
        ("band cells", inputs.sexes, ages, _entered_open_qx(inputs, table, original)),
        lambda: _band_cells(table, original, layout, ages),
    )

    def single_years(band_qx: Array, knots: Integers) -> Array:
        width, share, earlier, _ = cells[:, knots]
        constant_hazard = 1 - (1 - band_qx) ** (1 / width)
        shaped = np.minimum(ratio(band_qx * share, 1 - band_qx * earlier, 1.0), 1)
        return np.where(np.isnan(share), constant_hazard, shaped)

    qx = layout.by_year(values, calendar, absent=0.0, convert=single_years)
    ax = layout.by_year(values[:1, :1], calendar, 0.0, lambda _, knots: cells[3, knots][None])
    return qx, ax


def _entered_open_qx(inputs: Inputs, table: Table, original: Table) -> tuple[float | None, ...]:
    """The first qx of each open band that has its own life expectancy, which overrules that qx."""
    keys = table.remember(
        "open with ax",
        lambda: [
            k for k in table.rows if parse_age(k[1]).is_open and table.get(k, "ax") is not None
        ],
    )
    for key in keys:
        now, entered = table.get(key, "qx") or 0.0, original.get(key, "qx")
        if now != 1 or entered not in (1, None):
            is_scaled = entered and now != entered
            effect = (
                f"its change of qx multiplies that by {now / (entered or 1):.3g}"
                if is_scaled
                else "its qx is not used"
            )
            inputs.note(
                f"{table.describe(key)}: the band's life expectancy (ax) sets its death rate; "
                f"{effect}.",
                Place("mortality", key, "ax"),
            )
            break
    return tuple(original.get(key, "qx") for key in keys)


def _band_cells(table: Table, original: Table, layout: Layout, ages: range) -> Array:
    """[4, knot, sex, age]: for each single age, what turns its band's qx into its own.

    The four are the band's width; the share of the band's deaths at this age (NaN for a constant
    hazard) and at earlier ages; and the part of the year lived by those who die.
    """
    cells = np.empty((4, *layout.rows.shape))
    cells[:] = np.array([1, np.nan, 0, 0.5]).reshape(4, 1, 1, 1)
    keys = list(table.rows)
    for knot, sex in np.ndindex(layout.rows.shape[:2]):
        line = layout.rows[knot, sex]
        for row in np.unique(line[line != ABSENT]):
            key, at = keys[row], np.flatnonzero(line == row)
            band, ax, target = parse_age(key[1]), table.get(key, "ax"), cells[:, knot, sex]
            if ax is None:
                target[0, at] = 1 if band.is_open else band.width
            elif band.is_open:
                # e = (1 - q/2) / q. A scenario that scales the row's qx scales this q with it.
                entered = original.get(key, "qx") or table.get(key, "qx") or 1.0
                target[1, at] = min(1 / (ax + 0.5), 1) / entered
                target[3, at] = min(ax, 0.5)
            else:
                shares, part_year = _death_shares(band.width, ax)
                offset = np.minimum(at + ages.start - band.first, band.width - 1)
                target[1, at] = shares[offset]
                target[2, at] = (np.cumsum(shares) - shares)[offset]
                target[3, at] = part_year
    return cells


@lru_cache(maxsize=8192)
def _death_shares(width: int, ax: float) -> tuple[Array, float]:
    """Spread a band's deaths geometrically over its years so that their mean time is `ax`."""
    offsets = np.arange(width)
    low, high = -20.0, 20.0
    shares = np.ones(1)
    for _ in range(40 if width > 1 else 0):
        slope = (low + high) / 2
        shares = np.exp(slope * (offsets - (width - 1) * (slope > 0)))
        shares /= shares.sum()
        low, high = (slope, high) if shares @ offsets + 0.5 < ax else (low, slope)
    return shares, min(max(ax - float(shares @ offsets), 0), 1)
