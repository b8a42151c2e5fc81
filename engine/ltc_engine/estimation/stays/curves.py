"""One exponential, and a mixture of two, by maximum likelihood."""

import itertools
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array
from ltc_engine.estimation.stays.lengths import Stays
from ltc_engine.progress import Progress

_FLAT = 1e-5
"""At a maximum, no slope of the log-likelihood per stay is larger."""
_REACH = 15.0
_MOST_STEPS = 1000


@dataclass(frozen=True, eq=False)
class Curve:
    """S(t) = sum of share exp(-t / mean). Arrays are [kind of stay], shortest first.

    fault: why its mean cannot be relied on.
    """

    shares: Array
    means: Array
    log_likelihood: float
    fault: str = ""

    @property
    def mean(self) -> float:
        return float(self.shares @ self.means)

    @property
    def aic(self) -> float:
        return 2 * (2 * len(self.means) - 1) - 2 * self.log_likelihood

    def continuance(self, lengths: Array) -> Array:
        return np.asarray(np.exp(-lengths[:, None] / self.means) @ self.shares)

    def of_entrants(self) -> "Curve":
        """From a fit to residents' stays so far, in which each kind weighs as its mean."""
        entering = self.shares / self.means
        return Curve(entering / entering.sum(), self.means, self.log_likelihood, self.fault)


def fit_curves(stays: Stays, is_so_far: bool, progress: Progress) -> tuple[Curve, Curve]:
    """The exponential and the mixture."""
    ended = stays.has_ended
    middles = np.where(ended, (stays.low + stays.high) / 2, stays.low)
    centre = float(np.log(stays.weight @ middles / stays.weight[ended].sum()))
    single = _climb(stays, np.array([centre]), centre, progress, 0)
    starts = list(itertools.product((0.5, 1.5, 4), (-2, 0.5)))
    tries = (
        _climb(stays, np.array([centre - by, centre + 0.5, odds]), centre, progress, at / 6)
        for at, (by, odds) in enumerate(starts)
    )
    mixture = max(tries, key=lambda curve: curve.log_likelihood - 1e-6 * bool(curve.fault))
    fault = mixture.fault or _degeneracy(stays, single, mixture, is_so_far)
    return single, Curve(mixture.shares, mixture.means, mixture.log_likelihood, fault)


def _degeneracy(stays: Stays, single: Curve, mixture: Curve, is_so_far: bool) -> str:
    cuts = np.unique(np.r_[stays.low, stays.high[stays.has_ended]])
    cuts = cuts[cuts > 0]
    if len(cuts) < 3:
        return "has three parameters, which so few different lengths cannot determine"
    if mixture.log_likelihood - single.log_likelihood < 1e-3:
        return "is degenerate: it fits no better than one exponential"
    if mixture.means[1] > 20 * stays.longest:
        return "is degenerate: its long stays hardly ever end, so the data do not give its mean"
    if mixture.shares.min() * stays.weight.sum() < 2:
        return "is degenerate: one of its two kinds rests on fewer than two stays"
    if is_so_far and mixture.means[0] < cuts[0] / 7:
        return "is degenerate: its short stays are too short for these lengths to measure"
    return ""


def _unpacked(parameters: Array) -> tuple[Array, Array]:
    """(log mean), or (log mean, log mean, log odds of the first) -> shares and means."""
    odds = np.append(np.exp(parameters[2:]), 1.0)
    return odds / odds.sum(), np.exp(parameters[:2])


def _log_likelihood(stays: Stays, parameters: Array) -> tuple[float, Array]:
    """With its gradient. A stay gives f(low) if exact, and otherwise S(low) - S(high)."""
    shares, means = _unpacked(parameters)
    is_exact, is_group = stays.low == stays.high, stays.has_ended & (stays.low < stays.high)
    # [kind, stay]: the log of each kind's term, and its slope in the log of the kind's mean.
    slopes = stays.low / means[:, None]
    terms = np.log(shares)[:, None] - slopes - np.log(means)[:, None] * is_exact
    slopes -= is_exact
    widths = (stays.high - stays.low)[is_group] / means[:, None]
    within = -np.expm1(-widths)
    terms[:, is_group] += np.log(within)
    slopes[:, is_group] -= widths * np.exp(-widths) / within
    totals = np.logaddexp.reduce(terms, axis=0)
    belonging = np.exp(terms - totals) * stays.weight
    by_odds = (belonging.sum(axis=1) - shares * stays.weight.sum())[:-1]
    return float((stays.weight * totals).sum()), np.r_[(belonging * slopes).sum(axis=1), by_odds]


def _climb(stays: Stays, start: Array, centre: float, progress: Progress, done: float) -> Curve:
    from scipy.optimize import minimize

    count = stays.weight.sum()

    def loss(parameters: Array) -> tuple[float, Array]:
        progress(0.8 * done, "Fitting the curves")
        value, gradient = _log_likelihood(stays, parameters)
        return -value / count, -gradient / count

    middles = [centre, centre, 0.0][: len(start)]
    best = minimize(
        loss,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=[(middle - _REACH, middle + _REACH) for middle in middles],
        options={"ftol": 1e-15, "gtol": 1e-10, "maxiter": _MOST_STEPS},
    ).x
    value, gradient = _log_likelihood(stays, best)
    shares, means = _unpacked(best)
    order = np.argsort(means)
    has_converged = np.abs(gradient).max() < _FLAT * count
    return Curve(shares[order], means[order], value, "" if has_converged else "did not converge")
