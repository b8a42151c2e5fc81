"""What every analysis gave for every scenario of a report, or why it gave nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.notes import InputError, MissingInputError
from ltc_engine.progress import Progress
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve


@dataclass(frozen=True)
class Outcome:
    scenario: str
    assumptions: Assumptions
    analysis: Analysis
    result: Result
    failure: str = ""
    is_fault: bool = False


def calculate(
    project: Project, scenarios: Sequence[str], analyses: Sequence[str], progress: Progress
) -> list[Outcome]:
    """An analysis that cannot run has a `failure` and an empty result.

    One for which no scenario has the tables is left out.
    """
    outcomes: list[Outcome] = []
    attempted = set()
    for name in scenarios:
        inputs = Inputs(resolve(project, name))
        for analysis in (ANALYSES[each] for each in analyses):
            progress(len(outcomes) / (len(scenarios) * len(analyses)), f"Calculating {name}")
            outcome = Outcome(name, inputs.assumptions, analysis, Result(()))
            try:
                outcome = replace(outcome, result=analysis.run(inputs))
            except InputError as error:
                is_fault = not isinstance(error, MissingInputError)
                outcome = replace(outcome, failure=str(error), is_fault=is_fault)
            if outcome.is_fault or not outcome.failure:
                attempted.add(analysis.name)
            outcomes.append(outcome)
    return [outcome for outcome in outcomes if outcome.analysis.name in attempted]


def by_analysis(outcomes: Sequence[Outcome]) -> list[list[Outcome]]:
    """For each analysis, the scenarios in which it ran."""
    groups: dict[str, list[Outcome]] = {outcome.analysis.name: [] for outcome in outcomes}
    for outcome in outcomes:
        if not outcome.failure:
            groups[outcome.analysis.name].append(outcome)
    return [group for group in groups.values() if group]
