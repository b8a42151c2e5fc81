"""What an analysis returns: tables, headline figures and descriptions of charts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ltc_engine.assumptions.arrays import Array, Mask
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.states import ALL, DEAD, States
from ltc_engine.assumptions.table import SEX_TITLES
from ltc_engine.notes import Note

Label = str | int | float


@dataclass(frozen=True)
class Unit:
    """A `percent` value is stored as a fraction. A `money` label is the project's currency."""

    label: str
    decimals: int
    kind: Literal["plain", "percent", "money"] = "plain"

    @property
    def of_difference(self) -> "Unit":
        """A gap between two percentages is in points, which are 100 times the stored gap."""
        return Unit("percentage points", self.decimals + 1) if self.kind == "percent" else self

    def number(self, value: float) -> str:
        """The value with thousands separators, and no unit other than %."""
        if self.kind == "percent":
            return f"{value * 100:z,.{self.decimals}f}%"
        return f"{value:z,.{self.decimals}f}"

    def brief(self, value: float) -> str:
        """The value as a headline gives it: `A$19.1 billion`, `2.61 million`, `17.6 years`."""
        text = self.number(value)
        for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
            if abs(value) >= size and self.kind != "percent":
                text = f"{value / size:,.2f} {word}"
                break
        if self.kind == "money":
            gap = " " if self.label[-1:].isalpha() else ""
            return f"{'-' * text.startswith('-')}{self.label}{gap}{text.removeprefix('-')}"
        return f"{text} years" if self.label == "years" else text


PERSONS = Unit("persons", 0)
YEARS = Unit("years", 2)
SHARE = Unit("%", 1, "percent")
PROBABILITY = Unit("probability", 5)


def money(currency: str) -> Unit:
    return Unit(currency, 0, "money")


@dataclass(frozen=True)
class Axis:
    """`values` go into result files; `labels`, where given, are the reader's words for them."""

    name: str
    title: str
    values: tuple[Label, ...]
    labels: tuple[str, ...] = ()

    @property
    def texts(self) -> tuple[str, ...]:
        return self.labels or tuple(str(value) for value in self.values)

    @property
    def is_numeric(self) -> bool:
        return not isinstance(self.values[0], str)


def sex_axis(sexes: Sequence[str]) -> Axis:
    return Axis("sex", "Sex", tuple(sexes), tuple(SEX_TITLES[sex] for sex in sexes))


def age_axis(ages: Sequence[int]) -> Axis:
    return Axis("age", "Age", tuple(ages))


def year_axis(years: Sequence[int]) -> Axis:
    return Axis("year", "Year", tuple(years))


def state_axis(states: States, with_dead: bool = False) -> Axis:
    names = tuple(state.name for state in states) + (DEAD,) * with_dead
    titles = tuple(state.title for state in states) + ("Dead",) * with_dead
    return Axis("state", "State", names, titles)


def start_axis(states: States, with_all: bool = False) -> Axis:
    """The state in which a person starts; `all` is the mix of states at that age."""
    axis = state_axis(states)
    names, titles = (ALL,) * with_all + axis.values, ("Everyone",) * with_all + axis.labels
    return Axis("start_state", "Starting state", names, titles)


@dataclass(frozen=True)
class Measure:
    """`values` is [draw, *the table's axes]."""

    name: str
    title: str
    unit: Unit
    values: Array

    @property
    def heading(self) -> str:
        """The title with its unit, unless the title already says it."""
        label = self.unit.label
        return self.title if label.lower() in self.title.lower() else f"{self.title} ({label})"


@dataclass(frozen=True)
class ResultTable:
    """Measures over every combination of the axes, less any that `present` [*axes] rules out."""

    name: str
    title: str
    axes: tuple[Axis, ...]
    measures: tuple[Measure, ...]
    present: Mask | None = None

    def axis(self, name: str) -> Axis:
        return next(axis for axis in self.axes if axis.name == name)

    def measure(self, name: str) -> Measure:
        return next(measure for measure in self.measures if measure.name == name)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.values) for axis in self.axes)

    def tidy(self, readable: bool = False) -> dict[str, list[Label]]:
        """Column name -> values, one entry a row, for the first draw."""
        keep = np.ones(self.shape, dtype=bool) if self.present is None else self.present
        columns: dict[str, list[Label]] = {}
        for axis, positions in zip(self.axes, np.nonzero(keep), strict=True):
            labels = axis.labels if readable and axis.labels else axis.values
            columns[axis.name] = np.array(labels, dtype=object)[positions].tolist()
        for measure in self.measures:
            columns[measure.name] = np.broadcast_to(measure.values[0], self.shape)[keep].tolist()
        return columns


@dataclass(frozen=True)
class Headline:
    """`values` is [draw]. Headlines of two scenarios are comparable if their titles match.

    sentence: the finding as a report states it, with `{}` for the figure. Most have none.
    """

    name: str
    title: str
    unit: Unit
    values: Array
    sentence: str = ""
    interval: tuple[float, float] | None = None

    def said(self, figure: str) -> str:
        return self.sentence.replace("{}", figure, 1)

    @property
    def value(self) -> float:
        return float(self.values[0])


@dataclass(frozen=True)
class Chart:
    """One measure of one table along the axis `x`, with one series for each value of `split`.

    kind:   `lines` overlays every compared scenario; the other kinds show one scenario.
            `stack` piles up areas and `bars` bars; `pyramid` puts one sex to each side.
            `diagram` draws the states, with an arrow from each `x` to each `split`.
            `fit` has an axis `source`: points for its first value, and lines for its second.
            `fan` is split by an odd number of rising quantiles. `tornado` has bars from zero for
            each name on `x`. `waterfall` has a level, the steps from it, and the level reached.
            `heat_map` has a row for each `split`.
    summed: axes that are added up. A reader may narrow each to some of its values.
    only:   the values of an axis that are included at first.
    chosen: every other axis is held at one value that a reader may change: this one, or the first.
    """

    name: str
    title: str
    kind: Literal[
        "lines",
        "stack",
        "bars",
        "pyramid",
        "diagram",
        "fit",
        "fan",
        "tornado",
        "waterfall",
        "heat_map",
    ]
    table: str
    measure: str
    x: str
    split: str | None = None
    summed: tuple[str, ...] = ()
    only: Mapping[str, tuple[Label, ...]] = field(default_factory=dict)
    chosen: Mapping[str, Label] = field(default_factory=dict)
    y_title: str = ""
    log_scale: bool = False


@dataclass(frozen=True)
class Result:
    """Analysis.run fills in the fields from `notes` on from what the analysis read and remarked.

    basis:        the conventions to print beside the figures, in a few words.
    illustrative: the titles of the illustrative tables on which the result rests.
    settled:      what each setting that leaves room, such as `auto`, came to.
    """

    tables: tuple[ResultTable, ...]
    headlines: tuple[Headline, ...] = ()
    charts: tuple[Chart, ...] = ()
    basis: str = ""
    notes: tuple[Note, ...] = ()
    illustrative: tuple[str, ...] = ()
    tables_read: tuple[str, ...] = ()
    settings_read: tuple[str, ...] = ()
    settled: Mapping[str, SettingValue] = field(default_factory=dict)

    def table(self, name: str) -> ResultTable:
        return next(table for table in self.tables if table.name == name)

    def headline(self, name: str) -> Headline:
        return next(headline for headline in self.headlines if headline.name == name)
