"""Reads small files of the tests' own making, for a project with three states."""

from dataclasses import replace
from functools import cache

from ltc_engine.assumptions.states import State
from ltc_engine.importing.formats.open import read_content
from ltc_engine.importing.interpret import interpret
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve


@cache
def assumptions():
    project = open_example("australia")
    states = (State("well"), State("mild", True), State("severe", True))
    return replace(resolve(project, project.root.name), states=states)


def read(table, text, answers=None):
    content = text if isinstance(text, bytes) else text.encode()
    return interpret(read_content(content, "t.csv"), table, assumptions(), answers or {})


def values(table, text, answers=None):
    """The first value of each row, under its labels joined by spaces."""
    reading = read(table, text, answers)
    assert reading.table, (reading.fault, reading.decisions)
    assert not reading.unused
    return {" ".join(key): row[0] for key, row in reading.table.rows.items()}


def still_open(reading):
    assert reading.table is None
    return [decision.name for decision in reading.decisions if decision.value is None]


def notes(reading):
    return " ".join(note.text for note in reading.notes)
