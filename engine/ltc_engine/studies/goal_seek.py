"""The value of one assumption that gives a target figure."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.results import Axis, Chart, Headline, Measure, Result, ResultTable, Unit
from ltc_engine.assumptions.arrays import Array
from ltc_engine.notes import InputError, in_words
from ltc_engine.progress import Progress, unwatched
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.ranges import Range, Sweep, evenly, sweep
from ltc_engine.studies.study import Study, Target
from ltc_engine.studies.trials import Outcome, Trials, analysis_remarks
from ltc_engine.studies.two_way import suggestions

USUAL_MOVES = 20
ANSWER = "answer"
"""The headline that holds the amount found. A result without it found none."""
_SCAN, _CUTS, _MOST_ROUNDS, _MOST_CROSSINGS = 48, 8, 14, 6
_CLOSE, _CLOSE_ENOUGH = 1e-11, 1e-7
"""Gaps as a share of the figure: where refining stops, and the most that counts as met."""


@dataclass(frozen=True)
class _Crossing:
    """`jump`: the figures on either side, if the target lies between them and is never met."""

    amount: float
    jump: tuple[float, float] | None = None


@dataclass(frozen=True)
class GoalSeek(Study):
    """Left out, `goal` is 10% below the figure, and `by` an assumption that the analysis reads."""

    HEADING = "Goal seek"
    HELP = "Finds the value of one assumption that gives the figure you want."
    target: Target
    goal: float | None = None
    by: Range | None = None

    def run(self, project: Project, progress: Progress) -> Result:
        trials = Trials(project, self.scenarios[0], self.target)
        over, now = self._sweep(trials), trials.headline
        goal = 0.9 * now.value if self.goal is None else self.goal
        if not math.isfinite(goal):
            raise InputError("The target must be a number.")
        scale = abs(goal) or abs(now.value) or 1.0
        amounts = sorted({*evenly(over, _SCAN), min(max(over.now, over.low), over.high)})
        scanned = trials.run(
            [[(over.lever, t)] for t in amounts], lambda done, _: progress(done / 2, "Scanning")
        )
        figures = np.array([outcome.figure for outcome in scanned])
        if np.isnan(figures).all():
            raise InputError(f"No value in the range can be calculated. {scanned[0].refusal}")

        def gaps_at(points: Sequence[float]) -> Array:
            moves = [[(over.lever, t)] for t in points]
            outcomes = trials.run(moves, lambda *_: progress(0.75, "Closing in"))
            return np.array([(outcome.figure - goal) / scale for outcome in outcomes])

        brackets = _brackets(amounts, (figures - goal) / scale, over.now)
        crossings = [_refined(gaps_at, *ends) for ends in brackets[:_MOST_CROSSINGS]]
        met = sorted((c.amount for c in crossings if not c.jump), key=lambda t: abs(t - over.now))
        unit, remarks = now.unit, []
        for amount, jump in ((c.amount, c.jump) for c in crossings if c.jump):
            sides = "from " + " to ".join(unit.brief(goal + gap * scale) for gap in jump)
            remarks.append(f"The figure jumps over the target, {sides}, with {over.said(amount)}.")
        if not brackets:
            remarks.append(_out_of_reach(over, unit, figures))
        if len(met) > 1:
            remarks.append(
                "The target is met more than once. The answer is the nearest to the present "
                f"value; others are {in_words([over.lever.words(t) for t in met[1:]])}."
            )
        is_met = np.abs(figures - goal) <= _CLOSE * scale
        if (is_met[1:] & is_met[:-1]).any():
            remarks.append("The target is met more than once: a whole stretch of values gives it.")
        if len(brackets) > _MOST_CROSSINGS:
            remarks.append(
                f"Only the nearest {_MOST_CROSSINGS} of {len(brackets)} crossings were followed."
            )
        headlines = [
            replace(
                now, name="now", title=f"Before: {now.title}", sentence=f"{trials.subject} is {{}}."
            ),
            Headline("goal", "Target", unit, np.array([goal]), "The target is {}."),
        ]
        if met:
            is_confirmed, words = self._confirm(project, trials, over, met[0], goal, scale)
            headlines[:0] = [_answer(over, met[0])] * is_confirmed
            remarks += words
            if trials.run([[(over.lever, met[0])]], unwatched)[0].is_capped:
                remarks.append(
                    "At the answer some cells are held at a limit. Where shares would sum past 1, "
                    "all the shares of that group are scaled down, and applying it changes them."
                )
            if not self.by or self.by.low is self.by.high is None:
                amounts = evenly(_around(over, [c.amount for c in crossings]), _SCAN)
                scanned = trials.run(
                    [[(over.lever, t)] for t in amounts], lambda *_: progress(0.9, "Drawing")
                )
                figures = np.array([outcome.figure for outcome in scanned])
        remarks += _left_out(over, amounts, scanned) + analysis_remarks(scanned)
        table, chart = _curve(trials, over, amounts, figures, goal)
        return trials.finished(Result((table,), tuple(headlines), (chart,)), remarks)

    def applied(self, project: Project, amount: float) -> Project:
        """The project with the answer put into the scenario."""
        name = self.scenarios[0]
        over = (
            sweep(resolve(project, name), self.by, USUAL_MOVES)
            if self.by
            else self._sweep(Trials(project, name, self.target))
        )
        return over.lever.applied(project, name, amount)

    def _sweep(self, trials: Trials) -> Sweep:
        if by := self.by or next(map(Range, suggestions(trials)), None):
            return sweep(trials.assumptions, by, USUAL_MOVES)
        raise InputError("This figure rests on no assumption that can be moved by degrees.")

    def _confirm(
        self,
        project: Project,
        before: Trials,
        over: Sweep,
        amount: float,
        goal: float,
        scale: float,
    ) -> tuple[bool, list[str]]:
        """Make the edit and run it alone, so that an answer is what the scenario would show."""
        name, said = self.scenarios[0], over.said(amount)
        try:
            edited = Trials(over.lever.applied(project, name, amount), name, self.target)
        except InputError as error:
            return False, [f"The target needs {said}, which is not valid. {error}"]
        if abs(edited.headline.value - goal) > _CLOSE_ENOUGH * scale:
            figure = edited.headline.unit.number(edited.headline.value)
            return False, [f"No exact answer was found. With {said} the scenario gives {figure}."]
        known = before.result.notes
        return True, [f"At the answer: {n.text}" for n in edited.result.notes if n not in known]


def _brackets(amounts: list[float], gaps: Array, now: float) -> list[tuple[float, float]]:
    """Where the gap is nil or changes sign, nearest first. A stretch of nil counts once."""
    signs = np.where(np.abs(gaps) <= _CLOSE, 0, np.sign(gaps))
    found = [(amounts[at], amounts[at + 1]) for at in np.flatnonzero(signs[:-1] * signs[1:] < 0)]
    for is_nil, stretch in itertools.groupby(range(len(amounts)), lambda at: signs[at] == 0):
        if is_nil:
            nearest = min((amounts[at] for at in stretch), key=lambda t: abs(t - now))
            found.append((nearest, nearest))
    return sorted(found, key=lambda ends: min(abs(end - now) for end in ends))


def _refined(gaps_at: Callable[[Sequence[float]], Array], low: float, high: float) -> _Crossing:
    """Each round cuts the bracket evenly, and where a straight line would meet the target."""
    if low == high:
        return _Crossing(low)
    before, after = map(float, gaps_at([low, high]))
    for _ in range(_MOST_ROUNDS):
        guess = low + (high - low) * before / (before - after) if before != after else low
        points = sorted({*np.linspace(low, high, _CUTS + 1).tolist(), float(f"{guess:.13g}")})
        gaps = gaps_at(points)
        tried = [(t, float(gap)) for t, gap in zip(points, gaps, strict=True) if not np.isnan(gap)]
        best, least = min(tried, key=lambda each: abs(each[1]))
        across = [(a, b) for a, b in itertools.pairwise(tried) if a[1] * b[1] < 0]
        if abs(least) <= _CLOSE or not across:
            break
        (low, before), (high, after) = across[0]
    return _Crossing(best, None if abs(least) <= _CLOSE_ENOUGH else (before, after))


def _around(over: Sweep, amounts: list[float]) -> Sweep:
    """The part of the range worth charting: a wide scan would dwarf the answer."""
    low, high = min(over.now, *amounts), max(over.now, *amounts)
    margin = max((high - low) / 2, (over.high - over.low) / 50)
    return replace(over, low=max(low - margin, over.low), high=min(high + margin, over.high))


def _answer(over: Sweep, amount: float) -> Headline:
    is_percent = over.lever.is_percent
    size = abs(amount) * (100 if is_percent else 1)
    decimals = max(3 - math.floor(math.log10(size)), 0) if size else 0
    unit = Unit("%", decimals, "percent") if is_percent else Unit(over.unit, decimals)
    said = f"The target is met with {over.title} at {{}}."
    return Headline(ANSWER, f"Answer: {over.title}", unit, np.array([amount]), said)


def _out_of_reach(over: Sweep, unit: Unit, figures: Array) -> str:
    low, high = float(np.nanmin(figures)), float(np.nanmax(figures))
    ends = f"from {over.lever.words(over.low)} to {over.lever.words(over.high)}"
    if math.isclose(low, high, rel_tol=1e-10):
        return f"The target is out of reach: {over.name} has no effect on this figure, {ends}."
    return (
        f"The target is out of reach. As {over.name} goes {ends}, the figure lies between "
        f"{unit.brief(low)} and {unit.brief(high)}. Widen the range, or try another assumption."
    )


def _left_out(over: Sweep, amounts: list[float], outcomes: list[Outcome]) -> list[str]:
    refused = [(t, o.refusal) for t, o in zip(amounts, outcomes, strict=True) if o.refusal]
    capped = [t for t, outcome in zip(amounts, outcomes, strict=True) if outcome.is_capped]
    remarks = []
    if refused:
        amount, why = min(refused, key=lambda each: abs(each[0] - over.now))
        remarks.append(
            f"The analysis refused {len(refused)} of the values tried, so the curve leaves them "
            f"out. With {over.said(amount)}: {why}"
        )
    if capped:
        nearest = over.lever.words(min(capped, key=lambda t: abs(t - over.now)), digits=3)
        remarks.append(f"On part of the curve, as at {nearest}, some cells are held at a limit.")
    return remarks


def _curve(
    trials: Trials, over: Sweep, amounts: list[float], figures: Array, goal: float
) -> tuple[ResultTable, Chart]:
    now, shown = trials.headline, 100 if over.lever.is_percent else 1
    axes = (
        Axis("amount", over.title, tuple(float(f"{t * shown:.12g}") for t in amounts)),
        Axis("line", "Line", ("figure", "target"), (now.title, "Target")),
    )
    values = np.stack([figures, np.full(len(amounts), goal)], axis=1)
    measure = Measure("figure", now.title, now.unit, np.nan_to_num(values)[None])
    table = ResultTable("curve", trials.subject, axes, (measure,), ~np.isnan(values))
    return table, Chart("curve", trials.subject, "lines", "curve", "figure", "amount", "line")
