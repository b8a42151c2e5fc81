"""What a check against a paper is, and how it is judged."""

import csv
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

from ltc_engine.analyses.catalogue import analysis_named
from ltc_engine.analyses.results import Label, Result
from ltc_engine.assumptions.ages import parse_age
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve

Standing = Literal["independent", "by construction", "not met"]
STANDINGS: dict[Standing, str] = {
    "independent": "the inputs were not fitted to these figures, though unclear passages in the "
    "paper may have been read with them in view",
    "by construction": "the inputs were made to fit these figures, so agreement validates nothing",
    "not met": "a known gap, which is reported but does not fail",
}


@dataclass(frozen=True)
class Figure:
    label: str
    published: float
    ours: float


@dataclass(frozen=True)
class Check:
    """A gap is a share of the published figure, or else is in `gap_unit`, such as `points`.

    `is_published` is false where the figures come from a separate implementation, not a paper.
    """

    title: str
    figures: Callable[[], Iterable[Figure]]
    tolerance: float
    standing: Standing
    decimals: int = 1
    gap_unit: str | None = None
    is_published: bool = True

    def gap(self, figure: Figure) -> float:
        difference = figure.ours - figure.published
        if self.gap_unit is not None or not difference:
            return difference
        return difference / abs(figure.published) if figure.published else math.inf

    def gap_text(self, gap: float, sign: str = "") -> str:
        if self.gap_unit is None:
            return f"{gap:{sign}z.2%}"
        return f"{gap:{sign}z,.{self.decimals}f} {self.gap_unit}".rstrip()

    def compare(self) -> "Comparison":
        return Comparison(self, tuple(self.figures()))


@dataclass(frozen=True)
class Comparison:
    check: Check
    figures: tuple[Figure, ...]

    @property
    def gaps(self) -> list[float]:
        gaps = (abs(self.check.gap(figure)) for figure in self.figures)
        return [math.inf if math.isnan(gap) else gap for gap in gaps]

    @property
    def is_within(self) -> bool:
        return max(self.gaps) <= self.check.tolerance

    @property
    def fails(self) -> bool:
        return not self.is_within and self.check.standing != "not met"


@dataclass(frozen=True)
class Example:
    """`errors` are the paper's slips and silences; `departures` are where we differ from it."""

    name: str
    paper: str
    checks: tuple[Check, ...]
    errors: tuple[str, ...]
    departures: tuple[str, ...]

    def compare(self) -> list[Comparison]:
        return [check.compare() for check in self.checks]


def published(example: str, table: str) -> list[dict[str, str]]:
    resource = files("ltc_resources") / "published" / example / f"{table}.csv"
    return list(csv.DictReader(resource.read_text(encoding="utf-8").splitlines()))


@cache
def example_result(example: str, scenario: str, analysis: str) -> Result:
    return analysis_named(analysis).run(Inputs(resolve(open_example(example), scenario)))


@cache
def example_values(
    example: str, scenario: str, analysis: str, table: str, measure: str
) -> dict[tuple[Label, ...], float]:
    """One measure of a result table, under the values of the table's axes."""
    part = example_result(example, scenario, analysis).table(table)
    columns = part.tidy()
    keys = zip(*(columns[axis.name] for axis in part.axes), strict=True)
    return dict(zip(keys, map(float, columns[measure]), strict=True))


def row_key(row: dict[str, str], *columns: str) -> tuple[Label, ...]:
    """A published row's labels as results give them: an age is its band's first."""
    return tuple(parse_age(row[c]).first if c.endswith("age") else row[c] for c in columns)


def beside(
    rows: Iterable[dict[str, str]],
    column: str,
    ours: Mapping[tuple[Label, ...], float],
    *keys: str,
) -> Iterator[Figure]:
    for row in rows:
        label = ", ".join(row[key] for key in keys)
        yield Figure(label, float(row[column]), ours[row_key(row, *keys)])
