"""v exp(A) u and its derivative in A, for many small generators at once.

A is [from, to, interval], and v and u are [state, interval]. Intervals lie along the last axis,
so that each operation runs over long rows of memory.
"""

import math

import numpy as np

from ltc_engine.assumptions.arrays import Array
from ltc_engine.transitions.exponential import exponential_and_integral

_TAIL = 1e-10
_MOST_EXITS = 30.0
"""Past this many expected exits, squaring is quicker than the series."""


class Step:
    """Uniformisation: exp(A) = exp(-c) Σ B^k / k!, where B = A + cI has no negative entry.

    `end` is v exp(A). `jumps` is the most moves that a chance of interest needs.
    """

    def __init__(self, moves: Array, v: Array, jumps: int) -> None:
        """`moves` is A with an empty diagonal, and is overwritten."""
        states = np.arange(len(moves))
        leaving = moves.sum(axis=1)
        c = leaving.max(axis=0)
        self._fast = fast = np.flatnonzero(c > _MOST_EXITS)
        if len(fast):
            moves[states, states] = -leaving
            self._generators, self._v = moves[..., fast].transpose(2, 0, 1), v[:, fast].T
            moves[..., fast] = leaving[:, fast] = c[fast] = 0
        moves[states, states] = c - leaving
        self._b, self._scale = moves, np.exp(-c)
        self._powers = powers = np.empty((_terms(c.max()) + jumps, *v.shape))
        powers[0] = v
        for k in range(1, len(powers)):
            np.einsum("in,ijn->jn", powers[k - 1], moves, out=powers[k])
        self._factors = 1 / np.cumprod(np.maximum(np.arange(len(powers)), 1.0))
        self.end: Array = np.einsum("k,kin->in", self._factors, powers) * self._scale
        if len(fast):
            self._chances = exponential_and_integral(self._generators)[0]
            self.end[:, fast] = np.einsum("ni,nij->jn", self._v, self._chances)

    def backward(self, u: Array) -> tuple[Array, Array]:
        """exp(A) u, and the derivative of v exp(A) u in each entry of A."""
        # Horner's rule: tails[k] = Σ over j >= k of B^(j-k) u exp(-c) / j!
        tails = self._factors[:, None, None] * (u * self._scale)
        for k in range(len(tails) - 1, 0, -1):
            tails[k - 1] += np.einsum("ijn,jn->in", self._b, tails[k])
        start, slopes = tails[0], np.einsum("kin,kjn->ijn", self._powers[:-1], tails[1:])
        if len(fast := self._fast):
            start[:, fast] = np.einsum("nij,jn->in", self._chances, u[:, fast])
            slopes[..., fast] = self._fast_slopes(u[:, fast].T).transpose(1, 2, 0)
        return start, slopes

    def _fast_slopes(self, u: Array) -> Array:
        """The upper right of exp [[A', v u'], [0, A']] (Van Loan), as [interval, from, to]."""
        size = u.shape[1]
        scale = np.maximum(u.max(axis=1), 1e-300)[:, None, None]
        blocks = np.zeros((len(u), 2 * size, 2 * size))
        blocks[:, :size, :size] = blocks[:, size:, size:] = self._generators.transpose(0, 2, 1)
        blocks[:, :size, size:] = self._v[:, :, None] * u[:, None, :] / scale
        slopes: Array = exponential_and_integral(blocks)[0][:, :size, size:] * scale
        return slopes


def _terms(mean: float) -> int:
    """How many terms of a Poisson distribution leave out a negligible tail."""
    count, chance = 1, math.exp(-mean)
    while count <= mean or chance > _TAIL:
        chance *= mean / count
        count += 1
    return count
