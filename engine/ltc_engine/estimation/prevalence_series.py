"""The Prevalence table as the observations to which a curve is fitted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ltc_engine.analyses.results import (
    Axis,
    Chart,
    Measure,
    ResultTable,
    Unit,
    sex_axis,
    state_axis,
)
from ltc_engine.assumptions.ages import AgeBand, parse_age
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.states import ALL, States
from ltc_engine.assumptions.table import Source, Standing
from ltc_engine.estimation.estimate import FIT_AXIS
from ltc_engine.notes import InputError, Place

POINTS = Unit("percentage points", 2)
_WEAKEST_FIRST: tuple[Standing, ...] = ("illustrative", "stand-in")

Curve = tuple[Sequence[float], Array]
"""Ages, and the shares [age, state] at them."""


@dataclass(frozen=True)
class Series:
    """One sex. shares is [band, state], the first state included; sizes is [band], or NaN."""

    sex: str
    bands: tuple[AgeBand, ...]
    shares: Array
    sizes: Array

    def within(self, first: int, last: int) -> "Series":
        """The bands that start at these ages."""
        kept = [at for at, band in enumerate(self.bands) if first <= band.first <= last]
        bands = tuple(self.bands[at] for at in kept)
        return Series(self.sex, bands, self.shares[kept], self.sizes[kept])

    def weights(self, by_sample_size: bool) -> Array:
        """[band]."""
        if not by_sample_size:
            return np.ones(len(self.bands))
        if np.isnan(self.sizes).any():
            raise InputError(
                f"Prevalence ({self.sex}, age {self.bands[np.isnan(self.sizes).argmax()]}) has no "
                "sample size. Fill it in, or weight the ages equally.",
                Place("prevalence"),
            )
        return self.sizes


def read_series(inputs: Inputs, sex: str) -> Series:
    table, states = inputs.table("prevalence"), inputs.state_names[1:]
    sex = ALL if ALL in table.labels("sex") else sex
    ages = sorted({key[1] for key in table.rows if key[0] == sex}, key=parse_age)
    keys = [(sex, age, state) for age in ages for state in states]
    if absent := next((key for key in keys if key not in table.rows), None):
        raise InputError(
            f"{table.describe(absent)} has no row. Give every state the same age bands.",
            Place("prevalence"),
        )
    given, sizes = (
        np.array([table.get(key, column) for key in keys], dtype=float).reshape(len(ages), -1)
        for column in ("prevalence", "sample_size")
    )
    shares = np.column_stack([np.maximum(1 - given.sum(axis=1), 0), given])
    return Series(sex, tuple(map(parse_age, ages)), shares, np.fmax.reduce(sizes, axis=1))


def middle_ages(bands: Sequence[AgeBand]) -> Array:
    """The mean whole age of each band. An open band is taken to be as wide as the one before."""
    widths = [band.width for band in bands]
    if bands[-1].is_open:
        widths[-1] = widths[-2] if len(bands) > 1 else 1
    return np.array([band.first + (n - 1) / 2 for band, n in zip(bands, widths, strict=True)])


def fit_display(
    states: States, curves: Mapping[str, tuple[Curve, Curve]]
) -> tuple[ResultTable, Chart]:
    """`curves` holds each sex's observed and fitted shares."""
    ages = sorted({float(age) for pair in curves.values() for x, _ in pair for age in x})
    values = np.full((1, len(curves), len(ages), len(states), 2), np.nan)
    for sex, pair in enumerate(curves.values()):
        for source, (x, shares) in enumerate(pair):
            values[0, sex, np.searchsorted(ages, x), :, source] = shares
    age_title = "Age" if (np.diff(ages) == 1).all() else "Age at middle of band"
    age = Axis("age", age_title, tuple(int(x) if x.is_integer() else x for x in ages))
    title = "Prevalence, observed and fitted"
    table = ResultTable(
        "fit",
        title,
        (sex_axis(list(curves)), age, state_axis(states), FIT_AXIS),
        (Measure("prevalence", "Prevalence", Unit("%", 2, "percent"), values),),
        present=~np.isnan(values[0]),
    )
    only = {"state": tuple(state.name for state in states[1:])}
    return table, Chart("fit", title, "fit", "fit", "prevalence", "age", "state", only=only)


def derived_source(assumptions: Assumptions, how: str, tables: Sequence[str]) -> Source:
    """No firmer than the weakest table behind it. What is made from a published table is own."""
    standings = {assumptions.sources.get(name, Source()).standing for name in tables}
    standing: Standing = next((weak for weak in _WEAKEST_FIRST if weak in standings), "own")
    origin = assumptions.sources.get("prevalence", Source()).text
    return Source(f"{how} Prevalence came from: {origin}" if origin else how, standing)
