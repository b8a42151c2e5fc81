"""The lifetime cap on private spending, for a person of the starting age."""

import numpy as np

from ltc_engine.analyses.amounts import PRIVATE, PUBLIC, TOTAL
from ltc_engine.analyses.lifetime import (
    Life,
    discount_factor,
    life_costs,
    life_for_costs,
    price_level,
    starting_age,
)
from ltc_engine.analyses.spread.cost_spread import Spread, each, each_draw_and_sex
from ltc_engine.analyses.spread.financing_meter import (
    CappedLives,
    capped_by_prevalence,
    capped_by_transitions,
)
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.financing import LIFETIME_CAP
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import Place
from ltc_engine.transitions.basis import runs_straight


def capped_lives(inputs: Inputs, payer: int, whole_years: bool = False) -> Spread:
    """A CappedLives in each cell of [draw, sex].

    whole_years: from prevalence, charge all of the year of death, whatever the time counting.
    """
    life = life_for_costs(inputs, yearly=True)
    age = starting_age(inputs, life.ages)
    count, v = life.years_until_nobody_is_left(age), discount_factor(inputs)
    charges = life.path(life_costs(inputs, life)[2], age, count)
    factor = v[:, None, None] ** np.arange(count)
    cap = (inputs.number(LIFETIME_CAP) * price_level(inputs, life))[:, None]
    steps = life.chain_from(age, count)
    if life.by_transitions:

        def follow(
            start: Array, matrices: Array, charges: Array, factor: Array, cap: Array
        ) -> CappedLives:
            return capped_by_transitions(
                start, matrices, steps.moment, charges, factor, float(cap), payer
            )

        start = life.mix[:, 0, :, life.ages.index(age)]
        return each_draw_and_sex(follow, start, steps.matrices[:, 0], charges, factor, cap)
    order = inputs.choice("lifetime.death_order")

    def line_up(
        qx: Array, mix: Array, lived: Array, charges: Array, factor: Array, cap: Array
    ) -> CappedLives:
        return capped_by_prevalence(qx, mix, lived, order, charges, factor, float(cap), payer)

    qx = 1 - steps.matrices[:, 0, ..., 0, 0]
    lived = np.ones_like(qx) if whole_years else steps.time_in_year()[:, 0, ..., 0, 0]
    mix = life.path(life.mix, age, count)
    return each_draw_and_sex(line_up, qx, mix, lived, charges, factor, cap)


def capped_spread(inputs: Inputs, life: Life, totals: Spread) -> tuple[Spread, Spread]:
    """The distributions as [draw, sex, payer], and the private CappedLives as [draw, sex]."""
    options = () if life.by_transitions else (True,)
    public, private = (inputs.shared(capped_lives, payer, *options) for payer in (PUBLIC, PRIVATE))
    distribution = np.frompyfunc(lambda lives: lives.distribution, 1, 1)
    parts = np.broadcast_arrays(totals[..., TOTAL], distribution(public), distribution(private))
    return np.stack(parts, axis=-1), private


def with_private(by_payer: Array, private: Array) -> Array:
    """[..., payer] with a lower private part. The state pays the difference."""
    total, private = by_payer[..., TOTAL], np.minimum(private, by_payer[..., PRIVATE])
    return np.stack(np.broadcast_arrays(total, total - private, private), axis=-1)


def expected_under_cap(inputs: Inputs, life: Life, expected: Array) -> Array:
    """The starting age's expected cost, [draw, sex, payer], once the cap is applied.

    private = private before the cap x paid / owed. Where both routes count time alike, the
    first and last terms are equal.
    """
    lives = inputs.shared(capped_lives, PRIVATE)
    kept = ratio(each(lives, lambda c: c.paid.sum()), each(lives, lambda c: c.owed.sum()), 1.0)
    most = each(lives, lambda c: c.distribution.amounts[-1])
    inputs.note(
        "The lifetime cap counts spending from the starting age, so public and private cost are "
        f"given for age {starting_age(inputs, life.ages)} only. Change Starting age for another.",
        Place(setting=LIFETIME_CAP),
    )
    if not life.by_transitions:
        inputs.note(
            "Prevalence does not say how long one person needs care, so what the lifetime cap "
            "pays depends on Who dies first, and may be overstated: nobody changes places in the "
            "line from mildest to frailest.",
            Place(setting="lifetime.death_order"),
        )
    elif runs_straight(inputs) or life.chain.exact_time is not None:
        inputs.note(
            "The lifetime cap needs yearly steps. The share of private cost that it removes is "
            "found as in the range of costs and applied here, so the split is approximate.",
            Place(setting=LIFETIME_CAP),
        )
    return with_private(expected, np.minimum(expected[..., PRIVATE] * kept, most))
