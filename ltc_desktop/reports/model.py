"""What a report says, apart from how any one format shows it. All text here is plain text."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ltc_desktop.charts.figure import Figure
from ltc_desktop.reports.outcomes import Outcome
from ltc_engine.analyses.results import Unit
from ltc_engine.project.model import Project
from ltc_engine.version import VERSION

Paper = Literal["A4", "Letter"]


@dataclass(frozen=True)
class Number:
    """A page shows it rounded; a spreadsheet holds it whole. Its unit is in a heading."""

    value: float
    unit: Unit

    def __str__(self) -> str:
        return self.unit.number(self.value)


Cell = str | Number


@dataclass(frozen=True)
class Subheading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_warning: bool = False


@dataclass(frozen=True)
class Bullets:
    items: tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    """A table of at most seven columns. `number` counts the report's tables from 1."""

    caption: str
    header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    number: int = 0

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Number) for row in self.rows)


@dataclass(frozen=True)
class Picture:
    """A chart. `number` counts the report's charts from 1."""

    figure: Figure
    number: int = 0


Block = Subheading | Paragraph | Bullets | Grid | Picture


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class Report:
    """`outcomes` are the results behind the sections, which a workbook also gives as data."""

    title: str
    author: str
    date: datetime.date
    paper: Paper
    fingerprint: str
    sections: tuple[Section, ...]
    project: Project
    outcomes: tuple[Outcome, ...]

    @property
    def byline(self) -> str:
        return " · ".join(filter(None, (self.author, f"{self.date.day} {self.date:%B %Y}")))

    @property
    def trace(self) -> str:
        """For the foot of each page."""
        return f"LTC Desktop {VERSION} · Assumptions {self.fingerprint}"

    def blocks(self) -> Iterator[Block]:
        return (block for section in self.sections for block in section.blocks)
