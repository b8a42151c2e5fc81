"""The distribution of a total over one life, worked out exactly, with no simulation."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array, Integers

GRID_POINTS = 8192
_NEGLIGIBLE = 1e-14
_ROUNDING = 1e-12

LineYear = tuple[Integers, Integers, Array, Array]
"""For each run of people with one history: last year's run, the state, and the chances of being
in the run and dying, and of being in it and surviving."""


@dataclass(frozen=True)
class Distribution:
    """Rising amounts, and the chance of each."""

    amounts: Array
    chances: Array

    @staticmethod
    def of(amounts: Array, chances: Array) -> "Distribution":
        order = np.argsort(amounts, axis=None)
        return Distribution(amounts.ravel()[order], chances.ravel()[order])

    @property
    def mean(self) -> float:
        return float(self.amounts @ self.chances)

    def quantiles(self, levels: Array) -> Array:
        """The least amount that this share of lives do not pass."""
        at = np.searchsorted(np.cumsum(self.chances), levels - 1e-12)
        return self.amounts[np.minimum(at, len(self.amounts) - 1)]

    def passing(self, amounts: Array) -> Array:
        """The chance of a total above each amount."""
        from_here = np.append(np.cumsum(self.chances[::-1])[::-1], 0)
        above = np.searchsorted(self.amounts, amounts * (1 + _ROUNDING), side="right")
        return np.asarray(np.minimum(from_here[above], 1))

    def tail_mean(self, share: float) -> float:
        """The mean of the costliest `share` of lives."""
        taken = np.diff(np.minimum(np.cumsum(self.chances[::-1]), share), prepend=0)
        return float(self.amounts[::-1] @ taken / share)


def from_transitions(start: Array, matrices: Array, charges: Array, moment: float) -> Distribution:
    """Carry the joint distribution of state and total so far forward on a grid of totals.

    start is [state], matrices [year, from, to] and charges [year, state]. A year's charge falls
    on the state at its start with weight 1 - moment, and on that at its end with weight moment.
    A charge between two grid points is split between them, which keeps the mean exact.
    """
    at_birthday = np.zeros((len(charges) + 1, len(start)))
    at_birthday[:-1] += (1 - moment) * charges
    at_birthday[1:] += moment * charges
    width = _grid_width(start, matrices, at_birthday)
    if width == 0:
        return Distribution(np.zeros(1), np.ones(1))
    points = at_birthday / width
    if (common := _common_unit(at_birthday)) > width / 4:
        # Round charges pile lives up on round totals, which splitting would blur.
        width, points = common, np.rint(at_birthday / common)
    whole, part = np.divmod(points, 1)
    shifts = whole.astype(int)
    ended = np.zeros(int(shifts.max(axis=1).sum()) + len(shifts) + 2)
    dying = np.maximum(1 - matrices.sum(axis=-1), 0)
    alive = start[:, None]
    for year in range(len(shifts)):
        used = alive.shape[1]
        charged = np.zeros((len(start), used + shifts[year].max() + 1))
        for state, (shift, upper) in enumerate(zip(shifts[year].tolist(), part[year], strict=True)):
            np.multiply(alive[state], 1 - upper, out=charged[state, shift : shift + used])
            if upper:
                charged[state, shift + 1 : shift + 1 + used] += upper * alive[state]
        if year == len(matrices):
            ended[: charged.shape[1]] += charged.sum(axis=0)
            break
        ended[: charged.shape[1]] += dying[year] @ charged
        alive = matrices[year].T @ charged
        if year % 8 == 7:
            reached = np.flatnonzero(alive.max(axis=0) > _NEGLIGIBLE)
            alive = alive[:, : reached[-1] + 1 if len(reached) else 1]
    # A charge below the grid's width leaves some lives at its first point, though they did pay.
    free = min(_chance_of_nothing(start, matrices, at_birthday), ended[0])
    amounts = np.concatenate([[0, width * _ROUNDING], width * np.arange(1, len(ended))])
    return Distribution(amounts, np.concatenate([[free, ended[0] - free], ended[1:]]))


def _common_unit(charges: Array) -> float:
    """The largest amount of which every charge is a multiple, or 0 if none is worth having."""
    thousandths = np.rint(charges * 1000)
    is_round = np.allclose(charges * 1000, thousandths, rtol=_ROUNDING, atol=0)
    if not is_round or thousandths.max() > 1e15:
        return 0.0
    return float(np.gcd.reduce(thousandths.astype(np.int64).ravel())) / 1000


def _chance_of_nothing(start: Array, matrices: Array, charges: Array) -> float:
    is_free = charges == 0
    alive, chance = start * is_free[0], 0.0
    for matrix, free in zip(matrices, is_free[1:], strict=True):
        survivors = alive @ matrix
        chance += max(alive.sum() - survivors.sum(), 0)
        alive = survivors * free
    return float(chance + alive.sum())


def _grid_width(start: Array, matrices: Array, charges: Array) -> float:
    """Fine enough for the lives that matter: all but the longest-lived one in ten thousand."""
    alive, years = start, 1
    while years <= len(matrices) and alive.sum() > 1e-4:
        alive, years = alive @ matrices[years - 1], years + 1
    most = charges.max(axis=1)
    return max(float(most[:years].sum()), float(most.sum()) / 16) / GRID_POINTS


def from_prevalence(qx: Array, mix: Array, charges: Array, order: str) -> list[Distribution]:
    """Line people up, mildest first; charge each a whole year of their place's state; remove qx.

    qx is [year], mix [year, state] and charges [year, state, payer]; the result is by payer.
    Nobody outlives the last year.
    """
    follow = _frailest_die if order == "frailest" else _any_die
    totals, chances = follow(np.append(qx[:-1], 1.0), _block_ends(mix), charges)
    return [Distribution.of(totals[..., payer], chances) for payer in range(charges.shape[-1])]


def _any_die(qx: Array, ends: Array, charges: Array) -> tuple[Array, Array]:
    """Everyone keeps their relative place in the line, so place and age at death fix the total."""
    edges = np.unique(np.append(ends, 0))
    states = (ends[:, None, :-1] < _middles(edges)[:, None]).sum(axis=-1)
    totals = np.cumsum(charges[np.arange(len(qx))[:, None], states], axis=0)
    deaths = np.append(1, np.cumprod(1 - qx[:-1])) * qx
    return totals, np.outer(deaths, np.diff(edges))


def _frailest_die(qx: Array, ends: Array, charges: Array) -> tuple[Array, Array]:
    totals = np.zeros((1, charges.shape[-1]))
    dead_totals, dead_chances = [], []
    for (origin, state, dying, _), charge in zip(_frailest_years(qx, ends), charges, strict=False):
        totals = totals[origin] + charge[state]
        dead_totals.append(totals[dying > 0])
        dead_chances.append(dying[dying > 0])
    return np.concatenate(dead_totals), np.concatenate(dead_chances)


def line_years(qx: Array, mix: Array, order: str) -> Iterator[LineYear]:
    """The line of `from_prevalence` a year at a time, for totals that depend on history."""
    ends = _block_ends(mix)
    return _frailest_years(qx, ends) if order == "frailest" else _random_years(qx, ends)


def _random_years(qx: Array, ends: Array) -> Iterator[LineYear]:
    edges = np.unique(np.append(ends, 0))
    runs, middles = np.diff(edges), _middles(edges)
    origin = np.zeros(len(runs), dtype=np.int64)
    for q, block_ends in zip(qx, ends, strict=True):
        yield origin, np.searchsorted(block_ends[:-1], middles), runs * q, runs * (1 - q)
        origin, runs = np.arange(len(runs)), runs * (1 - q)


def _frailest_years(qx: Array, ends: Array) -> Iterator[LineYear]:
    """The end of each state's block dies."""
    runs, survivors = np.ones(1), np.zeros(1, dtype=np.int64)
    for q, block_ends in zip(qx, ends, strict=True):
        alive = runs.sum()
        if alive <= 0:
            break
        run_ends = np.cumsum(runs) / alive
        dying_from = block_ends - q * np.diff(block_ends, prepend=0)
        edges = np.unique(np.concatenate([[0], run_ends[:-1], block_ends, dying_from]))
        middles = _middles(edges)
        state = np.searchsorted(block_ends[:-1], middles)
        origin = survivors[np.searchsorted(run_ends[:-1], middles)]
        runs, dies = alive * np.diff(edges), middles >= dying_from[state]
        yield origin, state, runs * dies, runs * ~dies
        runs, survivors = runs[~dies], np.flatnonzero(~dies)


def _block_ends(mix: Array) -> Array:
    return np.asarray(np.cumsum(mix, axis=-1) / mix.sum(axis=-1, keepdims=True))


def _middles(edges: Array) -> Array:
    return (edges[:-1] + edges[1:]) / 2
