"""The mix of states at each age, from the best source that the project has."""

import numpy as np

from ltc_engine.assumptions.ages import AgeBand
from ltc_engine.assumptions.arrays import Array, Axes, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.mortality import AgeSpan
from ltc_engine.notes import InputError, MissingInputError, Place
from ltc_engine.transitions.basis import BASIS_NEED, basis_name, basis_span, chain

PREVALENCE_NEED = ("prevalence", "population/state", *BASIS_NEED)


def prevalence_table(inputs: Inputs) -> str | None:
    """The table that gives the mix of states, if any does."""
    if inputs.has("prevalence"):
        return "prevalence"
    return "population" if inputs.assumptions.table("population").labels("state") else None


def first_known_age(inputs: Inputs) -> int:
    """The youngest age at which the mix of states is given or implied."""
    name = prevalence_table(inputs)
    if name is None and basis_name(inputs):
        return basis_span(inputs).ages.start
    return inputs.table(name or "prevalence").bands[0].first


def prevalence(inputs: Inputs, years: range, ages: range) -> Array:
    """[draw, year, sex, age, state].

    Past the table's last age it is the mix of survivors under the basis; with no basis, the last
    mix holds. Before the table's first age everyone is in the first state.
    """
    every_age, name = range(ages.stop), prevalence_table(inputs)
    if name:
        bands = inputs.table(name).bands
        mix, known = _tabulated(inputs, name, years, every_age), bands[-1].last
        if ages.start < bands[0].first:
            inputs.note(
                f"No prevalence is given at ages {AgeBand(ages.start, bands[0].first - 1)}, so "
                f"everyone there is taken to be in “{inputs.states[0].title}”.",
                Place(name),
            )
    elif basis_name(inputs):
        mix = np.zeros((1, 1, len(inputs.sexes), len(every_age), len(inputs.states)))
        mix[..., 0], known = 1, basis_span(inputs).ages.start
        inputs.note(
            f"Prevalence is empty, so everyone is taken to be in “{inputs.states[0].title}” at "
            f"age {known}, and to follow the transitions from there. Prevalence at later ages is "
            "implied by them.",
            Place("prevalence"),
        )
    else:
        raise MissingInputError("The Prevalence table is empty.", Place("prevalence"))
    if known < ages[-1]:
        if basis_name(inputs):
            if name:
                inputs.note(
                    f"Prevalence is given up to age {known}. Above that it is implied by the "
                    "transitions: the mix of states among those who survive.",
                    Place(name),
                )
            mix = _among_survivors(inputs, mix, years, max(known, basis_span(inputs).ages.start))
        else:
            inputs.note(f"Prevalence ends at age {known}; its last mix holds above.", Place(name))
    return mix[:, :, :, ages.start :]


def _tabulated(inputs: Inputs, name: str, years: range, ages: range) -> Array:
    axes: Axes = {"sex": inputs.sexes, "age": ages, "state": inputs.state_names}
    if name == "population":
        _check_shared_bands(inputs)
        persons = inputs.grid(name, "persons", years, axes, hold_last_age=True)
        mix = ratio(persons, persons.sum(axis=-1, keepdims=True))
        first = inputs.table(name).bands[0].first
        if (nobody := persons.sum(axis=-1)[..., first:] == 0).any():
            inputs.note(
                f"Population ({inputs.locate(nobody, ages[first:])}) has nobody from whom to take "
                f"prevalence, so everyone there is taken to be in “{inputs.states[0].title}”.",
                Place(name),
            )
    else:
        mix = inputs.grid(name, "prevalence", years, axes, hold_last_age=True)
    others = mix[..., 1:].sum(axis=-1)
    if (passes_one := others > 1 + 1e-9).any():
        inputs.note(
            f"Prevalence ({inputs.locate(passes_one, ages)}): a change takes the shares past 1, "
            "so they are scaled down.",
            Place(name),
        )
    mix /= np.maximum(others, 1)[..., None]
    mix[..., 0] = np.maximum(1 - others, 0)
    return mix


def _check_shared_bands(inputs: Inputs) -> None:
    """Head counts give shares only if each state counts the same ages."""
    table = inputs.table("population")
    for key in table.rows:
        if any((*key[:-1], state) not in table.rows for state in inputs.state_names):
            raise InputError(
                f"{table.describe(key)}: prevalence can be taken from the population only if "
                "every state has this age band. Give them the same bands, or fill in Prevalence.",
                Place("population", key),
            )


def _among_survivors(inputs: Inputs, mix: Array, years: range, start: int) -> Array:
    ages = range(start, mix.shape[3] - 1)
    if not ages:
        return mix
    steps = chain(inputs, years, AgeSpan(ages, extends=False))
    alive = steps.forward(mix[..., start, None, :])[..., 0, :]
    total = alive.sum(axis=-1, keepdims=True)
    mix = np.broadcast_to(mix, alive.shape[:3] + mix.shape[3:]).copy()
    mix[..., start:, :] = np.where(total > 0, ratio(alive, total), mix[..., start:, :])
    return mix
