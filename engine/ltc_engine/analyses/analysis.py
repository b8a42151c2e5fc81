"""What an analysis is, and the one way to run it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.notes import InputError, MissingInputError, Note, Place, in_words

Need = tuple[str, ...]
"""Tables or settings of which at least one must be filled in. `a/b` is table a, with the key b."""


@dataclass(frozen=True)
class Analysis:
    """`title` fits a tab, and `heading` a report. `compute` is a pure function of its inputs."""

    name: str
    title: str
    heading: str
    help: str
    needs: tuple[Need, ...]
    compute: Callable[[Inputs], Result]

    def unmet(self, assumptions: Assumptions) -> list[Need]:
        return [need for need in self.needs if not any(_is_met(n, assumptions) for n in need)]

    def run(self, inputs: Inputs) -> Result:
        """Raises MissingInputError if a table is absent, and InputError if one is faulty."""
        assumptions = inputs.assumptions
        if unmet := self.unmet(assumptions):
            wanted = "; ".join(describe_need(need) for need in unmet)
            raise MissingInputError(
                f"For {self.title}, fill in: {wanted}.", need_place(unmet[0][0])
            )
        # Overflow is caught below, once, for every analysis.
        with np.errstate(all="ignore"):
            result, trace = inputs.traced(self.compute)
        self._refuse_non_finite(result)
        read = tuple(name for name in TABLES if name in trace.tables)
        illustrative = tuple(
            TABLES[name].title
            for name in read
            if name in assumptions.sources and assumptions.sources[name].standing == "illustrative"
        )
        notes = [note for note in assumptions.notes if note.place.table in read]
        if illustrative:
            text = f"Illustrative: not based on real figures for {in_words(illustrative)}."
            notes.insert(0, Note(text))
        return replace(
            result,
            notes=(*notes, *trace.notes),
            illustrative=illustrative,
            tables_read=read,
            settings_read=tuple(name for name in SETTINGS if name in trace.settings),
            settled=trace.settled,
        )

    def _refuse_non_finite(self, result: Result) -> None:
        measures = [measure for table in result.tables for measure in table.measures]
        figures = [(m.title, m.values) for m in measures]
        for title, values in figures + [(h.title, h.values) for h in result.headlines]:
            if not np.isfinite(values).all():
                raise InputError(
                    f"{self.title}: “{title}” cannot be calculated from these assumptions. "
                    "Look for a rate or an amount that is far too large or too small."
                )


def describe_need(need: Need) -> str:
    first, *others = map(need_title, need)
    return f"{first} (or instead {in_words(others, 'or')})" if others else first


def need_title(name: str) -> str:
    if name in SETTINGS:
        return SETTINGS[name].title
    table, _, key = name.partition("/")
    return TABLES[table].title + f" by {key}" * bool(key)


def need_place(name: str) -> Place:
    return Place(setting=name) if name in SETTINGS else Place(name.partition("/")[0])


def _is_met(name: str, assumptions: Assumptions) -> bool:
    if name in SETTINGS:
        return assumptions.settings[name] is not None
    table, _, key = name.partition("/")
    return assumptions.has(table) and (not key or key in assumptions.table(table).keys)
