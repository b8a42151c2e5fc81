"""The studies that a report can ask for by name, and running a study for a report."""

from collections.abc import Sequence
from dataclasses import replace

from ltc_desktop.reports.outcomes import Outcome, by_analysis
from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.results import Result
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.study import Study, Target

USUAL_STUDIES = {
    "uncertainty": "Uncertainty",
    "sensitivity": "What matters most",
    "attribution": "Why the figures change",
}


def usual_studies(name: str, outcomes: Sequence[Outcome]) -> list[Study]:
    """With their usual choices, for the first analysis that runs and its first finding."""
    from ltc_engine.studies.change_over_time import ChangeOverTime
    from ltc_engine.studies.scenario_gap import ScenarioGap
    from ltc_engine.studies.tornado import Tornado
    from ltc_engine.studies.uncertainty.study import Uncertainty

    group = by_analysis(outcomes)[0]
    scenarios, analysis = tuple(o.scenario for o in group), group[0].analysis.name
    if name == "uncertainty":
        return [Uncertainty(scenarios, analysis)]
    headlines = sorted(group[0].result.headlines, key=lambda headline: not headline.sentence)
    targets = [Target(analysis, headline.name) for headline in headlines[:1]]
    if name == "sensitivity":
        return [Tornado(scenarios[:1], target) for target in targets]
    is_projected = any(o.analysis.name.startswith("project") and not o.failure for o in outcomes)
    gaps = [ScenarioGap(scenarios[:2], target) for target in targets if scenarios[1:]]
    return [*([ChangeOverTime(scenarios[:1])] if is_projected else []), *gaps]


def study_outcome(project: Project, study: Study, progress: Progress) -> Outcome:
    """A study that cannot run has a `failure`, as an analysis does."""
    main, heading = study.scenarios[0], study.HEADING
    as_analysis = Analysis(repr(study), heading, heading, study.HELP, (), lambda _: Result(()))
    outcome = Outcome(main, resolve(project, main), as_analysis, Result(()))
    try:
        return replace(outcome, result=study.run(project, progress))
    except InputError as error:
        return replace(outcome, failure=str(error), is_fault=True)
