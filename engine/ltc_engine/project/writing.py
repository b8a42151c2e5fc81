"""Writing a project file: UTF-8 JSON, one table row a line, in a stable order."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.table import Table
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.files import write_bytes
from ltc_engine.project.migrations import FORMAT_VERSION
from ltc_engine.project.model import Change, Project, Scenario

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def save_project(project: Project, path: Path) -> None:
    write_bytes(path, project_bytes(project))


def project_bytes(project: Project) -> bytes:
    content = {
        "format_version": FORMAT_VERSION,
        "title": project.title,
        "description": project.description,
        "currency": project.currency,
        "states": [
            {"name": state.name, "label": state.label, "needs_care": state.needs_care}
            for state in project.states
        ],
        "scenarios": [_scenario(scenario) for scenario in project.scenarios],
    }
    return (_laid_out(content, "") + "\n").encode("utf-8", errors="replace")


def _scenario(scenario: Scenario) -> dict[str, Any]:
    sources = [(name, scenario.sources[name]) for name in TABLES if name in scenario.sources]
    return _without_empty(
        name=scenario.name,
        parent=scenario.parent,
        description=scenario.description,
        colour=scenario.colour,
        settings={name: scenario.settings[name] for name in SETTINGS if name in scenario.settings},
        sources={name: {"standing": s.standing, "text": s.text} for name, s in sources},
        tables={name: _table(scenario.tables[name]) for name in TABLES if name in scenario.tables},
        changes=[_change(change) for change in scenario.changes],
        uncertainty=[_uncertain(each) for each in scenario.uncertain],
    )


def _uncertain(uncertain: Uncertain) -> dict[str, Any]:
    chosen = uncertain.selection
    return _without_empty(
        table=chosen.table,
        column=chosen.column,
        where={name: list(labels) for name, labels in chosen.where.items()},
        setting=chosen.setting,
        distribution=uncertain.shape,
        spread=float(uncertain.spread),
        below=None if uncertain.below is None else float(uncertain.below),
        relative=uncertain.relative,
        illustrative=uncertain.illustrative or None,
        note=uncertain.note,
    )


def _table(table: Table) -> dict[str, Any]:
    values = table.spec.values
    used = [at for at, value in enumerate(values) if value.required or table.has_values(value.name)]
    return {
        "columns": [*table.keys, *(values[at].name for at in used)],
        "rows": [[*key, *(row[at] for at in used)] for key, row in table.rows.items()],
    }


def _change(change: Change) -> dict[str, Any]:
    if isinstance(change, Adjustment):
        return _without_empty(
            kind=change.operation,
            table=change.table,
            column=change.column,
            amount=float(change.amount),
            where={name: list(labels) for name, labels in change.where.items()},
            years=list(change.years or ()),
        )
    return _without_empty(
        kind="cells",
        table=change.table,
        keys=list(change.keys),
        set=[[*key, column, value] for (key, column), value in change.cells.items()],
        added=_table(Table(change.table, change.keys, change.added)) if change.added else None,
        removed=[list(key) for key in change.removed],
    )


def _without_empty(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value not in (None, "", [], {})}


def _laid_out(value: Any, indent: str) -> str:
    inner = indent + " "
    if isinstance(value, Mapping) and value:
        lines = [
            f"{inner}{_encode(name)}: {_laid_out(item, inner)}" for name, item in value.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], list | Mapping):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    return _encode(value)
