"""The shape of a project file, as pydantic checks it."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from ltc_engine.assumptions.table import Standing
from ltc_engine.assumptions.uncertainty import Shape

Rows = list[list[Any]]
"""Cells are checked by the reader, which can name the table and row."""


class _Entry(BaseModel):
    # An unknown field is refused: dropping it at the next save would lose work.
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class StateEntry(_Entry):
    name: str
    label: str = ""
    needs_care: bool


class SourceEntry(_Entry):
    standing: Standing
    text: str


class TableEntry(_Entry):
    columns: list[str]
    rows: Rows


class CellsEntry(_Entry):
    kind: Literal["cells"]
    table: str
    keys: list[str]
    set: Rows = []
    added: TableEntry | None = None
    removed: Rows = []


class AdjustmentEntry(_Entry):
    kind: Literal["scale", "shift", "grow"]
    table: str
    column: str
    amount: float
    where: dict[str, list[str]] = {}
    years: Annotated[list[int], Field(min_length=2, max_length=2)] | None = None


class UncertainEntry(_Entry):
    table: str = ""
    column: str = ""
    where: dict[str, list[str]] = {}
    setting: str = ""
    distribution: Shape
    spread: float
    below: float | None = None
    relative: bool
    illustrative: bool = False
    note: str = ""


class ScenarioEntry(_Entry):
    name: str
    parent: str | None = None
    description: str = ""
    colour: Annotated[str, Field(pattern=r"^#[0-9A-Fa-f]{6}$")]
    settings: dict[str, Any] = {}
    sources: dict[str, SourceEntry] = {}
    tables: dict[str, TableEntry] = {}
    changes: list[Annotated[CellsEntry | AdjustmentEntry, Field(discriminator="kind")]] = []
    uncertainty: list[UncertainEntry] = []


class ProjectEntry(_Entry):
    format_version: int
    title: str = ""
    description: str = ""
    currency: str = ""
    states: list[StateEntry]
    scenarios: list[ScenarioEntry]
