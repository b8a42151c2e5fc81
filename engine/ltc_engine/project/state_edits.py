"""Renaming, adding and removing states in every table and scenario of a project."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ltc_engine.assumptions.adjustments import Adjustment, Where
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.remainders import typed_keys
from ltc_engine.assumptions.states import DEAD, State, States, check_states
from ltc_engine.assumptions.table import Row, Table
from ltc_engine.assumptions.uncertainty import Uncertain, merged
from ltc_engine.notes import InputError, Key
from ltc_engine.project.model import Change, Project

Names = Mapping[str, str]
"""Old name -> new name, for the states that stay."""


def with_states(project: Project, pairs: Sequence[tuple[State | None, State]]) -> Project:
    """Each pair is a state as it was (None if new) and as it is to be.

    The people of a removed state join the first, and moves into it become staying put. Nobody is
    in a new state, and what it needs of the transitions is left empty to be filled in.
    """
    states = tuple(new for _, new in pairs)
    check_states(states)
    if pairs[0][0] != project.states[0]:
        raise InputError(
            f"“{project.states[0].title}” must stay the first state, because it takes whatever "
            "share the others leave. It can be renamed."
        )
    names = {old.name: new.name for old, new in pairs if old} | {DEAD: DEAD}
    added = [new.name for old, new in pairs if old is None]
    scenarios = tuple(
        replace(
            scenario,
            tables={
                n: _filled(_renamed(t, names), states, added) for n, t in scenario.tables.items()
            },
            changes=tuple(
                filter(None, (_change(c, names, states, added) for c in scenario.changes))
            ),
            uncertain=merged((), filter(None, (_uncertain(u, names) for u in scenario.uncertain))),
        )
        for scenario in project.scenarios
    )
    return replace(project, states=states, scenarios=scenarios)


def _names_states(table: str, key: str) -> bool:
    return TABLES[table].key(key).kind in ("state", "destination")


def _key(table: str, keys: Key, old: Key, names: Names) -> Key | None:
    labels = [
        names.get(label) if _names_states(table, key) else label
        for key, label in zip(keys, old, strict=True)
    ]
    return None if None in labels else tuple(map(str, labels))


def _renamed(table: Table, names: Names) -> Table:
    rows: dict[Key, Row] = {}
    for old, row in table.rows.items():
        if new := _key(table.name, table.keys, old, names):
            rows[new] = row
    if table.spec.counts and "state" in table.keys:
        for old, (count,) in table.rows.items():
            first = (*old[:-1], next(iter(names.values())))
            if old[-1] not in names and count:
                rows[first] = ((rows.get(first, (0.0,))[0] or 0.0) + count,)
    return table.with_rows(rows)


def _filled(table: Table, states: States, added: list[str]) -> Table:
    if not added or table.spec.sparse or not {"state", "to"} & set(table.keys):
        return table
    rows, blank = dict(table.rows), (None,) * len(table.spec.values)
    is_nobody = table.spec.remainder is not None or table.spec.counts
    for key, row in table.rows.items():
        for name in added:
            rows.setdefault((*key[:-1], name), (0.0, *row[1:]) if is_nobody else blank)
            if "from" in table.keys:
                rows |= dict.fromkeys(typed_keys(table, (*key[:-2], name), states), blank)
    return table.with_rows(rows)


def _where(table: str, where: Where, names: Names) -> Where:
    return {
        key: tuple(names[label] for label in labels if label in names)
        if _names_states(table, key)
        else labels
        for key, labels in where.items()
    }


def _uncertain(uncertain: Uncertain, names: Names) -> Uncertain | None:
    chosen = uncertain.selection
    where = _where(chosen.table, chosen.where, names)
    moved = replace(uncertain, selection=replace(chosen, where=where))
    return moved if all(where.values()) else None


def _change(change: Change, names: Names, states: States, added: list[str]) -> Change | None:
    if isinstance(change, Adjustment):
        where = _where(change.table, change.where, names)
        return replace(change, where=where) if all(where.values()) else None

    def key_of(old: Key) -> Key | None:
        return _key(change.table, change.keys, old, names)

    new_rows = _filled(
        _renamed(Table(change.table, change.keys, change.added), names), states, added
    )
    edits = replace(
        change,
        cells={(key, c): value for (old, c), value in change.cells.items() if (key := key_of(old))},
        added=new_rows.rows,
        removed=tuple(filter(None, map(key_of, change.removed))),
    )
    return edits if edits.cells or edits.added or edits.removed else None
