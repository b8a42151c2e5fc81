"""A short code by which a figure can be traced to the assumptions that gave it."""

import hashlib
import json
from collections.abc import Iterable, Mapping

from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.table import Table


def fingerprint(assumptions: Assumptions) -> str:
    """It follows every number and setting, and no label, source note or order of rows."""
    settings = assumptions.settings
    changed = {n: t for n, t in assumptions.originals.items() if t != assumptions.table(n)}
    spreads = sorted(
        (each.key, each.shape, float(each.spread), float(each.reach_below), each.relative)
        for each in assumptions.uncertain
        if not each.is_fixed
    )
    return _code(
        [
            [(state.name, state.needs_care) for state in assumptions.states],
            {name: value for name, value in settings.items() if value != SETTINGS[name].default},
            _contents(assumptions.tables),
            _contents(changed),
            [
                (r.table, r.column, r.operation, float(r.amount), dict(r.where), r.years)
                for r in assumptions.phased
            ],
            *spreads,
        ]
    )


def joint_fingerprint(fingerprints: Iterable[str]) -> str:
    """One scenario keeps its own code."""
    codes = sorted(set(fingerprints))
    return codes[0] if len(codes) == 1 else _code(codes)


def _contents(tables: Mapping[str, Table]) -> dict[str, object]:
    """Only filled cells count, so that a column added in a later version changes no code."""
    return {
        name: [
            (
                key,
                {
                    c.name: float(v)
                    for c, v in zip(table.spec.values, row, strict=True)
                    if v is not None
                },
            )
            for key, row in sorted(table.rows.items())
        ]
        for name, table in tables.items()
        if table.rows
    }


def _code(content: object) -> str:
    digits = hashlib.sha256(json.dumps(content, sort_keys=True).encode("ascii")).hexdigest()
    return "-".join(digits[at : at + 4] for at in (0, 4, 8)).upper()
