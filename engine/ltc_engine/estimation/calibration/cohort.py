"""The prevalence that laws imply: a cohort run through them, and pooled into the table's bands."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ltc_engine.assumptions.ages import OLDEST_AGE
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Draws, Inputs, integers, one_year
from ltc_engine.assumptions.mortality import AgeSpan, mortality, mortality_span
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.table import column_values
from ltc_engine.estimation.calibration.parameters import LAW_TABLES, Parameter, starting_tables
from ltc_engine.estimation.prevalence_series import read_series
from ltc_engine.notes import InputError, Place
from ltc_engine.transitions.chain import Chain
from ltc_engine.transitions.laws import law_matrices

Values = Mapping[Parameter, Array]
"""Each is [draw, sex]."""


class Cohort:
    """`observed` is [sex, band, state]; a sex with fewer bands than the other is padded with 0."""

    def __init__(self, assumptions: Assumptions, youngest: int = 0) -> None:
        inputs = Inputs(assumptions)
        inputs.check_sexes(inputs.table("prevalence"))
        self.sexes, self.year = inputs.sexes, one_year(inputs.base_year)
        self.span = mortality_span(inputs)
        self.assumptions = replace(
            assumptions,
            tables={**assumptions.tables, **starting_tables(assumptions, self.sexes)},
            phased=tuple(change for change in assumptions.phased if change.table not in LAW_TABLES),
        )
        first, last = max(youngest, self.span.ages.start), self._last_age_reached(inputs)
        self.series = [read_series(inputs, sex).within(first, last) for sex in self.sexes]
        for series in self.series:
            if len(series.bands) < 2:
                raise InputError(
                    f"Prevalence ({series.sex}): calibration needs at least 2 ages or age bands "
                    f"from age {first} to {last}, where Mortality ends, and the table has "
                    f"{len(series.bands)}.",
                    Place("prevalence"),
                )
        firsts = {series.bands[0].first for series in self.series}
        if len(firsts) > 1:
            raise InputError(
                f"Prevalence has different bands for men and women at age {min(firsts)}. Start the "
                "fit at an age where both have a band that begins.",
                Place("prevalence"),
            )
        self.ages = range(min(firsts), min(last, self.series[0].bands[-1].last) + 1)
        shape = (len(self.sexes), max(len(series.bands) for series in self.series))
        self.observed = np.zeros((*shape, len(assumptions.states)))
        self._in_band, x = np.zeros((*shape, len(self.ages))), integers(self.ages)
        for sex, series in enumerate(self.series):
            self.observed[sex, : len(series.bands)] = series.shares
            for at, band in enumerate(series.bands):
                self._in_band[sex, at] = (band.first <= x) & (x <= band.last)

    def prevalence(self, values: Values) -> Array:
        """[draw, sex, band, state]: the sum over a band of l(x, state), over that of l(x).

        l(x + 1) = l(x) M(x), from the first band's observed mix at its first age.
        """
        inputs = Inputs(self.assumptions, self._draws(values))
        matrices = law_matrices(inputs, self.year, self.ages, by_cohort=False)
        chain = Chain(AgeSpan(self.ages, extends=False), matrices, moment=0)
        pooled = self._in_band @ chain.forward(self.observed[:, :1])[:, 0, :, :-1, 0]
        return ratio(pooled, pooled.sum(axis=-1, keepdims=True))

    def _draws(self, values: Values) -> Draws:
        cells: dict[tuple[str, str], Array] = {}
        for parameter, drawn in values.items():
            table, cell = (
                self.assumptions.table(parameter.table),
                (parameter.table, parameter.column),
            )
            if cell not in cells:
                cells[cell] = np.tile(column_values(table, parameter.column), (len(drawn), 1))
            rows = [list(table.rows).index(parameter.key(sex)) for sex in self.sexes]
            cells[cell][:, rows] = drawn
        return Draws(cells)

    def _last_age_reached(self, inputs: Inputs) -> int:
        ages = range(self.span.ages.start, OLDEST_AGE + 1) if self.span.extends else self.span.ages
        all_die = (mortality(inputs, self.year, ages).qx >= 1).all(axis=(0, 1, 2))
        return ages[int(all_die.argmax()) if all_die.any() else -1]
