"""The steps that the notebook interface and the `ltc` command share, so that they agree."""

from collections.abc import Mapping

from ltc_engine.analyses.catalogue import ANALYSES, analysis_named
from ltc_engine.analyses.results import Label, Result, ResultTable
from ltc_engine.assumptions.catalogue import COVARIANCE, table_spec
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.table import SEXES, Source, Table
from ltc_engine.importing.reading import Reading
from ltc_engine.importing.tidy import TidyCell, tidy_rows
from ltc_engine.notes import InputError, MissingInputError, Note, in_words
from ltc_engine.project import edits
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve

Columns = dict[str, list[Label | None]]


def scenario_named(project: Project, wanted: str | None) -> str:
    """The exact name, or else the only one that starts with these words. None is the root."""
    if wanted is None:
        return project.root.name
    if wanted in project.names:
        return wanted
    # Whole words, lest “Plan 1” be taken for “Plan 10”.
    start = wanted.casefold().split()
    words = {name: name.casefold().split() for name in project.names}
    begun = [name for name in words if start and words[name][: len(start)] == start]
    found = [name for name in begun if words[name] == start] or begun
    if len(found) > 1:
        choices = in_words([f"“{name}”" for name in found], "or")
        raise InputError(f"Scenario “{wanted}” could be {choices}. Give more of its name.")
    return project.scenario(found[0] if found else wanted).name


def exported_table(
    project: Project, name: str, scenario: str | None
) -> tuple[list[str], list[list[TidyCell]], list[Note]]:
    spec = table_spec(name)
    assumptions = resolve(project, scenario_named(project, scenario))
    notes = [note for note in assumptions.notes if note.place.table == name]
    notes += [Note(p.text) for p in assumptions.problems() if p.place.table == name]
    if not assumptions.has(name):
        notes.append(Note(f"The {spec.title} table is empty."))
    if assumptions.sources.get(name, Source()).standing == "illustrative":
        notes.append(Note(f"Illustrative: the figures in {spec.title} are not real."))
    if any(change.table == name for change in assumptions.phased):
        notes.append(Note(f"{spec.title} is given before the changes that are phased in by year."))
    return *tidy_rows(assumptions.table(name), project.states), notes


def table_replaced(
    project: Project, scenario: str, new: Table, source: Source
) -> tuple[Project, list[Note]]:
    """The notes tell of changes that the scenario loses, and of problems that the table leaves."""
    changed = edits.set_source(
        edits.replace_table(project, scenario, new), scenario, new.name, source
    )
    before, after = resolve(project, scenario), resolve(changed, scenario)
    notes = [Note(p.text) for p in after.problems() if p.place.table == new.name]
    if len(after.phased) < len(before.phased):
        notes.append(Note(f"Inherited phased changes to {new.spec.title} no longer apply here."))
    if before.has(COVARIANCE) and not after.has(COVARIANCE):
        notes.append(edits.COVARIANCE_EMPTIED)
    return changed, notes


def imported(project: Project, scenario: str, reading: Reading) -> tuple[Project, list[Note]]:
    """A table of one sex keeps the other sex's rows. The notes leave out the reading's own."""
    if reading.table is None:
        raise InputError(reading.fault)
    table, source, before = reading.table, Source(reading.source), resolve(project, scenario)
    sexes, notes = table.labels("sex"), []
    if len(sexes) == 1 and sexes[0] in SEXES:
        table, source = _with_other_sex(table, source, before, sexes[0])
        if table is not reading.table:
            notes.append(Note(f"Only the {sexes[0]} rows of {table.spec.title} were replaced."))
    if lost := [s for s in before.table(table.name).labels("sex") if s not in table.labels("sex")]:
        notes.append(Note(f"{table.spec.title} no longer has rows for sex {in_words(lost)}."))
    earlier = before.sources.get(table.name, Source())
    if earlier.standing == "illustrative" and table == before.table(table.name):
        # Exporting made-up figures and importing them again does not make them real.
        source = Source(source.text, earlier.standing)
    project, remarks = table_replaced(project, scenario, table, source)
    return project, notes + remarks


def _with_other_sex(
    table: Table, source: Source, before: Assumptions, sex: str
) -> tuple[Table, Source]:
    old, other = before.table(table.name), SEXES[1 - SEXES.index(sex)]
    kept = {key: row for key, row in old.rows.items() if key[0] == other}
    if "sex" not in old.keys or not kept:
        return table, source
    if old.keys != table.keys:
        raise InputError(
            f"{table.spec.title}: the file is by {in_words(table.keys)}, but the {other} rows "
            f"already there are by {in_words(old.keys)}. Import one file with both sexes."
        )
    # The rows that stay keep their credit, and any warning that they are not real figures.
    earlier = before.sources.get(table.name, Source())
    text = f"{sex.capitalize()}: {source.text}."
    if earlier.text:
        text += f" Before that: {earlier.text}"
    standing = "own" if earlier.standing == "published" else earlier.standing
    rows = {**table.rows, **kept} if sex == SEXES[0] else {**kept, **table.rows}
    return table.with_rows(rows), Source(text, standing)


def settings_changed(
    project: Project, settings: Mapping[str, SettingValue], scenario: str | None
) -> Project:
    """Refuses settings that contradict each other, here or in a scenario that inherits them."""
    target = scenario_named(project, scenario)
    changed = edits.set_settings(project, target, settings)
    for name in changed.family(target):
        known = resolve(project, name).problems()
        for problem in resolve(changed, name).problems():
            if problem not in known:
                raise InputError(f"Scenario “{name}”: {problem.text}", problem.place)
    return changed


def tidy_results(
    project: Project, scenario: str | None, analysis: str | None
) -> tuple[dict[str, Columns], list[Note]]:
    """An analysis that lacks a table is skipped, unless it was asked for or nothing can run."""
    names = project.names if scenario is None else [scenario_named(project, scenario)]
    analyses = list(ANALYSES.values()) if analysis is None else [analysis_named(analysis)]
    tables: dict[str, Columns] = {}
    remarks: dict[str, dict[str, None]] = {}
    missing: dict[str, None] = {}
    bases: dict[str, dict[str, list[str]]] = {}
    made_up: dict[str, None] = {}
    tainted: dict[str, list[str]] = {}
    for name in names:
        inputs = Inputs(resolve(project, name))
        if problems := inputs.assumptions.problems():
            raise InputError(f"Scenario “{name}”: {problems[0].text}", problems[0].place)
        for each in analyses:
            try:
                result = each.run(inputs)
            except InputError as error:
                if analysis is not None or not isinstance(error, MissingInputError):
                    raise InputError(f"Scenario “{name}”: {error}", error.place) from error
                missing[str(error)] = None
                remarks.setdefault(f"Skipped {each.name}. {error}", {})[name] = None
                continue
            for note in _beside_the_mark(result):
                remarks.setdefault(note.text, {})[name] = None
            if result.illustrative:
                made_up |= dict.fromkeys(result.illustrative)
                tainted.setdefault(name, []).append(each.name)
            if result.basis:
                bases.setdefault(result.basis, {}).setdefault(name, []).append(each.name)
            for part in result.tables:
                _append(tables.setdefault(part.name, {"scenario": []}), name, part)
    if not tables:
        raise InputError(f"No analysis can run. {' '.join(missing)}")
    notes = [
        Note(text if len(where) == len(names) else f"{in_words(list(where))}: {text}")
        for text, where in remarks.items()
    ]
    notes += [Note(f"Basis of {_where(uses, names)}: {basis}.") for basis, uses in bases.items()]
    if made_up:
        warning = (
            f"Illustrative: not based on real figures for {in_words(list(made_up))}. "
            f"Do not quote the results of {_where(tainted, names)}."
        )
        notes.insert(0, Note(warning))
    return tables, notes


def _beside_the_mark(result: Result) -> list[Note]:
    """A run says once, for all its results, what is illustrative."""
    return [n for n in result.notes if not (result.illustrative and "Illustrative:" in n.text)]


def _where(uses: dict[str, list[str]], every_scenario: list[str]) -> str:
    """`uses` gives, for each scenario, the analyses to name."""
    groups: dict[str, list[str]] = {}
    for scenario, analyses in uses.items():
        groups.setdefault(in_words(analyses), []).append(f"“{scenario}”")
    return "; ".join(
        analyses
        if len(scenarios) == len(every_scenario)
        else f"{analyses} in {in_words(scenarios)}"
        for analyses, scenarios in groups.items()
    )


def _append(columns: Columns, scenario: str, part: ResultTable) -> None:
    """A column that only some scenarios have is empty in the others."""
    added, before = part.tidy(), len(columns["scenario"])
    count = len(added[part.measures[0].name])
    for name in added:
        columns.setdefault(name, [None] * before)
    for name, values in columns.items():
        values.extend(added.get(name) or [scenario if name == "scenario" else None] * count)
