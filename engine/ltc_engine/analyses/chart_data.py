"""The numbers behind a chart, for whoever draws it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.results import Axis, Chart, Label, Result, ResultTable, Unit
from ltc_engine.assumptions.arrays import Array

Filters = Mapping[str, Collection[Label]]
"""Axis name -> the values that the reader has selected."""


@dataclass(frozen=True)
class ChartData:
    """`values` is [panel, series, x]. A pyramid has a panel for each sex; others have one."""

    x: Axis
    series: Axis | None
    panels: Axis | None
    values: Array
    unit: Unit
    y_title: str


def held_axes(chart: Chart, table: ResultTable) -> list[Axis]:
    """The axes that the chart shows at one value."""
    drawn = {chart.x, chart.split, _panel_axis(chart), *chart.summed}
    return [axis for axis in table.axes if axis.name not in drawn]


def chart_data(chart: Chart, result: Result, filters: Filters | None = None) -> ChartData | None:
    """None if this result has nothing under the filters, such as a year past its end."""
    table = result.table(chart.table)
    measure = table.measure(chart.measure)
    held = {
        axis.name: [chart.chosen.get(axis.name, axis.values[0])] for axis in held_axes(chart, table)
    }
    wanted: Filters = {**chart.only, **held, **(filters or {})}
    values = np.broadcast_to(measure.values[0], table.shape)
    axes: dict[str, Axis] = {}
    for position, axis in enumerate(table.axes):
        chosen = set(wanted.get(axis.name, axis.values))
        kept = [at for at, value in enumerate(axis.values) if value in chosen]
        if not kept:
            return None
        if axis.name in held:
            kept = kept[:1]
        if len(kept) < len(axis.values):
            values = values.take(kept, axis=position)
        axes[axis.name] = replace(
            axis,
            values=tuple(axis.values[at] for at in kept),
            labels=tuple(axis.labels[at] for at in kept if axis.labels),
        )
    panels, series = axes.get(_panel_axis(chart) or ""), axes.get(chart.split or "")
    drawn = [axis for axis in (panels, series, axes[chart.x]) if axis]
    totals = np.einsum(values, list(range(len(axes))), [list(axes).index(a.name) for a in drawn])
    shape = [len(axis.values) if axis else 1 for axis in (panels, series, axes[chart.x])]
    return ChartData(
        axes[chart.x],
        series,
        panels,
        totals.reshape(shape),
        measure.unit,
        chart.y_title or measure.title,
    )


def _panel_axis(chart: Chart) -> str | None:
    return "sex" if chart.kind == "pyramid" else None
