"""From a project and a reader's choices to a report."""

import datetime
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ltc_desktop.reports.model import Block, Grid, Paper, Picture, Report, Section
from ltc_desktop.reports.outcomes import Outcome, calculate
from ltc_desktop.reports.sections import assumptions, caveats, comparison, findings
from ltc_desktop.reports.sections.analysis import analysis_blocks
from ltc_desktop.reports.sections.studies import study_blocks
from ltc_desktop.reports.studies import USUAL_STUDIES, study_outcome, usual_studies
from ltc_engine.analyses.analysis import describe_need
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.fingerprint import fingerprint, joint_fingerprint
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress, part_of
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.study import Study

Writer = Callable[[Project, Sequence[Outcome]], Iterator[Block]]

_BEFORE: dict[str, tuple[str, Writer]] = {
    "findings": ("Findings", findings.findings),
    "comparison": ("Scenarios compared", comparison.comparison),
}
_AFTER: dict[str, tuple[str, Writer]] = {
    "changes": ("What each scenario changes", assumptions.scenario_changes),
    "assumptions": ("Assumptions and sources", assumptions.assumptions),
    "conventions": ("Conventions", caveats.conventions),
}
# A reader may leave out anything but these.
_ALWAYS: tuple[tuple[str, Writer], ...] = (
    ("Notes on the calculation", caveats.notes),
    ("Tracing a figure", caveats.trace),
)
SECTIONS: dict[str, str] = {
    **{name: title for name, (title, _) in _BEFORE.items()},
    **{name: analysis.heading for name, analysis in ANALYSES.items()},
    **{name: title for name, (title, _) in _AFTER.items()},
}


@dataclass(frozen=True)
class Choices:
    """No `scenarios` means all of them. The first is the one that the findings describe.

    sections: may also name USUAL_STUDIES, which take longer and so are not there at first.
    studies:  others, with choices of their own.
    """

    scenarios: tuple[str, ...] = ()
    sections: tuple[str, ...] = tuple(SECTIONS)
    title: str = ""
    author: str = ""
    date: datetime.date = field(default_factory=datetime.date.today)
    paper: Paper = "A4"
    studies: tuple[Study, ...] = ()


def compose(
    project: Project, choices: Choices, progress: Progress, done: dict[str, Outcome] | None = None
) -> Report:
    """The chosen analyses feed every section. If none is chosen, they all do.

    done: keeps the studies' outcomes between reports of the same project.
    """
    in_studies = (name for study in choices.studies for name in study.scenarios)
    names = list(dict.fromkeys((*(choices.scenarios or project.names), *in_studies)))
    chosen = [name for name in ANALYSES if name in choices.sections]
    outcomes = calculate(project, names, chosen or list(ANALYSES), part_of(progress, 0, 0.2))
    if all(outcome.failure for outcome in outcomes):
        cause = next((o.failure for o in outcomes), "") or _lack(project, names[0], chosen)
        raise InputError(f"There is nothing to report, as no chosen analysis can run. {cause}")
    parts = [
        (title, list(write(project, outcomes)))
        for name, (title, write) in _BEFORE.items()
        if name in choices.sections
    ]
    for name in chosen:
        if own := [outcome for outcome in outcomes if outcome.analysis.name == name]:
            progress(0.2, f"Describing {SECTIONS[name]}")
            parts.append((SECTIONS[name], list(analysis_blocks(project, own))))
    usual = (s for n in USUAL_STUDIES if n in choices.sections for s in usual_studies(n, outcomes))
    studies, done = [*usual, *choices.studies], {} if done is None else done
    studied: dict[str, Outcome] = {}
    for at, study in enumerate(studies):
        if (key := repr(study)) not in done:
            part = part_of(
                progress, 0.2 + 0.8 * at / len(studies), 0.2 + 0.8 * (at + 1) / len(studies)
            )
            done[key] = study_outcome(project, study, part)
        studied[key] = done[key]
    parts += [(o.analysis.heading, list(study_blocks(project, o))) for o in studied.values()]
    closing = [*(part for name, part in _AFTER.items() if name in choices.sections), *_ALWAYS]
    parts += [(title, list(write(project, outcomes))) for title, write in closing]
    scenarios = {outcome.scenario: outcome.assumptions for outcome in outcomes}
    return Report(
        choices.title.strip() or project.title or "Long-term care",
        choices.author.strip(),
        choices.date,
        choices.paper,
        joint_fingerprint(map(fingerprint, scenarios.values())),
        tuple(_numbered(parts)),
        project,
        (*outcomes, *studied.values()),
    )


def _lack(project: Project, scenario: str, analyses: Sequence[str]) -> str:
    analysis = ANALYSES[next(iter(analyses or ANALYSES))]
    needs = "; ".join(map(describe_need, analysis.unmet(resolve(project, scenario))))
    return f"For {analysis.title}, fill in: {needs}." * bool(needs)


def _numbered(parts: Sequence[tuple[str, list[Block]]]) -> Iterator[Section]:
    counts = Counter[type]()
    for title, blocks in parts:
        for at, block in enumerate(blocks):
            if isinstance(block, Grid | Picture):
                counts[type(block)] += 1
                blocks[at] = replace(block, number=counts[type(block)])
        if blocks:
            yield Section(title, tuple(blocks))
