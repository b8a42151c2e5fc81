"""The manual's reference page, made from the engine's declarations.

`python -m ltc_desktop.reference` rewrites docs/reference.md in a checkout.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ltc_engine.analyses.analysis import describe_need
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.declarations import (
    CURRENCY,
    Bounds,
    SettingSpec,
    TableSpec,
    ValueColumn,
)
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.files import write_bytes

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"

_OPENING = """# Reference

Every table, setting and analysis. Names in `code` are those that files and commands use.
`python -m ltc_desktop.reference` makes this page from the engine's declarations."""


def reference_page() -> str:
    parts = [_OPENING, "## Tables", *map(_table, TABLES.values()), "## Settings"]
    for group in dict.fromkeys(spec.group for spec in SETTINGS.values()):
        rows = [_setting(spec) for spec in SETTINGS.values() if spec.group == group]
        parts += [f"### {group}", _grid(("Setting", "Name", "Allowed", "Default", "Meaning"), rows)]
    analyses = [
        (a.title, f"`{a.name}`", "; ".join(map(describe_need, a.needs)), a.help)
        for a in ANALYSES.values()
    ]
    parts += ["## Analyses", _grid(("Analysis", "Name", "Needs", "Shows"), analyses)]
    return "\n\n".join(parts).replace(CURRENCY, "currency") + "\n"


def _table(spec: TableSpec) -> str:
    keys = [(k.title, f"`{k.name}`", "", "", "optional" * k.optional, k.help) for k in spec.keys]
    values = [
        (v.title, f"`{v.name}`", v.unit, _range(v.bounds), _if_absent(v), v.help)
        for v in spec.values
    ]
    grid = _grid(("Column", "Name", "Unit", "Allowed", "Default", "Meaning"), [*keys, *values])
    sparse = " A row that is absent counts as zero." * spec.sparse
    return f"### {spec.title} (`{spec.name}`)\n\n{spec.help}{sparse}\n\n{grid}"


def _if_absent(column: ValueColumn) -> str:
    return "optional" * column.optional if column.default is None else f"{column.default:.6g}"


def _setting(spec: SettingSpec) -> Sequence[str]:
    choices = "; ".join(f"`{name}`: {words}" for name, words in spec.choices.items())
    allowed = choices or f"{_range(spec.bounds)} {spec.unit}".strip()
    default = spec.if_empty if spec.default is None else f"`{spec.default}`"
    return spec.title, f"`{spec.name}`", allowed, default, spec.help


def _range(bounds: Bounds) -> str:
    if bounds.high == Bounds().high:
        if bounds.low == Bounds().low:
            return "any"
        return f"above {bounds.low:g}" if bounds.above_low else f"{bounds.low:g} or more"
    if bounds.above_low:
        return f"above {bounds.low:g}, up to {bounds.high:g}"
    return f"{bounds.low:g} to {bounds.high:g}"


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


if __name__ == "__main__":
    write_bytes(PAGE, reference_page().encode("utf-8"))
