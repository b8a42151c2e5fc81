"""Fitting numbers to a page."""

from collections.abc import Iterator
from dataclasses import replace

from ltc_desktop.reports.model import Grid
from ltc_engine.analyses.results import Unit

NO_FIGURE = "–"
MOST_FIGURES_ACROSS = 6


def shown_as(unit: Unit, largest: float) -> tuple[Unit, float]:
    """The unit to show, and its size. Billions to the last digit would claim a false precision."""
    if unit.kind == "money" and largest >= 1e9:
        return Unit(f"{unit.label} million".strip(), 0), 1e6
    return unit, 1.0


def in_parts(grid: Grid) -> Iterator[Grid]:
    """A grid that is too wide becomes several, each with its first column."""
    starts = range(1, len(grid.header), MOST_FIGURES_ACROSS)
    for part, start in enumerate(starts, start=1):
        taken = slice(start, start + MOST_FIGURES_ACROSS)
        yield replace(
            grid,
            caption=grid.caption + f" (part {part} of {len(starts)})" * (len(starts) > 1),
            header=(grid.header[0], *grid.header[taken]),
            rows=tuple((row[0], *row[taken]) for row in grid.rows),
        )
