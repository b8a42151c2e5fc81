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


def duplicate_scenario(project: Project, name: str) -> Project:
    """The copy is the project's last scenario. The root's copy is a child that changes nothing."""
    original, copy = project.scenario(name), unused_name(project, f"{name} copy")
    if original.parent is None:
        return add_scenario(project, copy, name, original.description)
    twin = replace(original, name=copy, colour=_colour(project))
    return replace(project, scenarios=(*project.scenarios, twin))


def move_scenario(project: Project, name: str, parent: str) -> Project:
    """The scenario keeps its own differences, and inherits the rest from its new parent."""
    family, scenario = project.family(name), project.scenario(name)
    if project.scenario(parent).name in family:
        raise InputError(f"“{name}” cannot go under “{parent}”, which inherits from it.")
    if scenario.parent == parent:
        return project
    others = [s for s in project.scenarios if s.name not in family]
    moved = [replace(scenario, parent=parent), *map(project.scenario, family[1:])]
    return replace(project, scenarios=(*others, *moved))
