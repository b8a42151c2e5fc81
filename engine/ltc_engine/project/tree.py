"""Changing the scenario tree. Each edit returns a new project, or raises InputError."""

from dataclasses import replace

from ltc_engine.notes import InputError
from ltc_engine.project.model import PALETTE, Project, Scenario


def with_scenario(project: Project, scenario: Scenario) -> Project:
    """Put `scenario` in the place of the one with its name."""
    scenarios = tuple(scenario if s.name == scenario.name else s for s in project.scenarios)
    return replace(project, scenarios=scenarios)


def unused_name(project: Project, wanted: str) -> str:
    names = set(project.names)
    numbered = (f"{wanted} {number}" for number in range(2, len(names) + 3))
    return next(name for name in (wanted, *numbered) if name not in names)


def add_scenario(project: Project, name: str, parent: str, description: str = "") -> Project:
    child = Scenario(name.strip(), project.scenario(parent).name, description, _colour(project))
    return replace(project, scenarios=(*project.scenarios, child))


def rename_scenario(project: Project, name: str, new_name: str) -> Project:
    old, new = project.scenario(name).name, new_name.strip()
    scenarios = tuple(
        replace(
            s, name=new if s.name == old else s.name, parent=new if s.parent == old else s.parent
        )
        for s in project.scenarios
    )
    return replace(project, scenarios=scenarios)


def delete_scenario(project: Project, name: str) -> Project:
    """Delete a scenario and all that descend from it."""
    if project.scenario(name).parent is None:
        raise InputError(f"“{name}” is the root scenario, and cannot be deleted.")
    gone = project.family(name)
    return replace(project, scenarios=tuple(s for s in project.scenarios if s.name not in gone))


def _colour(project: Project) -> str:
    used = [scenario.colour for scenario in project.scenarios]
    return min(PALETTE, key=used.count)
