"""Working with a project from a script: the public functions, then the steps behind them.

The `ltc` command takes the same steps, so the two always agree.
"""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ltc_engine.analyses.catalogue import ANALYSES, analysis_named
from ltc_engine.analyses.results import Label, ResultTable
from ltc_engine.assumptions.catalogue import table_spec
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.table import Source, Table
from ltc_engine.importing.tidy import TidyCell, table_from_tidy, tidy_rows
from ltc_engine.notes import InputError, MissingInputError, Note, in_words
from ltc_engine.project import edits, tree
from ltc_engine.project.model import Project
from ltc_engine.project.reading import open_file_or_example
from ltc_engine.project.resolve import resolve
from ltc_engine.project.writing import save_project

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, list[Label | None]]


@dataclass(frozen=True)
class OpaqueProject:
    """What a notebook holds, so that nothing comes to depend on how a project is stored."""

    _inner: Project

    def __repr__(self) -> str:
        return f"<project {self._inner.title!r} with scenarios {self._inner.names}>"


def load(source: str | Path) -> OpaqueProject:
    """Open a project file, or an example by its name."""
    return OpaqueProject(open_file_or_example(source))


def save(project: OpaqueProject, path: str | Path) -> None:
    """Write a project file, replacing any that is there."""
    save_project(project._inner, Path(path))


def scenarios(project: OpaqueProject) -> list[str]:
    """The scenarios' names, the root first."""
    return project._inner.names


def table(project: OpaqueProject, name: str, *, scenario: str | None = None) -> "pd.DataFrame":
    """A tidy copy of an assumption table, by default the root scenario's."""
    import pandas as pd

    header, rows, notes = exported_table(project._inner, name, scenario)
    _warn(notes)
    spec = table_spec(name)
    types = {key.name: "int64" for key in spec.keys if key.kind == "year"}
    types |= {value.name: "float64" for value in spec.values}
    return pd.DataFrame(rows, columns=header).astype({c: types[c] for c in header if c in types})


def with_table(
    project: OpaqueProject, name: str, frame: "pd.DataFrame", *, scenario: str | None = None
) -> OpaqueProject:
    """A project in which a tidy frame replaces the table. Messages count its rows from 1."""
    inner = project._inner
    target = scenario_named(inner, scenario)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [[None if cell is None else str(cell) for cell in row] for row in cells]
    header = [str(column) for column in frame.columns]
    read, notes = table_from_tidy(name, header, enumerate(rows, start=1), inner.states)
    # The frame is often the table itself, altered: it must not shed an Illustrative mark.
    before = resolve(inner, target).sources.get(name, Source())
    standing = before.standing if before.standing == "illustrative" else "own"
    changed, remarks = table_replaced(inner, target, read, Source("Set in a notebook.", standing))
    _warn([*notes, *remarks])
    return OpaqueProject(changed)


def with_settings(
    project: OpaqueProject, settings: Mapping[str, SettingValue], *, scenario: str | None = None
) -> OpaqueProject:
    """A project with these settings, by default in the root scenario."""
    return OpaqueProject(settings_changed(project._inner, settings, scenario))


def with_scenario(project: OpaqueProject, name: str, *, parent: str | None = None) -> OpaqueProject:
    """A project with a new scenario that inherits everything, by default from the root."""
    inner = project._inner
    return OpaqueProject(tree.add_scenario(inner, name, scenario_named(inner, parent)))


def run(
    project: OpaqueProject, *, scenario: str | None = None, analysis: str | None = None
) -> dict[str, "pd.DataFrame"]:
    """Tidy result tables by name; by default of every scenario and every analysis that can run."""
    import pandas as pd

    tables, notes = tidy_results(project._inner, scenario, analysis)
    _warn(notes)
    return {name: pd.DataFrame(columns) for name, columns in tables.items()}


def _warn(notes: Iterable[Note]) -> None:
    for note in notes:
        warnings.warn(note.text, UserWarning, stacklevel=3)


def scenario_named(project: Project, wanted: str | None) -> str:
    """The exact name, or else the only one with this first word or beginning. None is the root."""
    if wanted is None:
        return project.root.name
    if wanted in project.names:
        return wanted
    start = wanted.strip().casefold()
    begun = [name for name in project.names if start and name.casefold().startswith(start)]
    found = [name for name in begun if name.casefold().split()[0] == start] or begun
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
    return changed, notes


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
            for note in result.notes:
                remarks.setdefault(note.text, {})[name] = None
            for part in result.tables:
                _append(tables.setdefault(part.name, {"scenario": []}), name, part)
    if not tables:
        raise InputError(f"No analysis can run. {' '.join(missing)}")
    return tables, [
        Note(text if len(where) == len(names) else f"{in_words(list(where))}: {text}")
        for text, where in remarks.items()
    ]


def _append(columns: Columns, scenario: str, part: ResultTable) -> None:
    """A column that only some scenarios have is empty in the others."""
    added, before = part.tidy(), len(columns["scenario"])
    count = len(added[part.measures[0].name])
    for name in added:
        columns.setdefault(name, [None] * before)
    for name, values in columns.items():
        values.extend(added.get(name) or [scenario if name == "scenario" else None] * count)
