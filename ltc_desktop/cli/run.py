"""`ltc run`: write every result table as CSV."""

import contextlib
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

from ltc_desktop.cli.console import Commands, add_command, add_project, show_notes
from ltc_desktop.reports.csv_text import csv_text
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.files import replacing
from ltc_engine.notes import InputError
from ltc_engine.project.reading import open_file_or_example
from ltc_engine.steps import Columns, tidy_results


def register(commands: Commands) -> None:
    parser = add_command(commands, "run", run, "Calculate, and write each result table as CSV.")
    add_project(parser, edited=False, default="every scenario")
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="the folder to fill")
    parser.add_argument(
        "--analysis", metavar="A", help=f"one of: {', '.join(ANALYSES)} (default: all that can run)"
    )


def run(options: Namespace) -> None:
    project = open_file_or_example(options.project)
    tables, notes = tidy_results(project, options.scenario, options.analysis)
    write_tables(tables, options.out)
    show_notes(notes)


def write_tables(tables: Mapping[str, Columns], folder: Path) -> None:
    """No file is replaced until all are written, so a failure does not mix two runs."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"The folder “{folder}” cannot be made: {cause}.") from error
    with contextlib.ExitStack() as pending:
        for name, columns in tables.items():
            text = csv_text(list(columns), zip(*columns.values(), strict=True))
            temporary = pending.enter_context(replacing(folder / f"{name}.csv"))
            temporary.write_bytes(text.encode("utf-8", errors="replace"))
