"""`ltc run`: write every result table as CSV."""

from argparse import Namespace
from pathlib import Path

from ltc_desktop.cli.console import Commands, add_command, add_project
from ltc_desktop.cli.result_files import write_results
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.project.reading import open_file_or_example
from ltc_engine.steps import tidy_results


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
    write_results(tables, notes, options.out)
