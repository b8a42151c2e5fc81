"""Strips of a page, and how they break into pages. Lengths are in points."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ltc_desktop.charts.drawing import Drawing
from ltc_desktop.reports.look import Style


@dataclass(frozen=True)
class Words:
    """One line. `y` is its top."""

    x: float
    y: float
    text: str
    style: Style


@dataclass(frozen=True)
class Patch:
    """A rectangle of one colour, or a chart."""

    x: float
    y: float
    width: float
    height: float
    fill: str | Drawing


Mark = Words | Patch


@dataclass(eq=False)
class Strip:
    """What is never split, such as a line or a table's row. Marks are placed from its top left.

    gap:    the space above it, except at the top of a page.
    clings: it stays on the page of the next strip.
    header: what to repeat above it if it comes first on a page.
    page:   where it has come to lie, from 1.
    """

    height: float
    marks: list[Mark] = field(default_factory=list)
    gap: float = 0.0
    clings: bool = False
    header: Sequence["Strip"] = ()
    page: int = 0


Page = list[tuple[float, Strip]]
"""Each strip with the distance down to its top."""


def paginate(strips: Sequence[Strip], room: float, first: int = 1) -> list[Page]:
    # needed[at] is the height of a strip together with all that it clings to.
    needed = [strip.gap + strip.height for strip in strips]
    for at in reversed(range(len(strips) - 1)):
        needed[at] += needed[at + 1] * strips[at].clings
    pages: list[Page] = [[]]
    y = 0.0
    for at, strip in enumerate(strips):
        leads = not (at and strips[at - 1].clings) and needed[at] - strip.gap <= room
        if pages[-1] and y + (needed[at] if leads else strip.gap + strip.height) > room:
            pages.append([])
            y = 0.0
            if sum(each.height for each in (*strip.header, strip)) <= room:
                for repeated in strip.header:
                    pages[-1].append((y, repeated))
                    y += repeated.height
        y += strip.gap * bool(pages[-1])
        pages[-1].append((y, strip))
        y += strip.height
        strip.page = first + len(pages) - 1
    return pages
