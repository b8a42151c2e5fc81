"""What the scenarios assume and change, and where the figures come from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ltc_desktop.reports.model import Block, Bullets, Cell, Grid, Number, Paragraph, Subheading
from ltc_desktop.reports.outcomes import Outcome
from ltc_desktop.reports.sections.caveats import quoted
from ltc_desktop.reports.sections.grids import NO_FIGURE
from ltc_engine.analyses.results import Unit
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.declarations import CURRENCY, ValueColumn
from ltc_engine.assumptions.states import States
from ltc_engine.assumptions.table import STANDINGS, Source, Table, label_title
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.notes import in_words
from ltc_engine.project.differences import describe_rule, differences
from ltc_engine.project.model import Project

_MOST_ROWS, _MOST_COLUMNS = 30, 7


def scenario_changes(project: Project, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    """Each against its nearest ancestor in the report, so that the reader has both."""
    assumptions = {outcome.scenario: outcome.assumptions for outcome in outcomes}
    lead = outcomes[0].scenario
    if len(assumptions) == 1 and not assumptions[lead].phased:
        return
    for name, own in assumptions.items():
        yield Subheading(name)
        description = project.scenario(name).description
        if name == lead:
            yield Paragraph(
                f"{description} The assumptions given below are this scenario’s.".strip()
            )
            if own.phased:
                yield Bullets(tuple(f"{describe_rule(rule, own.states)}." for rule in own.phased))
            continue
        ancestors = [s.name for s in project.lineage(name)[:-1] if s.name in assumptions]
        other = ancestors[-1] if ancestors else lead
        changes = tuple(note.text for note in differences(own, assumptions[other]))
        words = f"It differs from “{other}” as follows." if changes else f"It equals “{other}”."
        yield Paragraph(f"{description} {words}".strip())
        if changes:
            yield Bullets(changes)


def assumptions(project: Project, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    lead = outcomes[0].assumptions
    care = [state.title for state in project.states if state.needs_care]
    yield Paragraph(
        f"The states are {in_words([state.title for state in project.states])}. "
        f"People count as needing care in {in_words(care)}."
    )
    read = {name for outcome in outcomes for name in outcome.result.tables_read}
    names = [name for name in TABLES if name in read]
    rows = tuple(row for name in names for row in _source_rows(name, outcomes))
    yield Grid("Sources of the assumptions", ("Table", "Standing", "Source"), rows)
    grids = {name: _whole(lead.table(name), project) for name in names if lead.has(name)}
    words = f"The tables that follow are those of “{outcomes[0].scenario}”."
    if long := [TABLES[name].title for name, grid in grids.items() if grid is None]:
        omitted = f"Too long to print: {in_words(long)}. The project file has every figure."
        words = f"{words} {omitted}" if any(grids.values()) else omitted
    yield Paragraph(words)
    for name, grid in grids.items():
        standing = lead.sources.get(name, Source()).standing
        mark = f" – {standing}" * (standing in ("stand-in", "illustrative"))
        if grid:
            yield replace(grid, caption=grid.caption + mark)
    if spreads := tuple(_spread_row(each, project.states) for each in lead.uncertain):
        caption = "Distributions, for a study of uncertainty. Each moves all its cells together"
        yield Grid(caption, ("Assumption", "Distribution", "Source"), spreads)


def _spread_row(uncertain: Uncertain, states: States) -> tuple[Cell, ...]:
    source = f"{'Illustrative. ' * uncertain.illustrative}{uncertain.note}".strip()
    words = uncertain.words[:1].upper() + uncertain.words[1:]
    return uncertain.selection.title(states), words, source or "No source is recorded."


def _source_rows(name: str, outcomes: Sequence[Outcome]) -> Iterator[tuple[Cell, ...]]:
    users: dict[Source, dict[str, None]] = {}
    for outcome in outcomes:
        if name in outcome.result.tables_read:
            source = outcome.assumptions.sources.get(name, Source())
            users.setdefault(source, {})[outcome.scenario] = None
    for at, (source, scenarios) in enumerate(users.items()):
        where = f", in {quoted(scenarios)}" * (at > 0)
        text = source.text or "No source is recorded."
        yield TABLES[name].title + where, STANDINGS[source.standing], text


def _whole(table: Table, project: Project) -> Grid | None:
    """The table as it would be typed, if that fits a page."""
    spec, states = table.spec, project.states
    columns = [
        c for c in spec.values if c.required or c.default is not None or table.has_values(c.name)
    ]
    keys = table.sorted_keys(states)
    if spec.parameters:
        header = ("Parameter", "Unit", *(_word(table, "sex", key[0], states) for key in keys))
        rows = [
            (
                c.title,
                c.unit.replace(CURRENCY, project.currency).strip(),
                *_numbers([table.get(key, c.name) for key in keys], c),
            )
            for c in columns
        ]
        return Grid(spec.title, header, tuple(rows))
    across = [key for key in spec.across if key in table.keys][-1:] if len(columns) == 1 else []
    down = [key for key in table.keys if key not in across]
    labels = {key: dict(zip(table.keys, key, strict=True)) for key in keys}
    stubs = list(dict.fromkeys(tuple(labels[key][name] for name in down) for key in keys))
    heads = table.sorted_labels(across[0], states) if across else [""]
    if len(stubs) > _MOST_ROWS or len(down) + len(heads) * len(columns) > _MOST_COLUMNS:
        return None
    found = {
        (tuple(labels[key][name] for name in down), labels[key][across[0]] if across else ""): key
        for key in keys
    }
    figures = []
    for column in columns:
        cells = [found.get((stub, head)) for head in heads for stub in stubs]
        numbers = _numbers([table.get(key, column.name) if key else None for key in cells], column)
        figures += [numbers[at : at + len(stubs)] for at in range(0, len(cells), len(stubs))]
    units = [c.unit.replace(CURRENCY, project.currency).strip() for c in columns]
    titles = [
        c.title if c.title.lower() == u else f"{c.title}, {u}"
        for c, u in zip(columns, units, strict=True)
    ]
    if across:
        titles = ["To " * (across[0] == "to") + _word(table, across[0], h, states) for h in heads]
    return Grid(
        f"{spec.title} ({units[0]})" if across else spec.title,
        (*(spec.key(name).title for name in down), *titles),
        tuple(
            (*(_word(table, n, label, states) for n, label in zip(down, stub, strict=True)), *row)
            for stub, *row in zip(stubs, *figures, strict=True)
        ),
    )


def _word(table: Table, key: str, label: str, states: States) -> str:
    return label_title(table.spec.key(key), label, states)


def _numbers(values: Sequence[float | None], column: ValueColumn) -> list[Cell]:
    """With the decimals that were typed, up to about five significant figures."""
    filled = [column.default if value is None else value for value in values]
    given = [abs(value) for value in filled if value]
    most = max(0, 4 - math.floor(math.log10(max(given)))) if given else 0
    decimals = next((d for d in range(most) if all(round(v, d) == v for v in given)), most)
    return [NO_FIGURE if v is None else Number(v, Unit("", decimals)) for v in filled]
