"""Years expected in each state, from a life table and prevalence (Sullivan's method)."""

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.life_table import LIFE_YEARS, LIVES, RADIX
from ltc_engine.analyses.lifetime import (
    UNDISCOUNTED,
    Life,
    basis_words,
    headlines_by_sex,
    life_by_prevalence,
    person_axes,
    starting_age,
    with_last_age,
)
from ltc_engine.analyses.people.prevalence import PREVALENCE_NEED
from ltc_engine.analyses.people.survival import MORTALITY_NEED, survivors
from ltc_engine.analyses.results import (
    PROBABILITY,
    YEARS,
    Axis,
    Chart,
    Measure,
    Result,
    ResultTable,
    Unit,
    state_axis,
)
from ltc_engine.assumptions.arrays import Array, Axes, lay_out, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import Place

_GROUPS = Axis("group", "Years", ("no_care", "care"), ("Not needing care", "Needing care"))


def sullivan(inputs: Inputs) -> Result:
    """years(x, s) = sum over i >= x of L(i) prevalence(i, s) / l(x)."""
    life = inputs.shared(life_by_prevalence)
    count, age = len(inputs.states), starting_age(inputs, life.ages)
    years = life.totals(np.eye(count).reshape(1, 1, 1, 1, count, count))[..., 0, :]
    groups = np.stack([~inputs.needs_care, inputs.needs_care], axis=-1) * 1.0
    axes, states = person_axes(inputs, life.ages), state_axis(inputs.states)
    grouped = [Measure("years", "Years expected", YEARS, years @ groups)]
    tables = [
        ResultTable(
            "sullivan",
            "Sullivan years by state",
            (*axes, states),
            (Measure("years", "Years expected", YEARS, years),),
        )
    ]
    if (errors := _standard_errors(inputs, life, np.hstack([np.eye(count), groups]))) is not None:
        by_state, by_group = (
            Measure("standard_error", "Standard error", Unit("years", 3), part)
            for part in (errors[..., :count], errors[..., count:])
        )
        grouped.append(by_group)
        title = "Sullivan standard errors"
        tables.append(ResultTable("sullivan_standard_errors", title, (*axes, states), (by_state,)))
    tables += [
        ResultTable(
            "sullivan_care", "Sullivan years needing care", (*axes, _GROUPS), tuple(grouped)
        ),
        _working(inputs, life, age),
    ]
    free, in_care = np.moveaxis((years @ groups)[:, :, life.ages.index(age)], -1, 0)
    headlines = headlines_by_sex(
        inputs,
        age,
        ("life", "life expectancy", YEARS, free + in_care),
        ("care", "years needing care", YEARS, in_care),
        care="can expect to need care for {}, going by prevalence",
    )
    charts = (
        Chart(
            "at_age",
            "Years by state",
            "bars",
            "sullivan",
            "years",
            "sex",
            "state",
            chosen={"age": age},
        ),
        Chart("by_age", "Years by state and age", "stack", "sullivan", "years", "age", "state"),
        Chart(
            "care",
            "Years expected, by age",
            "lines",
            "sullivan_care",
            "years",
            "age",
            "sex",
            chosen={"group": "care"},
        ),
    )
    return Result(tuple(tables), headlines, charts, basis_words(inputs, life))


def person_years_from(life: Life, age: int, v: Array = UNDISCOUNTED) -> tuple[Array, Array, Array]:
    """qx, lx out of 1 and Lx along a person's path, each [draw, sex, age].

    A last age that extends has the years of all later ones too, brought back to it by v.
    """
    steps = life.chain_from(age)
    qx = 1 - steps.matrices[:, 0, ..., 0, 0]
    lived = survivors(qx) * steps.time_in_year()[:, 0, ..., 0, 0]
    if steps.span.extends:
        onward = steps.time_from_last_age(v)[:, 0, :, 0, 0]
        lived = with_last_age(lived, survivors(qx)[..., -1] * onward)
    return qx, survivors(qx), lived


def _working(inputs: Inputs, life: Life, age: int) -> ResultTable:
    qx, lx, lived = (values[..., None] for values in person_years_from(life, age))
    mix = life.path(life.mix, age)
    onward = np.cumsum((lived * mix)[:, :, ::-1], axis=2)[:, :, ::-1]
    measures = (
        Measure("qx", "qx", PROBABILITY, qx),
        Measure("lx", "Survivors, lx", LIVES, RADIX * lx),
        Measure("Lx", "Person-years, Lx", LIFE_YEARS, RADIX * lived),
        Measure("prevalence", "Prevalence", Unit("share", 5), mix),
        Measure("in_state", "Lx × prevalence", LIFE_YEARS, RADIX * lived * mix),
        Measure("onward", "Sum from this age", LIFE_YEARS, RADIX * onward),
        Measure("years", "Sum ÷ lx", Unit("years", 4), ratio(onward, lx)),
    )
    axes = (*person_axes(inputs, range(age, life.ages.stop)), state_axis(inputs.states))
    return ResultTable("sullivan_working", "Sullivan working", axes, measures)


def _standard_errors(inputs: Inputs, life: Life, groups: Array) -> Array | None:
    """variance = sum over the survey's age bands of (years in the band)^2 p (1 - p) / n.

    `groups` is [state, group]; the result is [draw, sex, age, group].
    """
    if not inputs.assumptions.table("prevalence").has_values("sample_size"):
        return None
    table, place = inputs.table("prevalence"), Place("prevalence")
    axes: Axes = {"sex": inputs.sexes, "age": life.ages, "state": inputs.state_names[1:]}
    sizes = inputs.grid("prevalence", "sample_size", life.years[:1], axes, hold_last_age=True)
    sizes = np.fmax.reduce(sizes[:, 0], axis=-1)
    shares = life.mix[:, 0] @ groups
    spread = np.maximum(shares * (1 - shares), 0)
    if (unsampled := np.isnan(sizes) & (spread > 0).any(axis=-1)).any():
        where = inputs.locate(unsampled[:, None], life.ages)
        inputs.note(
            f"Prevalence ({where}) has no sample size, so no standard errors are given.", place
        )
        return None
    rows = lay_out(table, axes, hold_last_age=True).rows[0, :, :, 0]
    band = np.cumsum(np.diff(rows, axis=-1, prepend=rows[:, :1]) != 0, axis=-1)
    within = np.eye(band.max() + 1)[band]
    years = life.chain.totals(within[None, None, :, :, None, :], UNDISCOUNTED)[..., 0, :]
    of_band = ratio(within, within.sum(axis=1, keepdims=True)).transpose(0, 2, 1)
    variance = of_band @ ratio(spread, np.nan_to_num(sizes)[..., None])
    return np.asarray(np.sqrt(years**2 @ variance))


SULLIVAN = Analysis(
    "sullivan",
    "Sullivan",
    "Years in care, from prevalence",
    "Years expected in each state, from a life table and prevalence.",
    (MORTALITY_NEED, PREVALENCE_NEED),
    sullivan,
)
