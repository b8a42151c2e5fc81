"""The one-year matrix whose power is an observed matrix of several years."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ltc_engine.assumptions.arrays import Array, Mask
from ltc_engine.transitions.root_fitting import closest, made_valid, squares

CLIPPED_ABOVE = -0.001
_NOISE = 1e-10
_FIGURES_AT_ONCE = 1_000_000
"""A fit holds about states^4 figures for each matrix."""


@dataclass(frozen=True)
class Roots:
    """matrices is [..., from, to] and the others are [...].

    errors: the largest gap between a root's power and the observed matrix.
    """

    matrices: Array
    errors: Array
    is_clipped: Mask
    is_fitted: Mask


def valid_roots(observed: Array, steps: int) -> Roots:
    """observed is [..., from, to] over the living states. Repeats are worked out only once."""
    size, leading = observed.shape[-1], observed.shape[:-2]
    places: dict[bytes, int] = {}
    position = [
        places.setdefault(matrix.tobytes(), len(places))
        for matrix in observed.reshape(-1, size, size)
    ]
    distinct, at_once = list(places), max(_FIGURES_AT_ONCE // (size + 1) ** 4, 1)
    found = [
        remembered_roots(b"".join(distinct[first : first + at_once]), size, steps)
        for first in range(0, len(distinct), at_once)
    ]
    matrices, errors, is_clipped, is_fitted = (
        np.concatenate(parts)[position].reshape(leading + parts[0].shape[1:])
        for parts in zip(*found, strict=True)
    )
    return Roots(matrices, errors, is_clipped, is_fitted)


@lru_cache(maxsize=128)
def remembered_roots(content: bytes, size: int, steps: int) -> tuple[Array, Array, Mask, Mask]:
    """The fields of Roots. Most edits leave the matrices as they were."""
    observed = _with_death(np.frombuffer(content).reshape(-1, size, size))
    principal = _principal_roots(observed, steps)
    is_real = np.abs(principal.imag).max(axis=(1, 2)) < 1e-8
    is_real &= _errors(principal.real, observed, steps) < 1e-8
    roots, lowest = made_valid(principal.real), principal.real.min(axis=(1, 2))
    is_fitted = ~is_real | (lowest <= CLIPPED_ABOVE)
    if is_fitted.any():
        roots[is_fitted] = _fitted(roots[is_fitted], observed[is_fitted], steps)
    is_clipped = ~is_fitted & (lowest <= -_NOISE)
    return roots[:, :-1, :-1], _errors(roots, observed, steps), is_clipped, is_fitted


def _with_death(living: Array) -> Array:
    full = np.pad(living, ((0, 0), (0, 1), (0, 1)))
    full[..., -1] = 1 - full.sum(axis=-1)
    return full


def _principal_roots(matrices: Array, steps: int) -> np.typing.NDArray[np.complex128]:
    # Complex throughout, as numpy would otherwise choose by the whole batch.
    values, vectors = (part.astype(np.complex128) for part in np.linalg.eig(matrices))
    safe, roots = np.linalg.cond(vectors) < 1e6, matrices.astype(np.complex128)
    # The root of a rounding error is far larger than the error.
    values = np.where(np.abs(values) < 1e-13, 0, values) ** (1 / steps)
    roots[safe] = vectors[safe] * values[safe, None] @ np.linalg.inv(vectors[safe])
    for at in np.flatnonzero(~safe):
        # Repeated eigenvalues need the slower method.
        from scipy.linalg import fractional_matrix_power

        root = fractional_matrix_power(matrices[at], 1 / steps)
        # A singular matrix may have no root at all; the fit then starts from the matrix itself.
        if np.abs(root).max() < 1e3:
            roots[at] = root
    return roots


def _fitted(clipped: Array, observed: Array, steps: int) -> Array:
    """The better of two fits: from the clipped root, and from a straight line."""
    identity, twice = np.eye(observed.shape[-1]), np.concatenate([observed, observed])
    straight = made_valid(identity + (observed - identity) / steps)
    fits = closest(np.concatenate([clipped, straight]), twice, steps)
    one, other = np.split(squares(fits, twice, steps), 2)
    return np.asarray(np.where((one <= other)[:, None, None], *np.split(fits, 2)))


def _errors(roots: Array, observed: Array, steps: int) -> Array:
    return np.asarray(np.abs(np.linalg.matrix_power(roots, steps) - observed).max(axis=(1, 2)))
