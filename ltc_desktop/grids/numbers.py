"""Numbers as the user's locale writes them."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from PySide6.QtCore import QLocale

from ltc_engine.notes import InputError

_SPACES = " \u00a0\u202f\u2009"
_SHOWN_DIGITS = 7
_MOST_EXAMINED = 2000


def read_number(text: str) -> float | None:
    """None for an empty text. Anything that the locale does not define is refused, not guessed."""
    cleaned = text.strip().replace("\u2212", "-")
    if not cleaned:
        return None
    locale = QLocale()
    point, group = locale.decimalPoint(), locale.groupSeparator() or ","
    marks = re.escape(_SPACES + "'\u2019" + ("" if group == point else group))
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{marks}][0-9]{{2,3}})*[{marks}][0-9]{{3}}"
    match = re.fullmatch(
        rf"([+-]?)[$€£¥]?\s*({grouped}|[0-9]*)(?:{re.escape(point)}([0-9]*))?"
        r"(?:[eE]([+-]?[0-9]{1,3}))?\s*(?:(%)|[$€£¥])?",
        cleaned,
    )
    if match and (match[2] or match[3]):
        whole = re.sub("[^0-9]", "", match[2])
        exponent = int(match[4] or 0) - (2 if match[5] else 0)
        value = float(f"{match[1]}0{whole}.{match[3] or 0}e{exponent}")
        if math.isfinite(value):
            return value + 0.0
    raise InputError(f"“{text.strip()}” is not a number. Write it like {shown(1234.5)} or 5%.")


def exact(value: float | None, percent: bool = False) -> str:
    """Every digit, for editing and copying: reading it back gives the same number."""
    if value is None:
        return ""
    number = Decimal(repr(float(value))).scaleb(2 * percent).normalize()
    text = f"{number:f}" if -12 < number.adjusted() < 21 else f"{number:e}"
    return text.replace(".", QLocale().decimalPoint()) + "%" * percent


def shown(value: float, decimals: int | None = None) -> str:
    """With thousands separators. A value too small for its column's decimals gets its own."""
    if decimals is None or 0 < abs(value) < 10.0**-decimals:
        decimals = decimals_for([value])
    text = f"{value:z.3g}" if decimals > 12 else f"{value:z,.{decimals}f}"
    locale = QLocale()
    marks = {ord("."): locale.decimalPoint(), ord(","): locale.groupSeparator()}
    return text.translate(marks)


def decimals_for(values: Iterable[float]) -> int:
    """The fewest decimals that show these values whole, or the largest to seven digits."""
    numbers = [abs(value) for value in values if value]
    if not numbers:
        return 0
    most = max(_SHOWN_DIGITS - 1 - math.floor(math.log10(max(numbers))), 0)
    numbers = numbers[:: len(numbers) // _MOST_EXAMINED + 1]
    return next((n for n in range(most) if all(round(v, n) == v for v in numbers)), most)
