"""`ltc validate`: every published figure beside ours."""

from argparse import Namespace

from ltc_desktop.cli.console import Commands, add_command, show
from ltc_desktop.validation.examples import EXAMPLES
from ltc_desktop.validation.text import console_text


def register(commands: Commands) -> None:
    add_command(commands, "validate", validate, "Compare the examples with their papers.")


def validate(_options: Namespace) -> int:
    compared = [(example, example.compare()) for example in EXAMPLES]
    show(console_text(compared))
    return int(any(each.fails for _, comparisons in compared for each in comparisons))
