"""An assumption table: immutable rows of numbers under text keys."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ltc_engine.assumptions.ages import AgeBand, parse_age
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.declarations import FIRST_YEAR, LAST_YEAR, KeyColumn, TableSpec
from ltc_engine.assumptions.states import ALL, DEAD, States, state_title
from ltc_engine.notes import InputError, Key, in_words

SEXES = ("male", "female")
SEX_TITLES = {"male": "Men", "female": "Women", ALL: "Both sexes"}
Row = tuple[float | None, ...]
Cell = tuple[Key, str]
"""A row's key and a value column's name."""
Standing = Literal["own", "published", "stand-in", "illustrative"]
STANDINGS: dict[Standing, str] = {
    "own": "Own figures",
    "published": "Published",
    "stand-in": "Stand-in",
    "illustrative": "Illustrative",
}
T = TypeVar("T")


@dataclass(frozen=True)
class Source:
    """Where a table comes from. Results that rest on an `illustrative` table say so."""

    text: str = ""
    standing: Standing = "own"


@dataclass(frozen=True)
class Table:
    """`keys` names the key columns in use, in declared order.

    Each row has one entry for every declared value column; None is an empty cell.
    """

    name: str
    keys: tuple[str, ...]
    rows: Mapping[Key, Row]
    _derived: dict[Hashable, Any] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    @staticmethod
    def empty(name: str) -> "Table":
        return Table(name, TABLES[name].required_keys, {})

    @property
    def spec(self) -> TableSpec:
        return TABLES[self.name]

    def remember(self, what: Hashable, derive: Callable[[], T]) -> T:
        """Work something out from the rows once; they never change."""
        if (known := self._derived.get(what)) is None:
            known = self._derived[what] = derive()
        return cast("T", known)

    def forget(self) -> None:
        """Free what was worked out, for a table that is kept only to undo an edit."""
        self._derived.clear()

    def labels(self, key: str) -> tuple[str, ...]:
        """The distinct labels of a key column in order of appearance; none if it is not in use."""
        if key not in self.keys:
            return ()
        at = self.keys.index(key)
        return self.remember(
            ("labels", key), lambda: tuple(dict.fromkeys(row[at] for row in self.rows))
        )

    @property
    def bands(self) -> list[AgeBand]:
        return self.remember("bands", lambda: sorted(map(parse_age, self.labels("age"))))

    @property
    def last_age(self) -> int:
        """The highest age that any row covers. Series may be banded differently."""
        return self.remember("last_age", lambda: max(band.last for band in self.bands))

    @property
    def is_by_single_ages(self) -> bool:
        """Apart from any open band."""
        return self.remember("single", lambda: all(b.width == 1 or b.is_open for b in self.bands))

    def get(self, key: Key, column: str) -> float | None:
        row = self.rows.get(key)
        return None if row is None else row[self.spec.position(column)]

    def has_values(self, column: str) -> bool:
        at = self.spec.position(column)
        return self.remember(
            ("has", column), lambda: any(row[at] is not None for row in self.rows.values())
        )

    def with_rows(self, rows: Mapping[Key, Row]) -> "Table":
        return Table(self.name, self.keys, rows)

    def with_cells(self, cells: Mapping[Cell, float | None]) -> "Table":
        """Set cells, adding any row that is not there yet."""
        rows = dict(self.rows)
        blank: Row = (None,) * len(self.spec.values)
        for (key, column), value in cells.items():
            row = list(rows.get(key, blank))
            row[self.spec.position(column)] = None if value is None else float(value)
            rows[key] = tuple(row)
        return self.with_rows(rows)

    def without(self, keys: Iterable[Key]) -> "Table":
        gone = set(keys)
        return self.with_rows({key: row for key, row in self.rows.items() if key not in gone})

    def describe(self, key: Key, column: str | None = None) -> str:
        """A row or cell as messages name it: `Mortality (male, age 67)`."""
        text = f"{self.spec.title} ({describe_labels(dict(zip(self.keys, key, strict=True)))})"
        if column is not None and len(self.spec.values) > 1:
            text += f", {self.spec.value(column).title}"
        return text

    def sorted_keys(self, states: States) -> list[Key]:
        """Row keys in reading order: male first, ages and years rising, states by severity."""
        ranks = [
            {label: at for at, label in enumerate(self.sorted_labels(key, states))}
            for key in self.keys
        ]
        return sorted(
            self.rows, key=lambda row: [r[label] for r, label in zip(ranks, row, strict=True)]
        )

    def sorted_labels(self, key: str, states: States) -> list[str]:
        return sort_labels(self.spec.key(key), self.labels(key), states)


def column_values(table: Table, column: str) -> NDArray[np.float64]:
    """[row], with defaults filled in."""

    def read() -> NDArray[np.float64]:
        at, spec = table.spec.position(column), table.spec.value(column)
        empty = 0.0 if spec.required else np.nan if spec.default is None else float(spec.default)
        values = np.array([empty if row[at] is None else row[at] for row in table.rows.values()])
        values.flags.writeable = False
        return values

    return table.remember(("values", column), read)


def label_title(column: KeyColumn, label: str, states: States) -> str:
    """A key's label in the reader's words."""
    if column.kind == "sex":
        return SEX_TITLES[label]
    return state_title(states, label) if column.kind in ("state", "destination") else label


def describe_labels(labels: Mapping[str, str]) -> str:
    """`male, age 67, from mild`."""
    return ", ".join(
        f"{name} {label}" if name in ("age", "from", "to") else label
        for name, label in labels.items()
    )


def allowed_labels(column: KeyColumn, states: States) -> tuple[str, ...] | None:
    """The labels that a key column may hold, or None where they are not a fixed list."""
    names = tuple(state.name for state in states)
    return {"sex": (*SEXES, ALL), "state": names, "destination": (*names, DEAD)}.get(column.kind)


def sort_labels(column: KeyColumn, labels: Iterable[str], states: States) -> list[str]:
    if column.kind == "age":
        return sorted(labels, key=parse_age)
    if column.kind == "year":
        return sorted(labels, key=int)
    order = allowed_labels(column, states) or ()
    return sorted(labels, key=lambda label: order.index(label) if label in order else len(order))


def canonical_label(column: KeyColumn, text: str, states: States) -> str:
    """The stored spelling of a key that a user typed or a file holds."""
    text = text.strip()
    if not text:
        raise InputError(f"{column.title} is empty.")
    if column.kind == "age":
        return str(parse_age(text))
    if column.kind == "year":
        year = text.removesuffix(".0")
        if not (len(year) == 4 and year.isdecimal() and FIRST_YEAR <= int(year) <= LAST_YEAR):
            raise InputError(f"“{text}” is not a year from {FIRST_YEAR} to {LAST_YEAR}.")
        return str(int(year))
    allowed = allowed_labels(column, states)
    if allowed is None:
        return text
    spellings = {} if column.kind == "sex" else {s.title.casefold(): s.name for s in states}
    spellings |= {label.casefold(): label for label in allowed}
    if text.casefold() not in spellings:
        what = "a sex" if column.kind == "sex" else "a state of this project"
        raise InputError(f"“{text}” is not {what}. Use {in_words(allowed, 'or')}.")
    return spellings[text.casefold()]
