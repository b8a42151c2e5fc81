"""Rows that make a set of shares sum to 1: the first state's prevalence, and staying put.

They are never stored, so that no edit can leave shares that fail to sum to 1.
"""

import math

from ltc_engine.assumptions.states import DEAD, States
from ltc_engine.assumptions.table import Row, Table, describe_labels
from ltc_engine.notes import InputError, Key, Place

IMPORT_TOLERANCE = 0.002
ROUNDING = 1e-9


def remainder_key(table: Table, group: Key, states: States) -> Key:
    """The remainder's key within a group: a key less its last label."""
    return (*group, group[-1] if table.spec.remainder == "stay" else states[0].name)


def is_remainder(table: Table, key: Key, states: States) -> bool:
    return table.spec.remainder is not None and key == remainder_key(table, key[:-1], states)


def typed_keys(table: Table, group: Key, states: States) -> list[Key]:
    """The keys of a group that hold typed values."""
    outcomes = [state.name for state in states]
    if table.spec.remainder == "stay":
        outcomes.append(DEAD)
    remainder = remainder_key(table, group, states)
    return [key for outcome in outcomes if (key := (*group, outcome)) != remainder]


def group_sums(table: Table) -> dict[Key, float]:
    shares: dict[Key, list[float]] = {}
    for key, row in table.rows.items():
        shares.setdefault(key[:-1], []).append(row[0] or 0.0)
    return {group: math.fsum(values) for group, values in shares.items()}


def describe_group(table: Table, group: Key) -> str:
    return f"{table.spec.title} ({describe_labels(dict(zip(table.keys, group, strict=False)))})"


def with_remainders(table: Table, states: States) -> Table:
    """The table as it is shown and exported."""
    if table.spec.remainder is None:
        return table
    others = {key[:-1]: row[1:] for key, row in table.rows.items()}
    added: dict[Key, Row] = {
        remainder_key(table, group, states): (round(1 - total, 15) + 0.0, *others[group])
        for group, total in group_sums(table).items()
    }
    return table.with_rows({**table.rows, **added})


def without_remainders(table: Table, states: States) -> Table:
    """An imported table as it is stored. Groups that include their remainder must sum to 1."""
    if table.spec.remainder is None:
        return table
    rows: dict[Key, Row] = {}
    for group, total in group_sums(table).items():
        remainder = table.rows.get(remainder_key(table, group, states))
        keys = typed_keys(table, group, states)
        if remainder is None or remainder[0] is None:
            rows |= {key: table.rows[key] for key in keys if key in table.rows}
            continue
        if abs(total - 1) > IMPORT_TOLERANCE + ROUNDING:
            raise InputError(
                f"{describe_group(table, group)}: the shares sum to {total:.6g}, not 1.",
                Place(table.name, keys[0]),
            )
        # Rounded shares can pass 1 even with nothing left for the remainder.
        typed_total = total - remainder[0]
        scale = typed_total if typed_total > 1 + ROUNDING else 1.0
        for key in keys:
            share, *rest = table.rows.get(key, (0.0, *remainder[1:]))
            filled = (o if r is None else r for r, o in zip(rest, remainder[1:], strict=True))
            rows[key] = ((share or 0.0) / scale, *filled)
    return table.with_rows(rows)
