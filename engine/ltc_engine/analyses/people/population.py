"""The yearly step of the population: migration, transitions, ageing and births."""

from dataclasses import dataclass

import numpy as np

from ltc_engine.analyses.people.head_counts import base_population, head_counts
from ltc_engine.analyses.people.healthy_ageing import SETTING as HEALTHY_AGEING
from ltc_engine.analyses.people.healthy_ageing import prevalence_with_healthy_ageing
from ltc_engine.analyses.people.prevalence import prevalence
from ltc_engine.analyses.people.survival import Survival, survival, time_lived
from ltc_engine.assumptions.arrays import Array, at_year, ratio
from ltc_engine.assumptions.inputs import Inputs, integers
from ltc_engine.assumptions.mortality import AgeSpan, cohort_qx
from ltc_engine.assumptions.settings import projection_years
from ltc_engine.assumptions.states import ALL
from ltc_engine.notes import InputError, Place
from ltc_engine.transitions.basis import basis_name, basis_span, yearly_matrices

_CHILDBEARING = (15, 49)


@dataclass(frozen=True)
class Population:
    """persons is [draw, year, sex, age, state]; each flow is [draw, every year but the last]."""

    years: range
    ages: range
    persons: Array
    births: Array
    migrants: Array
    deaths: Array


@dataclass(frozen=True)
class _Rates:
    """What drives the steps. `state` has length 1 where only the total is projected.

    matrices: [draw, year, sex, age, from, to]
    mix:      [draw, year, sex, age, state], in which migrants and infants enter
    migrants: [draw, year, sex, age, 1], or None
    """

    matrices: Array
    mix: Array
    migrants: Array | None
    births: "_Births | None"
    extends: bool


@dataclass(frozen=True)
class _Births:
    """fertility is [draw, year, sex, age]; sex_shares [draw, sex]; survival [draw, year, sex]."""

    fertility: Array
    sex_shares: Array
    survival: Array
    from_mid_year: bool


def project_population(inputs: Inputs) -> Population:
    inputs.whole("projection.end_year")
    years = projection_years(inputs.assumptions.settings)
    by_cohort = inputs.choice("projection.survival") == "cohort"
    by_state = _follows_transitions(inputs)
    life = survival(inputs, years)
    span = _span(inputs, life.span, basis_span(inputs) if by_state else life.span)
    ages = span.ages
    start = base_population(inputs, ages)
    mix = (prevalence if by_state else prevalence_with_healthy_ageing)(inputs, years, ages)
    if by_state:
        matrices, entry_mix = _state_matrices(inputs, years, ages, life, mix, by_cohort), mix
    else:
        matrices = _surviving(life, ages, by_cohort)[..., None, None]
        start, entry_mix = start.sum(axis=-1, keepdims=True), np.ones((1, 1, 1, 1, 1))
    rates = _Rates(
        matrices,
        entry_mix,
        head_counts(inputs, "migration", years, ages) if inputs.has("migration") else None,
        _births(inputs, years, ages, life, by_cohort),
        span.extends,
    )
    persons, births, migrants, deaths, emptied = _run(start, rates, len(years))
    if emptied.any():
        inputs.note(
            f"Migration ({inputs.locate(emptied, ages)}): more people would leave than there "
            "are, so emigration there is cut to the number present.",
            Place("migration"),
        )
    return Population(years, ages, persons if by_state else persons * mix, births, migrants, deaths)


def _run(
    start: Array, rates: _Rates, years: int
) -> tuple[Array, Array, Array, Array, np.typing.NDArray[np.bool_]]:
    """Half the migrants join, all face the matrices, the other half join, all age a year."""
    births = rates.births
    drivers = [start, rates.matrices, rates.mix, rates.migrants]
    drivers += [births.fertility, births.sex_shares, births.survival] if births else []
    draws = max(len(driver) for driver in drivers if driver is not None)
    sexes, ages, states = start.shape[1:]
    # Ages lie last in memory, as in the matrices, so that numpy runs along the long axis.
    persons = np.zeros((years, states, draws, sexes, ages)).transpose(2, 0, 3, 4, 1)
    persons[:, 0] = start
    born, migrated, died = np.zeros((3, draws, years - 1))
    emptied = np.zeros((1, 1, sexes, ages), dtype=bool)
    half = None if rates.migrants is None else _ages_last(rates.migrants * rates.mix / 2)
    some_leave = half is not None and bool((half < 0).any())
    if half is not None and not some_leave:
        migrated += 2 * half[:, : years - 1].sum(axis=(2, 3, 4))

    def migrate(people: Array, step: int) -> Array:
        if half is None:
            return people
        moving = at_year(half, step)
        if some_leave:
            emptied[0, 0] |= (moving < -people - 0.5).any(axis=(0, 3))
            moving = np.maximum(moving, -people)
            migrated[:, step] += moving.sum(axis=(1, 2, 3))
        return np.add(people, moving, out=np.empty_like(people))

    for step in range(years - 1):
        now, then = persons[:, step], persons[:, step + 1]
        exposed = migrate(now, step)
        moved = np.einsum("...f,...ft->...t", exposed, at_year(rates.matrices, step))
        died[:, step] = np.maximum(exposed.sum(axis=(1, 2, 3)) - moved.sum(axis=(1, 2, 3)), 0)
        moved = migrate(moved, step)
        then[:, :, 1:] = moved[:, :, :-1]
        if rates.extends:
            then[:, :, -1] += moved[:, :, -1]
        else:
            died[:, step] += moved[:, :, -1].sum(axis=(1, 2))
        if births:
            mothers = (now + then) / 2 if births.from_mid_year else exposed
            born[:, step] = np.einsum("...saf,...sa->...", mothers, at_year(births.fertility, step))
            infants = born[:, step, None] * births.sex_shares * at_year(births.survival, step)
            died[:, step] += born[:, step] - infants.sum(axis=1)
            then[:, :, 0] += infants[..., None] * at_year(rates.mix, step + 1)[:, :, 0]
    return persons, born, migrated, died, emptied


def _ages_last(values: Array) -> Array:
    """The same [..., age, state], laid out in memory as the persons are."""
    return np.moveaxis(np.ascontiguousarray(np.moveaxis(values, -1, 0)), 0, -1)


def _follows_transitions(inputs: Inputs) -> bool:
    if inputs.choice("projection.method") == "prevalence":
        return False
    if not basis_name(inputs):
        inputs.settle("projection.method", "prevalence")
        inputs.note(
            "There are no transitions, so the population is projected on mortality alone and "
            "prevalence is applied to it.",
            Place(setting="projection.method"),
        )
    elif inputs.number(HEALTHY_AGEING).any():
        inputs.note(
            "Healthy ageing moves prevalence, so it plays no part in a projection by transitions.",
            Place(setting=HEALTHY_AGEING),
        )
    return basis_name(inputs) is not None


def _span(inputs: Inputs, life: AgeSpan, driver: AgeSpan) -> AgeSpan:
    population = inputs.table("population")
    if left_out := set(population.labels("sex")) - {ALL, *inputs.sexes}:
        raise InputError(
            f"Population has rows for {min(left_out)}, but another table has none. A projection "
            "needs rates for everyone in it.",
            Place("population"),
        )
    first = max(population.bands[0].first, min(life.ages.start, driver.ages.start))
    if first >= driver.ages[-1]:
        raise InputError(
            f"Population starts at age {first}, but the rates end at age {driver.ages[-1]}.",
            Place("population"),
        )
    return AgeSpan(range(first, driver.ages.stop), driver.extends)


def _surviving(life: Survival, ages: range, by_cohort: bool) -> Array:
    """[draw, year, sex, age]: the share alive a year later, by the life table."""
    qx = cohort_qx(life.rates) if by_cohort else life.rates.qx
    at_ages: Array = qx.take(np.array(ages) - life.span.ages.start, axis=-1, mode="clip")
    return 1 - at_ages


def _state_matrices(
    inputs: Inputs, years: range, ages: range, life: Survival, mix: Array, by_cohort: bool
) -> Array:
    """Below the basis's first age, survivors take the prevalence of their next age."""
    first = max(ages.start, basis_span(inputs).ages.start)
    covered = yearly_matrices(inputs, years, range(first, ages.stop), by_cohort)
    if first == ages.start:
        return covered
    young = first - ages.start
    surviving = _surviving(life, ages[:young], by_cohort)
    below = surviving[..., None, None] * mix[:, :, :, 1 : young + 1, None, :]
    leading = np.broadcast_shapes(below.shape[:3], covered.shape[:3])
    matrices = np.empty((*leading, len(ages), *covered.shape[-2:]))
    matrices[:, :, :, :young], matrices[:, :, :, young:] = below, covered
    return matrices


def _fertility(inputs: Inputs, years: range, ages: range) -> Array:
    """[draw, year, age]. A band such as 0-19 or 45+ holds only its ages of childbearing."""
    rates = inputs.grid("fertility", "rate", years, {"age": ages})
    bands = inputs.table("fertility").bands
    first, last = _CHILDBEARING
    young = first if bands[0].first < first - 5 and bands[0].last >= first else 0
    old = max(last, bands[-1].first + 4) if bands[-1].is_open else ages[-1]
    bearing = (integers(ages) >= young) & (integers(ages) <= old)
    for band, outside, words in (
        (bands[0], rates[..., :young], f"from age {young}"),
        (bands[-1], rates[..., old + 1 :], f"up to age {old}"),
    ):
        if outside.any():
            inputs.note(f"Fertility (age {band}): the rate is applied {words}.", Place("fertility"))
    return rates * bearing


def _births(
    inputs: Inputs, years: range, ages: range, life: Survival, by_cohort: bool
) -> _Births | None:
    sexes = inputs.sexes
    if ages.start > 0:
        inputs.note(
            f"The projection starts at age {ages.start}, and nobody enters from below: it follows "
            "only those already that old, so later years understate the whole. Give Population "
            "and Mortality for younger ages to bring them in.",
            Place("population"),
        )
        return None
    if not inputs.has("fertility") or (len(sexes) == 1 and sexes != (ALL,)):
        cause = "Births need both sexes" if inputs.has("fertility") else "Fertility is empty"
        inputs.note(f"{cause}, so nobody is born.", Place("fertility"))
        return None
    fertility = _fertility(inputs, years, ages)
    if inputs.has("total_fertility"):
        level = inputs.grid("total_fertility", "rate", years, {})[..., None]
        fertility = level * ratio(fertility, fertility.sum(axis=-1, keepdims=True))
    boys = inputs.number("projection.boys_per_girl")
    women, sex_shares = (
        np.array([0.0, 1.0]),
        np.stack([boys, boys * 0 + 1], 1) / (boys + 1)[:, None],
    )
    if sexes == (ALL,):
        inputs.note("Population is not by sex, so half of it is taken to be women for births.")
        women, sex_shares = np.array([0.5]), np.ones((1, 1))
    return _Births(
        fertility[:, :, None, :] * women[:, None],
        sex_shares,
        time_lived(life.rates, "mid_year" if by_cohort else "start")[..., 0],
        from_mid_year=by_cohort,
    )
