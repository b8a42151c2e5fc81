"""The `observed` basis: matrices over a whole number of years, by sex and age band."""

import numpy as np

from ltc_engine.assumptions.arrays import Array, Axes, Mask
from ltc_engine.assumptions.inputs import Inputs, integers
from ltc_engine.assumptions.mortality import AgeSpan, age_span
from ltc_engine.assumptions.states import DEAD
from ltc_engine.notes import Place, in_words
from ltc_engine.transitions.roots import CLIPPED_ABOVE, valid_roots

_MOST_NAMED = 4


def straight_step(inputs: Inputs) -> int:
    """The years across which the multi-state life table runs in a straight line."""
    is_linear = inputs.choice("transitions.within_step") == "linear"
    return inputs.whole("transitions.step_years") if is_linear else 1


def observed_span(inputs: Inputs) -> AgeSpan:
    bands = inputs.table("transitions").bands
    span = age_span(inputs, bands[0].first, bands[-1])
    if not span.extends:
        if bands[-1].is_open:
            inputs.note(
                f"Observed transitions (age {bands[-1]}): Last age is set to stop, so nobody lives "
                f"past {bands[-1].first + 1}.",
                Place(setting="last_age"),
            )
        return span
    # The age that repeats must begin a step.
    short = -(len(span.ages) - 1) % straight_step(inputs)
    return AgeSpan(range(span.ages.start, span.ages.stop + short), extends=True)


def step_matrices(inputs: Inputs, years: range, ages: range) -> Array:
    """[draw, year, sex, age, from, to] over one whole step."""
    names = inputs.state_names
    axes: Axes = {"sex": inputs.sexes, "age": ages, "from": names, "to": (*names, DEAD)}
    moves = inputs.grid("transitions", "probability", years, axes, hold_last_age=True)
    leaving = np.einsum("...t->...", moves)[..., None]
    if (passes_one := leaving[..., 0] > 1 + 1e-9).any():
        inputs.note(
            f"Observed transitions ({inputs.locate(passes_one, ages)}): a change takes the chances "
            "past 1, so they are scaled down.",
            Place("transitions"),
        )
    matrices: Array = moves[..., :-1] / np.maximum(leaving, 1)
    states = np.arange(len(names))
    matrices[..., states, states] += np.maximum(1 - leaving[..., 0], 0)
    return matrices


def observed_matrices(inputs: Inputs, years: range, ages: range) -> Array:
    steps = inputs.whole("transitions.step_years")
    if steps == 1:
        return step_matrices(inputs, years, ages)
    firsts, roots = inputs.shared(_roots_by_band, years, steps)
    return roots.take(np.searchsorted(firsts, integers(ages), side="right") - 1, axis=3)


def _roots_by_band(inputs: Inputs, years: range, steps: int) -> tuple[list[int], Array]:
    bands = {band.first: band for band in inputs.table("transitions").bands}
    firsts = list(bands)
    matrices = step_matrices(inputs, years, range(firsts[-1] + 1))[:, :, :, firsts]
    roots = valid_roots(matrices, steps)
    places = np.array([[f"{sex} {band}" for band in bands.values()] for sex in inputs.sexes])

    def listed(repaired: Mask) -> str:
        names = places[repaired.any(axis=(0, 1))].tolist()
        others = len(names) - _MOST_NAMED
        return in_words(names[:_MOST_NAMED] + [f"{others} more"] * (others > 0))

    if roots.is_clipped.any():
        inputs.note(
            f"Observed transitions ({listed(roots.is_clipped)}): the one-year matrix had "
            f"entries between {CLIPPED_ABOVE} and 0, which are set to 0.",
            Place("transitions"),
        )
    if roots.is_fitted.any():
        misses = (roots.errors * roots.is_fitted).max(axis=(0, 1))
        inputs.note(
            f"Observed transitions ({listed(roots.is_fitted)}): no valid one-year matrix gives "
            f"these {steps}-year chances, so the closest valid one is used. It misses them by at "
            f"most {misses.max():.4f} ({places.flat[misses.argmax()]}).",
            Place("transitions"),
        )
    return firsts, roots.matrices
