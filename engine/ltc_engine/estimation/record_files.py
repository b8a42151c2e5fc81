"""Records from a file: whatever the importer reads, and Stata and SPSS files."""

import datetime
import io
import itertools
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from ltc_engine.estimation.records import Column, Records
from ltc_engine.files import read_bytes
from ltc_engine.importing.figures import TEXT, kind_of, text_of
from ltc_engine.importing.formats import limits
from ltc_engine.importing.formats.open import read_content
from ltc_engine.importing.workbook import RawCell, Sheet, Workbook
from ltc_engine.notes import InputError, Note, in_words
from ltc_engine.progress import Progress

_ROWS_SEARCHED = 50
SIMULATED = "simulated"
"""A title above the header that begins with this word marks the records as not real."""


def read_records(path: Path, progress: Progress) -> dict[str, Records]:
    """By the name of each sheet that holds any."""
    content = read_bytes(path, limits.LARGEST_FILE)
    if reader := _survey_reader(content):
        progress(0, f"Reading {path.name}")
        return {path.name: _survey_records(content, path.name, reader, progress)}
    book = read_content(content, path.name, lambda done, words: progress(done * 0.6, words))
    found, faults = {}, []
    for sheet in book.sheets:
        try:
            found[sheet.name] = _sheet_records(book, sheet, progress)
        except InputError as error:
            faults.append(error)
    if not found:
        raise faults[0]
    return found


def chosen_sheet(sheets: dict[str, Records], wanted: str | None) -> Records:
    if wanted is None and len(sheets) == 1:
        return next(iter(sheets.values()))
    if wanted not in sheets:
        names = in_words([f"“{name}”" for name in sheets], "or")
        raise InputError(f"Choose the sheet of records with --sheet: {names}.")
    return sheets[wanted]


def _sheet_records(book: Workbook, sheet: Sheet, progress: Progress) -> Records:
    """The header is the first row of words that is about as wide as any."""
    counts = [sum(cell is not None for cell in row) for row in sheet.rows[:_ROWS_SEARCHED]]
    top = next((at for at, count in enumerate(counts) if count and count > max(counts) / 2), 0)
    header = sheet.rows[top] if sheet.rows else []
    if sum(kind_of(cell) == TEXT for cell in header) * 2 < max(counts[top : top + 1], default=1):
        raise InputError(
            f"“{book.name}”, row {top + 1}: the columns need names in their first row."
        )
    numbered = [
        (number, row)
        for number, row in enumerate(sheet.rows[top + 1 :], start=top + 2)
        if row.count(None) < len(row)
    ]
    if not numbered:
        raise InputError(f"“{book.name}” has no records under its header, in row {top + 1}.")
    for number, row in numbered if sheet.separator else ():
        if len(row) > len(header) and any(cell is not None for cell in row[len(header) :]):
            raise InputError(f"“{book.name}”, row {number}: it has more cells than the header.")
    names = [text_of(cell).strip() for cell in header]
    if repeated := [name for name, count in Counter(names).items() if name and count > 1]:
        raise InputError(f"“{book.name}”, row {top + 1}: two columns are named “{repeated[0]}”.")
    columns = {}
    for at, name in enumerate(names):
        progress(0.6 + 0.4 * at / len(names), f"Reading {book.name}")
        if name:
            columns[name] = Column.of(row[at] if at < len(row) else None for _, row in numbered)
    titles = itertools.chain.from_iterable(sheet.rows[:top])
    return Records(
        book.name,
        columns,
        np.array([number for number, _ in numbered]),
        book.notes,
        sheet.separator,
        is_simulated=any(text_of(cell).casefold().startswith(SIMULATED) for cell in titles),
    )


def _survey_reader(content: bytes) -> str | None:
    if content.startswith((b"$FL2", b"$FL3")):
        return "read_sav"
    # Before Stata 13: the format's number, the byte order, 1 and 0.
    is_old = (
        len(content) > 4 and 102 <= content[0] <= 115 and content[1:4] in (b"\1\1\0", b"\2\1\0")
    )
    return "read_dta" if is_old or content.startswith(b"<stata_dta>") else None


def _survey_records(content: bytes, name: str, reader: str, progress: Progress) -> Records:
    import pyreadstat

    def read(**options: bool) -> tuple[Any, Any]:
        # From memory, because its C library cannot open every name on Windows.
        found: tuple[Any, Any] = getattr(pyreadstat, reader)(
            io.BytesIO(content), output_format="dict", **options
        )
        return found

    try:
        _, about = read(metadataonly=True)
        limits.check_cells((about.number_rows or 0) * about.number_columns, about.number_rows or 0)
        data, about = read()
    except InputError as error:
        raise InputError(f"“{name}” cannot be read: {error}") from error
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError) as error:
        raise InputError(
            f"“{name}” cannot be read: it is damaged or cut short ({error})."
        ) from error
    columns = {}
    for at, (title, values) in enumerate(data.items()):
        progress(at / len(data), f"Reading {name}")
        labels = about.variable_value_labels.get(title, {})
        meanings = {text_of(_raw(code)): str(words) for code, words in labels.items()}
        columns[title] = Column.of(map(_raw, values), meanings)
    count = len(next(iter(columns.values())).codes) if columns else 0
    if not count:
        raise InputError(f"“{name}” has no records.")
    note = Note("Entries that the file declares missing are read as missing.")
    return Records(name, columns, np.arange(1, count + 1), (note,))


def _raw(value: object) -> RawCell:
    if value is None or isinstance(value, datetime.date):
        return value
    return float(value) if isinstance(value, int | float | np.number) else str(value).strip()
