"""How widely lifetime cost varies between people, before and after public support."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ltc_engine.analyses.amounts import PAYERS
from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.distributions import Distribution, from_prevalence, from_transitions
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
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.notes import Place
from ltc_engine.transitions.basis import runs_straight

QUANTILES = (0.5, 0.6, 0.7, 0.75, 0.8, 0.9, 0.95, 0.99)
_QUANTILE_AXIS = Axis("quantile", "Quantile", QUANTILES, tuple(f"{q:.0%}" for q in QUANTILES))
_ORDERS = SETTINGS["lifetime.death_order"].choices
_CURVE_POINTS = 200
_SUPPORT = replace(
    PAYERS, labels=("Before public support", "Public support", "After public support")
)

Spread = np.typing.NDArray[np.object_]
"""A Distribution in each cell of [draw, sex, payer]."""


def cost_distribution(inputs: Inputs) -> Result:
    life = life_for_costs(inputs, yearly=True)
    age, unit = starting_age(inputs, life.ages), money(inputs.assumptions.currency)
    count, v = life.years_until_nobody_is_left(age), discount_factor(inputs)
    life.chain.check_mortal(v)
    factor = v.reshape(-1, 1, 1, 1, 1) ** np.arange(count)[:, None, None]
    charges = life.path(life_costs(inputs, life)[2], age, count) * factor
    if life.by_transitions:
        orders, spread = {}, _by_transitions(inputs, life, age, charges)
    else:
        orders = {order: _by_prevalence(life, age, charges, order) for order in _ORDERS}
        spread = orders[inputs.choice("lifetime.death_order")]
    threshold, tail = (
        inputs.number("lifetime.threshold")[:1],
        float(inputs.number("lifetime.tail")[0]),
    )
    quantiles = _each(spread, lambda d: d.quantiles(np.array(QUANTILES)))
    mean, passing = (
        _each(spread, lambda d: d.mean),
        _each(spread, lambda d: d.passing(threshold)[0]),
    )
    summary = (
        Measure("mean", "Mean", unit, mean),
        Measure(
            "any_cost",
            "Chance of any cost",
            SHARE,
            _each(spread, lambda d: d.passing(np.zeros(1))[0]),
        ),
        Measure("over_threshold", f"Chance of passing {unit.brief(threshold[0])}", SHARE, passing),
        Measure(
            "tail_mean",
            f"Mean of the costliest {tail * 100:g}%",
            unit,
            _each(spread, lambda d: d.tail_mean(tail)),
        ),
    )
    sexes, one_age = person_axes(inputs, range(age, age + 1))
    amounts = _curve_axis(spread, unit)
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
        _curve("cost_exceedance", "Chance of passing each cost", sexes, _SUPPORT, amounts, spread),
        _working(inputs, life, age, charges),
    ]
    shown = ("total", "private") if inputs.has("allowances") else ("total",)
    charts = [_chart(tables[2], f"Chance of passing each cost, from age {age}", "payer", shown)]
    if orders:
        both = np.stack([each[..., 0] for each in orders.values()], axis=-1)
        axis = Axis("order", "Who dies first", tuple(_ORDERS), tuple(_ORDERS.values()))
        tables.append(
            _curve(
                "cost_exceedance_by_order", "Effect of who dies first", sexes, axis, amounts, both
            )
        )
        charts.append(_chart(tables[-1], "Effect of who dies first", "order", tuple(_ORDERS)))
        _note_orders(inputs, both, sexes, unit)
    headlines = headlines_by_sex(
        inputs,
        age,
        ("mean", "mean cost", unit, mean[..., 0]),
        ("worst", "1 in 100 passes", unit, quantiles[..., 0, -1]),
        ("passing", f"over {unit.brief(threshold[0])}", SHARE, passing[..., 0]),
    )
    return Result(tuple(tables), headlines, tuple(charts), _basis_words(inputs, life))


def _by_transitions(inputs: Inputs, life: Life, age: int, charges: Array) -> Spread:
    matrices = life.path(life.chain.matrices, age, charges.shape[2])
    start, moment = life.mix[:, 0, :, life.ages.index(age)], life.chain.moment

    def by_payer(start: Array, matrices: Array, charges: Array) -> list[Distribution]:
        total = from_transitions(start, matrices, charges[..., 0], moment)
        return [total] + [
            total
            if (part == charges[..., 0]).all()
            else from_transitions(start, matrices, part, moment)
            for part in (charges[..., 1], charges[..., 2])
        ]

    spread = _each_draw_and_sex(by_payer, start, matrices, charges)
    if runs_straight(inputs):
        straight = life_for_costs(inputs)
        expected = straight.totals(
            life_costs(inputs, straight)[2][..., :1], discount_factor(inputs)
        )
        means = _each(spread, lambda d: d.mean)[0, :, 0]
        gaps = ratio(means, expected[0, :, life.ages.index(age), 0, 0], 1.0) - 1
        listed = ", ".join(
            f"{gap:+.1%} for {sex}" for gap, sex in zip(gaps, inputs.sexes, strict=True)
        )
        inputs.note(
            "The range of costs needs yearly steps, so it uses one-year roots where the life table "
            f"runs in straight lines. Its mean differs from the expected lifetime cost by {listed}.",
            Place(setting="transitions.within_step"),
        )
    if life.chain.exact_time is not None:
        inputs.note(
            "The range of costs counts time at mid-year, so its mean differs a little from the "
            "expected lifetime cost, which counts it exactly.",
            Place(setting="time_counting"),
        )
    return spread


def _by_prevalence(life: Life, age: int, charges: Array, order: str) -> Spread:
    qx = 1 - life.path(life.chain.matrices, age, charges.shape[2])[..., 0, 0]
    mix = life.path(life.mix, age, charges.shape[2])
    return _each_draw_and_sex(
        lambda *each: from_prevalence(each[0], each[1], each[2], order), qx, mix, charges
    )


def _note_orders(inputs: Inputs, both: Spread, sexes: Axis, unit: Unit) -> None:
    worst = _each(both[:1], lambda d: d.quantiles(np.array(0.99)))[0]
    figures = "; ".join(
        f"{words.lower()}, {unit.brief(round(anyone, -2))} or {unit.brief(round(frailest, -2))}"
        for words, (anyone, frailest) in zip(sexes.texts, worst, strict=True)
    )
    inputs.note(
        "Prevalence does not say who dies. The cost that 1 in 100 passes depends on whether anyone "
        f"dies at random or the frailest die first: {figures}.",
        Place(setting="lifetime.death_order"),
    )
    if inputs.choice("time_counting") != "start":
        inputs.note(
            "The range of costs from prevalence charges a whole year to everyone who starts it, so "
            "its mean is above the expected lifetime cost, which follows Time counting.",
            Place(setting="time_counting"),
        )


def _basis_words(inputs: Inputs, life: Life) -> str:
    rates, _, counting = basis_words(inputs, life).partition("; ")
    return f"{rates}; {counting.replace('exact', 'mid-year') if life.by_transitions else 'whole years'}"


def _each_draw_and_sex(work: Callable[..., list[Distribution]], *arrays: Array) -> Spread:
    """For work that cannot run on whole arrays: each is [draw, sex, ...]."""
    leading = np.broadcast_shapes(*(array.shape[:2] for array in arrays))
    whole = [np.broadcast_to(array, leading + array.shape[2:]) for array in arrays]
    results = np.array([work(*(array[at] for array in whole)) for at in np.ndindex(leading)])
    return results.reshape(leading + results.shape[1:])


def _each(spread: Spread, figure: Callable[[Distribution], Array | float]) -> Array:
    values = np.array([figure(distribution) for distribution in spread.flat])
    return values.reshape(spread.shape + values.shape[1:])


def _curve_axis(spread: Spread, unit: Unit) -> Axis:
    """Round steps up to the cost that one life in 500 passes."""
    top = max(float(_each(spread[:1], lambda d: d.quantiles(np.array(0.998))).max()), 1.0)
    size = 10.0 ** math.floor(math.log10(top / _CURVE_POINTS))
    step = next(size * times for times in (1, 2, 5, 10) if size * times * _CURVE_POINTS >= top)
    title = f"Lifetime cost ({unit.label})" if unit.label else "Lifetime cost"
    return Axis("cost", title, tuple((step * np.arange(math.ceil(top / step) + 1)).tolist()))


def _curve(
    name: str, title: str, sexes: Axis, kinds: Axis, amounts: Axis, spread: Spread
) -> ResultTable:
    chances = _each(spread, lambda d: d.passing(np.array(amounts.values, dtype=np.float64)))
    measure = Measure("probability", "Chance of a higher cost", SHARE, chances)
    return ResultTable(name, title, (sexes, kinds, amounts), (measure,))


def _chart(table: ResultTable, title: str, split: str, shown: tuple[str, ...]) -> Chart:
    return Chart(
        split, title, "lines", table.name, "probability", "cost", split, only={split: shown}
    )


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
    "How widely lifetime cost varies between people, before and after public support.",
    LIFETIME_COST_NEEDS,
    cost_distribution,
)
