"""Expected present values of payments that depend on how long a spell has lasted.

A person has been in a spell for at least d at time t + d exactly if they were covered at t and
then stayed covered. So those on claim are those past the waiting period less those past the end
of the benefit period, and no state needs to remember a duration. Each month is integrated by the
trapezium rule, which leaves no half-month bias.
"""

from dataclasses import dataclass

import numpy as np

from ltc_engine.analyses.insurance.policy import Policy, Steps
from ltc_engine.assumptions.arrays import Array, Integers
from ltc_engine.transitions.monthly import MONTHS

_MONTH_ENDS = np.arange(MONTHS + 1)


@dataclass(frozen=True)
class Stream:
    """A payment, discounted by v [draw] a year.

    parts: (delay, [draw, sex, year, month, state]). For a person in each state at the start of a
           year, the value then of what falls due `delay` months after each of its months.
    """

    parts: tuple[tuple[int, Array], ...]
    v: Array

    def prospective(self, yearly: Array) -> Array:
        """V(t) = this year's part + v P(t) V(t + 1), as [draw, sex, year, state].

        In a covered state, it is the value at the start of a spell.
        """
        values: Array = np.sum([part.sum(axis=3) for _, part in self.parts], axis=0)
        for year in reversed(range(values.shape[2] - 1)):
            onward = (yearly[:, :, year] @ values[:, :, year + 1, :, None])[..., 0]
            values[:, :, year] += self.v[:, None, None] * onward
        return np.maximum(values, 0)

    def by_year(self, occupancy: Array) -> Array:
        """[draw, sex, year]: the value at issue of what falls due in each policy year."""
        years = occupancy.shape[2]
        at_issue = occupancy * self.v[:, None, None, None] ** np.arange(years)[:, None]
        total = np.zeros(1)
        for delay, part in self.parts:
            monthly = (part @ at_issue[..., None]).reshape(len(part), -1, years * MONTHS)
            due = np.pad(monthly, ((0, 0), (0, 0), (delay, 0)))[..., : years * MONTHS]
            total = total + due.reshape(*due.shape[:2], years, MONTHS).sum(axis=-1)
        return np.maximum(total, 0)


def claim_streams(policy: Policy, steps: Steps) -> tuple[Stream, Stream]:
    """The benefits, and 1 a year while on claim."""
    amounts = np.stack(np.broadcast_arrays(policy.benefits, policy.covered), axis=1)
    edges = [(policy.waiting, 1)] + ([(policy.exhausted, -1)] if policy.exhausted else [])
    expected = [(delay, sign * _after(steps, amounts, delay)) for delay, sign in edges]

    def stream(item: int, v: Array) -> Stream:
        return Stream(tuple((d, _integral(e[..., item, :], v, d)) for d, e in expected), v)

    return stream(0, policy.v * policy.growth), stream(1, policy.v)


def life_stream(policy: Policy, steps: Steps) -> Stream:
    """1 a year while alive."""
    alive = _after(steps, np.ones((1, 1, steps.moving.shape[-1])), 0)[..., 0, :]
    return Stream(((0, _integral(alive, policy.v, 0)),), policy.v)


def occupancy_from_issue(yearly: Array) -> Array:
    """[draw, sex, year, state] at each anniversary, for a buyer in the first state."""
    occupancy = np.zeros(yearly.shape[:-1])
    occupancy[:, :, 0, 0] = 1
    for year in range(1, yearly.shape[2]):
        occupancy[:, :, year] = (occupancy[:, :, year - 1, None] @ yearly[:, :, year - 1])[:, :, 0]
    return occupancy


def _after(steps: Steps, amounts: Array, delay: int) -> Array:
    """moving^m staying^delay amounts, for each month end m of each year.

    amounts is [draw, item, state]; the result is [draw, sex, year, month end, item, state].
    """
    draws = max(len(steps.moving), len(steps.staying), len(amounts))
    values = np.empty((draws, *steps.moving.shape[1:3], MONTHS + 1, *amounts.shape[1:]))
    values[:] = amounts[:, None, None, None]
    years = np.arange(steps.years)
    for ahead in reversed(range(delay // MONTHS + 2)):
        start = MONTHS * ahead
        months = np.minimum(_MONTH_ENDS + delay, start + MONTHS) - np.maximum(_MONTH_ENDS, start)
        if months.max() > 0:
            _step_back(values, steps.staying[:, :, np.minimum(years + ahead, years[-1])], months)
    _step_back(values, steps.moving, _MONTH_ENDS)
    return values


def _step_back(values: Array, matrices: Array, months: Integers) -> None:
    """In place, multiply each month end's values by its own power of the year's matrix."""
    items, transposed = values.shape[4], np.ascontiguousarray(matrices.swapaxes(-1, -2))
    rows = values.reshape(*values.shape[:3], -1, values.shape[-1])
    shared = max(int(months.min()), 0)
    if shared:
        rows[:] = rows @ np.linalg.matrix_power(transposed, shared)
    for power in range(shared + 1, months.max() + 1):
        first, last = np.flatnonzero(months >= power)[[0, -1]]
        some = slice(first * items, (last + 1) * items)
        rows[..., some, :] = rows[..., some, :] @ transposed


def _integral(at_month_ends: Array, v: Array, delay: int) -> Array:
    """Discount, and integrate over each month. Nothing falls due after the last year."""
    years = at_month_ends.shape[2]
    factors = v[:, None] ** ((_MONTH_ENDS + delay) / MONTHS) / (2 * MONTHS)
    values = at_month_ends * factors[:, None, None, :, None]
    in_term = (np.arange(years * MONTHS) + delay < years * MONTHS).reshape(years, MONTHS, 1)
    return np.asarray((values[..., :-1, :] + values[..., 1:, :]) * in_term)
