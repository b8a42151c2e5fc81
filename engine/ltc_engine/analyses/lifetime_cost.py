"""The expected cost of the rest of a life, by payer, service and starting state."""

import numpy as np

from ltc_engine.analyses.amounts import COST_NEED, PAYERS, TOTAL, has_public_support
from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.expectancy import occupancy_from
from ltc_engine.analyses.lifetime import (
    Life,
    basis_words,
    discount_factor,
    headlines_by_sex,
    life_costs,
    life_for_costs,
    person_axes,
    starting_age,
)
from ltc_engine.analyses.people.prevalence import PREVALENCE_NEED
from ltc_engine.analyses.people.survival import MORTALITY_NEED
from ltc_engine.analyses.results import (
    SHARE,
    Axis,
    Chart,
    Measure,
    Result,
    ResultTable,
    Unit,
    money,
    start_axis,
    state_axis,
)
from ltc_engine.analyses.spread.financing_cap import expected_under_cap
from ltc_engine.analyses.sullivan import person_years_from
from ltc_engine.assumptions.arrays import Array, Mask, ratio
from ltc_engine.assumptions.financing import LIFETIME_CAP
from ltc_engine.assumptions.inputs import Inputs

LIFETIME_COST_NEEDS = (COST_NEED, MORTALITY_NEED, PREVALENCE_NEED)


def lifetime_cost(inputs: Inputs) -> Result:
    """cost(x) = sum over later ages i and states s of years(i, s) cost(i, s) v^(i - x)."""
    life = life_for_costs(inputs)
    age, unit = starting_age(inputs, life.ages), money(inputs.assumptions.currency)
    services, costs, payers = life_costs(inputs, life)
    v = discount_factor(inputs)
    by_payer, present = life.totals(payers, v)[..., 0, :], None
    if inputs.is_set(LIFETIME_CAP):
        by_payer, present = _under_lifetime_cap(inputs, life, age, by_payer)
    by_service, in_care = totals_and_share_in_care(inputs, life, costs, v)
    axes, starts = person_axes(inputs, life.ages), starts_of(inputs, life)

    def mean(values: Array) -> Measure:
        return Measure("mean", "Expected lifetime cost", unit, values)

    tables: tuple[ResultTable, ...] = (
        ResultTable(
            "lifetime_cost", "Lifetime cost by payer", (*axes, PAYERS), (mean(by_payer),), present
        ),
        ResultTable(
            "lifetime_cost_by_service",
            "Lifetime cost by service",
            (*axes, starts, Axis("service", "Service", services)),
            (mean(by_service), Measure("share_in_care", "In states needing care", SHARE, in_care)),
        ),
        _working(inputs, life, age, payers[..., 0], v),
    )
    at = life.ages.index(age)
    who_pays = tables[0]
    if present is not None:
        # A table of the one age, so that the chart offers no age at which it has no figures.
        one_age = (*person_axes(inputs, range(age, age + 1)), PAYERS)
        who_pays = ResultTable(
            "lifetime_cost_under_cap",
            "Lifetime cost under the lifetime cap",
            one_age,
            (mean(by_payer[:, :, at, None]),),
        )
        tables = (*tables[:-1], who_pays, tables[-1])
    total, _, private = np.moveaxis(by_payer[:, :, at], -1, 0)
    care_share = ratio((by_service * in_care)[:, :, at, 0].sum(axis=-1), total)
    second = (
        ("private", "after public support", unit, private)
        if has_public_support(inputs)
        else ("share_in_care", "share of cost in care states", SHARE, care_share)
    )
    headlines = headlines_by_sex(
        inputs,
        age,
        ("mean", "expected cost", unit, total),
        second,
        mean="can expect care to cost {} over the rest of their lives",
        private="are left with {} of it to pay after public support",
    )
    charts = (
        Chart(
            "by_age",
            "Expected lifetime cost by age",
            "lines",
            "lifetime_cost",
            "mean",
            "age",
            "sex",
        ),
        Chart(
            "by_service",
            "Expected lifetime cost by service",
            "bars",
            "lifetime_cost_by_service",
            "mean",
            "start_state" if life.by_transitions else "sex",
            "service",
            chosen={"age": age},
        ),
        Chart(
            "by_payer",
            "Who pays",
            "bars",
            who_pays.name,
            "mean",
            "sex",
            "payer",
            only={"payer": ("public", "private")},
            chosen={"age": age},
        ),
    )
    shown = charts if has_public_support(inputs) else charts[:-1]
    return Result(tables, headlines, shown, basis_words(inputs, life))


def _under_lifetime_cap(
    inputs: Inputs, life: Life, age: int, by_payer: Array
) -> tuple[Array, Mask]:
    """[draw, sex, age, payer], and which figures stand: at other ages, only the total."""
    at = life.ages.index(age)
    capped = expected_under_cap(inputs, life, by_payer[:, :, at])
    present = np.zeros(by_payer.shape[1:], dtype=bool)
    present[..., TOTAL] = present[:, at] = True
    by_payer = np.broadcast_to(by_payer, (len(capped), *present.shape)) * present
    by_payer[:, :, at] = capped
    return by_payer, present


def starts_of(inputs: Inputs, life: Life) -> Axis:
    return start_axis(inputs.states if life.by_transitions else (), with_all=True)


def totals_and_share_in_care(
    inputs: Inputs, life: Life, amounts: Array, v: Array
) -> tuple[Array, Array]:
    """Each is [draw, sex, age, start, item]."""
    both = np.concatenate([amounts, amounts * inputs.needs_care[:, None]], axis=-1)
    total, in_care = np.split(life.totals(both, v), 2, axis=-1)
    return total, ratio(in_care, total)


def _working(inputs: Inputs, life: Life, age: int, cost: Array, v: Array) -> ResultTable:
    """For everyone of the starting age. The present values sum to the expected cost."""
    if life.by_transitions:
        lived = occupancy_from(life, age, v)[1][:, :, :, 0]
    else:
        lived = person_years_from(life, age, v)[2][..., None] * life.path(life.mix, age)
    yearly, unit = life.path(cost, age), money(inputs.assumptions.currency)
    factor = v[:, None, None, None] ** np.arange(lived.shape[2])[:, None]
    value = lived * yearly * factor
    measures = (
        Measure("years", "Time in the state", Unit("years", 5), lived),
        Measure("cost", "Cost a year", unit, yearly),
        Measure("factor", "Growth and discount", Unit("factor", 5), factor),
        Measure("value", "Present value", Unit(unit.label, 2, "money"), value),
    )
    axes = (*person_axes(inputs, range(age, life.ages.stop)), state_axis(inputs.states))
    return ResultTable("lifetime_cost_working", "Lifetime cost working", axes, measures)


LIFETIME_COST = Analysis(
    "lifetime_cost",
    "Lifetime cost",
    "Expected lifetime cost",
    "The expected cost of the rest of a life, before and after public support.",
    LIFETIME_COST_NEEDS,
    lifetime_cost,
)
