"""The distribution of lifetime cost for each draw, sex and payer."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ltc_engine.analyses.lifetime import Life, discount_factor, life_costs, life_for_costs
from ltc_engine.analyses.results import Axis, Unit
from ltc_engine.analyses.spread.distributions import Distribution, from_prevalence, from_transitions
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import Place
from ltc_engine.transitions.basis import runs_straight

Spread = np.typing.NDArray[Any]
"""A Distribution in each cell of [draw, sex, payer]."""


def spread_by_transitions(inputs: Inputs, life: Life, age: int, charges: Array) -> Spread:
    matrices = life.path(life.chain.matrices, age, charges.shape[2])
    start, moment = life.mix[:, 0, :, life.ages.index(age)], life.chain.moment

    def by_payer(start: Array, matrices: Array, charges: Array) -> list[Distribution]:
        total = from_transitions(start, matrices, charges[..., 0], moment)
        return [total] + [
            total
            if (part == charges[..., 0]).all()
            else from_transitions(start, matrices, part, moment)
            for part in np.moveaxis(charges[..., 1:], -1, 0)
        ]

    spread = each_draw_and_sex(by_payer, start, matrices, charges)
    if runs_straight(inputs):
        straight = life_for_costs(inputs)
        expected = straight.totals(
            life_costs(inputs, straight)[2][..., :1], discount_factor(inputs)
        )
        means = each(spread, lambda d: d.mean)[0, :, 0]
        gaps = ratio(means, expected[0, :, life.ages.index(age), 0, 0], 1.0) - 1
        listed = ", ".join(
            f"{gap:+.1%} for {sex}" for gap, sex in zip(gaps, inputs.sexes, strict=True)
        )
        inputs.note(
            "The range of costs needs yearly steps, so it uses one-year roots where the life table "
            "runs in straight lines. Its mean differs from the expected lifetime cost by "
            f"{listed}.",
            Place(setting="transitions.within_step"),
        )
    if life.chain.exact_time is not None:
        inputs.note(
            "The range of costs counts time at mid-year, so its mean differs a little from the "
            "expected lifetime cost, which counts it exactly.",
            Place(setting="time_counting"),
        )
    return spread


def spread_by_prevalence(life: Life, age: int, charges: Array, order: str) -> Spread:
    qx = 1 - life.path(life.chain.matrices, age, charges.shape[2])[..., 0, 0]
    mix = life.path(life.mix, age, charges.shape[2])
    return each_draw_and_sex(
        lambda qx, mix, charges: from_prevalence(qx, mix, charges, order), qx, mix, charges
    )


def note_orders(inputs: Inputs, both: Spread, sexes: Axis, unit: Unit) -> None:
    worst = each(both[:1], lambda d: d.quantiles(np.array(0.99)))[0]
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


def each_draw_and_sex(work: Callable[..., object], *arrays: Array) -> Spread:
    """For work that cannot run on whole arrays: each is [draw, sex, ...]."""
    leading = np.broadcast_shapes(*(array.shape[:2] for array in arrays))
    whole = [np.broadcast_to(array, leading + array.shape[2:]) for array in arrays]
    results = np.array([work(*(array[at] for array in whole)) for at in np.ndindex(leading)])
    return results.reshape(leading + results.shape[1:])


def each(spread: Spread, figure: Callable[[Any], Array | float]) -> Array:
    values = np.array([figure(distribution) for distribution in spread.flat])
    return values.reshape(spread.shape + values.shape[1:])


def each_at(
    spread: Spread, setting: Array, figure: Callable[[Distribution, float], float]
) -> Array:
    """As `each`, for a figure that depends on a setting, [draw]."""
    pairs = np.broadcast(spread, setting[:, None, None])
    return np.array([figure(*pair) for pair in pairs]).reshape(pairs.shape)
