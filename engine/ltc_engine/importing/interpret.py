"""From a file's raw cells to an assumption table, with every decision on which that rests.

The steps are: find the block; melt its figures into labelled records; narrow those down to one
figure for each key; read the numbers and their unit; build the table.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ltc_engine.assumptions.catalogue import table_spec
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.table import Table
from ltc_engine.importing import narrowing, roles
from ltc_engine.importing.age_series import settle_ages
from ltc_engine.importing.blocks import Region
from ltc_engine.importing.building import build_table
from ltc_engine.importing.columns import find_columns
from ltc_engine.importing.entries import read_entries
from ltc_engine.importing.locating import choose_region, choose_sheet
from ltc_engine.importing.measures import settle_measures
from ltc_engine.importing.melting import melt
from ltc_engine.importing.questions import Questions, UnansweredError, quoted
from ltc_engine.importing.reading import Block, Reading
from ltc_engine.importing.selection import Selection
from ltc_engine.importing.state_labels import settle_states
from ltc_engine.importing.words import fold
from ltc_engine.importing.workbook import Workbook
from ltc_engine.notes import InputError, in_words


def interpret(
    book: Workbook, table: str, assumptions: Assumptions, answers: Mapping[str, str]
) -> Reading:
    """`answers` are keyed by a decision's name, or by a heading of the file."""
    spec, questions = table_spec(table), Questions(answers)
    reading = Reading(book.sheets[0] if book.sheets else None, None, (), None)
    try:
        sheet = choose_sheet(book, spec, questions)
        reading = replace(reading, sheet=sheet)
        region = choose_region(sheet, spec, questions)
        reading = replace(reading, block=_block(region))
        selection = _records(region, table, assumptions, questions)
        if not book.name.startswith(sheet.name):
            # A sheet's name is a title. A file's name is too easily changed to be one.
            selection.records.titles.append(sheet.name)
        reading = _finished(reading, book, selection, _table(selection))
    except (InputError, UnansweredError) as error:
        waiting = [each.title for each in questions.decisions.values() if each.value is None]
        fault = f"The file leaves this open: {in_words(waiting[:6])}." if waiting else str(error)
        reading = replace(reading, fault=fault)
    return replace(
        reading,
        decisions=tuple(questions.decisions.values()),
        notes=(*book.notes, *questions.notes),
        unused={key: questions.refused.get(key, "") for key in questions.unused},
    )


def _block(region: Region) -> Block:
    header, rows = region.parts[0].header, region.rows
    width = max(len(region.kinds[row]) for row in (*header, *rows))
    start = rows[0] if rows else header[-1] + 1
    return Block(
        range(header[0], header[-1] + 1) if header else range(start, start),
        range(start, rows[-1] + 1 if rows else start),
        range(width),
    )


def _records(
    region: Region, table: str, assumptions: Assumptions, questions: Questions
) -> Selection:
    spec = table_spec(table)
    columns = find_columns(region, spec)
    roles.apply_column_answers(columns, spec, questions)
    dimensions = []
    try:
        records = melt(region, columns, spec)
        every = np.arange(len(records.rows))
        selection = Selection(
            spec, assumptions.states, records, questions, list(records.dimensions), every
        )
        roles.assign_roles(selection)
        dimensions = selection.dimensions
    finally:
        # Even after a fault, as changing a role may be its remedy.
        roles.record_column_roles(columns, dimensions, spec, questions)
    if region.is_tidy and (
        extra := [c.heading for c in columns if c.role == "label" and c.heading]
    ):
        questions.note(f"{spec.title} has no column for {quoted(extra)}.")
    return selection


def _table(selection: Selection) -> Table:
    narrowing.settle_year(selection)
    narrowing.settle_others(selection)
    main = settle_measures(selection)
    settle_states(selection)
    narrowing.settle_sex(selection)
    narrowing.settle_names(selection)
    settle_ages(selection, main)
    _accept_what_titles_say(selection)
    selection.questions.stop_if_open()
    return build_table(selection, read_entries(selection), main)


def _accept_what_titles_say(selection: Selection) -> None:
    """A year or region that only the title names is a true answer, though there is no choice."""
    questions = selection.questions
    words = f" {' '.join(map(fold, selection.titles()))} "
    for key, text in list(questions.unused.items()):
        is_free = (
            fold(key) in ("region", "country", "year") and fold(key) not in questions.decisions
        )
        has_choice = any(name.startswith("pick:") for name in questions.decisions)
        if is_free and not has_choice and fold(text) and f" {fold(text)} " in words:
            del questions.unused[key]


def _finished(reading: Reading, book: Workbook, selection: Selection, table: Table) -> Reading:
    records, kept = selection.records, selection.kept
    sheet = [f"sheet {records.sheet.name}"] if len(book.sheets) > 1 else []
    return replace(
        reading,
        table=table,
        source=", ".join([book.name, *sheet, *selection.picked]),
        used_rows=frozenset(records.rows[kept].tolist()),
        used_columns=frozenset(records.columns[kept].tolist()),
    )
