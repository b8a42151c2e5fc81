"""Why two scenarios differ: the gap in one headline, split among the assumptions that differ."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from ltc_engine.analyses.catalogue import analysis_named
from ltc_engine.analyses.results import Headline, Result
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.notes import InputError, Note, Place, in_words
from ltc_engine.progress import Progress
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.mixing import Difference, list_differences, mixed
from ltc_engine.studies.shapley import Moved, mixtures, shapley_values
from ltc_engine.studies.study import Study, Target, names_read
from ltc_engine.studies.waterfall import Bar, is_negligible, waterfall

MOST_PARTS = 8
"""n parts take 2^n runs."""
_MOST_MIXTURE_NOTES = 3


@dataclass(frozen=True)
class _Part:
    """Differences that move together."""

    title: str
    members: tuple[Difference, ...]

    @property
    def name(self) -> str:
        return "+".join(sorted(member.name for member in self.members))

    @property
    def contents(self) -> str:
        return "; ".join(member.title for member in self.members)


@dataclass(frozen=True)
class ScenarioGap(Study):
    """`scenarios` is (from, to)."""

    HEADING = "Why two scenarios differ"
    HELP = "Splits the gap in a figure between two scenarios among the assumptions that differ."
    target: Target

    def run(self, project: Project, progress: Progress) -> Result:
        if len(self.scenarios) != 2 or self.scenarios[0] == self.scenarios[1]:
            raise InputError("Choose two different scenarios.")
        progress(0, "Calculating the two scenarios…")
        first, second = (resolve(project, name) for name in self.scenarios)
        ends = [self._end(*each) for each in zip(self.scenarios, (first, second), strict=True)]
        start, end = (self.target.of(result) for result in ends)
        parts, grouping = _bounded(list_differences(first, second), ends)
        values, faults, remarks = self._run_mixtures(first, second, parts, ends, progress)
        blocks, joining = _joined(parts, faults)
        amounts = shapley_values(
            len(blocks), lambda moved: values[frozenset().union(*(blocks[at] for at in moved))]
        )
        bars, idle = [], []
        for block, amount in zip(blocks, amounts, strict=True):
            part = _together([parts[at] for at in sorted(block)])
            if is_negligible(amount, start.value, end.value):
                idle.append(part.contents)
            else:
                bars.append(Bar(part.name, part.title, amount))
        if not parts:
            remarks.append("The two scenarios have the same assumptions.")
        if idle:
            remarks.insert(0, f"These differ, but have no part in the gap: {'; '.join(idle)}.")
        result = waterfall(
            start.title if start.title == end.title else f"{start.title} against {end.title}",
            f"from “{self.scenarios[0]}” to “{self.scenarios[1]}”",
            start.unit,
            Bar("start", self.scenarios[0], start.value),
            sorted(bars, key=lambda bar: -abs(bar.amount)),
            Bar("end", self.scenarios[1], end.value),
        )
        said = [*self._meanings(ends, start, end), *grouping, *joining, *remarks]
        return self._resting_on(ends, replace(result, notes=(*map(Note, said), *result.notes)))

    def _end(self, name: str, assumptions: Assumptions) -> Result:
        analysis = analysis_named(self.target.analysis)
        try:
            result = analysis.run(Inputs(assumptions))
        except InputError as error:
            raise InputError(f"Scenario “{name}”: {error}", error.place) from error
        if all(headline.name != self.target.headline for headline in result.headlines):
            raise InputError(f"Scenario “{name}” does not give the chosen figure. Choose another.")
        return result

    def _run_mixtures(
        self,
        first: Assumptions,
        second: Assumptions,
        parts: Sequence[_Part],
        ends: Sequence[Result],
        progress: Progress,
    ) -> tuple[dict[Moved, float], dict[Moved, str], list[str]]:
        """The figure in each mixture; why some have none; and what only mixtures remarked."""
        analysis, every = analysis_named(self.target.analysis), mixtures(len(parts))
        start, end = (self.target.of(result) for result in ends)
        values = {every[0]: start.value, every[-1]: end.value}
        faults: dict[Moved, str] = {}
        known = {note.text for result in ends for note in result.notes}
        # A note on a place that a scenario already remarks on mostly repeats it in other figures.
        places = {note.place for result in ends for note in result.notes} - {Place()}
        remarks: dict[str, None] = {}
        for done, moved in enumerate(every[1:-1], start=2):
            progress(done / len(every), f"Mixture {done + 1} of {len(every)}…")
            members = [member for at in moved for member in parts[at].members]
            try:
                result = analysis.run(Inputs(mixed(first, second, members)))
                figure = self.target.of(result)
            except InputError as error:
                faults[moved] = str(error)
                continue
            if start.title == end.title != figure.title:
                faults[moved] = f"The figure would become “{figure.title}”."
                continue
            values[moved] = figure.value
            remarks |= dict.fromkeys(
                n.text for n in result.notes if n.text not in known and n.place not in places
            )
        said = [
            f"In a mixture of the two: {text}" for text in remarks if "Illustrative:" not in text
        ]
        if (more := len(said) - _MOST_MIXTURE_NOTES) > 0:
            said[_MOST_MIXTURE_NOTES:] = [f"The mixtures gave {more} more such notes."]
        return values, faults, said

    def _meanings(self, ends: Sequence[Result], start: Headline, end: Headline) -> list[str]:
        one, other = self.scenarios
        said = []
        if start.title != end.title:
            said.append(
                f"The figure does not mean the same in both: it is “{start.title}” in “{one}”, "
                f"but “{end.title}” in “{other}”. The gap includes that change of meaning."
            )
        if ends[0].basis != ends[1].basis:
            said.append(
                f"The figure is on different bases. “{one}”: {ends[0].basis or 'none stated'}. "
                f"“{other}”: {ends[1].basis or 'none stated'}."
            )
        return said

    def _resting_on(self, ends: Sequence[Result], result: Result) -> Result:
        one, other = ends
        notes = [note for note in one.notes if note in other.notes]
        for name, end in zip(self.scenarios, ends, strict=True):
            own = [n for n in end.notes if not (n in one.notes and n in other.notes)]
            notes += [replace(note, text=f"In “{name}”: {note.text}") for note in own]
        shared = f"{one.basis}; parts" if one.basis and one.basis == other.basis else "Parts"
        return replace(
            result,
            basis=f"{shared} averaged over every order",
            notes=(*result.notes, *notes),
            illustrative=tuple(dict.fromkeys(one.illustrative + other.illustrative)),
            tables_read=tuple(dict.fromkeys(one.tables_read + other.tables_read)),
            settings_read=tuple(dict.fromkeys(one.settings_read + other.settings_read)),
        )


def _together(parts: Sequence[_Part], title: str = "") -> _Part:
    members = tuple(member for part in parts for member in part.members)
    return _Part(title or in_words([part.title for part in parts]), members)


_GROUPINGS: tuple[Callable[[Difference], str], ...] = (
    lambda d: d.title if d.kind == "setting" else TABLES[d.subject].title,
    lambda d: f"{d.group} {'settings' if d.kind == 'setting' else 'tables'}",
    lambda d: "Settings" if d.kind == "setting" else "Tables",
)


def _bounded(
    differences: Sequence[Difference], ends: Sequence[Result]
) -> tuple[list[_Part], list[str]]:
    """At most MOST_PARTS parts, grouped no more than is needed, and what to say of the groups."""
    read = {name for result in ends for name in names_read(result)}
    parts = [_Part(d.title, (d,)) for d in differences if d.subject in read]
    # What neither scenario reads seldom matters. It is still run, as one part, in case it does.
    unread = [_Part(d.title, (d,)) for d in differences if d.subject not in read]
    room, count = MOST_PARTS - bool(unread), len(parts)
    for title_of in _GROUPINGS:
        groups: dict[str, list[_Part]] = {}
        for part in parts:
            groups.setdefault(title_of(part.members[0]), []).append(part)
        for title, group in sorted(groups.items(), key=lambda item: -len(item[1])):
            if len(parts) > room and len(group) > 1:
                parts = [part for part in parts if part not in group] + [_together(group, title)]
    said = [f"“{part.title}” holds: {part.contents}." for part in parts if len(part.members) > 1]
    if said:
        said.insert(
            0, f"{count} differences are grouped into {len(parts)} parts, to limit the runs."
        )
    return parts + [_together(unread)] * bool(unread), said


def _joined(parts: Sequence[_Part], faults: dict[Moved, str]) -> tuple[list[Moved], list[str]]:
    """Blocks of parts of which every mixture can be calculated, and what to say of them.

    Each round joins the two blocks that are apart in the most mixtures that still fail.
    """
    blocks, causes = [frozenset({at}) for at in range(len(parts))], {}
    while faults:
        apart = {
            (one, other): [moved for moved in faults if (one <= moved) != (other <= moved)]
            for one, other in combinations(blocks, 2)
        }
        one, other = max(apart, key=lambda pair: len(apart[pair]))
        blocks = [block for block in blocks if block not in (one, other)] + [one | other]
        causes[one | other] = faults[apart[one, other][0]]
        faults = {moved: why for moved, why in faults.items() if moved not in apart[one, other]}
    return blocks, [
        f"{in_words([f'“{parts[at].title}”' for at in sorted(block)])} are one part, as they must "
        f"move together. Apart: {causes[block]}"
        for block in blocks
        if len(block) > 1
    ]
