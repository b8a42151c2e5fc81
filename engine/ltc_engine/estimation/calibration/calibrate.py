"""Calibrate the `laws` basis so that a cohort which follows it has the table's prevalence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.estimation.calibration.cohort import Cohort, Values
from ltc_engine.estimation.calibration.parameters import (
    LAW_TABLES,
    Parameter,
    Range,
    check_choice,
    usual_choice,
)
from ltc_engine.estimation.calibration.report import Fit, report
from ltc_engine.estimation.calibration.search import search, slopes
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.estimation.prevalence_series import derived_source
from ltc_engine.notes import InputError, Place, in_words
from ltc_engine.progress import Progress, unwatched
from ltc_engine.transitions.basis import basis_name

MOST_STARTS = 40
_CANDIDATES_A_START = 12
_NO_SLOPE = 1e-7


@dataclass(frozen=True)
class Calibration:
    """What the analyst chooses.

    free:          the parameters to fit, with their bounds; None for the usual ones.
    state_weights: one for each state, the first included; none for equal weights.
    youngest:      bands that start below this age are left out.
    """

    free: Mapping[Parameter, Range] | None = None
    by_sample_size: bool = False
    state_weights: Sequence[float] = ()
    youngest: int = 0
    starts: int = 6
    most_steps: int = 300


def calibrate(
    assumptions: Assumptions,
    choices: Calibration | None = None,
    progress: Progress = unwatched,
) -> Estimate:
    """For each sex, minimise the sum over bands and states of weight (fitted - observed)^2."""
    choices = choices or Calibration()
    free = usual_choice(assumptions) if choices.free is None else choices.free
    cohort = Cohort(assumptions, choices.youngest)
    check_choice(assumptions, free)
    if not 1 <= choices.starts <= MOST_STARTS:
        raise InputError(f"The number of starts must be from 1 to {MOST_STARTS}.")
    weights = _weights(cohort, choices)
    _check_enough_figures(cohort, weights, len(free))

    def values_at(points: Array) -> Values:
        return {p: p.from_unit(points[..., at], free[p]) for at, p in enumerate(free)}

    def residuals(points: Array) -> Array:
        gaps = cohort.prevalence(values_at(points)) - cohort.observed
        return np.reshape(np.sqrt(weights) * gaps, (*points.shape[:2], -1))

    own = np.column_stack(
        [
            p.to_unit(np.array([p.start(assumptions, s) for s in cohort.sexes]), free[p])
            for p in free
        ]
    )
    # The other starts are the best of a scatter, which is seeded so that a fit can be repeated.
    shape = (_CANDIDATES_A_START * choices.starts, *own.shape)
    scatter = np.random.default_rng(0).uniform(0.1, 0.9, shape)
    ranks = np.linalg.norm(residuals(scatter), axis=-1).argsort(axis=0)[: choices.starts - 1]
    sexes = np.arange(len(own))
    starts = np.concatenate([own[None], scatter[ranks, sexes]])

    runs = search(residuals, starts, choices.most_steps, progress)
    # Of runs that tie, the first wins: it began from the scenario's own values.
    best = (runs.errors <= runs.errors.min(axis=0) + 1e-9).argmax(axis=0)
    point = runs.points[best, sexes][None]
    fit = Fit(
        free,
        {p: _rounded(values, free[p]) for p, values in values_at(point).items()},
        is_idle=np.linalg.norm(slopes(residuals, point)[1][0], axis=-1) < _NO_SLOPE,
        errors=runs.errors,
        how=_method(assumptions, cohort, choices),
    )
    result, tables = report(assumptions, cohort, fit)
    stuck = [
        sex for sex, ok in zip(cohort.sexes, runs.converged[best, sexes], strict=True) if not ok
    ]
    refusal = (
        f"The fit ({in_words(stuck)}) did not converge in {choices.most_steps} steps, so it cannot "
        "be applied. Free fewer parameters, or narrow their bounds."
    )
    how = f"{fit.how} Fitted: {in_words([parameter.title for parameter in free])}."
    behind = ["prevalence", "mortality", *filter(assumptions.has, LAW_TABLES)]
    return Estimate(
        result,
        tables,
        {"transitions.basis": "laws"},
        derived_source(assumptions, how, behind),
        _effect(assumptions),
        refusal if stuck else "",
    )


def _weights(cohort: Cohort, choices: Calibration) -> Array:
    """[sex, band, state], summing to 1 for each sex."""
    count = cohort.observed.shape[-1]
    by_state = np.array(choices.state_weights or [1] * count, dtype=float)
    if len(by_state) != count or not (np.isfinite(by_state) & (by_state >= 0)).all():
        raise InputError(f"Give each of the {count} states a weight of 0 or more.")
    if not by_state.any():
        raise InputError("At least one state needs a weight above 0.")
    weights = np.zeros(cohort.observed.shape)
    for sex, series in enumerate(cohort.series):
        weights[sex, : len(series.bands)] = np.outer(
            series.weights(choices.by_sample_size), by_state / by_state.max()
        )
    return np.asarray(weights / weights.sum(axis=(1, 2), keepdims=True))


def _check_enough_figures(cohort: Cohort, weights: Array, parameters: int) -> None:
    """A band's shares sum to 1, and the first band is where the cohort starts."""
    a_band = min(np.count_nonzero(weights[0, 0]), weights.shape[-1] - 1)
    for series in cohort.series:
        if (figures := (len(series.bands) - 1) * a_band) < parameters:
            raise InputError(
                f"Prevalence ({series.sex}) has too few figures to fit {parameters} parameters: "
                f"{figures} after its first age band. Free fewer parameters.",
                Place("prevalence"),
            )


def _rounded(values: Array, bounds: Range) -> Array:
    """[1, sex], to seven digits; a value on its bound stays there."""
    short = [value if value in bounds else float(f"{value:.7g}") for value in values[0]]
    return np.array([short]).clip(*bounds)


def _method(assumptions: Assumptions, cohort: Cohort, choices: Calibration) -> str:
    weighting = "ages weighted " + ("by sample size" if choices.by_sample_size else "equally")
    if len(set(choices.state_weights)) > 1:
        pairs = zip(assumptions.states, choices.state_weights, strict=True)
        weighting += f"; states weighted {in_words([f'{w:g} ({s.title})' for s, w in pairs])}"
    return f"Calibrated to prevalence from age {cohort.ages.start} by least squares, {weighting}."


def _effect(assumptions: Assumptions) -> str:
    effect = "Laws by age and Laws by state take the fitted values, and the Basis is Laws."
    if assumptions.settings["projection.method"] == "prevalence":
        effect += " The projection will follow them only if its Method is set to transitions."
    if basis_name(Inputs(assumptions)) != "laws":
        effect += " Results that follow people between states will then use these laws."
    return effect
