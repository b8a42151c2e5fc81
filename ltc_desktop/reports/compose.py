"""From a project and a reader's choices to a report."""

import datetime
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ltc_desktop.reports.model import Block, Grid, Paper, Picture, Report, Section
from ltc_desktop.reports.outcomes import Outcome, Progress, calculate
from ltc_desktop.reports.sections import assumptions, caveats, comparison, findings
from ltc_desktop.reports.sections.analysis import analysis_blocks
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.fingerprint import fingerprint, joint_fingerprint
from ltc_engine.notes import InputError
from ltc_engine.project.model import Project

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
    """No `scenarios` means all of them. The first is the one that the findings describe."""

    scenarios: tuple[str, ...] = ()
    sections: tuple[str, ...] = tuple(SECTIONS)
    title: str = ""
    author: str = ""
    date: datetime.date = field(default_factory=datetime.date.today)
    paper: Paper = "A4"


def compose(project: Project, choices: Choices, progress: Progress) -> Report:
    """The chosen analyses feed every section. If none is chosen, they all do."""
    names = list(dict.fromkeys(choices.scenarios)) or project.names
    chosen = [name for name in ANALYSES if name in choices.sections]
    outcomes = calculate(project, names, chosen or list(ANALYSES), progress)
    if all(outcome.failure for outcome in outcomes):
        cause = next((o.failure for o in outcomes), "The tables that they need are empty.")
        raise InputError(f"There is nothing to report, as none of the analyses can run. {cause}")
    parts = [
        (title, list(write(project, outcomes)))
        for name, (title, write) in _BEFORE.items()
        if name in choices.sections
    ]
    for name in chosen:
        if own := [outcome for outcome in outcomes if outcome.analysis.name == name]:
            progress(1.0, f"Describing {SECTIONS[name]}")
            parts.append((SECTIONS[name], list(analysis_blocks(project, own))))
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
        tuple(outcomes),
    )


def _numbered(parts: Sequence[tuple[str, list[Block]]]) -> Iterator[Section]:
    counts = Counter[type]()
    for title, blocks in parts:
        for at, block in enumerate(blocks):
            if isinstance(block, Grid | Picture):
                counts[type(block)] += 1
                blocks[at] = replace(block, number=counts[type(block)])
        if blocks:
            yield Section(title, tuple(blocks))
