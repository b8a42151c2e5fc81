"""The multi-state life table: years in each state, by the age and state in which one starts."""

from dataclasses import replace

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.life_table import LIFE_YEARS, LIVES, RADIX
from ltc_engine.analyses.lifetime import (
    UNDISCOUNTED,
    Life,
    basis_words,
    headlines_by_sex,
    life_by_transitions,
    person_axes,
    starting_age,
    with_last_age,
)
from ltc_engine.analyses.results import (
    PROBABILITY,
    SHARE,
    YEARS,
    Chart,
    Measure,
    Result,
    ResultTable,
    Unit,
    start_axis,
    state_axis,
)
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.transitions.basis import BASIS_NEED, basis_name
from ltc_engine.transitions.chain import with_dead


def expectancy(inputs: Inputs) -> Result:
    life = life_by_transitions(inputs)
    count, age = len(inputs.states), starting_age(inputs, life.ages)
    years = life.totals(np.eye(count).reshape(1, 1, 1, 1, count, count))
    axes = (*person_axes(inputs, life.ages), start_axis(inputs.states, with_all=True))
    in_care = years @ inputs.needs_care
    tables = (
        ResultTable(
            "expectancy",
            "Multi-state years by state",
            (*axes, state_axis(inputs.states)),
            (Measure("years", "Years expected", YEARS, years),),
        ),
        ResultTable(
            "expectancy_care",
            "Multi-state years needing care",
            axes,
            (
                Measure("life", "Life expectancy", YEARS, years.sum(axis=-1)),
                Measure("years", "Years needing care", YEARS, in_care),
            ),
        ),
        _working(inputs, life, age),
        _matrices(inputs, life),
    )
    if basis_name(inputs) == "laws":
        inputs.note(
            "The laws add extra mortality to the life table’s, so life expectancy here is lower "
            "than the life table gives."
        )
    at = life.ages.index(age)
    headlines = headlines_by_sex(
        inputs,
        age,
        ("life", "life expectancy", YEARS, years[:, :, at, 0].sum(axis=-1)),
        ("care", "years needing care", YEARS, in_care[:, :, at, 0]),
        care="can expect to need care for {}, when followed from state to state",
    )
    return Result(tables, headlines, _charts(age, tables[-1]), basis_words(inputs, life))


def occupancy_from(life: Life, age: int, v: Array = UNDISCOUNTED) -> tuple[Array, Array]:
    """Who is in each state at each birthday, and the time that they spend there in the next year.

    Each is [draw, sex, age, start, state], where `start` is everyone and then each state.
    A last age that extends has the time of all later ones too, brought back to it by v.
    """
    steps = life.chain_from(age)
    mix = life.mix[:, :1, :, life.ages.index(age), None, :]
    each = np.broadcast_to(np.eye(mix.shape[-1]), (*mix.shape[:3], mix.shape[-1], mix.shape[-1]))
    alive = steps.forward(np.concatenate([mix, each], axis=-2))[:, 0]
    before, after = alive[:, :, :-1], alive[:, :, 1:]
    if steps.exact_time is not None:
        lived = before @ steps.exact_time[:, 0]
    else:
        lived = before + steps.moment * (after - before)
    if not steps.span.extends:
        return before, lived
    return before, with_last_age(lived, before[:, :, -1] @ steps.time_from_last_age(v)[:, 0])


def _working(inputs: Inputs, life: Life, age: int) -> ResultTable:
    alive, lived = occupancy_from(life, age)
    measures = (
        Measure("chance", "Chance of being in the state", SHARE, alive),
        Measure(
            "prevalence", "Implied prevalence", SHARE, ratio(alive, alive.sum(-1, keepdims=True))
        ),
        Measure("lx", "In the state, lx", LIVES, RADIX * alive),
        Measure("Lx", "Person-years, Lx", LIFE_YEARS, RADIX * lived),
        Measure("so_far", "Years so far, a person", Unit("years", 4), lived.cumsum(axis=2)),
    )
    axes = (
        *person_axes(inputs, range(age, life.ages.stop)),
        start_axis(inputs.states, with_all=True),
        state_axis(inputs.states),
    )
    return ResultTable("expectancy_working", "Multi-state working", axes, measures)


def _matrices(inputs: Inputs, life: Life) -> ResultTable:
    full, step = with_dead(life.chain.matrices[:, 0]), life.chain.step
    axes = (
        *person_axes(inputs, life.ages),
        replace(state_axis(inputs.states), name="from", title="From"),
        replace(state_axis(inputs.states, with_dead=True), name="to", title="To"),
    )
    title = f"Transitions over {'one year' if step == 1 else f'{step} years'}"
    measure = Measure("probability", "Probability", PROBABILITY, full)
    return ResultTable("transition_matrices", title, axes, (measure,))


def _charts(age: int, matrices: ResultTable) -> tuple[Chart, ...]:
    at_age = {"age": age}
    by_state = ("expectancy", "years")
    return (
        Chart("at_age", "Years by state", "bars", *by_state, "start_state", "state", chosen=at_age),
        Chart("by_age", "Years by state and age", "stack", *by_state, "age", "state"),
        Chart(
            "care", "Years needing care, by age", "lines", "expectancy_care", "years", "age", "sex"
        ),
        *(
            Chart(measure, title, "stack", "expectancy_working", measure, "age", "state")
            for measure, title in (
                ("chance", f"State occupancy from age {age}"),
                ("prevalence", f"Implied prevalence from age {age}"),
            )
        ),
        Chart(
            "diagram",
            matrices.title,
            "diagram",
            matrices.name,
            "probability",
            "from",
            "to",
            chosen=at_age,
        ),
    )


EXPECTANCY = Analysis(
    "expectancy",
    "Multi-state",
    "Years in care, from transitions",
    "Years expected in each state, by the age and state in which a person starts.",
    (BASIS_NEED,),
    expectancy,
)
