"""Where today's people will be after a horizon, and the years that they spend in each state."""

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.head_counts import base_population
from ltc_engine.analyses.lifetime import (
    Life,
    basis_words,
    headlines_by_sex,
    life_by_transitions,
    person_axes,
    starting_age,
)
from ltc_engine.analyses.results import (
    PERSONS,
    SHARE,
    YEARS,
    Axis,
    Chart,
    Headline,
    Measure,
    Result,
    ResultTable,
    age_axis,
    sex_axis,
    start_axis,
    state_axis,
)
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import Place
from ltc_engine.transitions.basis import BASIS_NEED, note_yearly_steps


def cohort_forecast(inputs: Inputs) -> Result:
    life = life_by_transitions(inputs, yearly=True)
    horizon, age = inputs.whole("cohort.horizon"), starting_age(inputs, life.ages)
    note_yearly_steps(inputs, "The cohort forecast")
    if not life.chain.span.extends:
        inputs.note(
            f"Last age is set to stop, so everyone who reaches {life.ages.stop} within the horizon "
            "is counted as dead from then on.",
            Place(setting="last_age"),
        )
    chances, years, course = _follow(life, horizon, life.ages.index(age))
    sexes, ages = person_axes(inputs, life.ages)
    states = (start_axis(inputs.states), state_axis(inputs.states, with_dead=True))
    after = f"after {horizon} year{'s' * (horizon > 1)}"
    tables = [
        ResultTable(
            "cohort_forecast",
            "Cohort forecast",
            (sexes, ages, *states),
            (
                Measure("probability", f"Chance {after}", SHARE, chances),
                Measure("years", "Years in the state", YEARS, years),
            ),
        ),
        ResultTable(
            "cohort_working",
            "Cohort working",
            (sexes, age_axis(range(age, age + horizon + 1)), *states),
            (Measure("probability", "Chance of being in the state", SHARE, course),),
        ),
    ]
    at = life.ages.index(age)
    everyone = (life.mix[:, 0, :, at, None, :] @ chances[:, :, at])[..., 0, :]
    headlines = headlines_by_sex(
        inputs,
        age,
        ("care", f"in need at {age + horizon}", SHARE, everyone[..., :-1] @ inputs.needs_care),
        ("dead", f"dead by {age + horizon}", SHARE, everyone[..., -1]),
        care=f"have a chance of {{}} of being alive and in need of care at {age + horizon}",
    )
    charts = [
        Chart(
            "chance",
            f"State {after}",
            "bars",
            "cohort_forecast",
            "probability",
            "start_state",
            "state",
            chosen={"age": age},
        ),
        Chart(
            "years",
            "Years in each state",
            "bars",
            "cohort_forecast",
            "years",
            "start_state",
            "state",
            chosen={"age": age},
        ),
        Chart(
            "course",
            f"State occupancy from age {age}",
            "stack",
            "cohort_working",
            "probability",
            "age",
            "state",
        ),
    ]
    if inputs.has("population"):
        table = _population(inputs, life, chances, states[1], f"Population {after}")
        needing = table.measures[0].values[..., :-1].sum(axis=(1, 2)) @ inputs.needs_care
        tables.append(table)
        headlines += (Headline("needing_care", f"Persons needing care {after}", PERSONS, needing),)
        charts.append(
            Chart("persons", table.title, "bars", table.name, "persons", "age", "state", ("sex",))
        )
    return Result(tuple(tables), headlines, tuple(charts), basis_words(inputs, life))


def _follow(life: Life, horizon: int, shown: int) -> tuple[Array, Array, Array]:
    """Chances at the end and years spent, as [draw, sex, age, start, state with dead].

    The third array is the chances year by year for the age at `shown`.
    """
    steps, count = life.chain, len(life.ages)
    time = steps.time_in_year()
    alive = np.broadcast_to(np.eye(time.shape[-1]), steps.matrices[:, 0].shape)
    lived, course = np.zeros(1), [alive[:, :, shown]]
    for year in range(horizon):
        reached = np.arange(count) + year
        ages = np.minimum(reached, count - 1)
        # As in the life table, the last age keeps the rates of the year in which it was reached.
        calendar = np.minimum(ages - np.arange(count), time.shape[1] - 1)
        lived = lived + alive @ np.moveaxis(time[:, calendar, :, ages], 0, 2)
        alive = alive @ np.moveaxis(steps.matrices[:, calendar, :, ages], 0, 2)
        if not steps.span.extends:
            alive = alive * (reached < count - 1)[:, None, None]
        course.append(alive[:, :, shown])
    return _with_dead(alive, 1), _with_dead(lived, horizon), _with_dead(np.stack(course, 2), 1)


def _with_dead(living: Array, whole: float) -> Array:
    dead = np.maximum(whole - living.sum(axis=-1, keepdims=True), 0)
    return np.concatenate([living, dead], axis=-1)


def _population(
    inputs: Inputs, life: Life, chances: Array, states: Axis, title: str
) -> ResultTable:
    """By the age band in which people start."""
    ages = life.ages
    persons = base_population(inputs, ages)
    if life.years.start != inputs.base_year:
        inputs.note(
            f"The population is that of the base year, {inputs.base_year}. It is followed at the "
            f"rates of the valuation year, {life.years.start}, and is not first projected to it.",
            Place(setting="lifetime.year"),
        )
    bands = inputs.table("population").bands
    firsts = sorted({min(max(band.first, ages.start), ages[-1]) for band in bands})
    at = [ages.index(first) for first in firsts]
    if inputs.choice("cohort.start") == "first_age":
        later = np.einsum("...f,...ft->...t", np.add.reduceat(persons, at, 2), chances[:, :, at])
    else:
        later = np.add.reduceat(np.einsum("...f,...ft->...t", persons, chances), at, axis=2)
    axes = (sex_axis(inputs.sexes), Axis("age", "First age of the band", tuple(firsts)), states)
    measure = Measure("persons", "Persons", PERSONS, later)
    return ResultTable("cohort_population", title, axes, (measure,))


COHORT_FORECAST = Analysis(
    "cohort_forecast",
    "Cohort",
    "Cohort forecast",
    "The state of today's people after a horizon, and the years spent in each state on the way.",
    (BASIS_NEED,),
    cohort_forecast,
)
