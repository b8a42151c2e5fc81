"""Cells from text, delimited or padded with spaces."""

import csv
import io
import re
from collections.abc import Callable
from typing import Any

from ltc_engine.importing.formats.limits import check_cells
from ltc_engine.importing.formats.padded import padded_rows
from ltc_engine.importing.formula_guard import unguarded
from ltc_engine.importing.workbook import RawCell, Sheet
from ltc_engine.notes import InputError

# In order of trust: a comma is as often part of a number or a label as it is a separator.
_SEPARATORS = "\t;|,"
_STATED = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n]|$)', re.IGNORECASE)
_FIGURE = re.compile(r"[-+−]?[.,]?\d[\d.,'’ ]*(?:[eE][-+]?\d+)?%?(?: ?[a-z*]{1,2})?")
_DIGIT = re.compile(r"\d")
_PADDING = re.compile(r"[^\s,] {2,}[^\s,]")
_COMMA_OUTSIDE_A_NUMBER = re.compile(r"(?<!\d),|,(?!\d)")
_LINES_SAMPLED = 400
_LINE_SAMPLED = 2000
_ROWS_BETWEEN_REPORTS = 20_000


def text_sheet(
    text: str, name: str, progress: Callable[[float], None], separator: str | None = None
) -> Sheet:
    check_cells(0, max(text.count("\n"), text.count("\r")))
    if stated := _STATED.match(text):
        separator, text = stated[1], text[stated.end() :]
    lines = io.StringIO(text, newline="").readlines()
    sample = [line[:_LINE_SAMPLED] for line in lines[:: len(lines) // _LINES_SAMPLED + 1]]
    separator = separator or _separator([line[:_LINE_SAMPLED] for line in lines[:20]] + sample)
    if not separator:
        return Sheet(name, padded_rows(lines, sample, progress))
    check_cells(text.count(separator) + len(lines))
    rows = _delimited_rows(lines, separator, progress)
    if "'" in text:
        rows = [[unguarded(c) if isinstance(c, str) else c for c in row] for row in rows]
    return Sheet(name, rows, separator)


def _separator(sample: list[str]) -> str:
    """Empty for text that is set out with spaces."""
    lines = [line for line in sample if line.strip()]
    body = [line for line in lines if _DIGIT.search(line)] or lines
    counts: dict[str, int] = {}
    for separator in _SEPARATORS:
        if separator == "," and _is_set_out_with_spaces(lines, body):
            continue
        rows = [next(_reader([line], separator)) for line in body if separator in line]
        rows = [row for row in rows if len(row) > 1]
        counts[separator] = len(rows)
        with_figures = sum(any(_FIGURE.fullmatch(c.strip()) for c in row) for row in rows)
        if with_figures * 2 > len(body):
            return separator
    best = max(counts, key=lambda separator: counts[separator])
    return best if counts[best] * 3 > len(body) else ""


def _is_set_out_with_spaces(lines: list[str], body: list[str]) -> bool:
    """Its commas, if any, are then in numbers or labels."""
    padded = sum(bool(_PADDING.search(re.sub(r'"[^"]*"', "x", line))) for line in body)
    if padded * 2 > len(body) and any(
        re.search(r" {2}[-\d]\S*(?: \d{3})*\s*$", line) for line in body
    ):
        return True
    if not all(" " in line.strip() for line in body):
        return False
    # With commas only between digits, the header tells: it has one only if they part the cells.
    is_parted = [bool(_COMMA_OUTSIDE_A_NUMBER.search(line)) for line in lines]
    first = next((at for at, line in enumerate(lines) if "," in line and not is_parted[at]), None)
    return first is not None and not any(is_parted[max(first - 1, 0) : first + 2])


def _reader(lines: list[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _delimited_rows(
    lines: list[str], separator: str, progress: Callable[[float], None]
) -> list[list[RawCell]]:
    reader = _reader(lines, separator)
    rows: list[list[RawCell]] = []
    start = 0
    try:
        for cells in reader:
            end = reader.line_num
            if end > start + 1 and sum(line.count('"') for line in lines[start:end]) % 2:
                raise csv.Error
            rows.append([cell.strip() or None for cell in cells])
            start = end
            if len(rows) % _ROWS_BETWEEN_REPORTS == 0:
                progress(end / len(lines))
    except csv.Error as error:
        raise InputError(
            f"at row {len(rows) + 1}: a quotation mark is never closed, or a cell is far too long."
        ) from error
    return rows
