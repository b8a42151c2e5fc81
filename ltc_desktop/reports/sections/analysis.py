"""One analysis: its leading charts, and the figures behind the first of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ltc_desktop.charts.figure import ILLUSTRATIVE, Figure, Scenarios, build_figure
from ltc_desktop.charts.scales import key_texts
from ltc_desktop.reports.model import Block, Cell, Grid, Number, Paragraph, Picture
from ltc_desktop.reports.outcomes import Outcome
from ltc_desktop.reports.sections.caveats import caveats, other_notes
from ltc_desktop.reports.sections.comparison import headline_grids
from ltc_desktop.reports.sections.grids import MOST_FIGURES_ACROSS, NO_FIGURE, in_parts, shown_as
from ltc_desktop.theme import LIGHT
from ltc_engine.analyses.chart_data import held_axes
from ltc_engine.analyses.results import Axis, Result
from ltc_engine.assumptions.arrays import Array
from ltc_engine.project.model import Project

_CHARTS_AN_ANALYSIS = 2


def analysis_blocks(project: Project, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    """`outcomes` are those of one analysis."""
    results = {outcome.scenario: outcome.result for outcome in outcomes if not outcome.failure}
    words = outcomes[0].analysis.help
    if len(results) == len(outcomes) > 1 and _are_alike([*results.values()]):
        results = {outcomes[0].scenario: outcomes[0].result}
        words += " Every scenario gives the same results here, so only the first is shown."
    yield Paragraph(words)
    yield from caveats(outcomes)
    if not results:
        return
    yield from headline_grids(outcomes, [*results])
    lead = next(iter(results))
    for note in other_notes(results[lead]):
        yield Paragraph(f"Note{f' on “{lead}”' * (len(results) > 1)}: {note.text}")
    scenarios = Scenarios(
        results,
        {scenario.name: scenario.colour for scenario in project.scenarios},
        lead,
        [state.name for state in project.states],
    )
    for at, figures in enumerate(leading_figures(scenarios)):
        yield from map(Picture, figures)
        if at == 0:
            yield from (part for figure in figures for part in in_parts(_figures_behind(figure)))


def _are_alike(results: Sequence[Result]) -> bool:
    def measures(result: Result) -> list[tuple[tuple[Axis, ...], Array]]:
        return [(table.axes, m.values) for table in result.tables for m in table.measures]

    first = measures(results[0])
    return all(
        len(other) == len(first)
        and all(
            a == b and np.array_equal(x, y) for (a, x), (b, y) in zip(first, other, strict=True)
        )
        for other in map(measures, results[1:])
    )


def leading_figures(scenarios: Scenarios) -> Iterator[list[Figure]]:
    """A chart of one sex is drawn for each, or not at all. A pyramid is always worth its room."""
    room = _CHARTS_AN_ANALYSIS
    for chart in scenarios.result.charts:
        held = {axis.name: axis for axis in held_axes(chart, scenarios.result.table(chart.table))}
        views = [{"sex": [sex]} for sex in held["sex"].values] if "sex" in held else [{}]
        if len(views) <= room or chart.kind == "pyramid":
            room -= len(views)
            # A page has no slider, so its scale need not reach other years' figures.
            figures = [replace(build_figure(chart, scenarios, v, LIGHT), reach=0) for v in views]
            if "sex" in held:
                figures = list(map(_titled_for, figures, held["sex"].texts))
            yield [figure for figure in figures if figure.series]


def _titled_for(figure: Figure, sex: str) -> Figure:
    rest = " · ".join(part for part in figure.subtitle.split(" · ") if part != sex)
    return replace(figure, title=f"{sex} · {figure.title}", subtitle=rest)


def _figures_behind(figure: Figure) -> Grid:
    lines = [(series.name, series.values) for series in figure.series]
    lines += [("Total", figure.totals)] if figure.has_total else []
    filled = np.isfinite([s.values for s in figure.series if s.emphasised] or [lines[0][1]])
    largest = max(float(np.abs(np.nan_to_num(values)).max()) for _, values in lines)
    unit, size = shown_as(figure.unit, largest)
    columns = _round_values(figure.x, np.flatnonzero(filled.any(axis=0)).tolist())

    def cells(values: Array) -> list[Cell]:
        taken = (float(values[at]) for at in columns)
        return [NO_FIGURE if math.isnan(v) else Number(v / size, unit) for v in taken]

    words = [figure.title, figure.subtitle, ILLUSTRATIVE * figure.illustrative, figure.remark]
    caption = " · ".join(filter(None, words))
    if unit.label and unit.kind != "percent" and unit.label.lower() not in caption.lower():
        caption += f" ({unit.label})"
    labels = key_texts(figure.x)
    header = (f"{figure.x.title} →", *(labels[at] for at in columns))
    return Grid(caption, header, tuple((name, *cells(values)) for name, values in lines))


def _round_values(axis: Axis, positions: list[int]) -> list[int]:
    """Few enough positions to go across a page: the first, round values, and a last year."""
    if not axis.is_numeric or len(positions) <= MOST_FIGURES_ACROSS:
        return positions
    ends = {positions[0], positions[-1]} if axis.name == "year" else {positions[0]}
    for step in (first * 10**power for power in range(12) for first in (1, 2, 5)):
        rounded = {at for at in positions if float(axis.values[at]) % step == 0}
        spaced = {
            at
            for at in rounded
            if all(abs(float(axis.values[at]) - float(axis.values[e])) >= step / 3 for e in ends)
        }
        if len(ends | spaced) <= MOST_FIGURES_ACROSS:
            return sorted(ends | spaced)
    return positions[:MOST_FIGURES_ACROSS]
