"""Chaining matrices over ages: forwards for who is where, backwards for lifetime totals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.mortality import AgeSpan
from ltc_engine.notes import InputError, Place

MOMENT_OF_YEAR = {"start": 0.0, "mid_year": 0.5, "end": 1.0, "exact": 0.5}
"""When in a year of age people are counted, for each `time_counting`."""


@dataclass(frozen=True)
class Chain:
    """matrices is [draw, year, sex, age, from, to], each over `step` years.

    Steps begin at `anchor` and every `step` years after it; across one, occupancy runs in a
    straight line. `exact_time`, on the same axes, is the time spent in each state within a year;
    where it is None, people are counted at `moment`.
    """

    span: AgeSpan
    matrices: Array
    moment: float
    exact_time: Array | None = None
    step: int = 1
    anchor: int = 0

    def time_in_year(self) -> Array:
        """The years credited to each state, by the state at the start. For yearly steps only."""
        assert self.step == 1
        return self._time(slice(None), 0)

    def forward(self, start: Array) -> Array:
        """[..., row, state] at the first age -> [..., every age and one more, row, state]."""
        leading = np.broadcast_shapes(start.shape[:-2], self.matrices.shape[:-3])
        count, at = len(self.span.ages), 0
        alive = np.empty((*leading, count + 1, *start.shape[-2:]))
        alive[..., 0, :, :] = start
        while at < count:
            length = self._years_to_next_step(at, count)
            for year in range(1, length + 1):
                alive[..., at + year, :, :] = alive[..., at, :, :] @ self._after(at, year)
            at += length
        return alive

    def totals(self, amounts: Array, v: Array) -> Array:
        """The expected sum, from each age and state on, of v^years x time x amount.

        amounts is [draw, year, sex, age, state, item] and v is [draw]; the result is
        [draw, sex, age, starting state, item]. If there are several years, people move through
        them as they age.
        """
        count, factor = len(self.span.ages), v.reshape(-1, 1, 1, 1, 1)
        amounts = np.broadcast_to(amounts, (*amounts.shape[:3], count, *amounts.shape[4:]))
        leading = np.broadcast_shapes(amounts.shape[:3], self.matrices.shape[:3], (len(v), 1, 1))
        # Ages lead here, so that each step works on one block of memory.
        total = np.zeros((count + 1, *leading, *amounts.shape[4:]))

        def earned(at: int, length: int) -> Array:
            gained = self._time(at, 0) @ amounts[:, :, :, at]
            for year in range(1, length):
                then = _later(amounts[:, :, :, at + year], year)
                gained = gained + factor**year * (self._time(at, year) @ then)
            return gained

        stop = count - self.span.extends
        if self.span.extends:
            total[stop] = self.time_from_last_age(v) @ amounts[:, :, :, stop]
        for at in reversed(range(stop)):
            length = self._years_to_next_step(at, stop)
            onward = self._after(at, length) @ _later(total[at + length], length)
            total[at] = earned(at, length) + factor**length * onward
        return np.moveaxis(total[:count, :, 0], 0, 2)

    def time_from_last_age(self, v: Array) -> Array:
        """[draw, year, sex, from, to]: the sum of v^years x time, as the last age repeats."""
        self.check_mortal(v)
        factor = v.reshape(-1, 1, 1, 1, 1)
        in_step = np.sum([factor**year * self._time(-1, year) for year in range(self.step)], 0)
        repeating = factor**self.step * self.matrices[:, :, :, -1]
        return np.asarray(np.linalg.solve(self._identity - repeating, in_step))

    def check_mortal(self, v: Array) -> None:
        """The last age's rates can be extended only if what they add up to is finite."""
        if not self.span.extends:
            return
        lasting = np.abs(np.linalg.eigvals(self.matrices[:, :, :, -1])).max(axis=(1, 2, 3))
        for factor, cause in ((1, "some people never die"), (v, "costs outgrow deaths")):
            if (lasting * factor**self.step > 1 - 1e-9).any():
                raise InputError(
                    f"At the rates of age {self.span.ages[-1]} {cause}, so those rates cannot be "
                    "extended. Change them, or set Last age to stop.",
                    Place(setting="last_age"),
                )

    @cached_property
    def _identity(self) -> Array:
        return np.eye(self.matrices.shape[-1])

    def _years_to_next_step(self, at: int, limit: int) -> int:
        return min(self.step - (self.span.ages[at] - self.anchor) % self.step, limit - at)

    def _after(self, at: int | slice, years: float) -> Array:
        """Where people are, this long after the age at `at`."""
        matrix, share = self.matrices[..., at, :, :], years / self.step
        return matrix if share == 1 else (1 - share) * self._identity + share * matrix

    def _time(self, at: int | slice, year: int) -> Array:
        if self.exact_time is not None:
            return self.exact_time[..., at, :, :]
        return self._after(at, year + self.moment)


def with_dead(living: Array, whole: float = 1.0) -> Array:
    """[..., state] with one more state, dead, which takes the rest of `whole`."""
    dead = np.maximum(whole - np.einsum("...s->...", living), 0)
    return np.concatenate([living, dead[..., None]], axis=-1)


def _later(values: Array, years: int) -> Array:
    """[draw, year, ...] moved on by some years; the last year holds."""
    count = values.shape[1]
    return values if count == 1 else values[:, np.minimum(np.arange(count) + years, count - 1)]
