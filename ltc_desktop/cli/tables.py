"""`ltc import` and `ltc export`: assumption tables in and out, as tidy CSV."""

from argparse import Namespace
from pathlib import Path

from ltc_desktop.cli.console import (
    Commands,
    add_command,
    add_project,
    open_to_edit,
    show,
    show_notes,
)
from ltc_desktop.reports.csv_text import csv_text
from ltc_engine.assumptions.catalogue import TABLES, table_spec
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.states import ALL
from ltc_engine.assumptions.table import SEXES, Source, Table
from ltc_engine.files import read_bytes
from ltc_engine.importing.delimited import LARGEST_FILE, table_from_delimited
from ltc_engine.notes import InputError, Note, in_words
from ltc_engine.project.reading import open_file_or_example
from ltc_engine.project.resolve import resolve
from ltc_engine.project.writing import save_project
from ltc_engine.steps import exported_table, scenario_named, table_replaced


def register(commands: Commands) -> None:
    importer = add_command(commands, "import", import_table, "Replace a table with a CSV file.")
    exporter = add_command(commands, "export", export_table, "Print a table as tidy CSV.")
    for parser in (importer, exporter):
        add_project(parser, edited=parser is importer)
        parser.add_argument("table", metavar="TABLE", help=f"one of: {', '.join(TABLES)}")
    importer.add_argument("file", metavar="FILE", type=Path, help="tidy CSV, as export prints it")
    importer.add_argument(
        "--sex",
        type=str.lower,
        choices=(*SEXES, ALL),
        help="read this sex only, or a file with no sex column; the other sex's rows stay",
    )


def export_table(options: Namespace) -> None:
    project = open_file_or_example(options.project)
    header, rows, notes = exported_table(project, options.table, options.scenario)
    show_notes(notes)
    show(csv_text(header, rows))


def import_table(options: Namespace) -> None:
    project, name = open_to_edit(options.project), table_spec(options.table).name
    scenario = scenario_named(project, options.scenario)
    content = read_bytes(options.file, LARGEST_FILE)
    try:
        table, notes = table_from_delimited(name, content, project.states, options.sex)
    except InputError as error:
        raise InputError(f"“{options.file}” was not imported. {error}", error.place) from error
    source, before = Source(options.file.name), resolve(project, scenario)
    if options.sex in SEXES:
        table, source = _with_other_sex(table, source, before, options.sex)
    if lost := [s for s in before.table(name).labels("sex") if s not in table.labels("sex")]:
        notes.append(Note(f"{table.spec.title} no longer has rows for sex {in_words(lost)}."))
    project, remarks = table_replaced(project, scenario, table, source)
    save_project(project, Path(options.project))
    show_notes([*notes, *remarks])


def _with_other_sex(
    table: Table, source: Source, before: Assumptions, sex: str
) -> tuple[Table, Source]:
    old, other = before.table(table.name), SEXES[1 - SEXES.index(sex)]
    kept = {key: row for key, row in old.rows.items() if key[0] == other}
    if "sex" not in old.keys or not kept:
        return table, source
    if old.keys != table.keys:
        raise InputError(
            f"{table.spec.title}: the file is by {in_words(table.keys)}, but the {other} rows "
            f"already there are by {in_words(old.keys)}. Import one file with both sexes."
        )
    # The rows that stay keep their credit, and any warning that they are not real figures.
    earlier = before.sources.get(table.name, Source())
    text = f"{sex.capitalize()}: {source.text}."
    if earlier.text:
        text += f" Before that: {earlier.text}"
    standing = "own" if earlier.standing == "published" else earlier.standing
    rows = {**table.rows, **kept} if sex == SEXES[0] else {**kept, **table.rows}
    return table.with_rows(rows), Source(text, standing)
