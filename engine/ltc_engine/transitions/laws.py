"""The `laws` basis: onset, severity, recovery and extra mortality as formulas in age."""

from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs, integers
from ltc_engine.assumptions.mortality import cohort_qx, elapsed_years, mortality, reduction_factor
from ltc_engine.notes import Place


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
    onset_into = np.zeros((count, *shape))
    power = np.ones(1)
    for n in range(1, count):
        onset_into[n] = weight[n] * power
        power = power * law.severity
    onset_into *= ratio(law.onset, onset_into.sum(axis=0))

    matrices = np.zeros((count, count, *shape))
    worsen_capped, death_capped = np.zeros((2, count, *shape), dtype=bool)
    for m in range(count):
        death = qx + extra * extra_share[m]
        death_capped[m] = (death > 1) & (qx < 1)
        survive = np.maximum(1 - death, 0)
        factor = law.worsening**m
        worsen = onset_into[m + 1 :].sum(axis=0) * factor
        worsen_capped[m] = worsen > 1
        worsen_scale = survive * factor / np.maximum(worsen, 1)
        np.multiply(onset_into[m + 1 :], worsen_scale, out=matrices[m, m + 1 :])
        neither = survive * np.maximum(1 - worsen, 0)
        matrices[m, m] = neither * (1 - recovery[m])
        if m:
            matrices[m, m - 1] = neither * recovery[m]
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
