"""Σ weight × log P(t)[from, to], with its slope and curvature.

The parameters are [move, term]: a move's log rate is its row times the design.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array, Integers
from ltc_engine.estimation.intensities.intervals import Intervals
from ltc_engine.estimation.intensities.model import PanelModel
from ltc_engine.estimation.intensities.series import Step

AGE = 1
"""The row of the design that advances."""
MOST_MOVES = 1e4
"""Rate × time is held at this. Records cannot tell it from a move that is instant."""
_SMALLEST_CHANCE = 1e-280
_NUDGE = 2e-6
_BATCH_CELLS = 40_000


@dataclass(frozen=True, eq=False)
class Point:
    """`outer` is Σ weight × score score'. `bend` [move, term, term] is what the log link adds."""

    parameters: Array
    loglik: float
    slope: Array
    outer: Array
    bend: Array
    has_underflow: bool


@dataclass(frozen=True, eq=False)
class _Batch:
    """Intervals that are cut into the same number of steps, few enough to stay in the cache."""

    at: Integers
    steps: int
    design: Array
    length: Array
    weight: Array
    start: Array
    end: Array


class Likelihood:
    """Weights are scaled to a mean of 1. `pulse` is called often, and may raise to cancel."""

    def __init__(self, data: Intervals, model: PanelModel, pulse: Callable[[], None]) -> None:
        self.data, self._pulse, self._is_exact = data, pulse, model.exact_death
        self._size = len(model.names)
        self._from, self._to = np.array(model.moves).T
        self._fatal = np.flatnonzero(self._to == self._size - 1)
        self._batches = list(self._batched(data.length))

    @property
    def passes_for_information(self) -> int:
        return len(self._from) * (2 if self.data.ageing else 1)

    def regroup(self, parameters: Array) -> None:
        """Put intervals of like rates together, since a batch's highest sets its series' length."""
        self._batches = list(self._batched(self.exposures(parameters).sum(axis=0)))

    def exposures(self, parameters: Array) -> Array:
        """Rate × time at the start of each interval, as [move, interval]."""
        return _rates(parameters, self.data.design) * self.data.length

    def at(self, parameters: Array) -> Point:
        count, terms = parameters.size, parameters.shape[1]
        loglik, slope, outer = 0.0, np.zeros(count), np.zeros((count, count))
        bend, has_underflow = np.zeros((count, terms)), False
        for batch in self._batches:
            chances, scores = self._scores(parameters, batch)
            weighted = scores * batch.weight
            loglik += float((np.log(chances) * batch.weight).sum())
            slope += weighted.sum(axis=1)
            outer += _products(weighted, scores)
            bend -= _products(weighted, batch.design)
            has_underflow |= bool(chances.min() <= _SMALLEST_CHANCE)
        return Point(
            parameters, loglik, slope, outer, bend.reshape(-1, terms, terms), has_underflow
        )

    def information(self, parameters: Array) -> Array:
        """Minus the second derivatives, by differences of the exact scores.

        A term that is constant over an interval acts on it as the level does, so one nudge of
        a move's level gives the columns of all such terms.
        """
        found = np.zeros((parameters.size, *parameters.shape))
        for batch in self._batches:
            scores = self._scores(parameters, batch)[1]
            for move in range(len(parameters)):
                change = self._scores(_nudged(parameters, move, 0), batch)[1] - scores
                columns = _products(change, batch.design * batch.weight)
                if self.data.ageing:
                    change = self._scores(_nudged(parameters, move, AGE), batch)[1] - scores
                    columns[:, AGE] = (change * batch.weight).sum(axis=1)
                found[:, move] -= columns / _NUDGE
        square = found.reshape(parameters.size, -1)
        return (square + square.T) / 2

    def outer_by_person(self, parameters: Array) -> Array:
        """The middle of the sandwich: Σ over persons of their weighted score's outer product."""
        totals = np.zeros((self.data.person.max() + 1, parameters.size))
        for batch in self._batches:
            weighted = self._scores(parameters, batch)[1] * batch.weight
            np.add.at(totals, self.data.person[batch.at], weighted.T)
        return totals.T @ totals

    def end_chances(self, parameters: Array) -> Array:
        """[state, interval]."""
        chances = np.empty((self._size, len(self.data.length)))
        for batch in self._batches:
            chances[:, batch.at] = self._forward(parameters, batch)[-1][0].end
        return chances

    def _forward(self, parameters: Array, batch: _Batch) -> list[tuple[Step, Array, Array]]:
        """Each step, with its rate × time [move, interval] and the age gained by its middle."""
        self._pulse()
        width, v, steps = batch.length / batch.steps, batch.start, []
        for count in range(batch.steps):
            gained = (count + 0.5) * width * self.data.ageing
            amounts = _rates(parameters, self._aged(batch, gained)) * width
            moves = np.zeros((self._size, self._size, len(width)))
            moves[self._from, self._to] = np.minimum(amounts, MOST_MOVES)
            step = Step(moves, v, self.data.jumps)
            amounts[amounts > MOST_MOVES] = 0
            steps.append((step, amounts, gained))
            v = step.end
        return steps

    def _scores(self, parameters: Array, batch: _Batch) -> tuple[Array, Array]:
        """Each interval's chance, and the slope of its logarithm as [parameter, interval]."""
        steps = self._forward(parameters, batch)
        v, u = steps[-1][0].end, batch.end
        level = np.zeros((len(parameters), len(batch.at)))
        by_age = np.zeros_like(level)
        if self._is_exact:
            # A death at a known time counts Σ over living k of P(t)[from, k] q[k, dead].
            gained, last = batch.length * self.data.ageing, self._from[self._fatal]
            dying = _rates(parameters[self._fatal], self._aged(batch, gained)) * u[-1]
            u = u.copy()
            u[-1] = 0
            u[last] += dying
            level[self._fatal] = v[last] * dying
            by_age = level * gained
        chances = np.maximum((v * u).sum(axis=0), _SMALLEST_CHANCE)
        for step, amounts, gained in reversed(steps):
            u, slopes = step.backward(u)
            part = amounts * (slopes[self._from, self._to] - slopes[self._from, self._from])
            level += part
            if self.data.ageing:
                by_age += part * gained
        scores = (level / chances)[:, None] * batch.design
        if self.data.ageing:
            scores[:, AGE] += by_age / chances
        return chances, scores.reshape(parameters.size, -1)

    def _aged(self, batch: _Batch, gained: Array) -> Array:
        if not self.data.ageing:
            return batch.design
        design = batch.design.copy()
        design[AGE] += gained
        return design

    def _batched(self, rank: Array) -> Iterator[_Batch]:
        data, identity = self.data, np.eye(self._size)
        years = data.length * data.unit_years * bool(data.ageing)
        steps = np.maximum(np.ceil(years - 1e-9), 1).astype(int)
        order, weight = np.argsort(rank), data.weight / data.weight.mean()
        most = max(_BATCH_CELLS // self._size**2, 500)
        for count in np.unique(steps):
            alike = order[steps[order] == count]
            for at in np.array_split(alike, -(-len(alike) // most)):
                yield _Batch(
                    at,
                    int(count),
                    data.design.take(at, axis=1),
                    data.length[at],
                    weight[at],
                    identity.take(data.start[at], axis=1),
                    identity.take(data.end[at], axis=1),
                )


def _rates(parameters: Array, design: Array) -> Array:
    rates: Array = np.exp(np.clip(np.einsum("mt,tn->mn", parameters, design), -100, 100))
    return rates


def _nudged(parameters: Array, move: int, term: int) -> Array:
    nudged = parameters.copy()
    nudged[move, term] += _NUDGE
    return nudged


def _products(left: Array, right: Array) -> Array:
    """left right', in slices too small for BLAS to wake its threads, whose spinning is costly."""
    width = max(200_000 // (len(left) * len(right)), 128)
    slices = (slice(at, at + width) for at in range(0, left.shape[1], width))
    return np.asarray(sum(left[:, part] @ right[:, part].T for part in slices))
