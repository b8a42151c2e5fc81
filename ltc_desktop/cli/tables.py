"""`ltc import` and `ltc export`: assumption tables in from any layout, and out as tidy CSV."""

from argparse import Namespace
from pathlib import Path

from ltc_desktop.cli.console import (
    Commands,
    add_command,
    add_project,
    importing,
    open_to_edit,
    show,
    show_notes,
)
from ltc_desktop.reports.csv_text import csv_text
from ltc_engine.assumptions.catalogue import TABLES, table_spec
from ltc_engine.importing.formats.open import read_file
from ltc_engine.importing.interpret import interpret
from ltc_engine.importing.reading import Decision, Reading
from ltc_engine.importing.sanity import sanity_lines
from ltc_engine.notes import InputError, Note, in_words
from ltc_engine.project.reading import open_file_or_example
from ltc_engine.project.resolve import resolve
from ltc_engine.project.writing import save_project
from ltc_engine.steps import exported_table, imported, scenario_named

_CHOICES_SHOWN = 14


def register(commands: Commands) -> None:
    importer = add_command(commands, "import", import_table, "Replace a table from a file.")
    exporter = add_command(commands, "export", export_table, "Print a table as tidy CSV.")
    for parser in (importer, exporter):
        add_project(parser, edited=parser is importer)
        parser.add_argument("table", metavar="TABLE", help=f"one of: {', '.join(TABLES)}")
    importer.add_argument("file", metavar="FILE", type=Path, help="text, a workbook or XTbML")
    importer.add_argument("--sheet", metavar="S", help="the sheet of a workbook to read")
    importer.add_argument(
        "--sex",
        type=str.lower,
        choices=("male", "female", "all", "both"),
        help="read this sex only, or a file that names no sex; the other sex's rows stay",
    )
    importer.add_argument("--column", metavar="C", help="the heading of the figures to read")
    importer.add_argument(
        "--select",
        metavar="NAME=VALUE",
        action="extend",
        nargs="+",
        default=[],
        help="settle anything else that the file leaves open, such as year=2020",
    )


def export_table(options: Namespace) -> None:
    project = open_file_or_example(options.project)
    header, rows, notes = exported_table(project, options.table, options.scenario)
    show_notes(notes)
    show(csv_text(header, rows))


def import_table(options: Namespace) -> None:
    project, name = open_to_edit(options.project), table_spec(options.table).name
    scenario = scenario_named(project, options.scenario)
    answers, assumptions = _answers(options), resolve(project, scenario)
    with importing(options.file):
        reading = interpret(read_file(options.file), name, assumptions, answers)
        if reading.table is None or reading.unused:
            raise InputError(_refusal(reading, answers))
        project, remarks = imported(project, scenario, reading)
    figures = [Note(line) for line in sanity_lines(reading.table, assumptions)]
    save_project(project, Path(options.project))
    show_notes([*reading.notes, *remarks, *figures])


def _answers(options: Namespace) -> dict[str, str]:
    pairs = [(name, getattr(options, name)) for name in ("sheet", "sex", "column")]
    for text in options.select:
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise InputError(f"--select takes NAME=VALUE, such as year=2020, not “{text}”.")
        pairs.append((name.strip(), value.strip()))
    answers: dict[str, str] = {}
    for name, value in pairs:
        if value is not None and answers.setdefault(name, value) != value:
            raise InputError(f"{name} is given twice, as “{answers[name]}” and “{value}”.")
    return answers


def _refusal(reading: Reading, answers: dict[str, str]) -> str:
    decisions = {decision.name: decision for decision in reading.decisions}
    waiting = [decision for decision in reading.decisions if decision.value is None]
    parts = []
    for key, name in reading.unused.items():
        # An answer may be meant for a decision that has not been reached.
        if reading.table is not None or name in decisions:
            options = decisions[name].options if name in decisions else ()
            near = [
                f"“{o.value}”" for o in options if answers[key].casefold() in o.label.casefold()
            ]
            if 1 < len(near) <= _CHOICES_SHOWN:
                parts.append(
                    f"{key.capitalize()} “{answers[key]}” could be {in_words(near, 'or')}."
                )
            else:
                parts.append(f"Nothing in the file matches {key} “{answers[key]}”.")
            if name in decisions and decisions[name] not in waiting:
                parts.append(_choices(decisions[name]))
    if reading.table is None and not waiting:
        parts.append(reading.fault)
    if waiting:
        parts += ["It can be read in more than one way.", *map(_choices, waiting)]
    return " ".join(" ".join(parts).split())


def _choices(decision: Decision) -> str:
    if not decision.options:
        return f"{decision.title}: give it with {decision.flag.format('...')}."
    shown = [
        f"“{o.value}”" + ("" if o.label.casefold() == o.value.casefold() else f" ({o.label})")
        for o in decision.options
    ]
    if (hidden := len(shown) - _CHOICES_SHOWN) > 6:
        half = _CHOICES_SHOWN // 2
        shown[half:-half] = [f"{hidden} more"]
    example = decision.flag.format(decision.options[0].value)
    return f"{decision.title}: choose from {', '.join(shown)}, as in {example}."
