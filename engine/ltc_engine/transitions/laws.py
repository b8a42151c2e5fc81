"""The `laws` basis: onset, severity, recovery and extra mortality as formulas in age."""

import math
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs, integers
from ltc_engine.assumptions.mortality import cohort_qx, elapsed_years, mortality, reduction_factor
from ltc_engine.notes import Place

_CELLS_IN_CACHE = 25_000
"""Draws are worked a few at a time, so that the arrays stay in the processor's cache."""


@dataclass(frozen=True)
class Curves:
    """Each is [draw, year, sex, age], with any trend but that of mortality applied."""

    onset: Array
    severity: Array
    worsening: Array
    extra_mortality: Array


def curves(inputs: Inputs, years: range, ages: range) -> Curves:
    """onset(x) = alpha (A + (D - A) / (1 + B^(C - x))) (1 - depth exp(-((x - E) / width)^2))

    severity(x) = P + (1 - P) / (1 + Q^(R - x))
    extra(x)    = limit / (1 + steepness^(middle age - x))
    """

    def law(name: str) -> Array:
        return inputs.by_sex("laws", name, years)

    x = integers(ages)
    rise = law("A") + (law("D") - law("A")) / (1 + law("B") ** (law("C") - x))
    dip = 1 - law("dip_depth") * np.exp(-(((x - law("E")) / law("dip_width")) ** 2))
    onset = law("alpha") * rise * dip
    severity = law("P") + (1 - law("P")) / (1 + law("Q") ** (law("R") - x))
    worsening = law("F")
    if inputs.has("disability_trend"):
        t = elapsed_years(inputs, years)
        onset = onset * reduction_factor(inputs, "disability_trend", years, ages)
        severity = severity * inputs.by_sex("disability_trend", "beta", years) ** t
        worsening = 1 + (worsening - 1) * inputs.by_sex("disability_trend", "gamma", years) ** t
    extra = law("extra_limit") / (1 + law("extra_steepness") ** (law("extra_age") - x))
    return Curves(onset, severity, np.maximum(worsening, 0), extra)


def law_matrices(inputs: Inputs, years: range, ages: range, by_cohort: bool) -> Array:
    """Within a year a person first may die, then worsen, and only if neither, recover one state.

    worsen(m, n) = onset share(n) F^m for n > m, where share(n) is W[n] severity^(n-1), normalised
    death(m)     = qx + extra x the state's share of it, both improving together
    """
    count = len(inputs.states)
    law = curves(inputs, years, ages)
    rates = inputs.shared(mortality, years, ages)
    qx = cohort_qx(rates) if by_cohort else rates.qx
    extra = law.extra_mortality * rates.improvement
    weight, recovery, extra_share = (
        _by_state(inputs, column, years) for column in ("W", "recovery", "extra_share")
    )
    # States lead while the matrices are built, so that numpy runs along the long axes.
    shape = np.broadcast_shapes(
        *(a.shape for a in (law.onset, law.severity, law.worsening, qx, extra)),
        *(a.shape[1:] for a in (weight, recovery, extra_share)),
    )
    matrices = np.zeros((count, count, *shape))
    worsen_capped, death_capped = np.zeros((2, count, *shape), dtype=bool)

    def fill(draws: slice) -> None:
        def part(values: Array) -> Array:
            return values if len(values) == 1 else values[draws]

        chances = matrices[:, :, draws]
        onset_into, power = np.zeros(chances.shape[1:]), np.ones(1)
        for n in range(1, count):
            onset_into[n] = part(weight[n]) * power
            power = power * part(law.severity)
        onset_into *= ratio(part(law.onset), onset_into.sum(axis=0))
        beyond, can_live = np.zeros(1), part(qx) < 1
        for m in reversed(range(count)):
            survive = 1 - (part(qx) + part(extra) * part(extra_share[m]))
            if survive.min() < 0:
                death_capped[m, draws] = (survive < 0) & can_live
                survive = np.maximum(survive, 0)
            factor = part(law.worsening) ** m
            worsen, worsen_scale = beyond * factor, survive * factor
            if worsen.max() > 1:
                worsen_capped[m, draws] = worsen > 1
                worsen, worsen_scale = np.minimum(worsen, 1), worsen_scale / np.maximum(worsen, 1)
            np.multiply(onset_into[m + 1 :], worsen_scale, out=chances[m, m + 1 :])
            neither = survive * (1 - worsen)
            np.multiply(neither, 1 - part(recovery[m]), out=chances[m, m])
            if m:
                np.multiply(neither, part(recovery[m]), out=chances[m, m - 1])
                beyond = beyond + onset_into[m]

    at_once = max(_CELLS_IN_CACHE // math.prod(shape[1:]), 1)
    for first in range(0, shape[0], at_once):
        fill(slice(first, first + at_once))
    _note_cap(inputs, worsen_capped, ages, "chances of worsening sum past 1, so are scaled down")
    _note_cap(inputs, death_capped, ages, "chance of dying passes 1, so is held at 1")
    return np.moveaxis(matrices, (0, 1), (-2, -1))


def _by_state(inputs: Inputs, column: str, years: range) -> Array:
    """[state, draw, year, sex, 1]; zero for the first state."""
    axes = {"sex": inputs.sexes, "state": inputs.state_names}
    return np.moveaxis(inputs.grid("law_states", column, years, axes), -1, 0)[..., None]


def _note_cap(inputs: Inputs, capped: np.typing.NDArray[np.bool_], ages: range, what: str) -> None:
    if capped.any():
        place = inputs.locate(np.moveaxis(capped, 0, -1), ages)
        inputs.note(f"Laws ({place}): the {what}.", Place("laws"))
