"""The fit, its covariance, and what the records leave undetermined."""

import math
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array, Mask
from ltc_engine.estimation.intensities.intervals import Intervals, intervals_of
from ltc_engine.estimation.intensities.likelihood import MOST_MOVES, Point
from ltc_engine.estimation.intensities.model import PanelModel, listed
from ltc_engine.estimation.intensities.restriction import RestrictedLikelihood
from ltc_engine.estimation.intensities.search import Summit, climb, eigen
from ltc_engine.estimation.records import Records
from ltc_engine.notes import InputError, Note
from ltc_engine.progress import Progress

LEVEL = "log rate"
NOT_CONVERGED = (
    "The fit did not converge, so its figures cannot be relied on and nothing is applied. "
    "Allow fewer moves, or use fewer covariates."
)
_MOST_PARAMETERS = 1500
_LEAST_RELIANCE = 1e-6
_LEAST_INFORMATION = 1e-3
_CHEAP_FIT = 5e6
_STEEP = 10


@dataclass(frozen=True, eq=False)
class PanelFit:
    """`parameters` [move, term] act on the standardised design; `combined` reads them.

    covariance: [move, term, move, term], within the directions that the records determine.
    flat:       [move, term, direction], the others.
    vanished:   [move], where the rate is estimated as 0.
    """

    model: PanelModel
    data: Intervals
    minus2loglik: float
    converged: bool
    parameters: Array
    covariance: Array
    flat: Array
    vanished: Mask
    parameter_count: int

    def combined(self, mix: Array) -> tuple[Array, Array]:
        """Each move's parameters times `mix` [figure, term], and the standard errors.

        Both are [move, figure]. A standard error is NaN where the figure is not identified.
        """
        variances = np.einsum("ft,mtmu,fu->mf", mix, self.covariance, mix)
        drift = np.linalg.norm(np.einsum("ft,mtd->mfd", mix, self.flat), axis=2)
        is_known = (drift < 0.01 * np.linalg.norm(mix, axis=1)) & self.converged
        errors = np.where(is_known, np.sqrt(np.maximum(variances, 0)), np.nan)
        return self.parameters @ mix.T, errors

    def coefficients(self) -> tuple[Array, Array]:
        """The log rate at the covariates' means, and then the effect of one unit of each term."""
        return self.combined(np.diag(np.r_[1, 1 / self.data.spreads]))

    def rates(self) -> tuple[Array, Array]:
        """[move] at the covariates' means, for one unit of time, with standard errors."""
        values, errors = self.coefficients()
        rates = np.where(self.vanished, 0, np.exp(np.minimum(values[:, 0], 700)))
        return rates, rates * errors[:, 0]

    @property
    def terms(self) -> tuple[str, ...]:
        return (LEVEL, *self.data.terms)

    @property
    def unidentified(self) -> list[tuple[int, int]]:
        """(move, term). A level is not named where an unknown effect alone unsettles it."""
        unknown = np.isnan(self.coefficients()[1]) & self.converged
        for move, flat in enumerate(self.flat):
            sizes = np.linalg.svd(flat, compute_uv=False) if flat.size else np.zeros(0)
            unknown[move, 0] &= (sizes > 0.01).sum() > unknown[move, 1:].sum()
        return [(int(move), int(term)) for move, term in np.argwhere(unknown)]

    @property
    def notes(self) -> tuple[Note, ...]:
        model, texts = self.model, []
        if gone := [model.words(model.moves[at]) for at in np.flatnonzero(self.vanished)]:
            texts.append(f"The records are best explained with a rate of 0 for: {listed(gone)}.")
        if unknown := [
            f"the {f'effect of “{self.terms[term]}” on' if term else 'rate of'} "
            + model.words(model.moves[move])
            for move, term in self.unidentified
            if not self.vanished[move]
        ]:
            texts.append(
                f"The records cannot identify: {listed(unknown)}. Figures that rest on this are "
                "arbitrary, and have no standard error."
            )
        is_steep = np.abs(self.parameters[:, 1:]).max(axis=1, initial=0) > _STEEP
        if is_steep.any() and not self.converged:
            steep = [model.words(model.moves[at]) for at in np.flatnonzero(is_steep)]
            texts.append(f"These moves are too rare for their covariates: {listed(steep)}.")
        if model.columns.weight:
            texts.append(
                "Standard errors allow for the weights and for repeated observation of a person. "
                "A weighted -2 log L does not serve for likelihood-ratio tests."
            )
        return (*self.data.notes, *map(Note, texts))


def fit_panel(records: Records, model: PanelModel, progress: Progress) -> PanelFit:
    if not model.moves:
        raise InputError("Allow at least one move.")
    progress(0, "Pairing the observations")
    data = intervals_of(records, model)
    if (count := len(model.moves) * len(data.design)) > _MOST_PARAMETERS:
        raise InputError(
            f"This model has {count:,} parameters, and the most is {_MOST_PARAMETERS:,}. Allow "
            "fewer moves, or use fewer covariates."
        )
    steps, words = 0, "Fitting"

    def report(point: Point) -> None:
        nonlocal steps, words
        steps += 1
        words = f"Step {steps}: -2 log L = {-2 * point.loglik * data.weight.mean():,.3f}"

    likelihood = RestrictedLikelihood(
        data, model, lambda: progress(0.95 * steps / (steps + 8), words)
    )
    start = _crude_start(data, model)
    with np.errstate(over="ignore", invalid="ignore"):
        summit = climb(likelihood, start, report)
        fit = _summarised(likelihood, model, summit)
        # A doubtful likelihood may have several peaks, so look from elsewhere if that is cheap.
        is_cheap = len(data.length) * start.size * len(model.names) ** 2 < _CHEAP_FIT
        if is_cheap and (fit.flat.size or not fit.converged):
            start[:, 0] = -math.log(np.median(data.length) * len(model.names))
            other = climb(likelihood, start, report)
            gain = other.point.loglik - summit.point.loglik
            if other.converged and gain > (1e-4 if summit.converged else -1e-4):
                fit = _summarised(likelihood, model, other)
    return fit


def _crude_start(data: Intervals, model: PanelModel) -> Array:
    """Changes seen over time spent, as if no interval hid a move. No covariate has an effect."""
    size, weight = len(model.names), data.weight / data.weight.mean()
    seen = np.bincount(data.start * size + data.end, weight, size * size).reshape(size, size)
    time = np.bincount(data.start, weight * data.length, size) + data.length.mean() * size
    start = np.zeros((len(model.moves), len(data.design)))
    start[:, 0] = [math.log((seen[move] + 0.5) / time[move[0]]) for move in model.moves]
    return start


def _summarised(likelihood: RestrictedLikelihood, model: PanelModel, summit: Summit) -> PanelFit:
    data, parameters = likelihood.data, summit.point.parameters
    exposures = likelihood.exposures(parameters)
    # However small its rate, a move is needed if some interval's chance depends on it.
    reliance = np.diag(summit.point.outer).reshape(parameters.shape)[:, 0]
    vanished = (
        (reliance < _LEAST_RELIANCE) & (np.median(exposures, axis=1) < 1e-4) & summit.converged
    )
    is_settled = ~vanished & (np.median(exposures, axis=1) < MOST_MOVES / 10)
    sizes, known, flat = _directions(summit, np.repeat(is_settled, parameters.shape[1]))
    free = likelihood.free.ravel()
    covariance = (known / sizes) @ known.T * np.outer(free, free)
    if model.columns.weight:
        covariance = covariance @ likelihood.outer_by_person(parameters) @ covariance
    return PanelFit(
        model,
        data,
        -2 * summit.point.loglik * float(data.weight.mean()),
        summit.converged,
        parameters,
        covariance.reshape(*parameters.shape, *parameters.shape),
        (flat * free[:, None]).reshape(*parameters.shape, flat.shape[1]),
        vanished,
        int(free.sum()),
    )


def _directions(summit: Summit, is_free: Mask) -> tuple[Array, Array, Array]:
    """The information along each direction that has some, those directions, and the others.

    A direction has none if no interval's chance changes along it, or the likelihood is level.
    """
    identity = np.eye(len(is_free))
    known, flat, sizes = identity[:, is_free], identity[:, ~is_free], np.zeros(0)
    for matrix, least, share in (
        (summit.point.outer, 1e-9, 1e-13),
        (summit.information, _LEAST_INFORMATION, 1e-7),
    ):
        sizes, axes = eigen(known.T @ matrix @ known)
        axes, is_known = known @ axes, sizes > least + share * sizes.max(initial=0)
        sizes, known, flat = sizes[is_known], axes[:, is_known], np.c_[flat, axes[:, ~is_known]]
    return sizes, known, flat
