"""Colours and line styles of the series within a scenario."""

from collections.abc import Sequence

import numpy as np

from ltc_desktop.theme import DARK, Colours
from ltc_engine.analyses.results import Axis, Label
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.states import DEAD
from ltc_engine.project.model import PALETTE

Dashes = tuple[float, ...]

# Lightness changes steadily, so the order survives colour blindness and printing in grey.
# The most severe state stands out most from the background.
_ON_LIGHT = ("#CDE8D5", "#72C6BC", "#2E94BD", "#3558A8", "#35155D")
_ON_DARK = ("#38476B", "#2A788E", "#2FAE83", "#98D456", "#FDF08A")
LEVEL, RISE, FALL = "#7C8591", PALETTE[1], PALETTE[0]
_DEAD = "#9A9A9A"
_DASHES: tuple[Dashes, ...] = (
    *((), (4, 2), (1, 1.5), (6, 2, 1, 2), (9, 3), (2, 4), (5, 1.5, 1, 1.5, 1, 1.5)),
    *((1, 4), (5, 5), (8, 2, 3, 2), (1, 1, 1, 5), (3, 1, 3, 5), (12, 1)),
)


def series_colours(
    axis: Axis, states: Sequence[str], theme: Colours, by_severity: bool = True
) -> dict[Label, str]:
    """Pass the unfiltered axis, so that filters never change a colour."""
    order: list[Label] = [*states] or [value for value in axis.values if value != DEAD]
    if by_severity and axis.name.endswith(("state", "to")) and set(axis.values) <= {*order, DEAD}:
        return {**dict(zip(order, _ramp(len(order), theme), strict=True)), DEAD: _DEAD}
    return {value: PALETTE[at % len(PALETTE)] for at, value in enumerate(axis.values)}


def series_dashes(axis: Axis) -> dict[Label, Dashes]:
    return {value: _DASHES[at % len(_DASHES)] for at, value in enumerate(axis.values)}


def fan_colours(axis: Axis, theme: Colours) -> dict[Label, str]:
    """Stronger towards the middle."""
    distance = np.abs(np.linspace(-1, 1, len(axis.values)))
    return dict(
        zip(axis.values, _between((PALETTE[0], theme.surface), distance**0.5 * 0.8), strict=True)
    )


def heat_colours(values: Array) -> list[str]:
    """Pale for the lowest value and dark for the highest, row after row."""
    known = values[np.isfinite(values)]
    low, span = (known.min(), np.ptp(known) or 1.0) if known.size else (0.0, 1.0)
    shades = _between(_ON_LIGHT, np.nan_to_num((values.ravel() - low) / span))
    return [
        shade if np.isfinite(v) else _DEAD for shade, v in zip(shades, values.flat, strict=True)
    ]


def _ramp(count: int, theme: Colours) -> list[str]:
    return _between(_ON_DARK if theme == DARK else _ON_LIGHT, np.linspace(0, 1, count))


def _between(colours: Sequence[str], shares: Array) -> list[str]:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in colours])
    wanted = shares * (len(stops) - 1)
    channels = [np.interp(wanted, range(len(stops)), channel) for channel in stops.T]
    return ["#" + bytes(round(c) for c in rgb).hex() for rgb in zip(*channels, strict=True)]
