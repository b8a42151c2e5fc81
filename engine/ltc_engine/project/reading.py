"""Reading a project file or a shipped example. Nothing in a file is ever executed.

A value out of bounds or a gap in the ages does not stop a file from opening: it is shown as a
problem, so that it can be put right. A file that cannot be held without loss is refused.
"""

import json
import sys
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.catalogue import table_spec
from ltc_engine.assumptions.declarations import TableSpec
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.settings import checked_setting
from ltc_engine.assumptions.states import State, States
from ltc_engine.assumptions.table import Cell, Row, Source, Table, canonical_label
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.files import read_bytes
from ltc_engine.notes import InputError, Key
from ltc_engine.project import file_schema as schema
from ltc_engine.project.json_text import parsed
from ltc_engine.project.migrations import upgraded
from ltc_engine.project.model import CellEdits, Change, Project, Scenario

SUFFIX = ".ltc"
LARGEST_PROJECT = 100 * 2**20
_CAUSES = {"extra_forbidden": "a project has no such field", "missing": "it is missing"}


def open_project(path: Path) -> Project:
    return project_from_bytes(read_bytes(path, LARGEST_PROJECT), str(path))


def example_names() -> list[str]:
    entries = (files("ltc_resources") / "examples").iterdir()
    return sorted(e.name.removesuffix(SUFFIX) for e in entries if e.name.endswith(SUFFIX))


def example_summary(name: str) -> tuple[str, str]:
    """Its title and description, without the work of opening it."""
    content = json.loads((files("ltc_resources") / "examples" / f"{name}{SUFFIX}").read_bytes())
    return content["title"], content["description"]


def open_example(name: str) -> Project:
    if name not in example_names():
        raise InputError(
            f"There is no example “{name}”. The examples are: {', '.join(example_names())}."
        )
    content = (files("ltc_resources") / "examples" / f"{name}{SUFFIX}").read_bytes()
    return project_from_bytes(content, name)


def open_file_or_example(source: str | Path) -> Project:
    """A file of that name wins over an example."""
    if source in example_names() and not Path(source).is_file():
        return open_example(str(source))
    return open_project(Path(source))


def project_from_bytes(content: bytes, name: str) -> Project:
    try:
        return _project(_validated(upgraded(parsed(content, "a project"))))
    except InputError as error:
        raise InputError(f"“{name}” cannot be opened: {error}", error.place) from error


def _validated(content: dict[str, Any]) -> schema.ProjectEntry:
    try:
        return schema.ProjectEntry.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        path = " > ".join(f"no. {p + 1}" if isinstance(p, int) else p for p in first["loc"])
        cause = _CAUSES.get(first["type"], first["msg"].replace("Input should", "it should"))
        raise InputError(f"at {path}: {cause}.") from error


def _project(entry: schema.ProjectEntry) -> Project:
    states = tuple(State(state.name, state.needs_care, state.label) for state in entry.states)
    scenarios = []
    for scenario in entry.scenarios:
        try:
            scenarios.append(_scenario(scenario, states))
        except InputError as error:
            raise InputError(f"in scenario “{scenario.name}”: {error}", error.place) from error
    return Project(states, tuple(scenarios), entry.title, entry.description, entry.currency)


def _scenario(entry: schema.ScenarioEntry, states: States) -> Scenario:
    return Scenario(
        entry.name,
        entry.parent,
        entry.description,
        entry.colour,
        settings={name: checked_setting(name, value) for name, value in entry.settings.items()},
        sources={table_spec(n).name: Source(s.text, s.standing) for n, s in entry.sources.items()},
        tables={n: _table(table_spec(n), table, states) for n, table in entry.tables.items()},
        changes=tuple(_change(change, states) for change in entry.changes),
        uncertain=_uncertain(entry.uncertainty),
    )


def _uncertain(entries: Sequence[schema.UncertainEntry]) -> tuple[Uncertain, ...]:
    found: dict[str, Uncertain] = {}
    for number, e in enumerate(entries, start=1):
        if e.setting and (e.table or e.column or e.where):
            raise InputError(f"distribution {number} names both a setting and a table’s cells.")
        where = {name: tuple(labels) for name, labels in e.where.items()}
        chosen = Selection(e.table, e.column, where, e.setting)
        one = Uncertain(
            chosen, e.distribution, e.spread, e.below, e.relative, e.illustrative, e.note
        )
        if found.setdefault(one.key, one) is not one:
            raise InputError(f"{chosen.title(())} has two distributions.")
    return tuple(found.values())


def _table(spec: TableSpec, entry: schema.TableEntry, states: States) -> Table:
    value_names = [value.name for value in spec.values]
    keys = _keys(spec, [name for name in entry.columns if name not in value_names])
    if tuple(entry.columns[: len(keys)]) != keys or len(set(entry.columns)) < len(entry.columns):
        raise InputError(f"{spec.title}: the key columns must come first, and each column once.")
    rows: dict[Key, Row] = {}
    for number, cells in enumerate(entry.rows, start=1):
        where = f"{spec.title}, row {number}"
        key = _key(spec, keys, cells, len(entry.columns), states, where)
        if key in rows:
            raise InputError(f"{where}: it repeats an earlier row ({', '.join(key)}).")
        named = dict(zip(entry.columns, cells, strict=True))
        rows[key] = tuple(_number(named.get(name), where, key) for name in value_names)
    return Table(spec.name, keys, rows)


def _change(entry: schema.CellsEntry | schema.AdjustmentEntry, states: States) -> Change:
    spec = table_spec(entry.table)
    if isinstance(entry, schema.AdjustmentEntry):
        where = {name: tuple(labels) for name, labels in entry.where.items()}
        years = (entry.years[0], entry.years[1]) if entry.years else None
        return Adjustment(spec.name, entry.column, entry.kind, entry.amount, where, years)
    keys = _keys(spec, entry.keys)
    cells: dict[Cell, float | None] = {}
    for number, row in enumerate(entry.set, start=1):
        place = f"{spec.title}, changed cell {number}"
        key = _key(spec, keys, row, len(keys) + 2, states, place)
        if row[-2] not in [value.name for value in spec.values]:
            raise InputError(f"{place}: there is no column “{row[-2]}”.")
        cells[key, row[-2]] = _number(row[-1], place, key)
    added = _table(spec, entry.added, states) if entry.added else Table(spec.name, keys, {})
    if added.keys != keys:
        raise InputError(f"{spec.title}: the added rows have other key columns than the change.")
    place = f"{spec.title}, removed rows"
    removed = tuple(_key(spec, keys, row, len(keys), states, place) for row in entry.removed)
    return CellEdits(spec.name, keys, cells, added.rows, removed)


def _keys(spec: TableSpec, names: Sequence[str]) -> tuple[str, ...]:
    keys = tuple(key.name for key in spec.keys if not key.optional or key.name in names)
    if tuple(names) != keys:
        raise InputError(
            f"{spec.title}: the key columns are {', '.join(keys)}, not {', '.join(names)}."
        )
    return keys


def _key(
    spec: TableSpec, keys: Key, cells: list[Any], length: int, states: States, where: str
) -> Key:
    if len(cells) != length:
        raise InputError(f"{where}: it has {len(cells)} cells, not {length}.")
    try:
        return tuple(
            canonical_label(spec.key(name), str(cell) if type(cell) in (str, int) else "", states)
            for name, cell in zip(keys, cells, strict=False)
        )
    except InputError as error:
        raise InputError(f"{where}: {error}") from error


def _number(cell: Any, where: str, key: Key) -> float | None:
    if cell is None:
        return None
    if type(cell) not in (int, float) or not abs(cell) <= sys.float_info.max:
        raise InputError(f"{where} ({', '.join(key)}): “{str(cell)[:40]}” is not a number.")
    return float(cell)
