"""How unsure an assumption is: a distribution around each selected cell's own value."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ltc_engine.assumptions.arrays import Array, Mask, ratio
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.states import States
from ltc_engine.notes import InputError

Shape = Literal["normal", "lognormal", "beta", "triangular", "uniform"]
SHAPES: dict[Shape, str] = {
    "normal": "Normal",
    "lognormal": "Log-normal",
    "beta": "Beta",
    "triangular": "Triangular",
    "uniform": "Uniform",
}
RANGED: tuple[Shape, ...] = ("triangular", "uniform")
FIXED = "held fixed"
_WIDEST = 1e18
_WIDEST_BETA = 0.99
"""A beta's variance is less than mean x (1 - mean). This is the share of that allowed."""


@dataclass(frozen=True)
class Uncertain:
    """One random number a draw moves every cell of the selection.

    spread:   the standard deviation of a normal, log-normal or beta, whose mean is the cell's
              value; or how far a triangular or uniform reaches above that value.
    below:    how far a triangular or uniform reaches below it, if not as far as above.
    relative: the spreads are shares of each cell's value, not amounts in its unit.
    """

    selection: Selection
    shape: Shape
    spread: float
    below: float | None = None
    relative: bool = True
    illustrative: bool = False
    note: str = ""

    def __post_init__(self) -> None:
        bounds, cause = self.selection.bounds, ""
        if self.shape not in SHAPES:
            cause = f"there is no distribution “{self.shape}”"
        elif not all(0 <= size <= _WIDEST for size in (self.spread, self.reach_below)):
            cause = f"a spread must be a number from 0 to {_WIDEST:g}, with no minus sign"
        elif self.below is not None and self.shape not in RANGED:
            cause = "only a triangular or uniform distribution has a separate reach below"
        elif self.shape == "beta" and (bounds.low < 0 or bounds.high > 1):
            cause = "a beta distribution suits only figures that lie between 0 and 1"
        if cause:
            raise InputError(f"{self.selection.title(())}: {cause}.", self.selection.place)

    @property
    def key(self) -> str:
        return selection_key(self.selection)

    @property
    def reach_below(self) -> float:
        return self.spread if self.below is None else self.below

    @property
    def is_fixed(self) -> bool:
        return not (self.spread or self.reach_below)

    def quantiles(self, centre: Array, u: Array) -> Array:
        """The values at cumulative probability u, before any limit. The two broadcast.

        A relative spread scales, so a negative value grows in size as a positive one does.
        """
        from scipy.special import ndtri

        scale = centre if self.relative else np.ones(1)
        if self.shape == "normal":
            return np.asarray(centre + scale * self.spread * ndtri(u))
        if self.shape == "lognormal":
            sigma = np.sqrt(np.log1p(ratio(np.abs(scale) * self.spread, np.abs(centre)) ** 2))
            return np.asarray(centre * np.exp(sigma * ndtri(u) - sigma**2 / 2))
        if self.shape == "beta":
            return _beta(centre, (scale * self.spread) ** 2, u)
        below, above = self.reach_below, self.spread
        if self.shape == "uniform":
            return centre + scale * (u * (below + above) - below)
        rising = np.sqrt(u * (below + above) * below) - below
        falling = above - np.sqrt((1 - u) * (below + above) * above)
        return np.asarray(centre + scale * np.where(u * (below + above) < below, rising, falling))

    def falls_short(self, centre: Array) -> Mask:
        """Where a value cannot have the spread asked for, such as a log-normal around 0."""
        asked = (self.spread * (centre if self.relative else np.ones_like(centre))) ** 2
        if self.shape == "beta":
            return asked > _WIDEST_BETA * centre * (1 - centre)
        return np.asarray((centre == 0) & (asked > 0) & (self.shape == "lognormal"))

    @property
    def words(self) -> str:
        """`normal, standard deviation 5% of the value`."""
        if self.is_fixed:
            return FIXED

        def size(amount: float) -> str:
            if self.relative or is_rate(self.selection):
                return f"{amount * 100:,.6g}{'%' if self.relative else ' points'}"
            return f"{amount:,.10g}"

        shape = SHAPES[self.shape].lower()
        if self.shape in RANGED:
            return f"{shape}, from {size(self.reach_below)} below to {size(self.spread)} above"
        return f"{shape}, standard deviation {size(self.spread)}{' of the value' * self.relative}"

    def describe(self, states: States) -> str:
        return (
            f"{self.selection.title(states)}: {self.words}{' (illustrative)' * self.illustrative}"
        )


def selection_key(chosen: Selection) -> str:
    """What is drawn, whatever the order in which it was selected."""
    where = {name: sorted(set(labels)) for name, labels in chosen.where.items()}
    return json.dumps([chosen.setting, chosen.table, chosen.column, where], sort_keys=True)


def is_rate(chosen: Selection) -> bool:
    """Whether its values are shown as percentages."""
    return bool(chosen.setting) and SETTINGS[chosen.setting].kind == "rate"


def merged(earlier: Iterable[Uncertain], later: Iterable[Uncertain]) -> tuple[Uncertain, ...]:
    """A later distribution takes the place of an earlier one on the same selection."""
    return tuple({each.key: each for each in (*earlier, *later)}.values())


def _beta(mean: Array, variance: Array, u: Array) -> Array:
    """a = mean k and b = (1 - mean) k, where k = mean (1 - mean) / variance - 1."""
    from scipy.special import betaincinv

    k = np.maximum(ratio(mean * (1 - mean), variance, math.inf), 1 / _WIDEST_BETA) - 1
    varies = (mean > 0) & (mean < 1) & (k < 1e15)
    k, inside = np.where(varies, k, 1), np.where(varies, mean, 0.5)
    return np.where(varies, betaincinv(inside * k, (1 - inside) * k, u), mean)
