"""Working with a project from a script: the public functions."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ltc_engine.assumptions.catalogue import table_spec
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.table import Source
from ltc_engine.importing.tidy import table_from_tidy
from ltc_engine.notes import Note
from ltc_engine.project import tree
from ltc_engine.project.model import Project
from ltc_engine.project.reading import open_file_or_example
from ltc_engine.project.resolve import resolve
from ltc_engine.project.writing import save_project
from ltc_engine.steps import (
    exported_table,
    scenario_named,
    settings_changed,
    table_replaced,
    tidy_results,
)

if TYPE_CHECKING:
    import pandas as pd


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
