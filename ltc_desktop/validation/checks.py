"""What a check against a paper is, and how it is judged."""

import csv
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

from ltc_engine.analyses.catalogue import analysis_named
from ltc_engine.analyses.results import Result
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
    """A gap is a share of the published figure, or else is in `gap_unit`, such as `points`."""

    title: str
    figures: Callable[[], Iterable[Figure]]
    tolerance: float
    standing: Standing
    decimals: int = 1
    gap_unit: str | None = None

    def gap(self, figure: Figure) -> float:
        difference = figure.ours - figure.published
        if self.gap_unit is not None or not difference:
            return difference
        return difference / abs(figure.published) if figure.published else math.inf

    def gap_text(self, gap: float, sign: str = "") -> str:
        if self.gap_unit is None:
            return f"{gap:{sign}z.2%}"
        return f"{gap:{sign}z,.{self.decimals}f} {self.gap_unit}"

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
