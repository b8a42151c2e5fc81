"""One headline figure under many moves of the assumptions, run in batches."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.catalogue import analysis_named
from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import InputError, Note
from ltc_engine.progress import Progress
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.batches import batch_size
from ltc_engine.studies.levers import Lever
from ltc_engine.studies.study import Target, check_same_figure, gist
from ltc_engine.studies.variation import Variation

_LARGEST_BATCH = 16
_MOST_REMARKS = 3

Moves = Sequence[tuple[Lever, float]]
"""The levers that one trial moves, each with its amount."""


@dataclass(frozen=True)
class Outcome:
    """figure:  NaN if the analysis refused, and `refusal` then says why.
    is_capped: a moved value was held at a limit.
    remarks:   notes of its batch that the scenario as it stands does not give.
    """

    figure: float
    is_capped: bool = False
    refusal: str = ""
    remarks: tuple[str, ...] = ()


class Trials:
    def __init__(self, project: Project, scenario: str, target: Target) -> None:
        self.assumptions, self._target = resolve(project, scenario), target
        self._analysis = analysis_named(target.analysis)
        inputs = Inputs(self.assumptions)
        self.result = self._analysis.run(inputs)
        self._batch = min(batch_size(inputs, self.result), _LARGEST_BATCH)
        self.headline = target.of(self.result)
        self.subject = f"{self.headline.title} ({scenario})"
        self._known = {gist(note.text) for note in self.result.notes}

    def run(
        self, trials: Sequence[Moves], progress: Progress, trace_remarks: bool = False
    ) -> list[Outcome]:
        """With `trace_remarks`, a remark stays only with the trials that cause it."""
        outcomes: list[Outcome] = []
        waiting = [trials[at : at + self._batch] for at in range(0, len(trials), self._batch)]
        while waiting:
            progress(len(outcomes) / len(trials), f"Run {len(outcomes) + 1} of {len(trials)}")
            batch = waiting.pop(0)
            found = self._together(batch)
            # One draw can make the analysis refuse a whole batch, so halve it to find which.
            if len(batch) > 1 and (found[0].refusal or (trace_remarks and found[0].remarks)):
                waiting[:0] = [batch[: len(batch) // 2], batch[len(batch) // 2 :]]
            else:
                outcomes += found
        return outcomes

    def finished(self, result: Result, remarks: Iterable[str]) -> Result:
        """A study's result, with the basis, notes and marks of the scenario's own."""
        return replace(
            self.result,
            tables=result.tables,
            headlines=result.headlines,
            charts=result.charts,
            notes=(*map(Note, remarks), *self.result.notes),
        )

    def _together(self, batch: Sequence[Moves]) -> list[Outcome]:
        variation = Variation(self.assumptions, len(batch))
        for at, moves in enumerate(batch):
            for lever, amount in moves:
                values = variation.get(lever.selection)
                values[at] = lever.moved(values[at], amount)
                variation.put(lever.selection, values)
        try:
            draws = variation.draws()
            result = self._analysis.run(Inputs(self.assumptions, draws))
            # A threshold is named in its figure's title, and is moved on purpose.
            if "lifetime.threshold" not in draws.settings:
                check_same_figure(self.headline, result)
            figures = np.broadcast_to(self._target.of(result).values, len(batch))
        except InputError as error:
            return [Outcome(np.nan, refusal=str(error))] * len(batch)
        remarks = tuple(note.text for note in result.notes if gist(note.text) not in self._known)
        return [
            Outcome(float(figure), any(m[at] for m in variation.limited.values()), "", remarks)
            for at, figure in enumerate(figures)
        ]


def analysis_remarks(outcomes: Sequence[Outcome]) -> list[str]:
    """The first note of each kind that the moves drew from the analysis."""
    kinds: dict[str, str] = {}
    for text in (text for outcome in outcomes for text in outcome.remarks):
        kinds.setdefault(gist(text), text)
    return [f"At some of the values tried: {text}" for text in kinds.values()][:_MOST_REMARKS]
