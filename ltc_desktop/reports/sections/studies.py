"""A study as a section: its findings, its leading charts and its short tables."""

from collections.abc import Iterator

import numpy as np

from ltc_desktop.charts.figure import Scenarios
from ltc_desktop.reports.model import Block, Bullets, Cell, Grid, Number, Paragraph, Picture
from ltc_desktop.reports.outcomes import Outcome
from ltc_desktop.reports.sections.analysis import leading_figures
from ltc_desktop.reports.sections.caveats import caveats
from ltc_desktop.reports.sections.grids import NO_FIGURE, in_parts, shown_as
from ltc_engine.analyses.results import ResultTable
from ltc_engine.project.model import Project

_MOST_ROWS = 30


def study_blocks(project: Project, outcome: Outcome) -> Iterator[Block]:
    result = outcome.result
    yield Paragraph(outcome.analysis.help)
    yield from caveats([outcome])
    if outcome.failure:
        return
    if sentences := tuple(h.said(h.unit.brief(h.value)) for h in result.headlines if h.sentence):
        yield Bullets(sentences)
    for figures in leading_figures(Scenarios.alone(result, project)):
        yield from map(Picture, figures)
    for table in result.tables:
        if len(table.axes) == 1 and table.shape[0] <= _MOST_ROWS:
            yield from in_parts(_grid(table, bool(result.illustrative)))
    if result.notes:
        yield Paragraph("Notes on this study:")
        yield Bullets(tuple(note.text for note in result.notes))


def _grid(table: ResultTable, is_illustrative: bool) -> Grid:
    (axis,), header, columns = table.axes, [table.axes[0].title], list[list[Cell]]()
    for measure in table.measures:
        values = np.broadcast_to(measure.values[0], table.shape)
        unit, size = shown_as(measure.unit, float(np.abs(np.nan_to_num(values)).max()))
        has_unit = unit.label and unit.kind != "percent"
        header.append(measure.title + f" ({unit.label})" * bool(has_unit))
        columns.append(
            [NO_FIGURE if np.isnan(v) else Number(v / size, unit) for v in values.tolist()]
        )
    rows = zip(axis.texts, *columns, strict=True)
    kept = tuple(row for at, row in enumerate(rows) if table.present is None or table.present[at])
    return Grid(table.title + " – illustrative" * is_illustrative, tuple(header), kept)
