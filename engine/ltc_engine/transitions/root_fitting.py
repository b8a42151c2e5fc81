"""The valid matrices whose powers come closest to given ones, fitted together.

Every array is [matrix, from, to], with dead as the last state. A general optimiser takes matrices
one by one, which is far too slow for draws. No fit depends on the others in its batch.
"""

import numpy as np

from ltc_engine.assumptions.arrays import Array

_MOST_ROUNDS = 300
_FIRST_DAMPING, _LEAST_DAMPING = 1e-3, 1e-12
_SETTLED = 1e-9
"""A step that moves no chance by more than this ends the search."""


def squares(roots: Array, observed: Array, steps: int) -> Array:
    """[matrix]: the sum of squares of root^steps - observed."""
    return np.asarray(((np.linalg.matrix_power(roots, steps) - observed) ** 2).sum(axis=(1, 2)))


def made_valid(matrices: Array) -> Array:
    """Negative chances become 0, and each row is scaled to sum to 1. The dead stay dead."""
    rows = np.clip(matrices, 0, 1)
    rows[:, -1] = 0
    rows[..., -1] += rows.sum(axis=-1) == 0
    return np.asarray(rows / rows.sum(axis=-1, keepdims=True))


def closest(starts: Array, observed: Array, steps: int) -> Array:
    """Levenberg-Marquardt: a step that helps is taken, and one that does not is damped more."""
    roots, misfit = starts.copy(), squares(starts, observed, steps)
    damping, at = np.full(len(roots), _FIRST_DAMPING), np.arange(len(roots))
    for _ in range(_MOST_ROUNDS):
        if not len(at):
            break
        step = _step(roots[at], observed[at], steps, damping[at])
        tried = made_valid(roots[at] + step)
        tried_misfit = squares(tried, observed[at], steps)
        helps = tried_misfit < misfit[at]
        roots[at[helps]], misfit[at[helps]] = tried[helps], tried_misfit[helps]
        damping[at] = np.maximum(damping[at] * np.where(helps, 0.2, 8), _LEAST_DAMPING)
        at = at[np.abs(step).max(axis=(1, 2)) > _SETTLED]
    return roots


def _step(roots: Array, observed: Array, steps: int, damping: Array) -> Array:
    """Solve (J'J + damping) step = -J' gap for the chances that are free to move.

    Each row's largest chance is the remainder of the others. A chance of 0 that would fall is held.
    """
    count, size = len(roots), roots.shape[-1] - 1
    powers = np.empty((count, steps + 1, size + 1, size + 1))
    powers[:, 0] = np.eye(size + 1)
    for k in range(steps):
        powers[:, k + 1] = powers[:, k] @ roots
    # d R^n[a, b] / d R[i, j] = sum over k of R^k[a, i] R^(n - 1 - k)[j, b], as [matrix, i, j, a b].
    before = powers[:, :steps, :size, :size].reshape(count, steps, -1).swapaxes(1, 2)
    after = powers[:, steps - 1 :: -1].reshape(count, steps, -1)
    slopes = (before @ after).reshape(count, size, size, size + 1, size + 1)
    slopes = slopes.transpose(0, 2, 3, 1, 4).reshape(count, size, size + 1, -1)
    matrix, row, largest = np.arange(count)[:, None], np.arange(size), roots[:, :size].argmax(-1)
    slopes -= slopes[matrix, row, largest][:, :, None]
    slopes = slopes.reshape(count, size * (size + 1), -1)
    gradient = slopes @ (powers[:, steps] - observed)[:, :size].reshape(count, -1, 1)
    is_free = (roots[:, :size].reshape(count, -1, 1) > 0) | (gradient < 0)
    slopes *= is_free
    curvature = slopes @ slopes.swapaxes(1, 2) + damping[:, None, None] * np.eye(slopes.shape[1])
    step = np.zeros_like(roots)
    step[:, :size] = np.linalg.solve(curvature, -gradient * is_free).reshape(count, size, -1)
    step = np.maximum(step, -roots)
    step[matrix, row, largest] = -step[:, :size].sum(axis=-1)
    return step
