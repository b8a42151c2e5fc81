"""Numbers as files spell them: decimal marks, digit groups, flags and marks for missing."""

import datetime
import re
from collections.abc import Iterable

from ltc_engine.importing.workbook import RawCell

EMPTY, NUMBER, MISSING, TEXT = " ", "n", "m", "t"
MARK_NAMES = {".": "point", ",": "comma"}
DASHES = ("-", "–", "—")

# The typographic minus, the full-width forms of East Asian keyboards, and fixed spaces.
_PLAIN = str.maketrans("−－，．％０１２３４５６７８９\xa0\u202f\u2009", "--,.%0123456789   ")
_FLAG = r"(?: +[bcdefnprsuz]{1,3}| ?[EPpr]| ?\*{1,3}| ?[(\[][a-z]{1,3}[)\]])"
_PARTS = re.compile(
    rf"([+-]?[.,]?\d[\d.,'’ ]{{0,40}}?(?:[eE][+-]?\d{{1,3}})?) ?([%‰])?({_FLAG})?", re.ASCII
)
_MISSING = re.compile(
    r"(?::|\.{1,4}|…|[-–—]{1,3}|#?n[/.]?[ad]\.?|nan|null|\[[a-z]\])(?: [a-z]{1,3})?", re.IGNORECASE
)
_SPELLING = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}|\d+"
        rf"|(?=[{mark}]\d))(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_NOT_DIGITS = {mark: re.compile(rf"[^0-9eE+\-{mark}]") for mark in MARK_NAMES}


def text_of(cell: RawCell) -> str:
    if isinstance(cell, str):
        return cell
    if cell is None:
        return ""
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return f"{cell:.15g}"


def _parts(text: str) -> re.Match[str] | None:
    return _PARTS.fullmatch(text if text.isascii() else text.translate(_PLAIN))


def kind_of(cell: RawCell) -> str:
    if not isinstance(cell, str):
        return EMPTY if cell is None else TEXT if isinstance(cell, datetime.date) else NUMBER
    if _parts(cell):
        return NUMBER
    return MISSING if _MISSING.fullmatch(cell) else TEXT if cell.strip() else EMPTY


def suffixes(cell: RawCell) -> tuple[str, str]:
    """The sign for per cent or per thousand, and the flag, that follow a number."""
    parts = _parts(cell) if isinstance(cell, str) else None
    return (parts[2] or "", (parts[3] or "").strip()) if parts else ("", "")


def possible_marks(cell: RawCell) -> str:
    """The decimal marks under which a cell is a number, if the mark matters to it."""
    parts = _parts(cell) if isinstance(cell, str) else None
    if not parts or not ("." in parts[1] or "," in parts[1]):
        return ""
    return "".join(mark for mark, spelling in _SPELLING.items() if spelling.fullmatch(parts[1]))


def proven_mark(cells: Iterable[RawCell]) -> str | None:
    return next((marks for marks in map(possible_marks, cells) if len(marks) == 1), None)


def number_of(cell: RawCell, mark: str) -> float | None:
    """The number as written, whatever follows it."""
    if not isinstance(cell, str):
        return None if cell is None or isinstance(cell, datetime.date) else float(cell)
    parts = _parts(cell)
    if not parts or not _SPELLING[mark].fullmatch(parts[1]):
        return None
    return float(_NOT_DIGITS[mark].sub("", parts[1]).replace(",", "."))


def scaled(value: float, power: int) -> float:
    """value × 10^power, without the binary noise that would turn 6.42% into 0.06420000000000001."""
    return float(f"{value * 10.0**power:.15g}") if power else value
