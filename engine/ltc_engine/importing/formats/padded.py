"""Cells from text whose columns are set apart by spaces."""

import re
import statistics
from collections import Counter
from collections.abc import Callable

from ltc_engine.importing.formats.limits import check_cells
from ltc_engine.importing.workbook import RawCell

_PHRASE = re.compile(r"\S+(?: \S+)*")
_NUMBER = r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?%?"
_ENDS_IN_A_NUMBER = re.compile(r"\s[-+]?[\d.,]*\d%?\s*$|\d[eE][-+]?\d+\s*$")
_ONE_NUMBER = re.compile(rf"{_NUMBER}|[-+]?[1-9]\d{{0,2}}(?: \d{{3}})+(?:[.,]\d+)?")
_AGE_PHRASE = (
    r"(?:(?:de|under|less than|<) ?)?\d{1,3}(?: (?:to|a|à|bis) \d{1,3})?"
    r"(?: (?:years?|ans?|años?|jahre?|and|or|over|older|above|et|ou|plus|y|más|und|mehr|älter)\b)*"
)
_WORD = re.compile(rf'"[^"]{{0,500}}"|(?:{_AGE_PHRASE}|both sexes|age group)(?!\S)|\S+', re.I)
_ROWS_BETWEEN_REPORTS = 20_000
_LONGEST_LINE = 100_000

Field = re.Match[str]


def padded_rows(
    lines: list[str], sample: list[str], progress: Callable[[float], None]
) -> list[list[RawCell]]:
    """A line is split so as to have as many cells as the lines of figures have, if it can be."""
    body = [line.expandtabs() for line in sample if _ENDS_IN_A_NUMBER.search(line)]
    counts = Counter(len(_fields(line)) for line in body)
    is_aligned = sum(n for size, n in counts.items() if size > 1) * 2 > len(body)
    is_aligned &= any("  " in line.strip() for line in body)
    if is_aligned:
        # The fullest lines show the columns; the others have empty cells.
        width = max((size for size, n in counts.items() if n > 1 or len(body) <= 10), default=1)
    else:
        width = statistics.mode([len(_WORD.findall(line)) for line in reversed(body)] or [1])
    model = next((found for line in body if len(found := _fields(line)) == width), [])
    rows: list[list[RawCell]] = []
    cells = 0
    for line in lines:
        if len(line) > _LONGEST_LINE:
            check_cells(cells + line.count(" "))
        if is_aligned:
            rows.append(_aligned(line.expandtabs(), width, model))
        else:
            rows.append(_spaced(line, width))
        cells += len(rows[-1])
        if len(rows) % _ROWS_BETWEEN_REPORTS == 0:
            check_cells(cells)
            progress(len(rows) / len(lines))
    check_cells(cells)
    return rows


def _fields(line: str) -> list[Field]:
    """Phrases between runs of spaces. Wide numbers may be only one space apart."""
    fields: list[Field] = []
    for phrase in _PHRASE.finditer(line):
        words = list(_WORD.finditer(line, *phrase.span()))
        are_columns = not _ONE_NUMBER.fullmatch(phrase[0]) and all(
            _ONE_NUMBER.fullmatch(word[0]) for word in words[1:]
        )
        fields += words if are_columns and phrase[0][0].isdigit() else [phrase]
    return fields


def _aligned(line: str, width: int, model: list[Field]) -> list[RawCell]:
    if len(phrases := _PHRASE.findall(line)) == width:
        return [phrase.strip('"') or None for phrase in phrases]
    fields = _fields(line)
    words = list(_WORD.finditer(line))
    if len(fields) < width == len(words) and all(
        word.end() > column.start() - 3 for word, column in zip(words, model, strict=False)
    ):
        fields = words
    elif not any(_ONE_NUMBER.fullmatch(field[0]) for field in fields) and len(fields) * 2 < width:
        return [field[0] for field in fields]  # A title or a footnote.
    row: list[RawCell] = []
    column = 0
    for field in fields:
        # A short line has empty cells, so each of its fields goes under the nearest column.
        while len(fields) < width and column + 1 < len(model):
            if field.start() < model[column].end() or (
                field.start() - model[column].end() < model[column + 1].start() - field.end()
            ):
                break
            column += 1
        row += [None] * (column - len(row)) + [field[0].strip('"') or None]
    return row


def _spaced(line: str, width: int) -> list[RawCell]:
    words = _WORD.findall(line)
    if len(words) != width and not _ENDS_IN_A_NUMBER.search(line[-100:]):
        words = [line.strip()] if words else []
    return [word.strip('"') or None for word in words]
