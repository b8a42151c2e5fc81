"""The distribution of a total over one life, worked out exactly, with no simulation."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ltc_engine.assumptions.arrays import Array, Integers
from ltc_engine.transitions.chain import with_dead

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

    @cached_property
    def _from_here(self) -> Array:
        """The chance of each amount or more, and then 0."""
        return np.append(np.cumsum(self.chances[::-1])[::-1], 0)

    def quantiles(self, levels: Array) -> Array:
        """The least amount that this share of lives do not pass."""
        at = np.searchsorted(np.cumsum(self.chances), levels - 1e-12)
        return self.amounts[np.minimum(at, len(self.amounts) - 1)]

    def passing(self, amounts: Array) -> Array:
        """The chance of a total above each amount."""
        above = np.searchsorted(self.amounts, amounts * (1 + _ROUNDING), side="right")
        return np.asarray(np.minimum(self._from_here[above], 1))

    def tail_mean(self, share: float) -> float:
        """The mean of the costliest `share` of lives."""
        within = np.minimum(self._from_here, share)
        return float(self.amounts @ (within[:-1] - within[1:]) / share)


def from_transitions(start: Array, matrices: Array, charges: Array, moment: float) -> Distribution:
    """Carry the joint distribution of state and total so far forward on a grid of totals.

    start is [state], matrices [year, from, to] and charges [year, state]. A year's charge falls
    on the state at its start with weight 1 - moment, and on that at its end with weight moment.
    A charge between two grid points is split between them, which keeps the mean exact.
    """
    if not charges.any():
        return Distribution(np.zeros(1), np.ones(1))
    at_birthday = np.zeros((len(charges) + 1, len(start)))
    at_birthday[:-1] += (1 - moment) * charges
    at_birthday[1:] += moment * charges
    width = _grid_width(start, matrices, at_birthday)
    points = at_birthday / width
    if (common := _common_unit(at_birthday)) > width / 4:
        # Round charges pile lives up on round totals, which splitting would blur.
        width, points = common, np.rint(at_birthday / common)
    whole, part = np.divmod(points, 1)
    shifts = whole.astype(int)
    ended = np.zeros(int(shifts.max(axis=1).sum()) + len(shifts) + 2)
    # [year, to, from], where `to` ends with dead. Any who outlast the years end there.
    moves = with_dead(np.concatenate([matrices, 0 * matrices[:1]])).swapaxes(1, 2)
    alive = start[:, None]
    for year, (steps, uppers) in enumerate(zip(shifts.tolist(), part.tolist(), strict=True)):
        used = alive.shape[1]
        charged = np.zeros((len(start), used + max(steps) + 1))
        for before, after, shift, upper in zip(alive, charged, steps, uppers, strict=True):
            if upper:
                after[shift : shift + used + 1] = np.correlate(before, (upper, 1 - upper), "full")
            else:
                after[shift : shift + used] = before
        moved = moves[year] @ charged
        ended[: moved.shape[1]] += moved[-1]
        alive = moved[:-1]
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
    # Backwards: the chance of paying nothing more, by the state at each birthday.
    chance = is_free[-1] * 1.0
    dying = np.maximum(1 - matrices.sum(axis=-1), 0)
    for matrix, dies, free in zip(matrices[::-1], dying[::-1], is_free[-2::-1], strict=True):
        chance = free * (dies + matrix @ chance)
    return float(start @ chance)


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
    states = (ends.T[:-1, :, None] < _middles(edges)).sum(axis=0)
    places = states + charges.shape[1] * np.arange(len(qx))[:, None]
    totals = np.cumsum(charges.reshape(-1, charges.shape[-1]).take(places, axis=0), axis=0)
    deaths = np.append(1, np.cumprod(1 - qx[:-1])) * qx
    return totals, np.outer(deaths, np.diff(edges))


def _frailest_die(qx: Array, ends: Array, charges: Array) -> tuple[Array, Array]:
    totals = np.zeros((1, charges.shape[-1]))
    every_total, every_chance = [], []
    for (origin, state, dying, _), charge in zip(_frailest_years(qx, ends), charges, strict=False):
        totals = totals.take(origin, axis=0) + charge.take(state, axis=0)
        every_total.append(totals)
        every_chance.append(dying)
    chances = np.concatenate(every_chance)
    dead = np.flatnonzero(chances > 0)
    return np.concatenate(every_total).take(dead, axis=0), chances[dead]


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
    dying_froms = ends - qx[:, None] * np.diff(ends, prepend=0)
    cuts = np.hstack([np.zeros((len(qx), 1)), ends, dying_froms])
    for block_ends, dying_from, cut in zip(ends, dying_froms, cuts, strict=True):
        alive = runs.sum()
        if alive <= 0:
            break
        run_ends = runs.cumsum()[:-1] / alive
        edges = np.concatenate([run_ends, cut])
        edges.sort()
        lengths = edges[1:] - edges[:-1]
        is_run = lengths > 0
        runs, middles = alive * lengths[is_run], _middles(edges)[is_run]
        state = block_ends[:-1].searchsorted(middles)
        origin = survivors[run_ends.searchsorted(middles)]
        lives = middles < dying_from[state]
        living = runs * lives
        yield origin, state, runs - living, living
        (survivors,) = lives.nonzero()
        runs = runs[survivors]


def _block_ends(mix: Array) -> Array:
    return np.asarray(np.cumsum(mix, axis=-1) / mix.sum(axis=-1, keepdims=True))


def _middles(edges: Array) -> Array:
    return (edges[:-1] + edges[1:]) / 2
