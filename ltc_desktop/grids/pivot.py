"""A tidy table laid out as a sheet: some keys down, the others across."""

import itertools
from dataclasses import dataclass, field

from ltc_engine.assumptions.declarations import CURRENCY, KeyColumn, ValueColumn
from ltc_engine.assumptions.remainders import is_remainder, with_remainders
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.states import ALL, state_title
from ltc_engine.assumptions.table import SEXES, Cell, Table, allowed_labels, sort_labels
from ltc_engine.notes import Key

_SEX_WORDS = {"male": "Male", "female": "Female", ALL: "All"}


@dataclass(frozen=True)
class Shape:
    """What the user has asked to see of a table, beyond what its rows already hold."""

    sexes: tuple[str, ...] = ()
    columns: frozenset[str] = field(default_factory=frozenset)


@dataclass(frozen=True)
class Column:
    """One column of numbers. In a table of parameters the row, not the column, has the value."""

    labels: Key
    value: ValueColumn | None


def unit_text(unit: str, currency: str) -> str:
    return unit.replace(CURRENCY, currency or "money")


class Pivot:
    """The sheet has one leading column for each key that runs down, then `columns`.

    A table of parameters has instead one leading column of names, and one row for each parameter.
    """

    def __init__(self, assumptions: Assumptions, name: str, shape: Shape) -> None:
        self.assumptions, self.states = assumptions, assumptions.states
        self.table: Table = assumptions.table(name)
        self.spec = spec = self.table.spec
        self.shown = with_remainders(self.table, self.states)
        self.sexes = self._sexes(shape)
        self.across = tuple(spec.key(key) for key in self.table.keys if key in spec.across)
        self.down = tuple(spec.key(key) for key in self.table.keys if key not in spec.across)
        self.leading = 1 if spec.parameters else len(self.down)
        self.has_fixed_rows = not spec.sparse and all(self._is_fixed(key) for key in self.down)
        self.values = tuple(
            value
            for value in spec.values
            if not value.optional
            or value.name in shape.columns
            or self.table.has_values(value.name)
        )
        self.across_labels = list(itertools.product(*map(self._labels, self.across)))
        if "other_to" in spec.across:  # Staying in a state is no move.
            self.across_labels = [each for each in self.across_labels if each[0] != each[1]]
        self.rows = self._rows()
        self.columns = [
            Column(labels, value)
            for value in ((None,) if spec.parameters else self.values)
            for labels in self.across_labels
        ]

    @property
    def width(self) -> int:
        return self.leading + len(self.columns)

    def key(self, down: Key, across: Key) -> Key:
        named = {k.name: label for k, label in zip(self.down, down, strict=False)}
        named |= {k.name: label for k, label in zip(self.across, across, strict=True)}
        return tuple(named[name] for name in self.table.keys)

    def cell(self, row: Key, column: int) -> Cell:
        """The table's cell under a sheet column past the leading ones."""
        at = self.columns[column - self.leading]
        return self.key(row, at.labels), at.value.name if at.value else row[0]

    def keys_of(self, row: Key) -> list[Key]:
        """The table rows that one sheet row stands for."""
        keys = (self.key(row, labels) for labels in self.across_labels)
        return [key for key in keys if not self.is_remainder(key)]

    def is_remainder(self, key: Key) -> bool:
        return is_remainder(self.table, key, self.states)

    def locate(self, key: Key, column: str | None) -> tuple[int, int] | None:
        if len(key) != len(self.table.keys):
            return None
        named = dict(zip(self.table.keys, key, strict=True))
        name = column or self.spec.values[0].name
        row = (name,) if self.spec.parameters else tuple(named[k.name] for k in self.down)
        if row not in self.rows:
            return None
        columns = range(self.leading, self.width)
        return self.rows.index(row), next(
            (c for c in columns if self.cell(row, c) == (key, name)), 0
        )

    def word(self, key: KeyColumn, label: str) -> str:
        """A label as the user reads it."""
        if key.kind == "sex":
            return _SEX_WORDS[label]
        return state_title(self.states, label) if key.kind in ("state", "destination") else label

    def heading(self, column: int) -> list[str]:
        if column < self.leading:
            return ["Parameter" if self.spec.parameters else self.down[column].title]
        at = self.columns[column - self.leading]
        words = [
            "To " * (key.kind == "destination") + self.word(key, label)
            for key, label in zip(self.across, at.labels, strict=True)
        ]
        if at.value and (len(self.values) > 1 or not words):
            words.append(at.value.title)
        return words

    def unit(self, value: ValueColumn) -> str:
        return unit_text(value.unit, self.assumptions.currency)

    def _sexes(self, shape: Shape) -> tuple[str, ...]:
        own = self.table.labels("sex")
        if not own and shape.sexes:
            return shape.sexes
        others = (self.assumptions.table(n).labels("sex") for n in ("population", "mortality"))
        given = own or next((labels for labels in others if labels), SEXES)
        return (ALL,) if given == (ALL,) else (*SEXES, *({ALL} & set(given)))

    def _is_fixed(self, key: KeyColumn) -> bool:
        return allowed_labels(key, self.states) is not None

    def _labels(self, key: KeyColumn) -> list[str]:
        if key.kind == "sex":
            return list(self.sexes)
        fixed = allowed_labels(key, self.states)
        if fixed is None:
            base_year = str(self.assumptions.settings["projection.base_year"])
            return self.table.sorted_labels(key.name, self.states) or [base_year]
        skips_first = self.spec.skips_first_state and self.spec.remainder is None
        return sort_labels(key, {*fixed[skips_first:], *self.table.labels(key.name)}, self.states)

    def _rows(self) -> list[Key]:
        if self.spec.parameters:
            return [(value.name,) for value in self.values]
        if self.has_fixed_rows:
            return list(itertools.product(*map(self._labels, self.down)))
        positions = [self.table.keys.index(key.name) for key in self.down]
        ranks = [
            {label: at for at, label in enumerate(self.table.sorted_labels(key.name, self.states))}
            for key in self.down
        ]
        rows = {tuple(key[at] for at in positions) for key in self.table.rows}
        return sorted(rows, key=lambda row: [r[label] for r, label in zip(ranks, row, strict=True)])
