"""`ltc export-workbook` and `ltc import-workbook`: all assumptions out to Excel, and back."""

from argparse import Namespace
from pathlib import Path

from ltc_desktop.cli.console import (
    Commands,
    add_command,
    add_project,
    importing,
    open_to_edit,
    show_notes,
)
from ltc_engine.importing.assumptions_workbook import apply_workbook
from ltc_engine.importing.formats.open import read_file
from ltc_engine.notes import InputError
from ltc_engine.project.reading import open_file_or_example
from ltc_engine.project.writing import save_project
from ltc_engine.steps import scenario_named


def register(commands: Commands) -> None:
    for name, handler, summary in (
        ("export-workbook", export_workbook, "Write all assumptions to one Excel workbook."),
        ("import-workbook", import_workbook, "Read that workbook back, after editing it."),
    ):
        parser = add_command(commands, name, handler, summary)
        add_project(parser, edited=handler is import_workbook)
        parser.add_argument("file", metavar="FILE", type=Path, help="the workbook (.xlsx)")


def export_workbook(options: Namespace) -> None:
    from ltc_desktop.reports.assumptions_workbook import export_assumptions

    if options.file.suffix.lower() != ".xlsx":
        raise InputError(f"“{options.file}” must end in .xlsx.")
    project = open_file_or_example(options.project)
    export_assumptions(project, scenario_named(project, options.scenario), options.file)


def import_workbook(options: Namespace) -> None:
    project = open_to_edit(options.project)
    scenario, book = scenario_named(project, options.scenario), read_file(options.file)
    with importing(options.file):
        changed, notes = apply_workbook(project, scenario, book)
    if changed != project:
        save_project(changed, Path(options.project))
    show_notes(notes)
