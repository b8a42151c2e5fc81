"""How sure an analysis's figures are, in one or more scenarios."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from ltc_engine.analyses.catalogue import analysis_named
from ltc_engine.analyses.results import Headline, Result
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import InputError, Note, in_words
from ltc_engine.progress import Progress
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.study import Study
from ltc_engine.studies.uncertainty import summary
from ltc_engine.studies.uncertainty.simulation import Plan, Sample, simulate

_MADE_UP = "Distributions"


@dataclass(frozen=True)
class Uncertainty(Study):
    """The headlines are the first scenario's; the others are compared with it, draw by draw."""

    HEADING = "Uncertainty"
    HELP = "How far the figures move when the uncertain assumptions are drawn many times."

    analysis: str
    draws: int = 1000
    seed: int = 1
    level: float = 0.95
    sampling: bool = True

    def run(self, project: Project, progress: Progress) -> Result:
        plan = Plan(self.draws, self.seed, self.level, self.sampling)
        names, analysis = list(dict.fromkeys(self.scenarios)), analysis_named(self.analysis)
        if not names:
            raise InputError("Choose a scenario.")
        samples: dict[str, Sample] = {}
        own, differences = [], []
        for at, name in enumerate(names):
            assumptions = resolve(project, name)
            try:
                sample = samples[name] = Sample(analysis, Inputs(assumptions), plan)
                simulate(assumptions, [sample], plan, _of_scenario(progress, names, at))
            except InputError as error:
                raise InputError(f"Scenario “{name}”: {error}", error.place) from error
            own.append(summary.own_case(name, sample))
            if at:
                differences.append(
                    summary.difference_case(name, sample, names[0], samples[names[0]])
                )
                sample.lines.clear()
        if not any(sample.used for sample in samples.values()):
            unread = _each_once(s.title for sample in samples.values() for s in sample.unused)
            raise InputError(
                f"Nothing that {analysis.heading} reads has a distribution or a sampling error, "
                "so there is no interval to give. That does not make its figures certain. Add a "
                "distribution to an assumption that it reads."
                + f" It does not read {in_words(unread, 'or')}."
                * bool(unread)
            )
        return _result(samples, [*own, *differences], plan)


def _of_scenario(progress: Progress, names: list[str], at: int) -> Progress:
    return lambda done, _: progress((at + done) / len(names), f"Drawing “{names[at]}”")


def _result(samples: Mapping[str, Sample], cases: list[summary.Case], plan: Plan) -> Result:
    name, first = next(iter(samples.items()))
    singles = [sample.single for sample in samples.values()]
    fans = [summary.fan(curves, cases, plan) for curves in first.curves]
    tables = [summary.headline_table(h, cases, plan) for h in first.single.headlines]
    made_up = [_MADE_UP] * any(sample.is_illustrative for sample in samples.values())
    remarks = {name: [*each.notes(), *each.single.notes] for name, each in samples.items()}
    unlike = [
        Note(f"“{case.scenario}” is compared only in figures for the same year or age.")
        for case in cases
        if case.less and len(case.headlines) < len(first.headlines)
    ]
    drawn = f"{plan.draws:,} draws, seed {plan.seed}"
    return Result(
        (*tables, *(table for table, _ in fans)),
        tuple(_headline(name, h, draws, plan) for h, draws in cases[0].headlines),
        tuple(chart for _, chart in fans),
        "; ".join(filter(None, (first.single.basis, drawn))),
        (*plan.notes, *notes_by_scenario(remarks), *unlike),
        _each_once([*(title for each in singles for title in each.illustrative), *made_up]),
        _each_once(table for each in singles for table in each.tables_read),
        _each_once(setting for each in singles for setting in each.settings_read),
    )


def notes_by_scenario(remarks: Mapping[str, Iterable[Note]]) -> list[Note]:
    """Each note once, naming its scenarios unless it is true of all."""
    where: dict[Note, dict[str, None]] = {}
    for name, notes in remarks.items():
        for note in notes:
            where.setdefault(note, {})[f"“{name}”"] = None
    return [
        replace(note, text=f"{in_words(list(names))}: " * (len(names) < len(remarks)) + note.text)
        for note, names in where.items()
    ]


def _headline(scenario: str, single: Headline, draws: Array, plan: Plan) -> Headline:
    """The figure stays that of the single run, as everywhere else in the application."""
    # A scenario's name must not hold the sentence's place for the figure.
    opening = f"{single.title}, in “{scenario.replace('{}', '{ }')}”: {{}}"
    if not summary.varies(draws):
        return replace(single, sentence=f"{opening}. No uncertain input moves it.")
    found = summary.statistics(draws, plan)
    low, high = found["lower"], found["upper"]
    between = f"{single.unit.brief(low)} and {single.unit.brief(high)}"
    sentence = f"{opening}, with {plan.level * 100:g}% of draws between {between}."
    return replace(single, sentence=sentence, interval=(low, high))


def _each_once(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))
