"""Seeded lives on the monthly chain, and what each of them costs each payer.

A life is followed from move to move, not month by month. Moves fall at mid-month, so the state at
a month end holds for half a month either side: the trapezium rule of the premiums.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ltc_engine.assumptions.arrays import Array, Integers, Mask
from ltc_engine.transitions.monthly import MONTHS

_SEED = 1
_CERTAIN = 50.0
"""A month's hazard that nobody outlasts."""
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19)


@dataclass(frozen=True)
class Stays:
    """One stay of each of some lives: month ends `first` to `stop` - 1 are spent in `state`.

    spell_start: the first month end of the unbroken time in covered states, if this is one.
    """

    who: Integers
    state: Integers
    first: Integers
    stop: Integers
    spell_start: Integers


class Accrual:
    """A yearly amount [year, state], times factor^t, totalled between any two month ends."""

    def __init__(self, amounts: Array, factor: float) -> None:
        halves = np.repeat(amounts.T, MONTHS, axis=1) / (2 * MONTHS)
        at_ends = np.pad(halves, ((0, 0), (1, 0))) + np.pad(halves, ((0, 0), (0, 1)))
        self._ends = at_ends.shape[1]
        self._terms = at_ends * factor ** (np.arange(self._ends) / MONTHS)
        self._running = np.pad(self._terms.cumsum(axis=1), ((0, 0), (1, 0)))

    def between(self, state: Integers, first: Integers, stop: Integers) -> Array:
        return np.asarray(self._running[state, stop] - self._running[state, first])

    def until(self, other: "Accrual", amount: Array, state: Integers, first: Integers) -> Array:
        """The total from `first` to the moment at which `other` has run up `amount`."""
        total = np.empty(len(state))
        for each in np.unique(state):
            own, others, at = self._running[each], other._running[each], state == each
            total[at] = np.interp(others[first[at]] + amount[at], others, own) - own[first[at]]
        return np.where(amount > 0, total, 0)


def simulate(moving: Array, covered: Mask, lives: int) -> list[Stays]:
    """Every life's first stay, then the second stays, and so on. moving is [year, from, to]."""
    size, ends = moving.shape[-1], len(moving) * MONTHS + 1
    staying = np.diagonal(moving, axis1=1, axis2=2)
    hazard = np.repeat(-np.log(np.clip(staying.T, np.exp(-_CERTAIN), 1)), MONTHS, axis=1)
    # One rising table holds every state's cumulative hazard, each closed by the last month end.
    hazard = np.append(0, np.pad(hazard, ((0, 0), (0, 1)), constant_values=_CERTAIN).cumsum())
    onward = (moving * (1 - np.eye(size))).cumsum(axis=-1)
    onward /= np.maximum(1 - staying, 1e-300)[..., None]
    who, stays = np.arange(lives), list[Stays]()
    state = first = spell_start = np.zeros(lives, dtype=np.int64)
    while len(who):
        when, where = _uniforms(len(stays), lives)[:, who]
        reached = hazard[state * ends + first] - np.log1p(-when)
        stop = np.searchsorted(hazard, reached, side="right") - state * ends
        stays.append(Stays(who, state, first, stop, spell_start))
        year = np.minimum((stop - 1) // MONTHS, len(moving) - 1)
        after = (onward[year, state] <= where[:, None]).sum(axis=-1)
        spell_start = np.where(covered[state], spell_start, stop)
        alive = (after < size) & (stop < ends)
        who, state, first, spell_start = (a[alive] for a in (who, after, stop, spell_start))
    return stays


def on_claim(stays: Stays, waiting: int, exhausted: int | None) -> tuple[Integers, Integers]:
    """The month ends of each stay, first and stop, that fall in its spell's benefit period."""
    first = np.clip(stays.spell_start + waiting, stays.first, stays.stop)
    if exhausted is None:
        return first, stays.stop
    return first, np.clip(stays.spell_start + exhausted, first, stays.stop)


@lru_cache(maxsize=32)
def _uniforms(move: int, lives: int) -> Array:
    """[2, life], the same in every scenario and draw.

    The first moves matter most, and take evenly spread multiples of irrational numbers.
    """
    generator = np.random.default_rng([_SEED, move])
    primes = _PRIMES[2 * move : 2 * move + 2]
    if not primes:
        return generator.random((2, lives))
    return np.asarray((np.outer(np.sqrt(primes), np.arange(lives)) + generator.random((2, 1))) % 1)
