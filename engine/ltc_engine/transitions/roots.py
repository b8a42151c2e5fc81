"""The one-year matrix whose power is an observed matrix of several years."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from ltc_engine.assumptions.arrays import Array

CLIPPED_ABOVE = -0.001
_NOISE = 1e-10


@dataclass(frozen=True)
class Root:
    """`error` is the largest gap between the root's power and the observed matrix."""

    matrix: Array
    repair: Literal["none", "clipped", "fitted"]
    error: float


def valid_root(observed: Array, steps: int) -> Root:
    """Both matrices are [from, to] over the living states. Each root is worked out only once."""
    return _valid_root(np.ascontiguousarray(observed).tobytes(), len(observed), steps)


@lru_cache(maxsize=16384)
def _valid_root(content: bytes, size: int, steps: int) -> Root:
    observed = _with_death(np.frombuffer(content).reshape(size, size))
    root = _principal_root(observed, steps)
    is_real = bool(np.abs(root.imag).max() < 1e-8) and _error(root.real, observed, steps) < 1e-8
    matrix, lowest = _made_valid(root.real), root.real.min()
    repair: Literal["none", "clipped", "fitted"] = "none" if lowest > -_NOISE else "clipped"
    if not is_real or lowest <= CLIPPED_ABOVE:
        straight = np.eye(size + 1) + (observed - np.eye(size + 1)) / steps
        fits = [_closest(start, observed, steps) for start in (matrix, straight)]
        matrix, repair = min(fits, key=lambda fit: _misfit(fit, observed, steps)[0]), "fitted"
    living = matrix[:-1, :-1]
    living.flags.writeable = False
    return Root(living, repair, _error(matrix, observed, steps))


def _with_death(living: Array) -> Array:
    full = np.zeros((len(living) + 1,) * 2)
    full[:-1, :-1] = living
    full[:, -1] = 1 - full.sum(axis=1)
    return full


def _principal_root(matrix: Array, steps: int) -> np.typing.NDArray[np.complex128]:
    values, vectors = np.linalg.eig(matrix)
    if np.linalg.cond(vectors) < 1e6:
        # The root of a rounding error is far larger than the error.
        roots = (np.where(np.abs(values) < 1e-13, 0, values) + 0j) ** (1 / steps)
        return np.asarray(vectors * roots @ np.linalg.inv(vectors), np.complex128)
    # Repeated eigenvalues need the slower method.
    from scipy.linalg import fractional_matrix_power

    root = np.asarray(fractional_matrix_power(matrix, 1 / steps), np.complex128)
    # A singular matrix may have no root at all; the fit then starts from the matrix itself.
    return root if np.abs(root).max() < 1e3 else matrix.astype(np.complex128)


def _made_valid(matrix: Array) -> Array:
    rows = np.clip(matrix[:-1], 0, 1)
    return _with_death(rows[:, :-1] / np.maximum(rows.sum(axis=1, keepdims=True), 1e-300))


def _error(root: Array, observed: Array, steps: int) -> float:
    return float(np.abs(np.linalg.matrix_power(root, steps) - observed).max())


def _misfit(root: Array, observed: Array, steps: int) -> tuple[float, Array]:
    """The sum of squares of root^steps - observed, and its gradient in the living entries."""
    powers = [np.eye(len(root))]
    for _ in range(steps):
        powers.append(powers[-1] @ root)
    gap = powers[-1] - observed
    gradient = 2 * np.sum([powers[k].T @ gap @ powers[steps - 1 - k].T for k in range(steps)], 0)
    return float((gap**2).sum()), (gradient[:-1, :-1] - gradient[:-1, -1:]).ravel()


def _closest(start: Array, observed: Array, steps: int) -> Array:
    from scipy.optimize import LinearConstraint, minimize

    size = len(start) - 1

    def misfit(living: Array) -> tuple[float, Array]:
        return _misfit(_with_death(living.reshape(size, size)), observed, steps)

    fit = minimize(
        misfit,
        start[:-1, :-1].ravel(),
        jac=True,
        method="SLSQP",
        bounds=[(0.0, 1.0)] * size**2,
        constraints=LinearConstraint(np.kron(np.eye(size), np.ones(size)), -np.inf, 1.0),
        options={"ftol": 1e-14, "maxiter": 500},
    )
    return _made_valid(_with_death(fit.x.reshape(size, size)))
