"""Gaussian-kernel smoothing of the Prevalence table over age."""

from collections.abc import Sequence

import numpy as np

from ltc_engine.analyses.results import YEARS, Headline, Result
from ltc_engine.assumptions.ages import AgeBand
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.table import Row, Source
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.estimation.prevalence_series import (
    POINTS,
    Curve,
    Series,
    derived_source,
    fit_display,
    middle_ages,
    read_series,
)
from ltc_engine.notes import InputError, Key, Note, Place

NARROWEST, WIDEST = 0.01, 100.0
_FEWEST_AGES = 3
_SMOOTHED = "Smoothed over age with a Gaussian kernel"


def kernel_mean(x: Array, shares: Array, weights: Array, at: Array, bandwidth: float) -> Array:
    """p(a) = sum of w K((a - x) / h) p(x) over the sum of w K((a - x) / h); K(u) = exp(-u^2 / 2).

    x and weights are [age], shares is [age, state], and the result is [at, state].
    """
    squared = ((at[:, None] - x) / bandwidth) ** 2
    # Measured from the nearest age, so that a narrow kernel cannot underflow to 0 / 0.
    kernel = weights * np.exp(-(squared - squared.min(axis=1, keepdims=True)) / 2)
    return np.asarray(kernel @ shares / kernel.sum(axis=1, keepdims=True))


def usual_bandwidth(assumptions: Assumptions) -> float:
    """h = sd(ages) n^(-1/5), for the sex with the most ages."""
    x = middle_ages(max((each.bands for each in _all_series(assumptions)), key=len))
    return float(x.std(ddof=1) * len(x) ** -0.2)


def smooth_prevalence(
    assumptions: Assumptions,
    bandwidth: float | None = None,
    by_sample_size: bool = False,
    single_ages: bool = False,
) -> Estimate:
    """`bandwidth` is the kernel's standard deviation in years."""
    all_series, states = _all_series(assumptions), assumptions.states
    h = usual_bandwidth(assumptions) if bandwidth is None else bandwidth
    if not NARROWEST <= h <= WIDEST:
        raise InputError(f"The bandwidth must be from {NARROWEST:g} to {WIDEST:g} years.")
    rows: dict[Key, Row] = {}
    curves: dict[str, tuple[Curve, Curve]] = {}
    notes, changes = [], []
    for series in all_series:
        x, weights = middle_ages(series.bands), series.weights(by_sample_size)
        bands = _single_years(series.bands) if single_ages else series.bands
        at = middle_ages(bands)
        if bands[-1].is_open:
            at[-1] = x[-1]
        smooth = kernel_mean(x, series.shares, weights, at, h)
        for band, shares in zip(bands, smooth.round(10).tolist(), strict=True):
            for state, share in zip(states[1:], shares[1:], strict=True):
                rows[series.sex, str(band), state.name] = (share, None)
        curves[series.sex] = ((x.tolist(), series.shares), (at.tolist(), smooth))
        at_observed = kernel_mean(x, series.shares, weights, x, h)
        changes.append(100 * (at_observed - series.shares).ravel())
        notes.append(_oldest_age_note(series, at_observed, states[0].title))

    change = np.concatenate(changes)
    headlines = (
        Headline("bandwidth", "Bandwidth", YEARS, np.array([h])),
        Headline("rms", "Root-mean-square change, points", POINTS, np.mean([change**2], 1) ** 0.5),
        Headline("largest", "Largest change, points", POINTS, np.abs([change]).max(axis=1)),
    )
    table, chart = fit_display(states, curves)
    weighting = "weighted by sample size" if by_sample_size else "weighted equally"
    how = f"{_SMOOTHED}, bandwidth {h:.4g} years, ages {weighting}."
    old = assumptions.table("prevalence")
    return Estimate(
        Result((table,), headlines, (chart,), how, _cautions(assumptions, notes)),
        (old.with_rows(rows),),
        source=derived_source(assumptions, how, ["prevalence"]),
        effect="Prevalence is replaced by the smoothed figures, "
        + ("by single ages" if single_ages else "at the same ages")
        + (", without its sample sizes." if old.has_values("sample_size") else ".")
        + f" Shares move by up to {np.abs(change).max():.1f} percentage points.",
    )


def _all_series(assumptions: Assumptions) -> list[Series]:
    inputs = Inputs(assumptions)
    sexes = inputs.table("prevalence").sorted_labels("sex", assumptions.states)
    found = [read_series(inputs, sex) for sex in sexes]
    for series in found:
        if len(series.bands) < _FEWEST_AGES:
            raise InputError(
                f"Prevalence ({series.sex}): smoothing needs at least {_FEWEST_AGES} ages or age "
                f"bands, and the table has {len(series.bands)}.",
                Place("prevalence"),
            )
    return found


def _single_years(bands: Sequence[AgeBand]) -> tuple[AgeBand, ...]:
    """An open band stays whole, so that the table covers the same ages as before."""
    closed = [age for b in bands if not b.is_open for age in range(b.first, b.last + 1)]
    return (*(AgeBand(age, age) for age in closed), *(band for band in bands if band.is_open))


def _oldest_age_note(series: Series, smooth: Array, first_state: str) -> Note:
    return Note(
        f"Prevalence ({series.sex}, age {series.bands[-1]}): the share not in “{first_state}” "
        f"goes from {1 - series.shares[-1, 0]:z.1%} to {1 - smooth[-1, 0]:z.1%}.",
        Place("prevalence"),
    )


def _cautions(assumptions: Assumptions, at_oldest_ages: Sequence[Note]) -> tuple[Note, ...]:
    bias = (
        "The oldest ages can be averaged only with younger ones. Where prevalence rises with age, "
        "smoothing understates it there, and overstates it at the youngest. A narrower bandwidth "
        "lessens this."
    )
    texts = []
    if assumptions.table("prevalence").has_values("sample_size"):
        texts.append(
            "Sample sizes are dropped, so Sullivan will give no standard errors: its formula takes "
            "each age as a separate sample, which smoothed figures are not."
        )
    if _SMOOTHED in assumptions.sources.get("prevalence", Source()).text:
        texts.append("This table has been smoothed before. Smoothing it again adds to the bias.")
    return (
        Note(bias),
        *at_oldest_ages,
        *map(Note, texts),
    )
