"""The figures behind a line chart, draw by draw."""

import math
from dataclasses import dataclass, replace
from string import ascii_lowercase

import numpy as np

from ltc_engine.analyses.chart_data import aligned, held_axes, selection
from ltc_engine.analyses.results import Axis, Chart, Label, Result, Unit
from ltc_engine.assumptions.arrays import Array
from ltc_engine.notes import in_words

_MOST_KEPT = 4_000_000
"""Draws x figures of one chart. Past it, the held axes keep only the value first shown."""


@dataclass(frozen=True)
class Curves:
    """A line chart summed as it is first shown. `axes` are those left, in the table's order."""

    chart: Chart
    axes: tuple[Axis, ...]
    unit: Unit
    y_title: str
    title: str

    @staticmethod
    def of(chart: Chart, result: Result, draws: int) -> "Curves":
        table, title = result.table(chart.table), chart.title
        measure, shown = table.measure(chart.measure), selection(chart, table)
        axes = [axis for axis in table.axes if axis.name not in chart.summed]
        if draws * math.prod(len(axis.values) for axis in axes) > _MOST_KEPT:
            held = {axis.name for axis in held_axes(chart, table)}
            axes = [_only(a, *shown[a.name]) if a.name in held else a for a in axes]
        if left := [
            text
            for name in chart.summed
            for value, text in zip(table.axis(name).values, table.axis(name).texts, strict=True)
            if value in chart.only.get(name, ())
        ]:
            title += f" ({in_words(left)})" * (len(left) <= 3)
        return Curves(chart, tuple(axes), measure.unit, chart.y_title or measure.title, title)

    def values(self, result: Result) -> Array:
        """[draw, *axes], NaN where there is no figure."""
        chart, table = self.chart, result.table(self.chart.table)
        values = table.measure(chart.measure).values
        values = np.broadcast_to(values, (len(values), *table.shape))
        counted = np.ones(table.shape) if table.present is None else table.present * 1.0
        summed = [at for at, axis in enumerate(table.axes) if axis.name in chart.summed]
        for at in summed:
            axis = table.axes[at]
            left_out = [
                value not in chart.only.get(axis.name, axis.values) for value in axis.values
            ]
            np.moveaxis(counted, at, 0)[left_out] = 0
        kept = [at for at in range(len(table.axes)) if at not in summed]
        if table.present is not None:
            values = np.where(table.present, values, 0)
        every = ascii_lowercase[: len(table.axes)]
        left = "".join(every[at] for at in kept)
        # The weights are laid out as the values are, which is several times faster.
        weights = np.empty_like(values[0])
        weights[...] = counted
        totals = np.einsum(f"z{every},{every}->z{left}", values, weights)
        totals = np.where(counted.any(axis=tuple(summed)), totals, np.nan)
        return aligned(totals, [None, *(table.axes[at] for at in kept)], [None, *self.axes])


def _only(axis: Axis, value: Label) -> Axis:
    at = axis.values.index(value) if value in axis.values else 0
    return replace(axis, values=axis.values[at : at + 1], labels=axis.labels[at : at + 1])
