"""The `intensities` basis: log-linear rates, held over each year of age."""

import numpy as np

from ltc_engine.assumptions.ages import AgeBand
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs, integers
from ltc_engine.assumptions.mortality import AgeSpan, age_span
from ltc_engine.assumptions.states import ALL, DEAD
from ltc_engine.notes import InputError, Place
from ltc_engine.transitions.exponential import exponential_and_integral

_HIGHEST_RATE = 1e4


def intensity_span(inputs: Inputs) -> AgeSpan:
    first, last = inputs.whole("transitions.first_age"), inputs.whole("transitions.last_age")
    if first > last:
        raise InputError(
            f"Setting First age of the intensities: {first} is above their last age, {last}.",
            Place(setting="transitions.first_age"),
        )
    return age_span(inputs, first, AgeBand(last, last))


def rates(inputs: Inputs, years: range, ages: range) -> Array:
    """multiplier exp(intercept + age x + female + wave w), as [draw, year, sex, age, from, to].

    `to` ends with dead. w is 1 in the year of the first wave.
    """
    names = inputs.state_names

    def term(column: str) -> Array:
        values = inputs.grid("intensities", column, years, {"from": names, "to": (*names, DEAD)})
        return values[:, :, None, None]

    if inputs.sexes == (ALL,) and term("female").any():
        inputs.note("The tables are not by sex, so the intensities take half their term for women.")
    female = np.array([{"male": 0.0, "female": 1.0, ALL: 0.5}[sex] for sex in inputs.sexes])
    x = np.minimum(integers(ages), inputs.whole("transitions.last_age"))
    exponent = (
        term("intercept")
        + term("age") * x[:, None, None]
        + term("female") * female[:, None, None, None]
    )
    if term("wave").any():
        since = integers(years) - inputs.whole("transitions.first_wave_year", inputs.base_year)
        wave = 1 + since / inputs.number("transitions.wave_years", axes=1)
        exponent = exponent + term("wave") * wave[:, :, None, None, None, None]
    values: Array = term("multiplier") * np.exp(np.minimum(exponent, 50))
    if (too_high := np.asarray(values.max(axis=-1) > _HIGHEST_RATE)).any():
        inputs.note(
            f"Intensities ({inputs.locate(too_high, ages)}): a rate passes {_HIGHEST_RATE:,.0f} a "
            "year, so it is held there.",
            Place("intensities"),
        )
    return np.minimum(values, _HIGHEST_RATE)


def intensity_matrices(inputs: Inputs, years: range, ages: range) -> Array:
    """exp(Q)."""
    return inputs.shared(_over_one_year, years, ages)[0]


def time_in_states(inputs: Inputs, years: range, ages: range) -> Array:
    """The integral of exp(Qt) over the year."""
    return inputs.shared(_over_one_year, years, ages)[1]


def _over_one_year(inputs: Inputs, years: range, ages: range) -> tuple[Array, Array]:
    moves = rates(inputs, years, ages)
    leaving = moves.sum(axis=-1, keepdims=True) * np.eye(len(inputs.states))
    return exponential_and_integral(moves[..., :-1] - leaving)
