"""One scenario's assumptions, with everything it inherits applied."""

from collections.abc import Mapping
from dataclasses import dataclass

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.settings import projection_years
from ltc_engine.assumptions.states import States
from ltc_engine.assumptions.table import Source, Table
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.assumptions.validation import Problem, table_problems
from ltc_engine.notes import InputError, Note


@dataclass(frozen=True)
class Assumptions:
    """Equal assumptions give equal results.

    tables:    with cell edits and at-once adjustments applied.
    originals: the same tables as last entered whole, before those changes.
    phased:    adjustments that depend on the year; they act on `tables`, in order.
    notes:     what resolving had to cap or skip.
    uncertain: the distributions, which only a study of uncertainty reads.
    """

    states: States
    currency: str
    settings: Mapping[str, SettingValue]
    tables: Mapping[str, Table]
    originals: Mapping[str, Table]
    sources: Mapping[str, Source]
    phased: tuple[Adjustment, ...] = ()
    notes: tuple[Note, ...] = ()
    uncertain: tuple[Uncertain, ...] = ()

    def has(self, name: str) -> bool:
        return name in self.tables and bool(self.tables[name].rows)

    def table(self, name: str) -> Table:
        return self.tables[name] if name in self.tables else Table.empty(name)

    def problems(self) -> list[Problem]:
        found = [p for table in self.tables.values() for p in table_problems(table, self.states)]
        try:
            projection_years(self.settings)
        except InputError as error:
            found.append(Problem(str(error), error.place, unfinished=True))
        return found
