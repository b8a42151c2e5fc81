"""Native Excel charts. A new kind is one function and one entry in CHARTS."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ltc_desktop.charts.figure import Figure, Series
from ltc_desktop.charts.palette import FALL, LEVEL, RISE, Dashes
from ltc_desktop.reports.excel.book import INK, Book
from ltc_desktop.reports.excel.chart_cells import Cells, Options, is_mirrored, multiple

_GREY, _FAINT = "#595959", "#E3E3E3"
# Excel has only these line styles. The keys are the window's first seven.
_DASH_TYPES: dict[Dashes, str] = {
    (): "solid",
    (4, 2): "dash",
    (1, 1.5): "round_dot",
    (6, 2, 1, 2): "dash_dot",
    (9, 3): "long_dash",
    (2, 4): "square_dot",
    (5, 1.5, 1, 1.5, 1, 1.5): "long_dash_dot_dot",
}


@dataclass(frozen=True)
class Drawn:
    """A chart with its series, and what its kind asks of the axes of keys and of values."""

    chart: Any
    keys: Options
    values: Options
    is_sideways: bool = False
    has_legend: bool = True


def native_chart(book: Book, figure: Figure, cells: Cells) -> Any:
    drawn = CHARTS[figure.kind](book, figure, cells)
    chart, font = drawn.chart, {"size": 10, "bold": False, "color": _GREY}
    common = {"name_font": font, "num_font": font, "line": {"color": "#BFBFBF"}}
    keys: Options = {"major_gridlines": {"visible": False}, "label_position": "low"}
    values: Options = {"major_gridlines": {"visible": True, "line": {"color": _FAINT}}}
    keys |= common | cells.x_title | drawn.keys
    values |= common | cells.value_title | _value_scale(figure) | drawn.values
    chart.set_x_axis(values if drawn.is_sideways else keys)
    chart.set_y_axis(keys if drawn.is_sideways else values)
    chart.set_title(cells.title | {"name_font": {"size": 12, "bold": True, "color": INK}})
    chart.set_legend({"position": "bottom", "font": font, "none": not drawn.has_legend})
    chart.set_chartarea({"border": {"color": _FAINT}})
    return chart


def _lines(book: Book, figure: Figure, cells: Cells) -> Drawn:
    is_numeric = figure.x.is_numeric
    chart = book.add_chart("scatter", "straight") if is_numeric else book.add_chart("line")
    for series, tied in zip(figure.series, cells.series, strict=True):
        dashes = _DASH_TYPES.get(series.dashes, "long_dash_dot")
        width = 2.25 if series.emphasised else 1.5
        look: Options = {"line": {"color": series.colour, "width": width, "dash_type": dashes}}
        if np.isfinite(series.values).sum() == 1:
            fill = {"color": series.colour}
            look["marker"] = {"type": "circle", "size": 7, "fill": fill, "border": fill}
        chart.add_series(tied | look)
    if is_numeric and not figure.log_scale:
        # Scenarios may have their figures at different points along the axis.
        chart.show_blanks_as("span")
    if not is_numeric or len(figure.x.values) == 1:
        return Drawn(chart, {}, {})
    low, high = float(figure.x.values[0]), float(figure.x.values[-1])
    step = _round_step((high - low) / 12)
    if isinstance(figure.x.values[0], int):
        step = max(step, 1)
    ends = {"min": step * math.floor(low / step), "max": step * math.ceil(high / step)}
    digits = "#,##0" if high >= 10_000 else "General"
    return Drawn(chart, ends | {"major_unit": step, "num_format": digits}, {})


def _stack(book: Book, figure: Figure, cells: Cells) -> Drawn:
    if len(figure.x.values) == 1:
        return _bars(book, figure, cells)
    chart = _filled(book.add_chart("area", "stacked"), figure, cells)
    return Drawn(chart, _spaced_labels(figure), {})


def _bars(book: Book, figure: Figure, cells: Cells) -> Drawn:
    """Names run down the side, where long ones fit. Differences stand side by side."""
    is_upright = figure.x.is_numeric
    chart = book.add_chart(
        "column" if is_upright else "bar", "stacked" * (not figure.is_difference)
    )
    _filled(chart, figure, cells, gap=50)
    if is_upright:
        return Drawn(chart, _spaced_labels(figure), {})
    return Drawn(chart, {"reverse": True, "crossing": "max"}, {}, is_sideways=True)


def _pyramid(book: Book, figure: Figure, cells: Cells) -> Drawn:
    """The most severe state lies on the centre line, where its shape is easiest to read."""
    chart = _filled(book.add_chart("bar", "stacked"), figure, cells, gap=0, order=-1)
    values: Options = {}
    if is_mirrored(figure):
        sides = ([s.values for s in figure.series if s.panel == side] for side in (0, 1))
        if widest := max(float(np.nansum(side, axis=0).max()) for side in sides):
            step, digits = _round_step(widest / 5), _value_scale(figure)["num_format"]
            end = step * math.ceil(widest / step)
            values = {"min": -end, "max": end, "major_unit": step}
            values["num_format"] = f"{digits};{digits}"
    return Drawn(chart, _spaced_labels(figure), values, is_sideways=True)


def _tornado(book: Book, figure: Figure, cells: Cells) -> Drawn:
    return _bars(book, replace(figure, is_difference=True), cells)


def _waterfall(book: Book, figure: Figure, cells: Cells) -> Drawn:
    """For a figure from `as_stacked`, whose first series is the unseen gap."""
    chart = book.add_chart("bar", "stacked")
    for series, tied in zip(figure.series, cells.series, strict=True):
        fill = {"color": series.colour} if series.colour else {"none": True}
        chart.add_series(tied | {"fill": fill, "border": {"none": True}, "gap": 50})
    return Drawn(
        chart, {"reverse": True, "crossing": "max"}, {}, is_sideways=True, has_legend=False
    )


def as_stacked(figure: Figure) -> Figure:
    """Excel floats a waterfall's bars on unseen ones, and piles up each sign apart."""
    if figure.kind != "waterfall":
        return figure
    values, ends = figure.series[0].values, figure.running_totals
    low, high = np.minimum(ends, ends - values), np.maximum(ends, ends - values)
    is_level = np.isin(np.arange(len(values)), (0, len(values) - 1))
    series = [Series("Gap from zero", np.maximum(low, 0) + np.minimum(high, 0), "")]
    for name, colour, chosen in (
        ("Level", LEVEL, is_level),
        ("Rise", RISE, ~is_level & (values >= 0)),
        ("Fall", FALL, ~is_level & (values < 0)),
    ):
        for words, side in (("", np.maximum), (", below zero", np.minimum)):
            length = (side(high, 0) - side(low, 0)) * (-1 if words else 1) * chosen
            series += [Series(name + words, length, colour)] * bool(length.any())
    return replace(figure, series=series)


CHARTS: dict[str, Callable[[Book, Figure, Cells], Drawn]] = {
    "lines": _lines,
    "stack": _stack,
    "bars": _bars,
    "pyramid": _pyramid,
    "fan": _lines,
    "tornado": _tornado,
    "waterfall": _waterfall,
}
"""Any other kind is written as a table of its numbers."""


def _filled(
    chart: Any, figure: Figure, cells: Cells, gap: int | None = None, order: int = 1
) -> Any:
    for series, tied in list(zip(figure.series, cells.series, strict=True))[::order]:
        look = {"fill": {"color": series.colour}, "border": {"none": True}, "gap": gap}
        chart.add_series(tied | look)
    return chart


def _spaced_labels(figure: Figure) -> Options:
    every = max(int(_round_step(len(figure.x.values) / 14)), 1)
    return {"interval_unit": every, "interval_tick": every}


def _value_scale(figure: Figure) -> Options:
    is_percent = figure.unit.kind == "percent"
    values = np.nan_to_num(figure.values)
    if figure.log_scale:
        lowest = 10.0 ** math.floor(math.log10(values[values > 0].min(initial=1)))
        digits = "0.0###%" if is_percent else "General"
        return {"log_base": 10, "min": lowest, "crossing": "min", "num_format": digits}
    power = multiple(figure)[1]
    largest = np.abs(values).max() * (100 if is_percent else 1) / 1000**power
    # Enough decimals to tell apart gridlines a tenth of the height apart.
    decimals = min(max(-math.floor(math.log10(largest / 10)), 0), 8) if largest else 0
    digits = "#,##0" + ("." + "0" * decimals) * bool(decimals) + "," * power + "%" * is_percent
    is_whole = is_percent and figure.has_total and np.allclose(figure.totals, 1)
    return {"num_format": digits, "max": 1 if is_whole else None} | (
        {"min": 0} if values.min() >= 0 else {}
    )


def _round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on, or of their tenths, to reach `least`."""
    size = 10.0 ** math.floor(math.log10(least))
    return next(size * factor for factor in (1, 2, 5, 10) if size * factor >= least)
