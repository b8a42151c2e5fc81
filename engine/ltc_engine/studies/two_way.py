"""One figure over a grid of two assumptions."""

from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.results import Axis, Chart, Headline, Measure, Result, ResultTable
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.selection import Selection
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress
from ltc_engine.project.model import Project
from ltc_engine.studies.levers import Sizes, selections_read, usual_move
from ltc_engine.studies.ranges import Range, Sweep, evenly, sweep
from ltc_engine.studies.study import Study, Target
from ltc_engine.studies.trials import Trials, analysis_remarks
from ltc_engine.studies.variation import current_values

USUAL_MOVES = 2
MOST_STEPS = 15
_OF_MOST_INTEREST = (
    *("cost.real_growth", "alpha", "probability", "multiplier", "first_admissions"),
    *("qx", "prevalence", "resident_qx"),
)


@dataclass(frozen=True)
class TwoWay(Study):
    """An assumption that is left out is chosen from those that the analysis reads."""

    HEADING = "Two assumptions together"
    HELP = "Shows one figure for every pair of values of two assumptions."
    target: Target
    across: Range | None = None
    up: Range | None = None
    steps: tuple[int, int] = (5, 5)

    def run(self, project: Project, progress: Progress) -> Result:
        if not all(2 <= count <= MOST_STEPS for count in self.steps):
            raise InputError(f"Each assumption takes 2 to {MOST_STEPS} values.")
        trials = Trials(project, self.scenarios[0], self.target)
        across, up = (sweep(trials.assumptions, r, USUAL_MOVES) for r in self._ranges(trials))
        remarks = _overlap(trials.assumptions, across, up)
        xs, ys = evenly(across, self.steps[0]), evenly(up, self.steps[1])
        pairs = [[(across.lever, x), (up.lever, y)] for y in ys for x in xs]
        outcomes = trials.run(pairs, progress)

        # [up, across]
        figures = np.array([outcome.figure for outcome in outcomes]).reshape(len(ys), len(xs))
        present, refusals = ~np.isnan(figures), [o.refusal for o in outcomes if o.refusal]
        if not present.any():
            raise InputError(f"No pair of values can be calculated. {refusals[0]}")
        if refusals:
            remarks.append(
                f"{len(refusals)} of the {len(pairs)} pairs have no figure, as the analysis "
                f"refused them. The first: {refusals[0]}"
            )
        if capped := sum(outcome.is_capped for outcome in outcomes):
            remarks.append(
                f"In {capped} of the {len(pairs)} pairs some values were held at a limit, so they "
                "moved less than stated."
            )
        for over, lines in ((across, figures), (up, figures.T)):
            if _is_flat(lines):
                remarks.append(f"{over.name} has no effect on this figure over this range.")

        now = trials.headline
        axes = (_axis("up", up, ys), _axis("across", across, xs))
        measure = Measure("figure", now.title, now.unit, np.nan_to_num(figures)[None])
        table = ResultTable("two_way", trials.subject, axes, (measure,), present)
        headlines = [replace(now, name="now", sentence=f"{trials.subject} is {{}}.")]
        for name, at in (("lowest", np.nanargmin(figures)), ("highest", np.nanargmax(figures))):
            (_, x), (_, y) = pairs[at]
            said = f"The {name} figure is {{}}, with {across.said(x)} and {up.said(y)}."
            title = f"{name.capitalize()} in the map"
            headlines.append(Headline(name, title, now.unit, figures.ravel()[[at]], said))
        chart = Chart("two_way", trials.subject, "heat_map", "two_way", "figure", "across", "up")
        result = Result((table,), tuple(headlines), (chart,))
        return trials.finished(result, remarks + analysis_remarks(outcomes))

    def _ranges(self, trials: Trials) -> list[Range]:
        given = [self.across, self.up]
        taken = [each.selection for each in given if each]
        spare = [each for each in suggestions(trials) if each not in taken]
        if len(spare) < given.count(None):
            raise InputError("This figure does not rest on two assumptions that can be moved.")
        return [each or Range(spare.pop(0)) for each in given]


def suggestions(trials: Trials) -> list[Selection]:
    """The assumptions that the analysis reads, with one of each familiar kind first."""
    assumptions = trials.assumptions
    first: dict[str, Selection] = {}
    read = selections_read(assumptions, trials.result)
    for selection in read:
        lever, size = usual_move(selection, Sizes())
        values = current_values(assumptions, selection)
        if (lever.moved(values, size) != values).any():
            first.setdefault(selection.setting or selection.column, selection)
    familiar = [first[name] for name in _OF_MOST_INTEREST if name in first]
    return familiar + [each for each in read if each not in familiar]


def _is_flat(lines: Array) -> bool:
    known = [line for line in (each[~np.isnan(each)] for each in lines) if len(line) > 1]
    return bool(known) and all(np.allclose(line, line[0], rtol=1e-10, atol=0) for line in known)


def _axis(name: str, over: Sweep, amounts: list[float]) -> Axis:
    for digits in range(4, 16):
        labels = tuple(over.lever.words(amount, digits=digits) for amount in amounts)
        if len(set(labels)) == len(labels):
            break
    return Axis(name, over.title, labels)


def _overlap(assumptions: Assumptions, across: Sweep, up: Sweep) -> list[str]:
    one, other = across.lever.selection, up.lever.selection
    if (one.table, one.column, one.setting) != (other.table, other.column, other.setting):
        return []
    if not one.setting:
        table = assumptions.table(one.table)
        rows = set(one.rows(table)), set(other.rows(table))
        if not rows[0] & rows[1]:
            return []
        if rows[0] != rows[1] and across.lever.way == up.lever.way != "value":
            return ["Cells that are in both selections take both changes."]
    raise InputError("The two assumptions set the same values. Choose another for one of them.")
