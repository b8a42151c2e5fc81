"""Everything that one chart shows, worked out from results. No widgets and no document."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ltc_desktop.charts.palette import Dashes, fan_colours, series_colours, series_dashes
from ltc_desktop.theme import Colours
from ltc_engine.analyses.chart_data import (
    ChartData,
    Comparison,
    Filters,
    aligned,
    chart_data,
    selection,
    tallest_pile,
)
from ltc_engine.analyses.results import Axis, Chart, Label, Result, ResultTable, Unit
from ltc_engine.assumptions.arrays import Array
from ltc_engine.notes import in_words
from ltc_engine.project.model import PALETTE, Project

ILLUSTRATIVE = "Illustrative"
_MOST_STYLES_ALONE = 3


@dataclass(frozen=True)
class Scenarios:
    """One analysis's results and colours by scenario name.

    current:   the scenario that is emphasised, or shown alone.
    states:    the project's living states by severity, which fixes their colours.
    reference: the result of the comparison's scenario, which need not be among `results`.
    """

    results: Mapping[str, Result]
    colours: Mapping[str, str]
    current: str
    states: Sequence[str] = ()
    comparison: Comparison | None = None
    reference: Result | None = None

    @staticmethod
    def alone(result: Result, project: Project) -> "Scenarios":
        """For a result that belongs to no one scenario, or whose titles already name it."""
        return Scenarios({"": result}, {"": PALETTE[0]}, "", [s.name for s in project.states])

    def titled(self, title: str) -> str:
        return f"{title}: {self.current}" if self.current else title

    @property
    def result(self) -> Result:
        return self.results[self.current]

    def basis(self, names: Sequence[str]) -> str:
        """The current scenario's basis, and how that of any other named or compared differs."""
        others = {name: self.results[name] for name in names}
        if self.comparison and self.reference:
            others[self.comparison.reference] = self.reference
        own, unlike = self.result.basis.split("; "), dict[str, list[str]]()
        for name, result in others.items():
            if words := "; ".join(p for p in result.basis.split("; ") if p and p not in own):
                unlike.setdefault(words, []).append(f"“{name}”")
        exceptions = (f"{in_words(alike)}: {words}" for words, alike in unlike.items())
        return " · ".join(filter(None, (self.result.basis, *exceptions)))


@dataclass(frozen=True)
class Series:
    """`values` is [x], NaN where there is no figure. `panel` is the side of a pyramid."""

    name: str
    values: Array
    colour: str
    dashes: Dashes = ()
    emphasised: bool = True
    panel: int = 0


@dataclass(frozen=True)
class LegendEntry:
    text: str
    colour: str
    dashes: Dashes = ()
    emphasised: bool = False


@dataclass(frozen=True)
class Figure:
    """With no series, `remark` says why. Otherwise it says what has been left out.

    reach: the least extent of the value axis, which keeps the scale as a slider moves.
    is_difference: the values are changes from another scenario, so they do not add up.
    """

    kind: str
    title: str
    subtitle: str
    x: Axis
    unit: Unit
    y_title: str = ""
    series: Sequence[Series] = ()
    legend: Sequence[LegendEntry] = ()
    panels: tuple[str, ...] = ()
    log_scale: bool = False
    illustrative: bool = False
    reach: float = 0.0
    remark: str = ""
    basis: str = ""
    is_difference: bool = False
    split_title: str = ""

    @property
    def values(self) -> Array:
        """[series, x]."""
        return np.array([series.values for series in self.series])

    @property
    def running_totals(self) -> Array:
        """Where each bar of a waterfall ends."""
        values = self.series[0].values
        return np.append(np.cumsum(values[:-1]), values[-1])

    @property
    def has_total(self) -> bool:
        return self.kind in ("stack", "bars") and not self.is_difference and len(self.series) > 1

    @property
    def totals(self) -> Array:
        return np.asarray(np.nansum(self.values, axis=0))

    def value_title(self, multiple: str = "") -> str:
        """`Cost a year (A$ billions)`, `Persons (millions)`."""
        label = "" if self.unit.label.lower() in self.y_title.lower() else self.unit.label
        gap = " " if self.unit.kind == "money" else " of "
        unit = gap.join(filter(None, (label, multiple) if gap == " " else (multiple, label)))
        return f"{self.y_title} ({unit})" if unit else self.y_title


def build_figure(chart: Chart, scenarios: Scenarios, filters: Filters, theme: Colours) -> Figure:
    table = scenarios.result.table(chart.table)
    wanted = selection(chart, table, filters)
    comparison, overlaid = scenarios.comparison, chart.kind == "lines"
    names = list(scenarios.results) if overlaid else [scenarios.current]
    used = [scenarios.results[name] for name in names] + [*filter(None, [scenarios.reference])]
    words = [comparison.words] if comparison else []
    words += ["Points are observed; lines are fitted"] * (chart.kind == "fit")
    figure = Figure(
        # Differences can be negative and percentages do not add up, so neither is piled up.
        kind="lines" if comparison and chart.kind in ("stack", "pyramid") else chart.kind,
        title=chart.title if overlaid else scenarios.titled(chart.title),
        subtitle=" · ".join([*words, *_filter_words(chart, table, wanted)]),
        x=table.axis(chart.x),
        unit=table.measure(chart.measure).unit,
        log_scale=chart.log_scale and not comparison,
        illustrative=any(result.illustrative for result in used),
        basis=scenarios.basis(names),
        is_difference=comparison is not None,
        split_title=table.axis(chart.split).title if chart.split else "",
    )
    if comparison and names == [comparison.reference]:
        remark = f"Select a scenario other than “{comparison.reference}” to see how it differs."
        return replace(figure, remark=remark)
    data = _data(chart, scenarios, names, wanted)
    if not data:
        return replace(figure, remark="There are no figures for this selection.")
    first = data.get(scenarios.current) or next(iter(data.values()))
    x = union([each.x for each in data.values()])
    if overlaid and not _is_coloured_by_split(table, chart, names):
        series, legend = _by_scenario(chart, scenarios, data, x, theme)
    else:
        # The first state's pale colour suits areas, but not points and thin lines.
        axis, states = table.axis(chart.split or chart.x), scenarios.states
        colours = series_colours(axis, states, theme, by_severity=chart.kind != "fit")
        if chart.kind == "fan":
            colours = fan_colours(axis, theme)
        series, legend = _by_split(first, colours, scenarios, figure.kind, theme)
        legend = {"fan": _fan_legend(series), "heat_map": []}.get(chart.kind, legend)
        figure = replace(figure, title=scenarios.titled(chart.title))
    if _coincide(list(data.values())):
        same = "The scenarios’ lines coincide"
        figure = replace(figure, subtitle=" · ".join(filter(None, (figure.subtitle, same))))
    absent = [f"“{name}”" for name in names if name not in data]
    remarks = [f"No figures for {in_words(absent)}"] if absent else []
    # A title may name a setting, such as the starting age, in which scenarios differ.
    drawn = {name: scenarios.results[name] for name in data}
    if comparison and scenarios.reference:
        drawn[comparison.reference] = scenarios.reference
    remarks += [
        f"“{name}” shows: {theirs.title}"
        for name, result in drawn.items()
        for theirs in result.charts
        if (theirs.name, theirs.table) == (chart.name, chart.table)
        and name != scenarios.current
        and theirs.title != chart.title
    ]
    return replace(
        figure,
        x=x,
        unit=first.unit,
        y_title="Difference" if comparison and comparison.mode == "percentage" else first.y_title,
        series=series,
        legend=legend,
        panels=first.panels.texts if first.panels else (),
        reach=tallest_pile(chart, scenarios.result, wanted) if figure.kind == "pyramid" else 0.0,
        remark=" · ".join(remarks),
    )


def union(axes: Sequence[Axis]) -> Axis:
    """Every value that any scenario has on an axis."""
    if all(axis.values == axes[0].values for axis in axes):
        return axes[0]
    texts = {v: text for axis in axes for v, text in zip(axis.values, axis.texts, strict=True)}
    values = sorted(texts) if axes[0].is_numeric else list(texts)
    labels = tuple(texts[value] for value in values if axes[0].labels)
    return replace(axes[0], values=tuple(values), labels=labels)


def _data(
    chart: Chart, scenarios: Scenarios, names: list[str], wanted: Filters
) -> dict[str, ChartData]:
    found = {n: data for n in names if (data := chart_data(chart, scenarios.results[n], wanted))}
    if scenarios.comparison is None:
        return found
    base = chart_data(chart, scenarios.reference, wanted) if scenarios.reference else None
    found = {n: data.against(base, scenarios.comparison) for n, data in found.items() if base}
    return {name: data for name, data in found.items() if not np.isnan(data.values).all()}


def _coincide(data: list[ChartData]) -> bool:
    same = (np.array_equal(each.values, data[0].values, equal_nan=True) for each in data[1:])
    return len(data) > 1 and all(same)


def _is_coloured_by_split(table: ResultTable, chart: Chart, names: list[str]) -> bool:
    """Many line styles are hard to tell apart, and a lone scenario has colours to spare."""
    many = chart.split is not None and len(table.axis(chart.split).values) > _MOST_STYLES_ALONE
    return len(names) == 1 and (many or (names == [""] and chart.split is not None))


def _members(axis: Axis | None) -> list[tuple[Label, str]]:
    return list(zip(axis.values, axis.texts, strict=True)) if axis else [("", "")]


def _by_scenario(
    chart: Chart, scenarios: Scenarios, data: Mapping[str, ChartData], x: Axis, theme: Colours
) -> tuple[list[Series], list[LegendEntry]]:
    splits = [
        scenarios.results[n].table(chart.table).axis(chart.split) for n in data if chart.split
    ]
    dashes = series_dashes(union(splits)) if splits else {}
    series, legend, styles = [], [], {}
    for name, each in data.items():
        colour, is_current = scenarios.colours[name], name == scenarios.current
        legend += [LegendEntry(name, colour, emphasised=is_current)] * bool(name)
        rows = aligned(each.values[0], (None, each.x), (None, x))
        for (value, text), row in zip(_members(each.series), rows, strict=True):
            title = ", ".join(filter(None, (name, text))) or each.y_title
            series.append(Series(title, row, colour, dashes.get(value, ()), is_current))
            if text:
                styles[value] = LegendEntry(text, theme.muted if name else colour, dashes[value])
    return series, [*legend, *styles.values()]


def _by_split(
    data: ChartData, colours: Mapping[Label, str], scenarios: Scenarios, kind: str, theme: Colours
) -> tuple[list[Series], list[LegendEntry]]:
    own = scenarios.colours[scenarios.current]
    dashes = series_dashes(data.panels) if data.panels and kind == "lines" else {}
    series = []
    for panel, (side, side_text) in enumerate(_members(data.panels)):
        for (value, text), row in zip(_members(data.series), data.values[panel], strict=True):
            name = ", ".join(filter(None, (side_text, text))) or scenarios.current or data.y_title
            colour = colours.get(value, own)
            series.append(Series(name, row, colour, dashes.get(side, ()), panel=panel))
    legend = [LegendEntry(text, colours[value]) for value, text in _members(data.series) if text]
    sides = _members(data.panels) if dashes else []
    return series, legend + [LegendEntry(text, theme.muted, dashes[side]) for side, text in sides]


def _fan_legend(series: Sequence[Series]) -> list[LegendEntry]:
    middle = len(series) // 2
    bands = [
        LegendEntry(f"{low.name} to {high.name}", low.colour)
        for low, high in zip(series[:middle], series[:middle:-1], strict=False)
    ]
    return [LegendEntry(series[middle].name, series[middle].colour), *bands[::-1]]


def _filter_words(chart: Chart, table: ResultTable, wanted: Filters) -> Iterator[str]:
    """What has been selected, so that a copied chart still says what it counts."""
    for axis in table.axes:
        chosen = wanted.get(axis.name, axis.values)
        texts = [text for value, text in _members(axis) if value in chosen]
        is_whole = len(texts) == len(axis.values) > 1 or axis.name not in wanted
        if not texts or is_whole or axis.name == chart.split:
            continue
        if axis.is_numeric:
            yield f"{axis.title} {texts[0]}" + (f" to {texts[-1]}" if len(texts) > 1 else "")
        else:
            yield in_words(texts) if axis.name == "sex" else f"{axis.title}: {in_words(texts)}"
