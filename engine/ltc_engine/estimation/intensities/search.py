"""Climbing to the maximum: cheap scoring steps, and then Newton's to prove that it is one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array
from ltc_engine.estimation.intensities.likelihood import Likelihood, Point

MOST_SCORING_STEPS, MOST_ROUNDS = 60, 25
_DONE = 2e-7
"""The fall in -2 log L that a further step may promise."""
_DONE_IF_STALLED = 5e-4
_LONGEST_STEP = 2.0
_LEAST_CURVATURE = 1e-7
_SMALL_MATRIX = 60
_RUNAWAY = 150
"""An effect of this much a standard deviation, and still climbing, has no finite best value."""


@dataclass(frozen=True, eq=False)
class Summit:
    point: Point
    information: Array
    converged: bool


def climb(likelihood: Likelihood, start: Array, report: Callable[[Point], None]) -> Summit:
    point = _by_scoring(likelihood, likelihood.at(start), report)
    information = likelihood.information(point.parameters)
    for _ in range(MOST_ROUNDS):
        promise = _promise(point, information)
        if promise < _DONE * 5:
            return Summit(point, information, not point.has_underflow)
        if promise > 0.1 and np.abs(point.parameters[:, 1:]).max(initial=0) > _RUNAWAY:
            break
        before, point = point, _by_updates(likelihood, point, information, report)
        if point is not before:
            information = likelihood.information(point.parameters)
        gain = 2 * (point.loglik - before.loglik)
        is_close = min(promise, _promise(point, information)) < _DONE_IF_STALLED
        if gain < 1e-9 or (gain < _DONE_IF_STALLED / 10 and is_close):
            return Summit(point, information, is_close and not point.has_underflow)
    return Summit(point, information, False)


def _by_scoring(likelihood: Likelihood, point: Point, report: Callable[[Point], None]) -> Point:
    """Steps by the scores' outer product (Berndt, Hall, Hall and Hausman), while they pay."""
    promises: list[float] = []
    for count in range(MOST_SCORING_STEPS):
        curvature = _scoring_curvature(point)
        promises.append(_promise(point, curvature))
        is_slow = count > 8 and promises[-1] > promises[-5] / 4 and promises[-1] < 1
        if promises[-1] < _DONE or is_slow:
            break
        if (better := _step(likelihood, point, curvature)) is None:
            break
        report(point := better)
        if count == 1:
            likelihood.regroup(point.parameters)
    return point


def _scoring_curvature(point: Point) -> Array:
    """The outer product vanishes for a rate on its way to 0, where the log link's bend does not."""
    curvature, terms = point.outer.copy(), point.parameters.shape[1]
    sizes, axes = np.linalg.eigh((point.bend + point.bend.transpose(0, 2, 1)) / 2)
    bends = (axes * np.maximum(sizes, 0)[:, None]) @ axes.transpose(0, 2, 1)
    for move, bend in enumerate(bends):
        own = slice(move * terms, (move + 1) * terms)
        curvature[own, own] += bend
    return curvature


def _by_updates(
    likelihood: Likelihood, point: Point, information: Array, report: Callable[[Point], None]
) -> Point:
    """One Newton step and then BFGS, for about as long as fresh information would take."""
    sizes, axes = _upward(information)
    curvature = (axes * sizes) @ axes.T
    for _ in range(max(likelihood.passes_for_information, 12)):
        if (better := _step(likelihood, point, curvature)) is None:
            break
        moved, fall = (better.parameters - point.parameters).ravel(), point.slope - better.slope
        if moved @ fall > 1e-14:
            expected = curvature @ moved
            curvature += np.outer(fall, fall) / (moved @ fall)
            curvature -= np.outer(expected, expected) / (moved @ expected)
        report(point := better)
        if _promise(point, curvature) < _DONE / 10:
            break
    return point


def _step(likelihood: Likelihood, point: Point, curvature: Array) -> Point | None:
    """A better point, if there is one. Damping shortens the least certain directions first."""
    sizes, axes = _upward(curvature)
    slope, damping, longest = axes.T @ point.slope, 0.0, _LONGEST_STEP
    for _ in range(12):
        while np.abs(step := axes @ (slope / (sizes + damping))).max() > longest:
            damping = max(damping * 1.5, _LEAST_CURVATURE)
        trial = likelihood.at(point.parameters + step.reshape(point.parameters.shape))
        if trial.loglik > point.loglik + 0.05 * (step @ point.slope) and _is_finite(trial):
            return trial
        longest = np.abs(step).max() / 3
    return None


def _is_finite(point: Point) -> bool:
    return bool(np.isfinite(point.outer).all())


def _promise(point: Point, curvature: Array) -> float:
    sizes, axes = _upward(curvature)
    return float(((axes.T @ point.slope) ** 2 / sizes).sum())


def _upward(curvature: Array) -> tuple[Array, Array]:
    """Eigenvalues made positive, so that every step climbs, and their vectors."""
    sizes, axes = eigen(curvature)
    return np.maximum(np.abs(sizes), _LEAST_CURVATURE), axes


def eigen(symmetric: Array) -> tuple[Array, Array]:
    """For a small matrix, `eigh` wakes BLAS's threads, whose spinning costs as much as the fit."""
    if len(symmetric) > _SMALL_MATRIX:
        return np.linalg.eigh(symmetric)
    # The shift leaves no negative eigenvalue, so singular vectors are eigenvectors.
    shift = np.abs(symmetric).sum(axis=1).max(initial=0)
    axes, sizes, _ = np.linalg.svd(symmetric + shift * np.eye(len(symmetric)))
    return sizes - shift, axes
