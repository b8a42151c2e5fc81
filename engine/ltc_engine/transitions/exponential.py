"""The exponential of many small matrices at once. scipy's takes them one by one."""

import numpy as np

from ltc_engine.assumptions.arrays import Array

_LARGEST_NORM = 0.25
_TERMS = 11


def exponential_and_integral(generators: Array) -> tuple[Array, Array]:
    """exp(Q), and the integral of exp(Qt) for t from 0 to 1, over the last two axes.

    The year is halved until a short series is exact to rounding, and then doubled back.
    """
    norms = np.abs(generators).sum(axis=-1).max(axis=-1)
    halvings = np.ceil(np.log2(np.maximum(norms / _LARGEST_NORM, 1))).astype(int)
    small, identity = generators / 2.0 ** halvings[..., None, None], np.eye(generators.shape[-1])
    mean = identity + small / (_TERMS + 1)
    for term in range(_TERMS, 1, -1):
        mean = identity + small @ mean / term
    power = identity + small @ mean
    for done in range(halvings.max()):
        at = halvings > done
        half, half_mean = power[at], mean[at]
        power[at], mean[at] = half @ half, (half_mean + half @ half_mean) / 2
    return np.maximum(power, 0), np.maximum(mean, 0)
