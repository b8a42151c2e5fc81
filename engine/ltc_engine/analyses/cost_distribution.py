"""How widely lifetime cost varies between people, before and after public support."""

from dataclasses import replace

import numpy as np

from ltc_engine.analyses.amounts import PAYERS, PRIVATE, has_co_payment_or_cap, has_public_support
from ltc_engine.analyses.analysis import Analysis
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
    Chart,
    Measure,
    Result,
    ResultTable,
    Unit,
    money,
)
from ltc_engine.analyses.spread.cost_curves import (
    QUANTILE_AXIS,
    QUANTILES,
    curve_axis,
    curve_chart,
    curve_table,
)
from ltc_engine.analyses.spread.cost_spread import (
    Spread,
    each,
    each_at,
    note_orders,
    spread_by_prevalence,
    spread_by_transitions,
)
from ltc_engine.analyses.spread.distributions import Distribution
from ltc_engine.analyses.spread.financing_cap import capped_spread, with_private
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.financing import LIFETIME_CAP
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.settings import SETTINGS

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
    spread, orders, capped = _spreads(inputs, life, age, charges)
    alive, yearly = _by_year(life, age, charges)
    if capped is None:
        mean = each(spread, lambda d: d.mean)
    else:
        yearly = with_private(yearly, each(capped, lambda lives: lives.paid))
        mean = yearly.sum(axis=2)
    threshold, tail = inputs.number("lifetime.threshold"), inputs.number("lifetime.tail")
    quantiles = each(spread, lambda d: d.quantiles(np.array(QUANTILES)))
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
            (sexes, one_age, PAYERS, QUANTILE_AXIS),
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
        _working(inputs, life, age, alive, yearly),
    ]
    shown = ("total", "private") if has_public_support(inputs) else ("total",)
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
    figures = [
        ("mean", "mean cost", unit, mean[..., 0]),
        ("worst", "1 in 100 exceeds", unit, quantiles[..., 0, -1]),
        ("passing", f"over {unit.brief(threshold[0])}", SHARE, passing[..., 0]),
    ]
    if capped is not None:
        table = _cap_table(inputs, life, age, capped)
        tables.append(table)
        charts.append(Chart("cap", table.title, "lines", table.name, "reached", "age", "sex"))
        reached = table.measure("reached").values[..., -1]
        figures.append(("reach_cap", "reach the lifetime cap", SHARE, reached))
    elif has_co_payment_or_cap(inputs):
        figures.append(("worst_private", "1 in 100 pays over", unit, quantiles[..., PRIVATE, -1]))
    headlines = headlines_by_sex(
        inputs,
        age,
        *figures[:2],
        figures[-1],
        worst="have a chance of 1 in 100 that their care costs more than {}",
        worst_private="have a chance of 1 in 100 of paying more than {} themselves",
        reach_cap="have a chance of {} of reaching the lifetime cap",
    )
    # The window shows the first six headlines, so the rules' effect goes before the threshold.
    headlines += headlines_by_sex(inputs, age, *figures[2:-1])
    return Result(tuple(tables), headlines, tuple(charts), _basis_words(inputs, life))


def _spreads(
    inputs: Inputs, life: Life, age: int, charges: Array
) -> tuple[Spread, dict[str, Spread], Spread | None]:
    """The distributions by payer; those of each order of death; and any capped private lives."""
    is_capped = inputs.is_set(LIFETIME_CAP)
    charges = charges[..., :1] if is_capped else charges
    if life.by_transitions:
        orders, spread = {}, spread_by_transitions(inputs, life, age, charges)
    else:
        chosen = inputs.choice("lifetime.death_order")
        # Of the other order, only the total is shown.
        orders = {
            order: spread_by_prevalence(
                life, age, charges if order == chosen else charges[..., :1], order
            )
            for order in _ORDERS
        }
        spread = orders[chosen]
    if not is_capped:
        return spread, orders, None
    spread, capped = capped_spread(inputs, life, spread)
    return spread, orders, capped


def _cap_table(inputs: Inputs, life: Life, age: int, capped: Spread) -> ResultTable:
    reached = _to_last_age(life, age, each(capped, lambda lives: lives.reached))
    relief = _to_last_age(life, age, each(capped, lambda lives: lives.owed - lives.paid))
    unit = money(inputs.assumptions.currency)
    measures = (
        Measure("reached", "Cap reached so far", SHARE, reached.cumsum(axis=2)),
        Measure("paid_by_cap", "Paid by the cap so far", unit, relief.cumsum(axis=2)),
    )
    axes = person_axes(inputs, range(age, life.ages.stop))
    return ResultTable("lifetime_cap", "Chance of reaching the lifetime cap", axes, measures)


def _basis_words(inputs: Inputs, life: Life) -> str:
    rates, _, counting = basis_words(inputs, life).partition("; ")
    counting = counting.replace("exact", "mid-year") if life.by_transitions else "whole years"
    return f"{rates}; {counting}"


def _by_year(life: Life, age: int, charges: Array) -> tuple[Array, Array]:
    """Who is alive, [draw, sex, year, state], and the expected charge, [draw, sex, year, payer]."""
    count = charges.shape[2]
    steps = life.chain_from(age, count)
    if life.by_transitions:
        alive = steps.forward(life.mix[:, :1, :, life.ages.index(age), None, :])[:, 0, :, :, 0]
        charged = alive[:, :, :-1] + steps.moment * np.diff(alive, axis=2)
    else:
        alive = steps.forward(np.ones((1, 1)))[:, 0, :, :, 0]
        charged = alive[:, :, :-1] * life.path(life.mix, age, count)
    return alive, (charged[..., None] * charges).sum(axis=3)


def _to_last_age(life: Life, age: int, yearly: Array) -> Array:
    """[draw, sex, year, ...], with the years beyond the last age added to it."""
    return np.add.reduceat(yearly, np.arange(life.ages.stop - age), axis=2)


def _working(inputs: Inputs, life: Life, age: int, alive: Array, yearly: Array) -> ResultTable:
    """Each year's expected cost. The last running total is the distribution's mean."""
    last, yearly = life.ages.stop - age, _to_last_age(life, age, yearly)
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
