"""Running analyses over many draws, a batch at a time, and keeping only what is reported."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.arrays import Integers
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.notes import InputError, Note
from ltc_engine.progress import Progress, unwatched
from ltc_engine.studies.batches import batch_size, is_array_work, side_by_side
from ltc_engine.studies.study import check_same_figure, gist, names_read
from ltc_engine.studies.uncertainty.curves import Curves
from ltc_engine.studies.uncertainty.drawing import Drawer, sources
from ltc_engine.studies.uncertainty.sampling import sampled_tables

FEWEST_DRAWS, MOST_DRAWS = 2, 100_000
_STEADY_TAIL = 10
InputsOf = Callable[[Integers], Inputs]


@dataclass(frozen=True)
class Plan:
    """`batch` changes only the speed and the memory used. By default it follows the work's size."""

    draws: int = 1000
    seed: int = 1
    level: float = 0.95
    sampling: bool = True
    batch: int | None = None

    def __post_init__(self) -> None:
        if not FEWEST_DRAWS <= self.draws <= MOST_DRAWS:
            raise InputError(
                f"The number of draws must be from {FEWEST_DRAWS} to {MOST_DRAWS:,}, "
                f"not {self.draws:,}."
            )
        if not 0.5 < self.level < 1:
            raise InputError("An interval must cover more than 50% of draws, and less than 100%.")

    @property
    def tail(self) -> float:
        return round((1 - self.level) / 2, 12)

    @property
    def notes(self) -> list[Note]:
        if self.draws * self.tail >= _STEADY_TAIL:
            return []
        enough = f"Use {_STEADY_TAIL / self.tail:,.0f} or more."
        return [Note(f"{self.draws:,} draws are too few to settle an interval’s ends. {enough}")]


class Sample:
    """One analysis of one scenario, over every draw. A draw that was refused is NaN.

    headlines: name -> [draw].
    lines:     for each of `curves`, [draw, *its axes].
    used:      the uncertain inputs that the analysis read; `unused` are the others.
    """

    def __init__(self, analysis: Analysis, inputs: Inputs, plan: Plan) -> None:
        self.analysis, self.plan, self.single = analysis, plan, analysis.run(inputs)
        single, every = self.single, sources(inputs.assumptions, plan.sampling)
        self.read, self.batch = names_read(single), batch_size(inputs, single)
        self.is_array_work = is_array_work(inputs, single)
        self.used = [source for source in every if source.name in self.read]
        self.unused = [source for source in every if source.name not in self.read]
        self.curves = [Curves.of(c, single, plan.draws) for c in single.charts if c.kind == "lines"]
        self.headlines = {h.name: np.full(plan.draws, h.value) for h in single.headlines}
        self.lines = [np.repeat(each.values(single), plan.draws, axis=0) for each in self.curves]
        self.refused: dict[int, str] = {}
        self.remarks: list[Note] = []
        self._heard: dict[Hashable, Note | None] = dict.fromkeys(map(_gist, single.notes))
        if not plan.sampling and self.read & set(sampled_tables(inputs.assumptions)):
            self.remarks.append(Note("Sampling error is left out."))

    @property
    def is_illustrative(self) -> bool:
        return any(source.uncertain and source.uncertain.illustrative for source in self.used)

    def attempt(self, inputs: Inputs) -> Result | InputError:
        """It changes nothing here, so it may run on any thread."""
        try:
            result = self.analysis.run(inputs)
            for headline in self.single.headlines:
                check_same_figure(headline, result)
        except InputError as error:
            return error
        return result

    def take(self, numbers: Integers, result: Result | InputError, inputs_of: InputsOf) -> None:
        """Draws are numbered from 1. A refused batch is halved until the culprits are found."""
        if isinstance(result, InputError):
            if len(numbers) == 1:
                self._refuse(int(numbers[0]), result)
                return
            for half in np.array_split(numbers, 2):
                self.take(half, self.attempt(inputs_of(half)), inputs_of)
            return
        # The single run leads a batch, and is all there is of a figure that no draw moves.
        for name, kept in self.headlines.items():
            kept[numbers - 1] = result.headline(name).values[-len(numbers) :]
        for curves, kept in zip(self.curves, self.lines, strict=True):
            kept[numbers - 1] = curves.values(result)[-len(numbers) :]
        for note in result.notes:
            self._heard.setdefault(_gist(note), note)

    def notes(self) -> list[Note]:
        """What was drawn, and what happened to the draws."""
        if not self.used:
            texts = [
                "Nothing that this analysis reads has a distribution or a sampling error, so "
                "there is no interval. That does not make its figures certain."
            ]
        else:
            drawn = "; ".join(
                source.title + (f" ({source.uncertain.words})" if source.uncertain else "")
                for source in self.used
            )
            texts = [f"Drawn: {drawn}. All else is held fixed, so the true uncertainty is greater."]
        if self.is_illustrative:
            texts.insert(0, "Illustrative: the intervals rest on distributions that are made up.")
        if self.unused:
            unread = "; ".join(source.title for source in self.unused)
            texts.append(f"Uncertain, but not read by this analysis: {unread}.")
        if self.refused:
            texts.append(f"The intervals leave out the draws refused. {self._refusals()}")
        heard = (Note(f"In some draws: {n.text}", n.place) for n in self._heard.values() if n)
        return [*map(Note, texts), *self.remarks, *heard]

    def _refuse(self, number: int, error: InputError) -> None:
        self.refused[number] = str(error)
        for kept in (*self.headlines.values(), *self.lines):
            kept[number - 1] = np.nan
        # More than a tail's worth could hide an end of the interval altogether.
        if len(self.refused) > self.plan.draws * self.plan.tail:
            raise InputError(
                f"{self.analysis.title}: too many draws are refused for an interval to be given. "
                f"Narrow the distributions. {self._refusals('At least ')}",
                error.place,
            )

    def _refusals(self, qualifier: str = "") -> str:
        number, cause = min(self.refused.items())
        count = f"{qualifier}{len(self.refused):,} of {self.plan.draws:,}"
        return f"{count} could not be calculated, such as draw {number:,}: {cause}"


def simulate(
    assumptions: Assumptions,
    samples: Sequence[Sample],
    plan: Plan,
    progress: Progress = unwatched,
) -> None:
    """Fill in samples of one scenario. They share their draws, and any work in common."""
    moving = [sample for sample in samples if sample.used]
    if not moving:
        return
    read = {name for sample in moving for name in sample.read}
    drawer = Drawer(assumptions, plan.seed, plan.sampling, read)
    size = plan.batch or min(sample.batch for sample in moving)
    batches = np.split(np.arange(plan.draws) + 1, range(size, plan.draws, size))

    def inputs_of(numbers: Integers) -> Inputs:
        return Inputs(assumptions, drawer.draws(numbers))

    def attempts(inputs: Inputs) -> list[Result | InputError]:
        return [sample.attempt(inputs) for sample in moving]

    threaded = all(sample.is_array_work for sample in moving)
    with closing(side_by_side(attempts, map(inputs_of, batches), threaded)) as outcomes:
        for numbers in batches:
            progress((numbers[0] - 1) / plan.draws, f"Draw {numbers[0]:,} of {plan.draws:,}")
            for sample, result in zip(moving, next(outcomes), strict=True):
                sample.take(numbers, result, inputs_of)
    for sample in moving:
        sample.remarks += [
            note
            for note in drawer.notes()
            if (note.place.table or note.place.setting) in sample.read
        ]


def _gist(note: Note) -> Hashable:
    return note.place.table, note.place.setting, gist(note.text)
