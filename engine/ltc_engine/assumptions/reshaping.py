"""Giving a table other key columns: by sex or not, by year, by age, by state."""

from collections.abc import Sequence

from ltc_engine.assumptions.table import Row, Table
from ltc_engine.notes import Key


def split(table: Table, key: str, labels: Sequence[str]) -> Table:
    """Give the table this key, or these labels in place of its one label.

    Rates are repeated under each label. Head counts cannot be shared out without inventing
    figures, so they are left empty, except between years.
    """
    keys = tuple(k.name for k in table.spec.keys if k.name in (*table.keys, key))
    is_unknown = table.spec.counts and key != "year"
    rows: dict[Key, Row] = {}
    for old, row in table.rows.items():
        named = dict(zip(table.keys, old, strict=True))
        for label in labels:
            new = tuple({**named, key: label}[name] for name in keys)
            rows[new] = (None,) * len(row) if is_unknown else row
    return Table(table.name, keys, rows)


def merged(table: Table, key: str, kept: str, into: str | None = None) -> Table:
    """Do without a key, or leave it the one label `into`.

    Head counts are added up, except over years. Otherwise the rows of the label `kept` stay.
    """
    at = table.keys.index(key)
    adds_up = table.spec.counts and key != "year"
    rows: dict[Key, Row] = {}
    for old, row in table.rows.items():
        new = (*old[:at], *([into] if into else []), *old[at + 1 :])
        if adds_up and new in rows:
            pairs = zip(rows[new], row, strict=True)
            rows[new] = tuple(None if a is None or b is None else a + b for a, b in pairs)
        elif adds_up or old[at] == kept:
            rows[new] = row
    return Table(table.name, tuple(k for k in table.keys if into or k != key), rows)


def with_year(table: Table, year: str) -> Table:
    """Add a year, as a copy of the nearest."""
    at = table.keys.index("year")
    nearest = min(table.labels("year"), key=lambda known: abs(int(known) - int(year)), default=year)
    copies = {
        (*k[:at], year, *k[at + 1 :]): row for k, row in table.rows.items() if k[at] == nearest
    }
    return table.with_rows({**table.rows, **copies})


def without_year(table: Table, year: str) -> Table:
    at = table.keys.index("year")
    return table.without(key for key in table.rows if key[at] == year)
