"""The records still in play while a file is narrowed down to one table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ltc_engine.assumptions.declarations import TableSpec
from ltc_engine.assumptions.states import States
from ltc_engine.importing.questions import Questions
from ltc_engine.importing.records import Codes, Dimension, Records, merged
from ltc_engine.notes import InputError, Place


@dataclass
class Selection:
    """`dimensions` keep the file's labels. `keys` are those settled, with the project's labels.

    `picked` are the labels chosen along the way, for the source note.
    """

    spec: TableSpec
    states: States
    records: Records
    questions: Questions
    dimensions: list[Dimension]
    kept: Codes
    keys: dict[str, Dimension] = field(default_factory=dict)
    picked: list[str] = field(default_factory=list)

    def takes(self, key: str) -> bool:
        return any(column.name == key for column in self.spec.keys)

    def with_role(self, role: str) -> Dimension | None:
        found = [dimension for dimension in self.dimensions if dimension.role == role]
        return merged(found) if found else None

    def keep(self, dimension: Dimension, labels: list[str]) -> None:
        self.kept = dimension.only(self.kept, labels)
        if not len(self.kept):
            raise self.fault("the file has no figures for these choices.")

    def settle(self, key: str, dimension: Dimension, meanings: Mapping[str, str]) -> None:
        """Records whose label has no meaning are left out."""
        self.keep(dimension, list(meanings))
        self.keys[key] = dimension.relabelled([meanings.get(t, "") for t in dimension.labels])

    def settle_all(self, key: str, label: str) -> None:
        self.keys[key] = Dimension("", "", key, [label], np.zeros_like(self.records.rows))

    def titles(self) -> list[str]:
        """Long lines are commentary, which mentions everything."""
        return [line for line in self.records.titles if len(line) < 250]

    def fault(self, cause: str, row: int | None = None, labels: str = "") -> InputError:
        where = "" if row is None else f", row {row + 1}"
        where += f" ({labels})" if labels else ""
        return InputError(f"{self.spec.title}{where}: {cause}", Place(self.spec.name))

    def first_row(self, dimension: Dimension, label: str) -> int:
        return int(self.records.rows[dimension.only(self.kept, [label])[0]])
