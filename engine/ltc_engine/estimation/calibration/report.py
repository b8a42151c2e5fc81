"""What a calibration shows: the fit, the parameters, and what to beware of."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.results import Axis, Headline, Measure, Result, ResultTable, Unit, sex_axis
from ltc_engine.assumptions.ages import AgeBand
from ltc_engine.assumptions.arrays import Array, Mask
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.table import Table
from ltc_engine.estimation.calibration.cohort import Cohort, Values
from ltc_engine.estimation.calibration.parameters import (
    LAW_TABLES,
    Parameter,
    Range,
    offered_parameters,
)
from ltc_engine.estimation.prevalence_series import (
    POINTS,
    Curve,
    fit_display,
    middle_ages,
)
from ltc_engine.notes import Note, in_words
from ltc_engine.transitions.laws import law_matrices

_SAME_ERROR = 1e-4
_VALUE = Unit("value", 6)


@dataclass(frozen=True)
class Fit:
    """is_idle [sex, parameter] marks those with no effect on the fit; errors is [start, sex]."""

    free: Mapping[Parameter, Range]
    values: Values
    is_idle: Mask
    errors: Array
    how: str


def report(assumptions: Assumptions, cohort: Cohort, fit: Fit) -> tuple[Result, tuple[Table, ...]]:
    """The result to show, and the two tables of fitted laws. Errors shown are unweighted."""
    before, after = cohort.prevalence({})[0], cohort.prevalence(fit.values)[0]
    curves: dict[str, tuple[Curve, Curve]] = {}
    headlines = []
    for at, (sex, series) in enumerate(zip(cohort.sexes, cohort.series, strict=True)):
        x, who = middle_ages(series.bands).tolist(), sex_axis([sex]).labels[0]
        was, now = (100 * (each[at, : len(x)] - series.shares) for each in (before, after))
        curves[sex] = ((x, series.shares), (x, after[at, : len(x)]))
        figures = (
            ("rmse_before", "RMS error before", np.sqrt(np.mean(was**2))),
            ("rmse", "RMS error after", np.sqrt(np.mean(now**2))),
            ("worst", "worst cell after", np.abs(now).max()),
        )
        headlines += [
            Headline(f"{name}_{sex}", f"{who}: {title}, points", POINTS, np.array([value]))
            for name, title, value in figures
        ]
    tables = {name: cohort.assumptions.table(name) for name in LAW_TABLES}
    for p, values in fit.values.items():
        cells = zip(cohort.sexes, values[0], strict=True)
        tables[p.table] = tables[p.table].with_cells({(p.key(s), p.column): v for s, v in cells})

    # Run at every age of the life table, so that any cap on a probability is reported now.
    inputs = Inputs(replace(cohort.assumptions, tables={**cohort.assumptions.tables, **tables}))
    _, trace = inputs.traced(law_matrices, cohort.year, cohort.span.ages, False)
    notes = (
        *map(Note, _on_parameters(assumptions, cohort, fit)),
        *map(Note, _on_ages(assumptions, cohort)),
        *trace.notes,
        *map(Note, _on_starts(cohort, fit)),
    )
    table, chart = fit_display(assumptions.states, curves)
    shown = (table, _parameter_table(assumptions, cohort, fit))
    return Result(shown, tuple(headlines), (chart,), fit.how, notes), tuple(tables.values())


def _parameter_table(assumptions: Assumptions, cohort: Cohort, fit: Fit) -> ResultTable:
    titles = tuple(parameter.title for parameter in fit.free)
    before = np.array([[p.start(assumptions, sex) for sex in cohort.sexes] for p in fit.free])
    fitted = np.concatenate(list(fit.values.values()))
    return ResultTable(
        "parameters",
        "Fitted parameters",
        (sex_axis(cohort.sexes), Axis("parameter", "Parameter", titles)),
        (
            Measure("before", "Value before", _VALUE, before.T[None]),
            Measure("fitted", "Fitted value", _VALUE, fitted.T[None]),
        ),
    )


def _on_parameters(assumptions: Assumptions, cohort: Cohort, fit: Fit) -> Iterator[str]:
    for at, sex in enumerate(cohort.sexes):
        idle = [p for p, is_idle in zip(fit.free, fit.is_idle[at], strict=True) if is_idle]
        bounded = [
            f"{p.title} at its {side}, {bound:g}"
            for p, bounds in fit.free.items()
            for side, bound in zip(("lowest", "highest"), bounds, strict=True)
            if p not in idle and fit.values[p][0, at] == bound
        ]
        if bounded:
            yield f"Ended on a bound ({sex}): {'; '.join(bounded)}. Wider bounds may fit better."
        if idle:
            titles = in_words([parameter.title for parameter in idle])
            yield f"Not determined ({sex}), having no effect on this fit: {titles}."
    neutral = {
        f"{p.spec.title} {p.start(assumptions, sex):g}": None
        for p in offered_parameters(assumptions)
        for sex in cohort.sexes
        if p not in fit.free and p.given(assumptions, sex) is None
    }
    if neutral:
        yield (
            "Not fitted and not in the scenario, so given neutral values: "
            f"{'; '.join(neutral)}. If you have evidence on recovery or extra mortality, enter it "
            "in Laws by state and calibrate again."
        )


def _on_ages(assumptions: Assumptions, cohort: Cohort) -> Iterator[str]:
    fitted, used = cohort.ages, cohort.span.ages
    left_out = [str(b) for b in assumptions.table("prevalence").bands if b.first not in fitted]
    if left_out:
        listed = in_words(left_out) if len(left_out) < 9 else f"{len(left_out)} ages or bands"
        yield f"Only ages {fitted.start} to {fitted[-1]} are fitted. Left out: {listed}."
    outside = (range(used.start, fitted.start), range(fitted.stop, used.stop))
    if unseen := [str(AgeBand(ages.start, ages[-1])) for ages in outside if ages]:
        yield (
            f"The laws will also apply at ages {in_words(unseen)}, where they were not fitted. "
            "Results that depend on those ages are extrapolated."
        )
    first = cohort.series[0].bands[0]
    if first.first and first.width > 1:
        yield (
            f"The cohort starts at age {first.first} in the mix of the whole band {first}. Where "
            "prevalence rises across that band, onset at the first ages is understated."
        )


def _on_starts(cohort: Cohort, fit: Fit) -> Iterator[str]:
    agreeing = (fit.errors <= fit.errors.min(axis=0) + _SAME_ERROR).sum(axis=0)
    counts = [
        f"{n} of {len(fit.errors)} ({s})" for n, s in zip(agreeing, cohort.sexes, strict=True)
    ]
    advice = " More starting points may find a closer one." if agreeing.min() == 1 else ""
    yield f"Starts that came within 0.01 points of the best fit: {in_words(counts)}.{advice}"
    yield (
        "Prevalence alone cannot tell more onset from less recovery or longer survival. Other laws "
        "may fit as well, yet give other lifetime risks."
    )
