"""Random numbers that depend only on the seed, the draw's number and what is drawn."""

import hashlib
import json
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ltc_engine.assumptions.arrays import Array, Integers

Streams = NDArray[np.uint64]
_SCORES = np.linspace(-8.5, 8.5, 137)


def streams(seed: int, subjects: Iterable[object]) -> Streams:
    """[subject]: where each one's sequence starts."""
    digests = (hashlib.sha256(json.dumps([seed, each]).encode()).digest() for each in subjects)
    return np.array([int.from_bytes(digest[:8], "big") for digest in digests], dtype=np.uint64)


def uniforms(starts: Streams, numbers: Integers) -> Array:
    """[draw, subject], strictly between 0 and 1.

    This is SplitMix64 (Steele, Lea and Flood, 2014). Unlike numpy's generators, it gives any term
    of thousands of sequences in one array operation.
    """
    z = starts + numbers.astype(np.uint64)[:, None] * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z = z ^ (z >> np.uint64(31))
    return np.asarray(((z >> np.uint64(12)) + 0.5) / 2.0**52)


class GammaQuantiles:
    """Gamma variates by inversion, so that a scenario with a slightly other shape draws alike.

    From shape 1 up, a gamma's cube root is nearly straight in the normal score. Reading it off a
    table is several times faster than inverting, and within 0.002 standard deviations.
    """

    def __init__(self, shapes: Array) -> None:
        from scipy.special import gammainccinv, gammaincinv, ndtr

        self._shapes, self._is_small = shapes, (shapes > 0) & (shapes < 1)
        distinct, which = np.unique(np.maximum(shapes, 1), return_inverse=True)
        lower = gammaincinv(distinct[:, None], ndtr(_SCORES[_SCORES < 0]))
        upper = gammainccinv(distinct[:, None], ndtr(-_SCORES[_SCORES >= 0]))
        self._roots = np.cbrt(np.hstack([lower, upper])).ravel()
        self._rows = which * len(_SCORES)

    def at(self, u: Array) -> Array:
        """[draw, shape]. A shape of 0 gives 0."""
        from scipy.special import gammaincinv, ndtri

        position = (ndtri(u) - _SCORES[0]) / (_SCORES[1] - _SCORES[0])
        below = position.astype(np.int64)
        low, high = self._roots[self._rows + below], self._roots[self._rows + below + 1]
        root = low + (high - low) * (position - below)
        gammas: Array = root * root * root * (self._shapes > 0)
        gammas[:, self._is_small] = gammaincinv(self._shapes[self._is_small], u[:, self._is_small])
        return gammas
