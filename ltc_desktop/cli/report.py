"""`ltc report`: write a report as PDF, Word or Excel."""

from argparse import Namespace
from pathlib import Path

from ltc_desktop.cli.console import Commands, add_command, show_notes
from ltc_engine.notes import InputError, Note
from ltc_engine.progress import unwatched
from ltc_engine.project.reading import open_file_or_example
from ltc_engine.steps import scenario_named


def register(commands: Commands) -> None:
    parser = add_command(commands, "report", report, "Write a report as PDF, Word or Excel.")
    add = parser.add_argument
    add("project", metavar="PROJECT", help="a project file, or an example's name")
    add("file", metavar="FILE", type=Path, help="the report: .pdf, .docx or .xlsx")
    for flag, words in (
        ("--scenario", "a scenario to include; the findings describe the first"),
        ("--section", "a section such as findings, an analysis, or a study such as uncertainty"),
    ):
        add(
            flag,
            metavar="S",
            action="append",
            default=[],
            help=f"{words} (repeat for more; default: all)",
        )
    add("--author", metavar="A", default="", help="the name on the first page")
    add("--paper", type=str.title, choices=("A4", "Letter"), default="A4", help="default: A4")


def report(options: Namespace) -> None:
    from ltc_desktop.reports.compose import SECTIONS, Choices, compose
    from ltc_desktop.reports.formats import format_of, write_report
    from ltc_desktop.reports.sections.caveats import remarks
    from ltc_desktop.reports.studies import USUAL_STUDIES

    format_of(options.file)  # A wrong ending is refused before any work is done.
    known = [*SECTIONS, *USUAL_STUDIES]
    if unknown := [name for name in options.section if name not in known]:
        raise InputError(f"There is no section “{unknown[0]}”. They are: {', '.join(known)}.")
    has_own = any(name in SECTIONS for name in options.section)
    project = open_file_or_example(options.project)
    choices = Choices(
        tuple(scenario_named(project, name) for name in options.scenario),
        (*options.section, *(() if has_own else SECTIONS)),
        author=options.author,
        paper=options.paper,
    )
    composed = compose(project, choices, unwatched)
    outcomes = composed.outcomes
    if faulty := next((outcome for outcome in outcomes if outcome.is_fault), None):
        raise InputError(f"Scenario “{faulty.scenario}”: {faulty.failure}")
    write_report(composed, options.file, unwatched)
    said = ((o, text) for o in outcomes for text in (o.failure, *(n.text for n in o.result.notes)))
    show_notes(map(Note, remarks(outcomes, (each for each in said if each[1]))))
