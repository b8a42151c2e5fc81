"""`ltc set`: change settings."""

import re
from argparse import Namespace
from pathlib import Path

from ltc_desktop.cli.console import Commands, add_command, add_project, open_to_edit
from ltc_engine.assumptions.declarations import CURRENCY
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.notes import InputError
from ltc_engine.project.writing import save_project
from ltc_engine.steps import settings_changed


def register(commands: Commands) -> None:
    parser = add_command(commands, "set", set_values, "Change settings.")
    add_project(parser, edited=True)
    parser.add_argument(
        "pairs", metavar="NAME=VALUE", nargs="+", help=f"NAME is one of: {', '.join(SETTINGS)}"
    )


def set_values(options: Namespace) -> None:
    values: dict[str, str] = {}
    for pair in options.pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"“{pair}” is not NAME=VALUE, such as projection.end_year=2060.")
        is_money = name in SETTINGS and CURRENCY in SETTINGS[name].unit
        if is_money and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", value):
            whole = value.replace(".", "")
            raise InputError(f"{name}: “{value}” could be thousands. Write {whole}, or {value}0.")
        if values.setdefault(name, value) != value:
            raise InputError(f"{name} is given two values.")
    project = settings_changed(open_to_edit(options.project), values, options.scenario)
    save_project(project, Path(options.project))
