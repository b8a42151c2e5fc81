"""Where today's people will be after a horizon, and the years that they spend in each state."""

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.lifetime import (
    Life,
    basis_words,
    headlines_by_sex,
    life_by_transitions,
    person_axes,
    starting_age,
)
from ltc_engine.analyses.people.head_counts import base_population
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
from ltc_engine.transitions.chain import Chain, with_dead

_Stretch = tuple[Array, Array]
"""Over some years, the chances at their end and the time spent: [draw, sex, ..., start, state]."""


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
    follow = _by_cohort if life.chain.matrices.shape[1] > 1 else _by_period
    alive, lived = follow(life.chain, horizon)
    chances, years = with_dead(alive), with_dead(lived, horizon)
    course = with_dead(_course(life, age, horizon))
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


def _by_cohort(steps: Chain, horizon: int) -> _Stretch:
    """Each starting age meets its own rates, so each is followed year by year."""
    count, time = len(steps.span.ages), steps.time_in_year()
    whole = _no_years(steps)
    for year in range(horizon):
        ages = np.minimum(np.arange(count) + year, count - 1)
        # As in the life table, the last age keeps the rates of the year in which it was reached.
        calendar = np.minimum(ages - np.arange(count), time.shape[1] - 1)
        moves, spent = (np.moveaxis(a[:, calendar, :, ages], 0, 2) for a in (steps.matrices, time))
        if not steps.span.extends:
            moves = moves * (ages < count - 1)[:, None, None]
        whole = _joined(whole, (moves, spent))
    return whole


def _by_period(steps: Chain, horizon: int) -> _Stretch:
    """Starting ages share their rates, and so their work.

    The horizons of a block of starting ages all pass one birthday. The stretch up to it grows
    backwards, and the stretch after it forwards, by one year for each starting age.
    """
    count, time = len(steps.span.ages), steps.time_in_year()
    alive, lived = np.empty((2, *steps.matrices[:, 0].shape))

    def year(at: int) -> _Stretch:
        at = min(at, count - 1)
        survives = steps.span.extends or at < count - 1
        return steps.matrices[:, 0, :, at] * survives, time[:, 0, :, at]

    for first in range(0, count, horizon):
        birthday, starts = first + horizon, range(first, min(first + horizon, count))
        before = after = _no_years(steps)
        up_to = {}
        for at in reversed(range(first, birthday)):
            before = up_to[at] = _joined(year(at), before)
        for at in starts:
            alive[:, :, at], lived[:, :, at] = _joined(up_to[at], after)
            after = _joined(after, year(at + horizon))
    return alive, lived


def _no_years(steps: Chain) -> _Stretch:
    identity = np.eye(steps.matrices.shape[-1])
    return identity, 0 * identity


def _joined(earlier: _Stretch, later: _Stretch) -> _Stretch:
    return earlier[0] @ later[0], earlier[1] + earlier[0] @ later[1]


def _course(life: Life, age: int, horizon: int) -> Array:
    """[draw, sex, years passed, start, state]: the chances for one starting age."""
    steps = life.chain_from(age, horizon)
    alive = steps.forward(np.eye(steps.matrices.shape[-1]))[:, 0]
    if not life.chain.span.extends:
        alive[:, :, life.ages.stop - age :] = 0
    return alive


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
