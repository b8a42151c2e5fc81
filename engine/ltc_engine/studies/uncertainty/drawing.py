"""From a scenario's distributions and samples to batches of draws."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Integers
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.inputs import Draws
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.table import column_values
from ltc_engine.assumptions.uncertainty import SHAPES, Uncertain
from ltc_engine.notes import Note, Place
from ltc_engine.studies.uncertainty.random_numbers import streams, uniforms
from ltc_engine.studies.uncertainty.sampling import (
    SampledIntensities,
    SampledShares,
    sampled_tables,
)
from ltc_engine.studies.variation import Variation, current_values


@dataclass(frozen=True)
class Source:
    """One uncertain input: a distribution or, with none, a table's sampling error."""

    name: str
    title: str
    uncertain: Uncertain | None = None


def sources(assumptions: Assumptions, sampling: bool) -> list[Source]:
    """`name` is that of the table or setting."""
    sampled = sampled_tables(assumptions) if sampling else []
    return [Source(name, f"sampling error in {TABLES[name].title}") for name in sampled] + [
        Source(u.selection.setting or u.selection.table, u.selection.title(assumptions.states), u)
        for u in assumptions.uncertain
        if not u.is_fixed
    ]


class Drawer:
    """Draws the sources among the tables and settings `read`."""

    def __init__(
        self, assumptions: Assumptions, seed: int, sampling: bool, read: Collection[str]
    ) -> None:
        self._assumptions = assumptions
        wanted = [source for source in sources(assumptions, sampling) if source.name in read]
        self._samples = [
            SampledIntensities(assumptions, seed)
            if source.name == "intensities"
            else SampledShares(assumptions, source.name, seed)
            for source in wanted
            if source.uncertain is None
        ]
        # Where selections overlap, each spreads around what the last drew: so the order is fixed.
        self._given = sorted(filter(None, (s.uncertain for s in wanted)), key=lambda u: u.key)
        self._streams = streams(seed, (each.key for each in self._given))
        self._limited: dict[str, set[int]] = {}
        self._places = {TABLES[n].title: Place(n) for n in read if n in TABLES}
        self._places |= {SETTINGS[n].title: Place(setting=n) for n in read if n in SETTINGS}

    def notes(self) -> list[Note]:
        """On the draws made so far."""
        notes = [note for sample in self._samples for note in sample.notes]
        notes += filter(None, (shortfall(self._assumptions, each) for each in self._given))
        return notes + [
            Note(
                f"{title}: in {len(numbers):,} of the draws a value passed its limit, or shares "
                "summed past 1, and was held there.",
                self._places[title],
            )
            for title, numbers in sorted(self._limited.items())
        ]

    def draws(self, numbers: Integers) -> Draws:
        """The single run leads the batch, as analyses take titles and axes from the first draw."""
        variation = Variation(self._assumptions, len(numbers))
        for sample in self._samples:
            sample.draw(variation, numbers)
        for each, u in zip(self._given, uniforms(self._streams, numbers).T, strict=True):
            variation.put(each.selection, each.quantiles(variation.get(each.selection), u[:, None]))
        drawn, own = variation.draws(), self._assumptions
        for title, is_limited in variation.limited.items():
            self._limited.setdefault(title, set()).update(numbers[is_limited].tolist())
        return Draws(
            {
                (name, column): np.vstack([column_values(own.table(name), column), values])
                for (name, column), values in drawn.cells.items()
            },
            {
                name: np.append(current_values(own, Selection(setting=name)), values)
                for name, values in drawn.settings.items()
            },
        )


def shortfall(assumptions: Assumptions, uncertain: Uncertain) -> Note | None:
    """Why a distribution gives less spread than it seems to, if it does."""
    values = current_values(assumptions, uncertain.selection)
    if not values.size:
        cause = "it selects no values, so its distribution has no effect"
    elif uncertain.relative and not values.any():
        cause = "it is 0, so a spread that is a share of it has no effect"
    elif short := int(uncertain.falls_short(values).sum()):
        cause = (
            f"{short:,} of {values.size:,} values are too near a limit for a "
            f"{SHAPES[uncertain.shape].lower()} distribution this wide, so their spread is less"
        )
    else:
        return None
    title = uncertain.selection.title(assumptions.states)
    return Note(f"{title}: {cause}.", uncertain.selection.place)
