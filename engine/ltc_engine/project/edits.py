"""Changing what a scenario assumes. Each edit returns a new project, or raises InputError."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.ages import parse_age
from ltc_engine.assumptions.catalogue import COVARIANCE
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.settings import checked_setting
from ltc_engine.assumptions.table import Cell, Source, Table
from ltc_engine.assumptions.uncertainty import Uncertain, merged
from ltc_engine.assumptions.validation import table_problems
from ltc_engine.notes import InputError, Note, Place
from ltc_engine.project.model import CellEdits, Change, Project, Scenario
from ltc_engine.project.resolve import apply_scenario, inherited, outdates_covariance, resolve
from ltc_engine.project.tree import with_scenario

COVARIANCE_EMPTIED = Note(
    "Covariance of intensities is emptied, as it was that of the earlier fit.", Place(COVARIANCE)
)


def set_settings(project: Project, name: str, values: Mapping[str, SettingValue]) -> Project:
    """A value equal to the parent's is inherited again. The root keeps every value it is given."""
    scenario = project.scenario(name)
    before = inherited(project, name).settings
    settings = dict(scenario.settings)
    for setting, value in values.items():
        settings[setting] = checked_setting(setting, value)
        if scenario.parent is not None and settings[setting] == before[setting]:
            del settings[setting]
    return with_scenario(project, replace(scenario, settings=settings))


def set_source(project: Project, name: str, table: str, source: Source) -> Project:
    scenario = project.scenario(name)
    sources = {**scenario.sources, table: source}
    if source == inherited(project, name).sources.get(table, Source()):
        del sources[table]
    return with_scenario(project, replace(scenario, sources=sources))


def replace_table(project: Project, name: str, table: Table) -> Project:
    """Give the scenario a whole table of its own. Its phased changes to the table stay.

    Intensities from another fit leave the earlier fit's covariance behind.
    """
    _refuse_new_faults(project, Table.empty(table.name), table)
    if table.name == "intensities" and outdates_covariance(resolve(project, name), table):
        project = without_covariance(project, name)
    scenario = project.scenario(name)
    changes = tuple(c for c in scenario.changes if c.table != table.name or _is_phased(c))
    tables = {**scenario.tables, table.name: table}
    return with_scenario(project, replace(scenario, tables=tables, changes=changes))


def set_cells(
    project: Project, name: str, table: str, cells: Mapping[Cell, float | None]
) -> Project:
    return edit_table(project, name, resolve(project, name).table(table).with_cells(cells))


def edit_table(
    project: Project, name: str, table: Table, release: Collection[Cell] = ()
) -> Project:
    """Make the scenario's table equal `table`, storing as little as will do that.

    An override that happens to equal the inherited value stays one, unless it is in `release`.
    """
    scenario = project.scenario(name)
    parent = inherited(project, name)
    current = apply_scenario(parent, scenario).table(table.name)
    if table == current and not release:
        return project
    _refuse_new_faults(project, current, table)
    own = [c for c in scenario.changes if c.table == table.name and not _is_phased(c)]
    owns_table = table.name in scenario.tables or not parent.has(table.name)
    if (owns_table and not own) or table.keys != current.keys:
        changes = tuple(c for c in scenario.changes if c not in own)
        if table.name not in scenario.tables:
            # A table of its own would shed the phased changes that the scenario inherits.
            changes = (*(rule for rule in parent.phased if rule.table == table.name), *changes)
        tables = {**scenario.tables, table.name: table}
        return with_scenario(project, replace(scenario, tables=tables, changes=changes))

    last = own[-1] if own and isinstance(own[-1], CellEdits) else None
    earlier = replace(scenario, changes=tuple(c for c in scenario.changes if c is not last))
    kept = {
        cell: value
        for cell, value in (last.cells if last and last.keys == table.keys else {}).items()
        if cell not in release and cell[0] in table.rows and table.get(*cell) == value
    }
    edits = _difference(apply_scenario(parent, earlier).table(table.name), table, kept)
    is_empty = not (edits.cells or edits.added or edits.removed)
    return with_scenario(project, earlier if is_empty else _with_change(earlier, edits))


def revert_cells(project: Project, name: str, table: str, cells: Collection[Cell]) -> Project:
    """Give cells their inherited values again."""
    parent = inherited(project, name).table(table)
    values = {cell: parent.get(*cell) for cell in cells if cell[0] in parent.rows}
    edited = resolve(project, name).table(table).with_cells(values)
    return edit_table(project, name, edited, release=set(cells))


def revert_table(project: Project, name: str, table: str) -> Project:
    """Drop everything that the scenario does to a table."""
    scenario = project.scenario(name)
    return with_scenario(
        project,
        replace(
            scenario,
            tables={key: value for key, value in scenario.tables.items() if key != table},
            sources={key: value for key, value in scenario.sources.items() if key != table},
            changes=tuple(change for change in scenario.changes if change.table != table),
        ),
    )


def adjust(project: Project, name: str, adjustment: Adjustment) -> Project:
    """Add a rule to the scenario. In the root, a change made at once goes into the cells."""
    scenario = project.scenario(name)
    current = resolve(project, name).table(adjustment.table)
    if not adjustment.selected(current):
        raise InputError(
            f"{current.spec.title}: the change selects no rows.", Place(adjustment.table)
        )
    if adjustment.years is None:
        adjusted, capped = adjustment.applied_at_once(current)
        _refuse_new_faults(project, current, adjusted)
        # A cap keeps the rule, even in the root, so that its note is still given.
        if scenario.parent is None and not capped and not _moves_open_band(current, adjustment):
            return edit_table(project, name, adjusted)
    return with_scenario(project, _with_change(scenario, adjustment))


def remove_change(project: Project, name: str, position: int) -> Project:
    scenario = project.scenario(name)
    changes = scenario.changes[:position] + scenario.changes[position + 1 :]
    return with_scenario(project, replace(scenario, changes=changes))


def set_uncertain(project: Project, name: str, uncertain: Uncertain) -> Project:
    """It takes the place of any distribution on the same selection, own or inherited."""
    scenario = project.scenario(name)
    own = merged(scenario.uncertain, [uncertain])
    if uncertain in inherited(project, name).uncertain:
        own = tuple(each for each in own if each.key != uncertain.key)
    return with_scenario(project, replace(scenario, uncertain=own))


def remove_uncertain(project: Project, name: str, uncertain: Uncertain) -> Project:
    """The scenario's own gives way to any that it inherits. An inherited one is held fixed."""
    scenario = project.scenario(name)
    own = tuple(each for each in scenario.uncertain if each.key != uncertain.key)
    if own == scenario.uncertain:
        return set_uncertain(project, name, Uncertain(uncertain.selection, "normal", 0.0))
    return with_scenario(project, replace(scenario, uncertain=own))


def without_covariance(project: Project, name: str) -> Project:
    project = revert_table(project, name, COVARIANCE)
    is_inherited = inherited(project, name).has(COVARIANCE)
    return replace_table(project, name, Table.empty(COVARIANCE)) if is_inherited else project


def _with_change(scenario: Scenario, change: Change) -> Scenario:
    return replace(scenario, changes=(*scenario.changes, change))


def _moves_open_band(table: Table, adjustment: Adjustment) -> bool:
    """An open band's life expectancy overrules its qx, so only a rule can scale its deaths."""
    return (table.name, adjustment.column) == ("mortality", "qx") and any(
        parse_age(key[1]).is_open and table.get(key, "ax") is not None
        for key in adjustment.selected(table)
    )


def _is_phased(change: Change) -> bool:
    return isinstance(change, Adjustment) and change.years is not None


def _difference(before: Table, after: Table, kept: Mapping[Cell, float | None]) -> CellEdits:
    cells = {cell: value for cell, value in kept.items() if cell[0] in before.rows}
    for key, row in after.rows.items():
        if (old := before.rows.get(key, row)) != row:
            for column, was, now in zip(after.spec.values, old, row, strict=True):
                if was != now:
                    cells[key, column.name] = now
    return CellEdits(
        after.name,
        after.keys,
        cells,
        added={key: row for key, row in after.rows.items() if key not in before.rows},
        removed=tuple(key for key in before.rows if key not in after.rows),
    )


def _refuse_new_faults(project: Project, before: Table, after: Table) -> None:
    known = {p.place for p in table_problems(before, project.states) if not p.unfinished}
    for problem in table_problems(after, project.states):
        if not problem.unfinished and problem.place not in known:
            raise problem.error()
