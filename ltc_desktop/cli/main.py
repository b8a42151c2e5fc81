"""The entry point of `ltc`. Each module in COMMANDS adds its commands with `register`."""

import io
import os
import sys
from collections.abc import Sequence

from ltc_desktop.cli import (
    fit_panel,
    new,
    report,
    run,
    settings,
    tables,
    uncertainty,
    validate,
    workbook,
)
from ltc_desktop.cli.console import Parser
from ltc_engine.notes import InputError
from ltc_engine.version import VERSION

COMMANDS = (new, tables, workbook, settings, run, report, uncertainty, fit_panel, validate)
USER_ERROR, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="")
    try:
        options = _parser().parse_args(arguments)
        return int(options.handler(options) or 0)
    except InputError as error:
        print(f"ltc: {error}", file=sys.stderr)
        return USER_ERROR
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        _flush_quietly()


def _parser() -> Parser:
    parser = Parser(prog="ltc", description="Project the need for long-term care, and its cost.")
    parser.add_argument("--version", action="version", version=f"ltc {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in COMMANDS:
        module.register(commands)
    return parser


def _flush_quietly() -> None:
    """Python complains at exit about output that a closed pipe would not take."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
