"""The headline figures, in sentences."""

from collections.abc import Iterator, Sequence

from ltc_desktop.reports.model import Block, Bullets, Paragraph
from ltc_desktop.reports.outcomes import Outcome, by_analysis
from ltc_desktop.reports.sections.caveats import caveats, other_notes, remarks, stand_ins
from ltc_engine.analyses.results import Headline
from ltc_engine.project.model import Project


def findings(project: Project, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    lead = outcomes[0].scenario
    if project.description:
        yield Paragraph(project.description)
    others = len({outcome.scenario for outcome in outcomes}) > 1
    ranges = " Ranges span the scenarios in this report, and are not confidence intervals."
    yield Paragraph(f"These findings are for the scenario “{lead}”.{ranges * others}")
    # A scenario that merely lacks an analysis's tables is named in that analysis's own section.
    yield from caveats([outcome for outcome in outcomes if outcome.is_fault or not outcome.failure])
    yield from stand_ins(outcomes)
    groups = by_analysis(outcomes)
    if items := tuple(filter(None, (_finding(group, lead) for group in groups))):
        yield Bullets(items)
    # The findings are what gets quoted, so what qualifies them stands beside them.
    firsts = [group[0] for group in groups]
    noted = ((o, note.text) for o in firsts for note in other_notes(o.result))
    if limits := tuple(remarks(firsts, noted)):
        yield Paragraph("Read them with these notes:")
        yield Bullets(limits)


def _finding(group: Sequence[Outcome], lead: str) -> str:
    first = group[0]
    unsaid = {headline.name: headline for headline in first.result.headlines if headline.sentence}
    sentences = []
    while unsaid:
        name = next(iter(unsaid))
        headline = unsaid.pop(name)
        sentences.append(headline.said(_figure(headline, group)))
        if women := unsaid.pop(name.removesuffix("_male") + "_female", None):
            sentences.append(f"For women it is {_figure(women, group)}.")
    if sentences and first.scenario != lead:
        sentences.append(f"This is for “{first.scenario}”.")
    if sentences and any(outcome.result.illustrative for outcome in group):
        sentences.append("These figures are illustrative.")
    return " ".join(sentences)


def _figure(headline: Headline, group: Sequence[Outcome]) -> str:
    values = [h.value for o in group for h in o.result.headlines if h.title == headline.title]
    low, high = (headline.unit.brief(value) for value in (min(values), max(values)))
    if low == high:
        return low
    own = headline.unit.brief(headline.value)
    return f"{own} (range {low.removesuffix(' years')} to {high.removesuffix(' years')})"
