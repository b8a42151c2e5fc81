"""The numbers behind a chart or a result table, for whoever shows them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase
from typing import Literal

import numpy as np

from ltc_engine.analyses.results import Axis, Chart, Label, Measure, Result, ResultTable, Unit
from ltc_engine.assumptions.arrays import Array

Filters = Mapping[str, Collection[Label]]
"""Axis name -> the values that the reader has selected."""


@dataclass(frozen=True)
class Comparison:
    """Results less those of the `reference` scenario, as amounts or as a share of them."""

    mode: Literal["difference", "percentage"]
    reference: str

    @property
    def words(self) -> str:
        what = "Difference" if self.mode == "difference" else "Percentage difference"
        return f"{what} from {self.reference}"

    def unit(self, unit: Unit) -> Unit:
        return Unit("%", 2, "percent") if self.mode == "percentage" else unit.of_difference

    def of(self, values: Array, reference: Array, unit: Unit) -> Array:
        """NaN where there is no answer, as for a percentage of nothing."""
        change = values - reference
        if self.mode == "difference":
            return change * 100 if unit.kind == "percent" else change
        share = np.full(change.shape, np.nan)
        np.divide(change, np.abs(reference), out=share, where=reference != 0)
        return share


@dataclass(frozen=True)
class ChartData:
    """`values` is [panel, series, x], NaN where there is no figure.

    A pyramid has a panel for each sex; other charts have one.
    """

    x: Axis
    series: Axis | None
    panels: Axis | None
    values: Array
    unit: Unit
    y_title: str

    def against(self, reference: "ChartData", comparison: Comparison) -> "ChartData":
        base = aligned(
            reference.values,
            (reference.panels, reference.series, reference.x),
            (self.panels, self.series, self.x),
        )
        values = comparison.of(self.values, base, self.unit)
        return replace(self, values=values, unit=comparison.unit(self.unit))


def held_axes(chart: Chart, table: ResultTable) -> list[Axis]:
    """The axes that the chart shows at one value."""
    drawn = {chart.x, chart.split, _panel_axis(chart), *chart.summed}
    return [axis for axis in table.axes if axis.name not in drawn]


def selection(chart: Chart, table: ResultTable, filters: Filters | None = None) -> Filters:
    """The reader's filters, with the chart's own choices for the axes that they leave alone."""
    held = {
        axis.name: [chart.chosen.get(axis.name, axis.values[0])] for axis in held_axes(chart, table)
    }
    return {**chart.only, **held, **(filters or {})}


def narrowed(table: ResultTable, filters: Filters) -> ResultTable | None:
    """The first draw under the filters, or None if they leave nothing."""
    grids = [np.broadcast_to(measure.values[0], table.shape) for measure in table.measures]
    present, axes = table.present, list(table.axes)
    for position, axis in enumerate(table.axes):
        chosen = set(filters.get(axis.name, axis.values))
        kept = [at for at, value in enumerate(axis.values) if value in chosen]
        if not kept:
            return None
        if len(kept) < len(axis.values):
            is_run = kept[-1] - kept[0] + 1 == len(kept)
            index = (*[slice(None)] * position, slice(kept[0], kept[-1] + 1) if is_run else kept)
            grids = [grid[index] for grid in grids]
            present = None if present is None else present[index]
            axes[position] = replace(
                axis,
                values=tuple(axis.values[at] for at in kept),
                labels=tuple(axis.labels[at] for at in kept if axis.labels),
            )
    measures = [replace(m, values=g[None]) for m, g in zip(table.measures, grids, strict=True)]
    return replace(table, axes=tuple(axes), measures=tuple(measures), present=present)


def chart_data(chart: Chart, result: Result, filters: Filters | None = None) -> ChartData | None:
    """None if this result has nothing under the filters, such as a year past its end."""
    whole = next((table for table in result.tables if table.name == chart.table), None)
    if whole is None or all(measure.name != chart.measure for measure in whole.measures):
        return None
    measure = whole.measure(chart.measure)
    wanted = dict(selection(chart, whole, filters))
    for axis in held_axes(chart, whole):
        wanted[axis.name] = [value for value in axis.values if value in wanted[axis.name]][:1]
    table = narrowed(replace(whole, measures=(measure,)), wanted)
    if table is None:
        return None
    axes = {axis.name: axis for axis in table.axes}
    x, panels, series = (
        axes[chart.x],
        axes.get(_panel_axis(chart) or ""),
        axes.get(chart.split or ""),
    )
    drawn = [list(axes).index(axis.name) for axis in (panels, series, x) if axis]
    totals = _totals(_figures(table, table.measures[0], absent=0.0), drawn)
    if table.present is not None:
        totals = np.where(_totals(table.present.astype(float), drawn), totals, np.nan)
    shape = [len(axis.values) if axis else 1 for axis in (panels, series, x)]
    title = chart.y_title or measure.title
    return ChartData(x, series, panels, totals.reshape(shape), measure.unit, title)


def tallest_pile(chart: Chart, result: Result, filters: Filters) -> float:
    """The largest total of the series at any value of the held numeric axes, such as any year."""
    whole = result.table(chart.table)
    sliding = {axis.name: axis.values for axis in held_axes(chart, whole) if axis.is_numeric}
    table = narrowed(whole, {**selection(chart, whole, filters), **sliding})
    if table is None:
        return 0.0
    piled = (chart.split, *chart.summed)
    kept = [at for at, axis in enumerate(table.axes) if axis.name not in piled]
    values = _figures(table, table.measure(chart.measure), absent=0.0)
    return float(_totals(values, kept).max())


def table_against(
    table: ResultTable, reference: ResultTable, comparison: Comparison
) -> ResultTable:
    """NaN wherever the reference has no such figure."""
    bases = {m.name: _figures(reference, m) for m in reference.measures}
    measures = []
    for measure in table.measures:
        base = np.full(table.shape, np.nan)
        if measure.name in bases:
            base = aligned(bases[measure.name], reference.axes, table.axes)
        values = comparison.of(_figures(table, measure), base, measure.unit)
        measures.append(replace(measure, values=values[None], unit=comparison.unit(measure.unit)))
    return replace(table, measures=tuple(measures))


def is_working(table: ResultTable) -> bool:
    """Whether the table sets out, age by age, how its analysis reached the headlines."""
    return table.name.endswith("_working")


def as_read(table: ResultTable) -> ResultTable:
    """A working table with age as its last axis, so that ages run down; any other as it is."""
    if not is_working(table):
        return table
    order = sorted(range(len(table.axes)), key=lambda at: table.axes[at].name == "age")
    measures = (
        replace(m, values=np.broadcast_to(m.values[0], table.shape).transpose(order)[None])
        for m in table.measures
    )
    return replace(
        table,
        axes=tuple(table.axes[at] for at in order),
        measures=tuple(measures),
        present=None if table.present is None else table.present.transpose(order),
    )


def aligned(values: Array, axes: Sequence[Axis | None], onto: Sequence[Axis | None]) -> Array:
    """Values matched by label, not position, as scenarios may differ in years or services."""
    for position, (have, want) in enumerate(zip(axes, onto, strict=True)):
        if have and want and have.values != want.values:
            places = {value: at for at, value in enumerate(have.values)}
            index = np.array([places.get(value, -1) for value in want.values])
            values = values.take(index, axis=position).astype(float)
            np.moveaxis(values, position, 0)[index < 0] = np.nan
    return values


def _figures(table: ResultTable, measure: Measure, absent: float = np.nan) -> Array:
    values = np.broadcast_to(measure.values[0], table.shape)
    return values if table.present is None else np.where(table.present, values, absent)


def _totals(values: Array, kept: Sequence[int]) -> Array:
    """Sums over every other axis, and puts those kept in the order given."""
    order = "".join(ascii_lowercase[at] for at in kept)
    return np.asarray(np.einsum(f"{ascii_lowercase[: values.ndim]}->{order}", values))


def _panel_axis(chart: Chart) -> str | None:
    return {"pyramid": "sex", "fit": "source"}.get(chart.kind)
