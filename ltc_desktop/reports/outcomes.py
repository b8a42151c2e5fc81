"""What every analysis gave for every scenario of a report, or why it gave nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.notes import InputError
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve

Progress = Callable[[float, str], None]
"""Takes the fraction done and a few words. It may raise to cancel."""


@dataclass(frozen=True)
class Outcome:
    scenario: str
    assumptions: Assumptions
    analysis: Analysis
    result: Result
    failure: str = ""


def calculate(project: Project, scenarios: Sequence[str], progress: Progress) -> list[Outcome]:
    """An analysis that cannot run has a `failure` and an empty result."""
    outcomes: list[Outcome] = []
    for name in scenarios:
        inputs = Inputs(resolve(project, name))
        for analysis in ANALYSES.values():
            progress(len(outcomes) / (len(scenarios) * len(ANALYSES)), f"Calculating {name}")
            try:
                result, failure = analysis.run(inputs), ""
            except InputError as error:
                result, failure = Result(()), str(error)
            outcomes.append(Outcome(name, inputs.assumptions, analysis, result, failure))
    return outcomes
