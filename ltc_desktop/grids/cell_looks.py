"""How each cell of an assumption table reads: its text, its colours and its tooltip."""

from dataclasses import dataclass
from functools import cached_property

from ltc_desktop.grids.numbers import decimals_for, exact, shown
from ltc_desktop.grids.pivot import Pivot
from ltc_desktop.theme import colours
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.table import Cell, Table
from ltc_engine.assumptions.validation import table_problems
from ltc_engine.notes import Key


@dataclass(frozen=True)
class Look:
    text: str = ""
    exact: str = ""
    remarks: tuple[str, ...] = ()
    ink: str | None = None
    fill: str | None = None
    italic: bool = False
    is_number: bool = False
    editable: bool = True
    bold: bool = False
    has_choices: bool = False


class CellLooks:
    """`inherited` is None in the root scenario, where nothing is an override."""

    def __init__(self, pivot: Pivot, inherited: Assumptions | None) -> None:
        self._pivot = pivot
        self._parent: Table | None = inherited.table(pivot.spec.name) if inherited else None
        self._decimals: dict[str, int] = {}
        self._problems = {
            (problem.place.key, problem.place.column): problem.text
            for problem in table_problems(pivot.table, pivot.states)
        }

    def look(self, row: Key, column: int) -> Look:
        if column >= self._pivot.leading:
            return self._number(self._pivot.cell(row, column))
        pivot = self._pivot
        if pivot.spec.parameters:
            value = pivot.spec.value(row[0])
            remarks = (value.help, f"Unit: {pivot.unit(value)}")
            return Look(value.title, value.title, remarks, fill=colours().window, editable=False)
        word = pivot.word(pivot.down[column], row[column])
        faults = tuple(filter(None, (self._problems.get((k, None)) for k in pivot.keys_of(row))))
        fill = colours().error_fill if faults else colours().window
        return Look(word, word, faults[:1], fill=fill, editable=not pivot.has_fixed_rows)

    def _number(self, cell: Cell) -> Look:
        pivot, theme = self._pivot, colours()
        key, name = cell
        column, typed = pivot.spec.value(name), pivot.shown.get(*cell)
        value = column.default if typed is None else typed
        text = "" if value is None else shown(value, self._decimals_of(name))
        if pivot.is_remainder(key):
            remark = "What the other states leave of 1. Change those to change this."
            if key[:-1] not in self._begun:
                text, value = "", None
            return Look(
                text, exact(value), (remark,), theme.muted, None, True, True, editable=False
            )
        remarks = [exact(value)] if value and shown(value) != text else []
        ink, fill = None, None
        if typed is None and value is not None:
            ink, remarks = theme.muted, [*remarks, "The default value."]
        if self._parent is not None:
            before = self._parent.get(*cell)
            if before == typed:
                ink = theme.muted
            else:
                was = column.default if before is None else before
                ink, fill = None, theme.override
                remarks.append(f"Changed in this scenario. Inherited: {exact(was) or 'nothing'}")
        if is_phased := cell in self._phased:
            remarks.append("A phased change moves this value over the years.")
        if fault := self._problems.get(cell):
            ink, fill, remarks = theme.error, theme.error_fill, [fault, *remarks]
        return Look(text, exact(value), tuple(remarks), ink, fill, is_phased, is_number=True)

    def _decimals_of(self, name: str) -> int | None:
        if self._pivot.spec.parameters:
            return None
        if name not in self._decimals:
            at = self._pivot.spec.position(name)
            self._decimals[name] = decimals_for(r[at] or 0 for r in self._pivot.table.rows.values())
        return self._decimals[name]

    @cached_property
    def _begun(self) -> set[Key]:
        """The groups with a share typed. A remainder of nothing would read as a real 100%."""
        return {key[:-1] for key, row in self._pivot.table.rows.items() if row[0] is not None}

    @cached_property
    def _phased(self) -> set[Cell]:
        table = self._pivot.table
        rules = (rule for rule in self._pivot.assumptions.phased if rule.table == table.name)
        return {(key, rule.column) for rule in rules for key in rule.selected(table)}
