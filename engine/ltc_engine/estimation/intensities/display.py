"""What the analyst looks at: the fitted rates, and the model beside the records."""

from dataclasses import replace

import numpy as np

from ltc_engine.analyses.results import (
    SHARE,
    Axis,
    Chart,
    Headline,
    Measure,
    Result,
    ResultTable,
    Unit,
    sex_axis,
    start_axis,
    state_axis,
)
from ltc_engine.assumptions.arrays import Array, Integers
from ltc_engine.assumptions.states import ALL, States
from ltc_engine.assumptions.table import SEXES
from ltc_engine.estimation.estimate import FIT_AXIS
from ltc_engine.estimation.intensities.fit import PanelFit
from ltc_engine.estimation.intensities.likelihood import Likelihood
from ltc_engine.notes import Note
from ltc_engine.progress import Progress

_BAND_YEARS, _LENGTH_GROUPS, _FEWEST_INTERVALS = 5, 8, 10
_RATE, _EFFECT = Unit("a year", 4), Unit("change in log rate", 4)


def result_of(fit: PanelFit, states: States, progress: Progress) -> Result:
    data, notes = fit.data, fit.notes
    figures = (
        ("persons", "Persons", 0, data.person.max() + 1),
        ("intervals", "Intervals", 0, len(data.length)),
        ("parameters", "Parameters", 0, fit.parameter_count),
        ("minus2loglik", "-2 log L", 3, fit.minus2loglik),
    )
    if fit.model.exact_death:
        text = "For the chart, those who died are given the survivors’ usual time to the next wave."
        notes = (*notes, Note(text))
    shares = _shares(fit, states, progress)
    charts = [
        Chart(
            "shares",
            "State at the next observation",
            "fit",
            shares.name,
            "share",
            shares.axes[3].name,
            "state",
            chosen={"start_state": states[int(np.bincount(data.start).argmax())].name},
        )
    ]
    tables = [shares]
    if fit.converged:
        tables += _parameter_tables(fit)
        charts += [
            Chart(table.name, table.title, "bars", table.name, table.measures[0].name, "move")
            for table in tables[1:]
        ]
    return Result(
        tuple(tables),
        tuple(
            Headline(name, title, Unit("", decimals), np.array([value], dtype=float))
            for name, title, decimals, value in figures
        ),
        tuple(charts),
        notes=notes,
    )


def _parameter_tables(fit: PanelFit) -> list[ResultTable]:
    """A standard error is NaN where the figure is not identified."""
    moves = Axis("move", "Move", tuple(map(fit.model.words, fit.model.moves)))

    def measures(name: str, unit: Unit, values: Array, errors: Array) -> tuple[Measure, ...]:
        return (
            Measure(name, name.capitalize(), unit, values[None]),
            Measure("standard_error", "Standard error", unit, errors[None]),
        )

    rates, errors = (each / fit.data.unit_years for each in fit.rates())
    title = "Rates at the covariates’ means" if fit.data.terms else "Rates"
    tables = [ResultTable("rates", title, (moves,), measures("rate", _RATE, rates, errors))]
    if fit.data.terms:
        effects, errors = (each[:, 1:].T for each in fit.coefficients())
        known = measures("effect", _EFFECT, np.where(np.isnan(errors), np.nan, effects), errors)
        axes = (Axis("term", "Covariate", fit.data.terms), moves)
        tables.append(ResultTable("effects", "Effect of one unit of a covariate", axes, known))
    return tables


def _shares(fit: PanelFit, states: States, progress: Progress) -> ResultTable:
    """The weighted share in each state at an interval's end, as seen and as expected."""
    data, size = replace(fit.data, length=_scheduled_lengths(fit)), len(states) + 1
    likelihood = Likelihood(data, fit.model, lambda: progress(0.97, "Comparing with the records"))
    ends = np.stack([np.eye(size)[:, data.end], likelihood.end_chances(fit.parameters)])
    across, group = _groups(fit, data.length * data.unit_years)
    sexes = (ALL,) if data.is_female is None else SEXES
    sex = np.zeros_like(group) if data.is_female is None else data.is_female.astype(int)
    shape = (len(sexes), len(states), len(across.values))
    cell = np.ravel_multi_index((sex, data.start, group), shape)

    def total(values: Array) -> Array:
        return np.bincount(cell, values, int(np.prod(shape))).reshape(shape).astype(float)

    is_shown = total(np.ones(len(cell))) >= min(_FEWEST_INTERVALS, np.bincount(cell).max())
    weights = np.where(is_shown, total(data.weight), np.nan)
    # [source, state, sex, start, group]
    shares = np.array([[total(each * data.weight) / weights for each in side] for side in ends])
    return ResultTable(
        "shares",
        "State at the next observation",
        (FIT_AXIS, sex_axis(sexes), start_axis(states), across, state_axis(states, with_dead=True)),
        (Measure("share", "Share", SHARE, np.moveaxis(shares, 1, -1)[None]),),
    )


def _groups(fit: PanelFit, years: Array) -> tuple[Axis, Integers]:
    """Bands of age, or without ages, of the interval's length."""
    if (ages := fit.data.ages) is not None:
        values, title = ages // _BAND_YEARS * _BAND_YEARS, f"Age, in {_BAND_YEARS}-year bands"
        firsts, group = np.unique(values.astype(int), return_inverse=True)
        return Axis("age_band", title, tuple(firsts.tolist())), group
    edges = np.quantile(years, np.linspace(0, 1, _LENGTH_GROUPS + 1)[:-1], method="lower")
    floors = np.floor(edges * 100 + 1e-6) / 100
    firsts, group = np.unique(
        floors[np.searchsorted(edges, years, "right") - 1], return_inverse=True
    )
    return Axis("length", "Years between observations, at least", tuple(firsts.tolist())), group


def _scheduled_lengths(fit: PanelFit) -> Array:
    """An exact death cuts its interval short. It gets the median of the longer ones survived."""
    length, died = fit.data.length, fit.data.end == len(fit.model.names) - 1
    if not fit.model.exact_death or died.all():
        return length
    survived = np.sort(length[~died])
    middle = (np.searchsorted(survived, length) + len(survived) - 1) // 2
    return np.where(died, np.maximum(survived[middle], length), length)
