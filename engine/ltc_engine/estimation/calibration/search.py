"""Bounded least squares for many runs at once, by Levenberg and Marquardt's method.

scipy's solver takes one run at a time. Here every start, sex and derivative shares one batch.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array, Mask
from ltc_engine.progress import Progress

Residuals = Callable[[Array], Array]
"""Points [draw, sex, parameter], each from 0 to 1, -> [draw, sex, cell]. Sexes are independent."""

_NUDGE = 1e-7
_DAMPINGS_TRIED = np.array([0.03, 0.3, 3, 100])
_LEAST_GAIN = 1e-6
_QUIET_STEPS = 4


@dataclass(frozen=True)
class Runs:
    """points is [start, sex, parameter]; the residuals' lengths and `converged`, [start, sex]."""

    points: Array
    errors: Array
    converged: Mask


def search(residuals: Residuals, starts: Array, most_steps: int, progress: Progress) -> Runs:
    """A run has converged once several steps in a row each gain next to nothing."""
    points, errors = starts.copy(), np.linalg.norm(residuals(starts), axis=-1)
    damping, quiet = np.full(errors.shape, 1e-2), np.zeros(errors.shape, dtype=int)
    for step in range(most_steps):
        going = (quiet < _QUIET_STEPS).any(axis=1)
        if not going.any():
            break
        done = max(step / most_steps, float((quiet >= _QUIET_STEPS).mean()))
        progress(done, f"Fitting the laws: step {step + 1}")
        dampings = _DAMPINGS_TRIED[:, None, None] * damping[going]
        trials = _trial_points(residuals, points[going], dampings)
        reached = np.linalg.norm(_in_one_batch(residuals, trials), axis=-1)
        best = (reached.argmin(axis=0), *np.indices(reached.shape[1:]))
        gain = errors[going] - reached[best]
        is_better = gain > 0
        points[going] = np.where(is_better[..., None], trials[best], points[going])
        errors[going] = np.where(is_better, reached[best], errors[going])
        damping[going] = np.where(is_better, dampings[best], dampings[-1] * 10).clip(1e-12, 1e6)
        quiet[going] = np.where(gain < _LEAST_GAIN, quiet[going] + 1, 0)
    return Runs(points, errors, quiet >= _QUIET_STEPS)


def slopes(residuals: Residuals, points: Array) -> tuple[Array, Array]:
    """r [start, sex, cell] and its Jacobian J [start, sex, parameter, cell], by differences."""
    count = points.shape[-1]
    nudges = np.where(points > 0.5, -_NUDGE, _NUDGE)
    values = _in_one_batch(residuals, points + np.eye(count + 1, count, -1)[:, None, None] * nudges)
    return values[0], np.moveaxis(values[1:] - values[0], 0, -2) / nudges[..., None]


def _trial_points(residuals: Residuals, points: Array, dampings: Array) -> Array:
    """Solve (J J' + damping I) step = -J r, holding any parameter that presses on its bound."""
    r, jacobian = slopes(residuals, points)
    gradient = (jacobian @ r[..., None])[..., 0]
    is_free = ~(((points <= 0) & (gradient > 0)) | ((points >= 1) & (gradient < 0)))
    jacobian = jacobian * is_free[..., None]
    curvature = jacobian @ jacobian.swapaxes(-1, -2)
    damped = curvature + dampings[..., None, None] * np.eye(points.shape[-1])
    steps = np.linalg.solve(damped, -(gradient * is_free)[None, ..., None])[..., 0]
    return np.asarray(np.clip(points + steps, 0, 1))


def _in_one_batch(residuals: Residuals, points: Array) -> Array:
    return residuals(points.reshape(-1, *points.shape[-2:])).reshape(*points.shape[:-1], -1)
