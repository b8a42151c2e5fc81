"""Which assumptions move a figure most, each moved down and up with the others held."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ltc_engine.analyses.results import Axis, Chart, Headline, Measure, Result, ResultTable
from ltc_engine.assumptions.arrays import Array
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress
from ltc_engine.project.model import Project
from ltc_engine.studies.levers import (
    LIFE_TABLE_COLUMNS,
    Lever,
    Sizes,
    selections_read,
    usual_move,
)
from ltc_engine.studies.study import Study, Target, gist
from ltc_engine.studies.trials import Outcome, Trials
from ltc_engine.studies.variation import current_values

MOST_BARS = 12
_ROUNDING = 1e-10
_DIRECTIONS = Axis("move", "Move", ("down", "up"), ("Moved down", "Moved up"))


@dataclass(frozen=True)
class Tornado(Study):
    HEADING = "What matters most"
    HELP = "Moves each assumption down and up, with the others held, and ranks the effects."
    target: Target
    sizes: Sizes = field(default_factory=Sizes)

    def run(self, project: Project, progress: Progress) -> Result:
        if not all(0 < size < np.inf for size in vars(self.sizes).values()) or self.sizes.level > 1:
            raise InputError("Each move must be above 0, and a level's no more than 100%.")
        trials = Trials(project, self.scenarios[0], self.target)
        assumptions, now = trials.assumptions, trials.headline
        moves, unmoved = [], []
        for selection in selections_read(assumptions, trials.result):
            lever, size = usual_move(selection, self.sizes)
            values = current_values(assumptions, selection)
            if (lever.moved(values, size) != values).any():
                moves.append((lever, size))
            else:
                unmoved.append(lever.name(assumptions))
        if not moves:
            raise InputError("This figure rests on no assumption that can be moved by degrees.")
        both_ways = [[(lever, sign * size)] for lever, size in moves for sign in (-1, 1)]
        outcomes = trials.run(both_ways, progress, trace_remarks=True)

        # [lever, direction]
        changes = np.array([outcome.figure for outcome in outcomes]).reshape(-1, 2) - now.value
        changes[np.abs(changes) <= _ROUNDING * abs(now.value)] = 0
        order = np.argsort(-_swings(changes), kind="stable")
        labels = [_label(lever.name(assumptions), lever, size) for lever, size in moves]
        result = _result(now, trials.subject, [labels[at] for at in order], changes[order])
        names = [f"{lever.name(assumptions)} {lever.words(t)}" for ((lever, t),) in both_ways]
        remarks = list(_remarks(names, outcomes, unmoved))
        if "admissions" in trials.result.tables_read and any(
            map(assumptions.table("admissions").has_values, LIFE_TABLE_COLUMNS)
        ):
            remarks.append("Not moved, as neither can move without the other: lx and Lx.")
        return trials.finished(result, remarks)


def _swings(changes: Array) -> Array:
    """The length of each bar, which always reaches back to the figure as it stands."""
    known = np.nan_to_num(changes)
    return np.asarray(known.max(axis=1, initial=0) - known.min(axis=1, initial=0))


def _label(name: str, lever: Lever, size: float) -> str:
    return f"{name} {lever.words(size, '±')}" + " of gap to 1" * (lever.way == "excess")


def _result(now: Headline, subject: str, labels: Sequence[str], changes: Array) -> Result:
    """The levers come largest first."""
    unit, points = now.unit.of_difference, 100 if now.unit.kind == "percent" else 1
    known, present, swings = np.nan_to_num(changes), ~np.isnan(changes), _swings(changes)
    bars = min(max(int(np.count_nonzero(swings)), 1), MOST_BARS)

    def names(count: int) -> Axis:
        return Axis("assumption", "Assumption", tuple(labels[:count]))

    def by_move(name: str, title: str, count: int) -> ResultTable:
        measures = (
            Measure("change", "Change", unit, known[None, :count] * points),
            Measure("figure", now.title, now.unit, known[None, :count] + now.value),
        )
        return ResultTable(name, title, (names(count), _DIRECTIONS), measures, present[:count])

    ends = known[None, :bars] + now.value
    ranking = ResultTable(
        "ranking",
        f"{subject} under the largest moves",
        (names(bars),),
        (
            Measure("down", "Moved down", now.unit, ends[..., 0]),
            Measure("up", "Moved up", now.unit, ends[..., 1]),
            Measure("swing", "Swing", unit, swings[None, :bars] * points),
        ),
        present[:bars, 0] & present[:bars, 1],
    )
    title = f"What moves it most: {subject}"
    tables = (
        by_move("largest", "The largest moves", bars),
        by_move("all", "Every assumption", len(labels)),
        ranking,
    )
    headlines = [replace(now, name="now", sentence=f"{subject} is {{}}.")]
    if swings[0]:
        said = f"Of the moves tried, {labels[0]} has the largest effect: a swing of {{}}"
        said += " percentage points." if points > 1 else "."
        words = f"Largest swing{', in points' * (points > 1)}: {labels[0]}"
        headlines.append(Headline("swing", words, unit, swings[:1] * points, said))
    chart = Chart("tornado", title, "tornado", "largest", "change", "assumption", "move")
    return Result(tables, tuple(headlines), (chart,))


def _remarks(names: list[str], outcomes: list[Outcome], unmoved: list[str]) -> Iterator[str]:
    yield (
        "The ranking depends on the moves chosen, which the labels give. They do not say how "
        "uncertain each assumption is."
    )
    named = list(zip(names, outcomes, strict=True))
    for name, outcome in named:
        if outcome.refusal:
            yield f"{name} has no bar, as the analysis refused it: {outcome.refusal}"
    if capped := [name for name, outcome in named if outcome.is_capped]:
        yield f"Some values were held at a limit, so moved less than stated: {'; '.join(capped)}."
    causes: dict[str, dict[str, str]] = {}
    for name, outcome in named:
        for text in outcome.remarks:
            causes.setdefault(gist(text), {}).setdefault(name, text)
    for texts in causes.values():
        (name, text), *others = texts.items()
        alike = f" Likewise with {'; '.join(other for other, _ in others)}." * bool(others)
        yield f"With {name}: {text}{alike}"
    if unmoved:
        yield (
            "Not moved, as a percentage cannot move a level of 0 or a factor of 1, though they "
            f"may matter: {'; '.join(unmoved)}."
        )
