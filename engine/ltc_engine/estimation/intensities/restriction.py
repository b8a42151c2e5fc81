"""Covariates that act on only some of the moves."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ltc_engine.assumptions.arrays import Array, Mask
from ltc_engine.estimation.intensities.intervals import Intervals
from ltc_engine.estimation.intensities.likelihood import Likelihood, Point
from ltc_engine.estimation.intensities.model import PanelModel
from ltc_engine.notes import InputError


def free_parameters(model: PanelModel, data: Intervals) -> Mask:
    """[move, term]. The others are held at 0."""
    free = np.ones((len(model.moves), len(data.design)), dtype=bool)
    for column, moves in model.only.items():
        if barred := [move for move in moves if move not in model.moves]:
            raise InputError(
                f"“{column}” cannot act on {model.words(barred[0])}: it is not allowed."
            )
        for at, term in enumerate(data.terms, start=1):
            if term == column or term.startswith(f"{column}="):
                free[:, at] = [move in moves for move in model.moves]
    return free


class RestrictedLikelihood(Likelihood):
    """A held parameter has no slope and stands apart from the rest, so no step moves it."""

    def __init__(self, data: Intervals, model: PanelModel, tick: Callable[[], None]) -> None:
        super().__init__(data, model, tick)
        self.free = free_parameters(model, data)

    def at(self, parameters: Array) -> Point:
        point, free = super().at(parameters * self.free), self.free
        return replace(
            point,
            slope=point.slope * free.ravel(),
            outer=self._apart(point.outer),
            bend=point.bend * free[:, :, None] * free[:, None, :],
        )

    def information(self, parameters: Array) -> Array:
        return self._apart(super().information(parameters))

    def _apart(self, matrix: Array) -> Array:
        free = self.free.ravel()
        return np.where(np.outer(free, free), matrix, np.eye(len(free)))
