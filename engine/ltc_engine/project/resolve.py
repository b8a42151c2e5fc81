"""From a scenario's differences to its whole assumptions."""

from dataclasses import replace

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.catalogue import COVARIANCE
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.table import Table
from ltc_engine.assumptions.uncertainty import merged
from ltc_engine.notes import Note, Place
from ltc_engine.project.model import CellEdits, Project, Scenario


def resolve(project: Project, name: str) -> Assumptions:
    assumptions = inherited(project, name)
    return apply_scenario(assumptions, project.scenario(name))


def inherited(project: Project, name: str) -> Assumptions:
    """What the scenario would assume if it changed nothing; for the root, the defaults."""
    defaults = {setting: spec.default for setting, spec in SETTINGS.items()}
    assumptions = Assumptions(project.states, project.currency, defaults, {}, {}, {})
    for ancestor in project.lineage(name)[:-1]:
        assumptions = apply_scenario(assumptions, ancestor)
    return assumptions


def apply_scenario(parent: Assumptions, scenario: Scenario) -> Assumptions:
    tables = {**parent.tables, **scenario.tables}
    own_fit = None if COVARIANCE in scenario.tables else scenario.tables.get("intensities")
    if own_fit and outdates_covariance(parent, own_fit):
        del tables[COVARIANCE]
    # A table that is replaced leaves behind whatever the ancestors did to it.
    phased = [a for a in parent.phased if a.table not in scenario.tables]
    notes = [note for note in parent.notes if note.place.table not in scenario.tables]
    for change in scenario.changes:
        table = tables.get(change.table) or Table.empty(change.table)
        if isinstance(change, CellEdits):
            tables[change.table], remarks = _edited(table, change, scenario.name)
        else:
            tables[change.table], remarks = _adjusted(table, change, scenario.name)
            if change.years:
                phased.append(change)
        notes += remarks
    return replace(
        parent,
        settings={**parent.settings, **scenario.settings},
        tables=tables,
        originals={**parent.originals, **scenario.tables},
        sources={**parent.sources, **scenario.sources},
        phased=tuple(phased),
        notes=tuple(notes),
        uncertain=merged(parent.uncertain, scenario.uncertain),
    )


def outdates_covariance(before: Assumptions, intensities: Table) -> bool:
    """Another fit moves every intercept; an edited copy of the same fit keeps some."""
    old = before.table("intensities")
    is_copy = any(
        intensities.get(key, "intercept") == old.get(key, "intercept") for key in old.rows
    )
    return before.has(COVARIANCE) and bool(old.rows) and not is_copy


def _adjusted(table: Table, change: Adjustment, scenario: str) -> tuple[Table, list[Note]]:
    if not change.selected(table):
        return table, [_no_effect(table, scenario, "rows")]
    return (table, []) if change.years else change.applied_at_once(table)


def _edited(table: Table, edits: CellEdits, scenario: str) -> tuple[Table, list[Note]]:
    if edits.keys != table.keys:
        return table, [_no_effect(table, scenario, "rows")]
    cells = {cell: value for cell, value in edits.cells.items() if cell[0] in table.rows}
    edited = table.with_cells(cells)
    if edits.added or edits.removed:
        edited = edited.with_rows({**edited.without(edits.removed).rows, **edits.added})
    lost = [table.describe(key) for key, _ in edits.cells if key not in table.rows]
    return edited, [_no_effect(table, scenario, f"a row, {lost[0]},")] if lost else []


def _no_effect(table: Table, scenario: str, what: str) -> Note:
    return Note(
        f"Scenario “{scenario}” changes {what} that {table.spec.title} no longer has, "
        "so that change has no effect.",
        Place(table.name),
    )
