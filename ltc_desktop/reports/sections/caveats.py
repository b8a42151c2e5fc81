"""What a reader must be told about the figures, and the conventions behind them."""

from collections.abc import Iterable, Iterator, Sequence

from ltc_desktop.reports.model import Block, Bullets, Grid, Paragraph
from ltc_desktop.reports.outcomes import Outcome
from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.fingerprint import fingerprint, joint_fingerprint
from ltc_engine.assumptions.settings import SETTINGS, setting_with_unit
from ltc_engine.notes import Note, in_words
from ltc_engine.project.model import Project
from ltc_engine.version import VERSION


def caveats(outcomes: Sequence[Outcome]) -> Iterator[Paragraph]:
    """These go wherever the figures go, whichever sections are chosen."""
    if tables := dict.fromkeys(t for outcome in outcomes for t in outcome.result.illustrative):
        text = f"Results marked illustrative rest on made-up figures for {in_words([*tables])}."
        yield Paragraph(text, is_warning=True)
    yield from failures(outcomes)


def other_notes(result: Result) -> tuple[Note, ...]:
    """The first note of an illustrative result is its warning, which `caveats` gives."""
    return result.notes[bool(result.illustrative) :]


def failures(outcomes: Sequence[Outcome]) -> Iterator[Paragraph]:
    for text in remarks(outcomes, ((o, o.failure) for o in outcomes if o.failure)):
        yield Paragraph(f"Not calculated. {text}", any(outcome.is_fault for outcome in outcomes))


def remarks(outcomes: Sequence[Outcome], found: Iterable[tuple[Outcome, str]]) -> Iterator[str]:
    """Each remark once, after the analyses and scenarios to which it applies."""
    count = len({outcome.scenario for outcome in outcomes})
    grouped: dict[str, dict[str, dict[str, None]]] = {}
    for outcome, text in found:
        grouped.setdefault(text, {}).setdefault(outcome.analysis.title, {})[outcome.scenario] = None
    for text, analyses in grouped.items():
        alike: dict[str, list[str]] = {}
        for analysis, names in analyses.items():
            scope = f" in {quoted(names)}" * (len(names) < count)
            alike.setdefault(scope, []).append(analysis)
        yield "; ".join(in_words(titles) + scope for scope, titles in alike.items()) + f" – {text}"


def quoted(names: Iterable[str]) -> str:
    return in_words([f"“{name}”" for name in names])


def notes(project: Project, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    found = ((outcome, note.text) for outcome in outcomes for note in outcome.result.notes)
    items = tuple(remarks(outcomes, found))
    yield Bullets(items) if items else Paragraph("The scenarios’ own runs needed no repair or cap.")


def conventions(project: Project, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    read = {name for outcome in outcomes for name in outcome.result.settings_read}
    settings = {outcome.scenario: dict(outcome.assumptions.settings) for outcome in outcomes}
    for outcome in outcomes:
        settings[outcome.scenario] |= outcome.result.settled
    rows = []
    for spec in (spec for spec in SETTINGS.values() if spec.name in read):
        holders: dict[str, list[str]] = {}
        for name, values in settings.items():
            text = setting_with_unit(spec.name, values[spec.name], project.currency)
            holders.setdefault(text, []).append(name)
        usual, *others = holders
        value = "; ".join([usual, *(f"in {quoted(holders[text])}, {text}" for text in others)])
        rows.append((spec.title, value, spec.help))
    yield Grid("Settings that the results use", ("Setting", "Value", "Meaning"), tuple(rows))


def trace(project: Project, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    yield Paragraph(
        f"Calculated by LTC Desktop {VERSION}. Each scenario’s fingerprint is worked out from all "
        "its numbers and settings. Two reports with the same fingerprint and version rest on the "
        "same assumptions and give the same figures."
    )
    assumptions = {outcome.scenario: outcome.assumptions for outcome in outcomes}
    rows = tuple((name, fingerprint(each)) for name, each in assumptions.items())
    if len(rows) > 1:
        rows += (("All these together", joint_fingerprint(code for _, code in rows)),)
    yield Grid("Fingerprints of the assumptions", ("Scenario", "Fingerprint"), rows)


def stand_ins(outcomes: Sequence[Outcome]) -> Iterator[Paragraph]:
    titles = {
        TABLES[name].title: None
        for outcome in outcomes
        for name, source in outcome.assumptions.sources.items()
        if source.standing == "stand-in" and name in outcome.result.tables_read
    }
    if titles:
        yield Paragraph(f"Stand-in figures are used for {in_words([*titles])}.")
