"""Dates as survey files spell them. One spelling must fit a whole column."""

import datetime
import re
from collections.abc import Sequence

from ltc_engine.importing.figures import text_of
from ltc_engine.importing.workbook import RawCell

Dates = list[datetime.date | None]

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_TIME_OF_DAY = r"(?:[ T]\d\d?:\d\d.*)?"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MIDDLE_OF_MONTH = 15
_SPELLINGS = [
    re.compile(pattern + _TIME_OF_DAY)
    for pattern in (
        rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        rf"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.]{_YEAR}",
        rf"(?P<month>\d\d?)[-/](?P<day>\d\d?)[-/]{_YEAR}",
        rf"(?P<day>\d\d?)[- ]?(?P<month>[A-Za-z]{{3}})[a-z]*[- ]?{_YEAR}",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)?",
        rf"{_YEAR}[-/m](?P<month>\d\d?)",
    )
]


def readings(cells: Sequence[RawCell]) -> list[Dates]:
    """The distinct ways that read the most cells as dates. There are none for plain numbers."""
    if not cells or not any(_date(text_of(cells[0]), spelling) for spelling in _SPELLINGS):
        return []
    texts = [text_of(cell) for cell in cells]
    ways = [[_date(text, spelling) for text in texts] for spelling in _SPELLINGS]
    fewest = min(way.count(None) for way in ways)
    if texts[0].isdigit() and fewest * 2 > len(texts):
        return []
    best = dict.fromkeys(tuple(way) for way in ways if way.count(None) == fewest)
    return [list(way) for way in best]


def _date(text: str, spelling: re.Pattern[str]) -> datetime.date | None:
    if not (match := spelling.fullmatch(text)):
        return None
    month, day = match["month"].lower(), match.groupdict().get("day") or _MIDDLE_OF_MONTH
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month) + 1
        return datetime.date(int(match["year"]), number, int(day))
    except ValueError:
        return None
