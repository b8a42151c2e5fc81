"""How widely lifetime cost varies between people, before and after public support."""

from dataclasses import replace

import numpy as np

from ltc_engine.analyses.amounts import PAYERS
from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.cost_curves import curve_axis, curve_chart, curve_table
from ltc_engine.analyses.cost_spread import (
    each,
    each_at,
    note_orders,
    spread_by_prevalence,
    spread_by_transitions,
)
from ltc_engine.analyses.distributions import Distribution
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
from ltc_engine.analyses.lifetime_cost import LIFETIME_COST_NEEDS
from ltc_engine.analyses.results import (
    SHARE,
    Axis,
    Measure,
    Result,
    ResultTable,
    Unit,
    money,
)
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.settings import SETTINGS

QUANTILES = (0.5, 0.6, 0.7, 0.75, 0.8, 0.9, 0.95, 0.99)
_QUANTILE_AXIS = Axis("quantile", "Quantile", QUANTILES, tuple(f"{q:.0%}" for q in QUANTILES))
_ORDERS = SETTINGS["lifetime.death_order"].choices
_SUPPORT = replace(
    PAYERS, labels=("Before public support", "Public support", "After public support")
)


def cost_distribution(inputs: Inputs) -> Result:
    life = life_for_costs(inputs, yearly=True)
    age, unit = starting_age(inputs, life.ages), money(inputs.assumptions.currency)
    count, v = life.years_until_nobody_is_left(age), discount_factor(inputs)
    life.chain.check_mortal(v)
    factor = v.reshape(-1, 1, 1, 1, 1) ** np.arange(count)[:, None, None]
    charges = life.path(life_costs(inputs, life)[2], age, count) * factor
    if life.by_transitions:
        orders, spread = {}, spread_by_transitions(inputs, life, age, charges)
    else:
        orders = {order: spread_by_prevalence(life, age, charges, order) for order in _ORDERS}
        spread = orders[inputs.choice("lifetime.death_order")]
    threshold, tail = inputs.number("lifetime.threshold"), inputs.number("lifetime.tail")
    quantiles = each(spread, lambda d: d.quantiles(np.array(QUANTILES)))
    mean = each(spread, lambda d: d.mean)
    passing = each_at(spread, threshold, lambda d, amount: float(d.passing(np.array(amount))))
    summary = (
        Measure("mean", "Mean", unit, mean),
        Measure(
            "any_cost",
            "Chance of any cost",
            SHARE,
            each(spread, lambda d: d.passing(np.zeros(1))[0]),
        ),
        Measure("over_threshold", f"Chance of passing {unit.brief(threshold[0])}", SHARE, passing),
        Measure(
            "tail_mean",
            f"Mean of the costliest {tail[0] * 100:g}%",
            unit,
            each_at(spread, tail, Distribution.tail_mean),
        ),
    )
    sexes, one_age = person_axes(inputs, range(age, age + 1))
    amounts = curve_axis(spread, unit)
    tables = [
        ResultTable(
            "cost_quantiles",
            "Quantiles of lifetime cost",
            (sexes, one_age, PAYERS, _QUANTILE_AXIS),
            (Measure("cost", "Lifetime cost", unit, quantiles[:, :, None]),),
        ),
        ResultTable(
            "cost_summary",
            "Mean and tail of lifetime cost",
            (sexes, one_age, PAYERS),
            tuple(replace(m, values=m.values[:, :, None]) for m in summary),
        ),
        curve_table(
            "cost_exceedance", "Chance of passing each cost", sexes, _SUPPORT, amounts, spread
        ),
        _working(inputs, life, age, charges),
    ]
    shown = ("total", "private") if inputs.has("allowances") else ("total",)
    charts = [
        curve_chart(tables[2], f"Chance of passing each cost, from age {age}", "payer", shown)
    ]
    if orders:
        both = np.stack([one[..., 0] for one in orders.values()], axis=-1)
        axis = Axis("order", "Who dies first", tuple(_ORDERS), tuple(_ORDERS.values()))
        tables.append(
            curve_table(
                "cost_exceedance_by_order", "Effect of who dies first", sexes, axis, amounts, both
            )
        )
        charts.append(
            curve_chart(
                tables[-1], f"Effect of who dies first, from age {age}", "order", tuple(_ORDERS)
            )
        )
        note_orders(inputs, both, sexes, unit)
    headlines = headlines_by_sex(
        inputs,
        age,
        ("mean", "mean cost", unit, mean[..., 0]),
        ("worst", "1 in 100 exceeds", unit, quantiles[..., 0, -1]),
        ("passing", f"over {unit.brief(threshold[0])}", SHARE, passing[..., 0]),
        worst="have a chance of 1 in 100 that their care costs more than {}",
    )
    return Result(tuple(tables), headlines, tuple(charts), _basis_words(inputs, life))


def _basis_words(inputs: Inputs, life: Life) -> str:
    rates, _, counting = basis_words(inputs, life).partition("; ")
    counting = counting.replace("exact", "mid-year") if life.by_transitions else "whole years"
    return f"{rates}; {counting}"


def _working(inputs: Inputs, life: Life, age: int, charges: Array) -> ResultTable:
    """Each year's expected cost. The last running total is the distribution's mean."""
    count = charges.shape[2]
    steps = life.chain_from(age, count)
    if life.by_transitions:
        alive = steps.forward(life.mix[:, :1, :, life.ages.index(age), None, :])[:, 0, :, :, 0]
        charged = alive[:, :, :-1] + steps.moment * np.diff(alive, axis=2)
    else:
        alive = steps.forward(np.ones((1, 1)))[:, 0, :, :, 0]
        charged = alive[:, :, :-1] * life.path(life.mix, age, count)
    last = life.ages.stop - age
    yearly = np.add.reduceat((charged[..., None] * charges).sum(axis=3), np.arange(last), axis=2)
    unit = Unit(inputs.assumptions.currency, 2, "money")
    measures = (
        Measure("alive", "Alive at this age", SHARE, alive[:, :, :last].sum(-1, keepdims=True)),
        Measure("value", "Present value of this year", unit, yearly),
        Measure("so_far", "Running total", unit, yearly.cumsum(axis=2)),
    )
    axes = (*person_axes(inputs, range(age, life.ages.stop)), PAYERS)
    return ResultTable("cost_range_working", "Cost range working", axes, measures)


COST_DISTRIBUTION = Analysis(
    "cost_distribution",
    "Cost range",
    "Range of lifetime cost",
    "How widely lifetime cost varies between people, before and after public support.",
    LIFETIME_COST_NEEDS,
    cost_distribution,
)
