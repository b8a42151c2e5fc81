"""From draws to intervals: the tables and fans of one or more scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.chart_data import aligned
from ltc_engine.analyses.results import Axis, Chart, Headline, Measure, ResultTable
from ltc_engine.assumptions.arrays import Array
from ltc_engine.studies.uncertainty.curves import Curves
from ltc_engine.studies.uncertainty.simulation import Plan, Sample

_ROUNDING = 1e-10


@dataclass(frozen=True)
class Case:
    """A scenario's figures, or its differences from the scenario `less`, draw by draw.

    headlines: each with its single run, and its [draw].
    fans:      each with its single run as [*axes], and its quantiles as [*axes, quantile].
    """

    scenario: str
    less: str
    headlines: list[tuple[Headline, Array]]
    fans: list[tuple[Curves, Array, Array]]

    @property
    def title(self) -> str:
        return f"{self.scenario} less {self.less}" if self.less else self.scenario


def levels(plan: Plan) -> tuple[float, ...]:
    return (plan.tail, 0.25, 0.5, 0.75, 1 - plan.tail)


def quantiles(draws: Array, plan: Plan) -> Array:
    """[draw, ...] -> [..., quantile], over the draws that have figures."""
    known = draws[~np.isnan(draws).reshape(len(draws), -1).all(axis=1)]
    # A full sort along the last axis is faster than numpy's partitions for several quantiles.
    ordered = np.moveaxis(known if len(known) else draws, 0, -1).copy()
    ordered.sort()
    count = ordered.shape[-1]
    position = np.array(levels(plan)) * (count - 1)
    low, high = (ordered[..., at.astype(int)] for at in (np.floor(position), np.ceil(position)))
    return np.where(np.isnan(ordered[..., -1:]), np.nan, low + (high - low) * (position % 1))


def varies(draws: Array) -> bool:
    return bool(np.nanmax(draws) - np.nanmin(draws) > _ROUNDING * np.nanmax(np.abs(draws)))


def own_case(name: str, sample: Sample) -> Case:
    return Case(
        name,
        "",
        [(headline, sample.headlines[headline.name]) for headline in sample.single.headlines],
        [
            (curves, curves.values(sample.single)[0], quantiles(lines, sample.plan))
            for curves, lines in zip(sample.curves, sample.lines, strict=True)
        ],
    )


def difference_case(name: str, sample: Sample, first_name: str, first: Sample) -> Case:
    """Only figures with the same title are compared: a title names its year or age."""
    headlines = [
        (
            replace(ours, values=ours.values - theirs.values),
            sample.headlines[ours.name] - first.headlines[theirs.name],
        )
        for ours in sample.single.headlines
        for theirs in first.single.headlines
        if (ours.name, ours.title) == (theirs.name, theirs.title)
    ]
    fans = []
    for curves, lines in zip(sample.curves, sample.lines, strict=True):
        for other, base in zip(first.curves, first.lines, strict=True):
            if _are_alike(curves, other):
                axes = ([None, *other.axes], [None, *curves.axes])
                single = curves.values(sample.single) - aligned(other.values(first.single), *axes)
                gaps = quantiles(lines - aligned(base, *axes), sample.plan)
                fans.append((curves, single[0], gaps))
    return Case(name, first_name, headlines, fans)


def statistics(draws: Array, plan: Plan) -> dict[str, float]:
    low, _, median, _, high = quantiles(draws, plan).tolist()
    deviation = float(np.nanstd(draws, ddof=1)) if varies(draws) else 0.0
    mean = float(np.nanmean(draws))
    return {"mean": mean, "sd": deviation, "lower": low, "median": median, "upper": high}


def headline_table(headline: Headline, cases: Sequence[Case], plan: Plan) -> ResultTable:
    labels, rows, unit = [], [], headline.unit
    for case in cases:
        for own, draws in case.headlines:
            if own.name == headline.name:
                other = f": {own.title}" * (own.title != headline.title)
                labels.append(case.title + other + _in_points(case, unit.kind))
                rows.append({"single_run": own.value, **statistics(draws, plan)})
    titles = {
        "single_run": "Single run",
        "lower": _percent(plan.tail),
        "median": "Median",
        "upper": _percent(1 - plan.tail),
        "sd": "Standard deviation",
    }
    unit = replace(unit, decimals=unit.decimals + (unit.kind == "percent"))
    measures = tuple(
        Measure(name, title, unit, np.array([[row[name] for row in rows]]))
        for name, title in titles.items()
    )
    axis = _case_axis(labels)
    return ResultTable(f"interval_{headline.name}", headline.title, (axis,), measures)


def fan(curves: Curves, cases: Sequence[Case], plan: Plan) -> tuple[ResultTable, Chart]:
    """The scenario or difference is an axis that the chart holds at one value."""
    found = [(case, c, q) for case in cases for c, _, q in case.fans if _are_alike(c, curves)]
    axes = [_union([c.axes[at] for _, c, _ in found]) for at in range(len(curves.axes))]
    values = np.array([aligned(q, [*c.axes, None], [*axes, None]) for _, c, q in found])
    which = _case_axis([case.title + _in_points(case, curves.unit.kind) for case, _, _ in found])
    names = tuple("Median" if level == 0.5 else _percent(level) for level in levels(plan))
    chart = curves.chart
    table = ResultTable(
        f"fan_{chart.name}",
        f"{curves.title}: quantiles",
        (which, *axes, Axis("draw_quantile", "Quantile of draws", levels(plan), names)),
        (Measure(chart.measure, curves.y_title, curves.unit, np.nan_to_num(values)[None]),),
        present=None if np.isfinite(values).all() else np.isfinite(values),
    )
    shown = {name: kept[0] for name, kept in chart.only.items() if kept and name == chart.split}
    return table, Chart(
        chart.name,
        curves.title,
        "fan",
        table.name,
        chart.measure,
        chart.x,
        "draw_quantile",
        chosen={**shown, **chart.chosen},
        log_scale=chart.log_scale and len(found) == 1,
    )


def _are_alike(one: Curves, other: Curves) -> bool:
    def identity(curves: Curves) -> object:
        return curves.chart.name, curves.title, [axis.name for axis in curves.axes]

    return identity(one) == identity(other)


def _case_axis(labels: Sequence[str]) -> Axis:
    """A scenario could be named as a difference is, so a repeat is numbered."""
    values = [text + f" ({at + 1})" * (text in labels[:at]) for at, text in enumerate(labels)]
    return Axis("case", "Scenario", tuple(values))


def _in_points(case: Case, kind: str) -> str:
    return " (points)" if case.less and kind == "percent" else ""


def _percent(share: float) -> str:
    return f"{share * 100:g}%"


def _union(axes: Sequence[Axis]) -> Axis:
    texts = {v: text for axis in axes for v, text in zip(axis.values, axis.texts, strict=True)}
    values = sorted(texts) if axes[0].is_numeric else list(texts)
    labels = tuple(texts[value] for value in values if axes[0].labels)
    return replace(axes[0], values=tuple(values), labels=labels)
