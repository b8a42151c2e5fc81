"""Cells from .xlsx, .xls and .ods workbooks."""

import datetime
import io
import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from ltc_engine.importing.formats.decoding import normalised
from ltc_engine.importing.formats.limits import check_cells
from ltc_engine.importing.workbook import RawCell, Sheet
from ltc_engine.notes import InputError

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

T = TypeVar("T")
ErrorCells = dict[int, dict[tuple[int, int], str]]
"""By sheet, then by row and column."""
DAMAGED = "it is damaged or cut short. Open it in Excel and save it again as .xlsx."
PROTECTED = "it is protected by a password. Save a copy without one."


def workbook_sheets(
    content: bytes, errors: ErrorCells, progress: Callable[[float], None]
) -> list[Sheet]:
    """`content` must have been checked for size: calamine ends the process if memory runs out."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book = _attempt(lambda: CalamineWorkbook.from_filelike(io.BytesIO(content)))
    listed = book.sheets_metadata
    sheets, cells = [], 0
    for at, entry in enumerate(listed):
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        progress(at / len(listed))
        sheet = _attempt(partial(book.get_sheet_by_name, entry.name))
        last_row, last_column = sheet.end or (-1, -1)
        cells += (last_row + 1) * (last_column + 1)
        check_cells(cells, last_row)
        sheets.append(Sheet(entry.name, _attempt(partial(_rows, sheet, errors.get(at, {})))))
    return sheets


def _attempt(step: Callable[[], T]) -> T:
    from python_calamine import PasswordError

    try:
        return step()
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError as error:
        raise InputError(PROTECTED) from error
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise InputError(DAMAGED) from error


def _rows(sheet: "CalamineSheet", errors: dict[tuple[int, int], str]) -> list[list[RawCell]]:
    rows = [
        [None if cell == "" else _cell(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    for (number, column), text in errors.items():
        rows[number][column] = text
    filled = 0
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if top >= len(rows) or left >= len(rows[top]) or rows[top][left] is None:
            continue
        columns = range(left, min(right + 1, len(rows[top])))
        for row in rows[top : bottom + 1]:
            filled += len(columns) + 1
            row[columns.start : columns.stop] = [rows[top][left]] * len(columns)
        check_cells(filled)
    return rows


def _cell(value: object) -> RawCell:
    if isinstance(value, str):
        return (value if value.isascii() else normalised(value)).strip() or None
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else "#NUM!"
    if isinstance(value, datetime.datetime):
        return value.date()
    return value if isinstance(value, datetime.date) else str(value)
