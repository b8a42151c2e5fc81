"""`ltc new`: start a project."""

from argparse import Namespace
from pathlib import Path

from ltc_desktop.cli.console import Commands, add_command
from ltc_engine.assumptions.states import State
from ltc_engine.files import is_taken
from ltc_engine.notes import InputError
from ltc_engine.project.model import Project
from ltc_engine.project.reading import example_names, open_example
from ltc_engine.project.writing import save_project


def register(commands: Commands) -> None:
    parser = add_command(commands, "new", new, "Start a project, empty or from an example.")
    parser.add_argument("file", metavar="FILE", type=Path, help="the project file to make")
    start = parser.add_mutually_exclusive_group(required=True)
    start.add_argument("--example", metavar="NAME", help=f"one of: {', '.join(example_names())}")
    start.add_argument("--states", metavar="a,b,c", help="the living states, least severe first")
    parser.add_argument("--care", metavar="b,c", help="those of the states that need care")


def new(options: Namespace) -> None:
    if (options.states is None) != (options.care is None):
        raise InputError("--states and --care go together, as in --states well,frail --care frail.")
    if options.states is None:
        project = open_example(options.example)
    else:
        project = _empty_project(_names(options.states), _names(options.care))
    if is_taken(options.file):
        raise InputError(f"“{options.file}” already exists. Choose another name, or delete it.")
    save_project(project, options.file)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _empty_project(states: list[str], care: list[str]) -> Project:
    for name in care:
        if name not in states:
            raise InputError(f"--care names “{name}”, which is not in --states.")
    return Project(tuple(State(name, needs_care=name in care) for name in states))
