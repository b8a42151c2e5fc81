"""`ltc uncertainty`: write intervals and fans as CSV."""

from argparse import Namespace
from pathlib import Path

from ltc_desktop.cli.console import Commands, add_command, add_project
from ltc_desktop.cli.result_files import write_results
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.project.reading import open_file_or_example
from ltc_engine.steps import scenario_named
from ltc_engine.studies.uncertainty.simulation import Plan
from ltc_engine.studies.uncertainty.tidy import tidy_intervals


def register(commands: Commands) -> None:
    summary = "Draw the uncertain assumptions many times, and write intervals as CSV."
    parser = add_command(commands, "uncertainty", uncertainty, summary)
    add_project(parser, edited=False, default="every scenario")
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="the folder to fill")
    parser.add_argument(
        "--analysis", metavar="A", help=f"one of: {', '.join(ANALYSES)} (default: all that can run)"
    )
    for name, default in (("draws", Plan.draws), ("seed", Plan.seed)):
        parser.add_argument(
            f"--{name}", metavar="N", type=int, default=default, help=f"(default: {default})"
        )


def uncertainty(options: Namespace) -> None:
    project, plan = open_file_or_example(options.project), Plan(options.draws, options.seed)
    is_every = options.scenario is None
    names = project.names if is_every else [scenario_named(project, options.scenario)]
    tables, notes = tidy_intervals(project, names, options.analysis, plan)
    write_results(tables, notes, options.out)
