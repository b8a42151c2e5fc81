"""A change and its parts, as a result: a waterfall, the shares, and sentences."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.results import (
    SHARE,
    Axis,
    Chart,
    Headline,
    Measure,
    Result,
    ResultTable,
    Unit,
)
from ltc_engine.notes import Note

_MOST_HEADLINE_PARTS = 3
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Bar:
    name: str
    title: str
    amount: float


def is_negligible(amount: float, start: float, end: float) -> bool:
    """Whether it is no more than the rounding error of the two levels."""
    return abs(amount) <= _ROUNDING * max(abs(start), abs(end))


def waterfall(
    subject: str, span: str, unit: Unit, start: Bar, parts: Sequence[Bar], end: Bar
) -> Result:
    """`subject` names the figure, and `span` the two ends: `from 2020 to 2050`."""
    change = end.amount - start.amount
    parts = [
        replace(part, amount=0.0) if is_negligible(part.amount, start.amount, end.amount) else part
        for part in parts
    ]
    has_shares = not is_negligible(change, start.amount, end.amount)
    gap_unit, scale = unit.of_difference, 100 if unit.kind == "percent" else 1
    level_unit = replace(unit, decimals=gap_unit.decimals)

    def amount(value: float) -> Headline:
        value = 0.0 if is_negligible(value, start.amount, end.amount) else value * scale
        return Headline("", "", _showing(gap_unit, value), np.array([value]))

    points = " percentage points" * (unit.kind == "percent")
    in_points = ", in points" * (unit.kind == "percent")
    levels = f"{level_unit.brief(start.amount)} to {level_unit.brief(end.amount)}"
    headlines = [
        replace(
            amount(change),
            name="change",
            title=f"Whole change{in_points}",
            sentence=f"{_literal(f'{subject}, {span}: {levels}')}, a change of {{}}{points}.",
        )
    ]
    for part in sorted(parts, key=lambda part: -abs(part.amount))[:_MOST_HEADLINE_PARTS]:
        share = f"{part.amount / change:z,.0%}" if has_shares else ""
        headlines.append(
            replace(
                amount(part.amount),
                name=part.name,
                title=f"{part.title}{in_points}" + f" ({share})" * has_shares,
                sentence=f"The part due to {_literal(f'“{part.title}”')} is {{}}{points}"
                + f", or {share} of the change" * has_shares
                + ".",
            )
        )

    bars, title = (start, *parts, end), f"{subject}, {span}"
    steps = Measure("amount", subject, level_unit, np.array([[bar.amount for bar in bars]]))
    tables = [ResultTable("waterfall", title, (_axis("step", "Step", bars),), (steps,))]
    charts = [Chart("waterfall", title, "waterfall", "waterfall", "amount", "step")]
    notes = []
    if parts:
        amounts = np.array([[part.amount for part in parts]])
        measures = [Measure("amount", "Part of the change", gap_unit, amounts * scale)]
        title = f"Parts of the change {span}"
        if has_shares:
            measures.append(Measure("share", "Share of the change", SHARE, amounts / change))
            shares = f"Shares of the change {span}"
            charts.append(Chart("shares", shares, "tornado", "parts", "share", "part"))
        tables.append(ResultTable("parts", title, (_axis("part", "Due to", parts),), (*measures,)))
        largest = float(np.abs(amounts).max())
        if not has_shares and not is_negligible(largest, start.amount, end.amount):
            notes.append(Note("The parts cancel out, so there is no change to take shares of."))
        elif has_shares and largest > abs(change) * (1 + 1e-9):
            notes.append(Note("Parts pull in opposite directions, so a share can pass 100%."))
    return Result(tuple(tables), tuple(headlines), tuple(charts), notes=tuple(notes))


def _axis(name: str, title: str, bars: Sequence[Bar]) -> Axis:
    return Axis(name, title, tuple(bar.name for bar in bars), tuple(bar.title for bar in bars))


def _showing(unit: Unit, value: float) -> Unit:
    """With two more decimals, where a part would otherwise read as nought."""
    return replace(unit, decimals=unit.decimals + 2 * (0 < abs(value) < 10**-unit.decimals))


def _literal(text: str) -> str:
    """A sentence keeps `{}` for its figure."""
    return text.replace("{}", "{ }")
