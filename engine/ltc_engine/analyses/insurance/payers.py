"""The present value, at issue, of what each payer bears in each simulated life."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ltc_engine.analyses.insurance.lives import Accrual, Stays, on_claim, simulate
from ltc_engine.analyses.insurance.policy import Policy, check_settles, steps_from
from ltc_engine.analyses.insurance.premiums import value_policy
from ltc_engine.analyses.lifetime import Life, life_costs, price_level
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.financing import LIFETIME_CAP
from ltc_engine.assumptions.inputs import Inputs


@dataclass(frozen=True)
class Bills:
    """Each is [life]. `uninsured` is the private cost with no policy; premiums are gross."""

    total: Array
    uninsured: Array
    insurer: Array
    premiums: Array

    @property
    def public(self) -> Array:
        return np.maximum(self.total - self.uninsured, 0)

    @property
    def private(self) -> Array:
        """Below 0 where the cash benefits pass the person's own costs."""
        return self.uninsured - self.insurer


def simulated_bills(inputs: Inputs, life: Life, policy: Policy, age: int) -> Iterator[list[Bills]]:
    """One draw at a time, by sex, so that a batch needs no more memory than a single run."""
    (steps,) = steps_from(inputs, life, policy, [age])
    prices = (1 + inputs.number("lifetime.inflation")) * (1 + inputs.number("cost.real_growth"))
    check_settles(life, steps, policy.v * np.maximum(policy.growth, prices))
    waives, lives = inputs.choice("insurance.waiver") == "waived", inputs.whole("insurance.lives")
    values = value_policy(policy, steps, waives)
    level = values.benefits[:, :, 0, 0] / values.annuity[:, :, 0, 0]
    gross = level / inputs.number("insurance.loss_ratio", axes=1)
    costs = life.path(life_costs(inputs, life)[2], age, steps.years)
    cap = np.full(1, np.inf)
    if inputs.is_set(LIFETIME_CAP):
        cap = inputs.number(LIFETIME_CAP) * price_level(inputs, life)
    by_draw = (steps.moving, policy.benefits, policy.v, policy.growth, prices, gross, costs, cap)
    every_year, paths = np.ones((steps.years, len(inputs.states))), list[list[Stays]]()
    for draw in range(max(map(len, by_draw))):
        moving, benefits, v, growth, price, premium, cost, most = (
            a[draw % len(a)] for a in by_draw
        )
        if not paths or len(steps.staying) > 1:
            paths = [simulate(matrices, benefits > 0, lives) for matrices in moving]
        benefit, alive = Accrual(every_year * benefits, v * growth), Accrual(every_year, v)
        waived = Accrual(every_year * (benefits > 0) * waives, v)
        bills = []
        for sex, path in enumerate(paths):
            total, insurer, annuity = np.zeros((3, lives))
            whole = Accrual(cost[sex, ..., 0], v * price)
            for stays in path:
                spent = (stays.state, stays.first, stays.stop)
                claimed = (stays.state, *on_claim(stays, policy.waiting, policy.exhausted))
                total[stays.who] += whole.between(*spent)
                insurer[stays.who] += benefit.between(*claimed)
                annuity[stays.who] += alive.between(*spent) - waived.between(*claimed)
            uninsured = _private(path, cost[sex, ..., 2], v * price, most)
            bills.append(Bills(total, uninsured, insurer, premium[sex] * annuity))
        yield bills


def _private(path: list[Stays], cost: Array, factor: float, cap: float) -> Array:
    """Spending counts towards the cap in the prices of issue, undiscounted, insured or not."""
    value, real = Accrual(cost, factor), Accrual(cost, 1.0)
    total, left = np.zeros(len(path[0].who)), np.full(len(path[0].who), cap)
    for stays in path:
        paid = value.between(stays.state, stays.first, stays.stop)
        if np.isfinite(cap):
            room, due = left[stays.who], real.between(stays.state, stays.first, stays.stop)
            over = due > room
            paid[over] = value.until(real, room[over], stays.state[over], stays.first[over])
            left[stays.who] = np.maximum(room - due, 0)
        total[stays.who] += paid
    return total
