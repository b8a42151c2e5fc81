"""What the commands share: common arguments, output and notes."""

import argparse
import contextlib
import errno
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NoReturn, TypeAlias

from ltc_engine.notes import InputError, Note
from ltc_engine.project.model import Project
from ltc_engine.project.reading import example_names, open_project


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation in someone's script would break when an option is added.
        super().__init__(**options, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See “{self.prog} --help”.")


Commands: TypeAlias = "argparse._SubParsersAction[Parser]"
Handler = Callable[[argparse.Namespace], int | None]
"""Does a command's work, and returns its exit status if that is not 0."""


def add_command(commands: Commands, name: str, handler: Handler, summary: str) -> Parser:
    parser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(handler=handler)
    return parser


def add_project(parser: Parser, *, edited: bool, default: str = "the root scenario") -> None:
    """PROJECT, and the scenario within it."""
    kind = "the project file to change" if edited else "a project file, or an example's name"
    parser.add_argument("project", metavar="PROJECT", help=kind)
    parser.add_argument(
        "--scenario",
        metavar="S",
        help=f"a scenario's name, or its first words (default: {default})",
    )


def open_to_edit(name: str) -> Project:
    if name in example_names() and not Path(name).is_file():
        raise InputError(
            f"“{name}” is an example, and cannot be changed. "
            f"Copy it with: ltc new FILE --example {name}"
        )
    return open_project(Path(name))


def show(text: str) -> None:
    """Write to standard output. A reader that stops early, such as `head`, is no error."""
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Windows reports a closed pipe as EINVAL.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise InputError(f"The output cannot be written: {error.strerror}.") from error


def is_warning(note: Note) -> bool:
    return "Illustrative:" in note.text


def show_notes(notes: Iterable[Note]) -> None:
    """Warnings come last and apart, where a long run of notes cannot scroll them away."""
    with contextlib.suppress(OSError):
        for note in sorted(notes, key=is_warning):
            lead = "\nWARNING." if is_warning(note) else "Note:"
            print(lead, note.text, file=sys.stderr)


@contextlib.contextmanager
def importing(path: Path) -> Iterator[None]:
    """A refusal names the file, once."""
    try:
        yield
    except InputError as error:
        if str(error).startswith((f"“{path}”", f"“{path.name}”")):
            raise
        raise InputError(f"“{path}” was not imported. {error}", error.place) from error
