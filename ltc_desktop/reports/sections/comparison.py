"""The headline figures, scenario beside scenario."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ltc_desktop.reports.model import Block, Cell, Grid, Number, Paragraph
from ltc_desktop.reports.outcomes import Outcome, by_analysis
from ltc_desktop.reports.sections.caveats import failures
from ltc_desktop.reports.sections.grids import NO_FIGURE, in_parts, shown_as
from ltc_engine.analyses.results import Headline
from ltc_engine.project.model import Project


@dataclass(frozen=True)
class _Row:
    """One figure, by the name of each scenario that has it."""

    title: str
    analysis: str
    is_illustrative: bool
    headlines: Mapping[str, Headline]

    @property
    def is_level(self) -> bool:
        values = [headline.value for headline in self.headlines.values()]
        return all(math.isclose(value, values[0], rel_tol=1e-9) for value in values)

    def cells(self, names: Sequence[str], less: str | None = None) -> tuple[Cell, ...]:
        """The label and the levels, or the differences from the scenario `less`."""
        given = list(self.headlines.values())
        unit, size = shown_as(given[0].unit, max(abs(headline.value) for headline in given))
        base = 0.0 if less is None else self.headlines[less].value
        if less is not None and unit.kind == "percent":
            unit, size = unit.of_difference, 0.01
        label = " · ".join(filter(None, (self.analysis, self.title)))
        if (
            unit.label
            and unit.kind != "percent"
            and not (unit.label.isalpha() and unit.label.lower() in label.lower())
        ):
            label += f" ({unit.label})"
        figures = (self.headlines.get(name) for name in names)
        return (
            label + " – illustrative" * self.is_illustrative,
            *(Number((h.value - base) / size, unit) if h else NO_FIGURE for h in figures),
        )


def headline_grids(outcomes: Sequence[Outcome], names: Sequence[str]) -> Iterator[Grid]:
    """Every headline of one analysis."""
    if rows := tuple(row.cells(names) for row in _rows(outcomes, "")):
        caption = f"{outcomes[0].analysis.heading}: headline figures"
        yield from in_parts(Grid(caption, ("Figure", *names), rows))


def comparison(project: Project, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    names = list(dict.fromkeys(outcome.scenario for outcome in outcomes))
    if len(names) == 1:
        return
    lead, *others = names
    rows = [
        row
        for group in by_analysis(outcomes)
        for row in _rows(group, group[0].analysis.title)
        if not row.is_level or len(row.headlines) < len(names)
    ]
    yield Paragraph(
        "Headline figures that are the same in every scenario are left out here."
        if rows
        else "Every headline figure is the same in these scenarios."
    )
    yield from failures(outcomes)
    if levels := tuple(row.cells(names) for row in rows):
        yield from in_parts(Grid("Headline figures by scenario", ("Figure", *names), levels))
    if gaps := tuple(
        row.cells(others, lead) for row in rows if lead in row.headlines and not row.is_level
    ):
        yield from in_parts(Grid(f"Differences from “{lead}”", ("Figure", *others), gaps))


def _rows(outcomes: Sequence[Outcome], analysis: str) -> list[_Row]:
    found: dict[str, dict[str, Headline]] = {}
    for outcome in outcomes:
        for headline in outcome.result.headlines:
            found.setdefault(headline.title, {})[outcome.scenario] = headline
    is_illustrative = any(outcome.result.illustrative for outcome in outcomes)
    return [_Row(title, analysis, is_illustrative, row) for title, row in found.items()]
