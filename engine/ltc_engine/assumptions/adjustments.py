"""Scaling, shifting or growing a selection of cells, at once or over calendar years."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ltc_engine.assumptions.ages import parse_age
from ltc_engine.assumptions.arrays import Array, Integers
from ltc_engine.assumptions.catalogue import table_spec
from ltc_engine.assumptions.declarations import FIRST_YEAR, LAST_YEAR
from ltc_engine.assumptions.states import States, state_title
from ltc_engine.assumptions.table import Table
from ltc_engine.notes import InputError, Key, Note, Place, in_words

Where = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class Adjustment:
    """A rule that changes the selected cells of one value column.

    operation: `scale` multiplies by `amount`; `shift` adds it; `grow` compounds it each year.
    where:     key column -> the labels selected; other keys are selected whole. An age selects
               every row whose band starts within it.
    years:     none, to apply at once. Otherwise the change is nil up to the first year and
               complete from the second, moving in a straight line (`grow`: compounding) between.
    """

    table: str
    column: str
    operation: Literal["scale", "shift", "grow"]
    amount: float
    where: Where = field(default_factory=dict)
    years: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        check_selection(self.table, self.column, self.where)
        spec = table_spec(self.table)
        if not math.isfinite(self.amount):
            raise InputError(f"{spec.title}: the size of a change must be a number.")
        if self.years and not FIRST_YEAR <= self.years[0] <= self.years[1] <= LAST_YEAR:
            raise InputError(f"{spec.title}: a change must end in or after the year it starts.")
        if self.years and self.column == "ax":
            raise InputError(f"{spec.title}: ax can be changed only at once. Phase in qx instead.")
        if self.operation == "grow" and (self.years is None or not -1 < self.amount <= 1):
            raise InputError(
                f"{spec.title}: yearly growth needs its years, and a rate between -100% and 100%."
            )

    def selected(self, table: Table) -> list[Key]:
        return selected_keys(table, self.where)

    def applied_at_once(self, table: Table) -> tuple[Table, list[Note]]:
        column = table.spec.value(self.column)
        cells: dict[tuple[Key, str], float | None] = {}
        capped: list[Key] = []
        for key in self.selected(table):
            value = table.get(key, self.column)
            if (value := column.default if value is None else value) is None:
                continue
            value = value * self.amount if self.operation == "scale" else value + self.amount
            # Fifteen digits, as in Excel, so that 0.1 * 0.9 is shown as 0.09.
            value = float(f"{value:.15g}")
            cells[key, self.column] = min(max(value, column.bounds.low), column.bounds.high)
            if cells[key, self.column] != value:
                capped.append(key)
        return table.with_cells(cells), [cap_note(table, capped, self.column)] if capped else []

    def applied_by_year(self, values: Array, years: Integers) -> Array:
        """`values` is [draw, year, selected row]."""
        assert self.years is not None
        start, end = self.years
        elapsed = (np.clip(years, start, end) - start)[:, None]
        if self.operation == "grow":
            return values * (1 + self.amount) ** elapsed
        progress = elapsed / (end - start) if end > start else (years >= end)[:, None] * 1.0
        if self.operation == "scale":
            return values * (1 + (self.amount - 1) * progress)
        return values + self.amount * progress


def check_selection(table: str, column: str, where: Where) -> None:
    spec = table_spec(table)
    if column not in (value.name for value in spec.values):
        raise InputError(f"{spec.title} has no column “{column}”.")
    if unknown := set(where) - {key.name for key in spec.keys}:
        raise InputError(f"{spec.title} has no column “{min(unknown)}”.")
    for age in where.get("age", ()):
        parse_age(age)


def selected_keys(table: Table, where: Where) -> list[Key]:
    tests = []
    for name, labels in where.items():
        if name not in table.keys:
            return []
        chosen = set(labels)
        if name == "age":
            bands = [parse_age(label) for label in labels]
            chosen = {
                label
                for label in table.labels("age")
                if any(b.first <= parse_age(label).first <= b.last for b in bands)
            }
        tests.append((table.keys.index(name), chosen))
    return [key for key in table.rows if all(key[at] in chosen for at, chosen in tests)]


def describe_selection(table: str, column: str, where: Where, states: States) -> str:
    spec = table_spec(table)
    subject = spec.title
    if sum(not value.optional for value in spec.values) > 1 or spec.value(column).optional:
        subject += f", {spec.value(column).title}"
    selection = []
    for key, labels in where.items():
        is_state = spec.key(key).kind in ("state", "destination")
        words = in_words([state_title(states, label) if is_state else label for label in labels])
        selection.append(f"{key} {words}" if key in ("age", "from", "to") else words)
    if selection:
        subject += f" ({'; '.join(selection)})"
    return subject


def cap_note(table: Table, keys: list[Key], column: str) -> Note:
    others = f" and {len(keys) - 1} more" if len(keys) > 1 else ""
    return Note(
        f"{table.describe(keys[0], column)}{others}: a change took the value past its limit, "
        "so it is held at the limit.",
        Place(table.name, keys[0], column),
    )
