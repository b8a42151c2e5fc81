"""Age bands: `67`, `65-69` and `85+`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ltc_engine.notes import InputError

OLDEST_AGE = 130
_BAND = re.compile(r"([0-9]{1,3})(?:\.0*)?\s*(?:(\+)|[-\u2010-\u2015]\s*([0-9]{1,3}))?")


@dataclass(frozen=True, order=True)
class AgeBand:
    """Whole ages from `first` to `last` inclusive. An open band's `last` is the oldest age."""

    first: int
    last: int
    is_open: bool = False

    @property
    def width(self) -> int:
        return self.last - self.first + 1

    @property
    def last_named(self) -> int:
        """The highest age that the label mentions."""
        return self.first if self.is_open else self.last

    def __str__(self) -> str:
        if self.is_open:
            return f"{self.first}+"
        return str(self.first) if self.width == 1 else f"{self.first}-{self.last}"


@lru_cache(maxsize=4096)
def parse_age(text: str) -> AgeBand:
    match = _BAND.fullmatch(text.strip())
    if not match:
        raise InputError(f"“{text}” is not an age. Write ages like 67, 65-69 or 85+.")
    first = int(match[1])
    last = OLDEST_AGE if match[2] else int(match[3] or first)
    if max(first, last) > OLDEST_AGE:
        raise InputError(f"Age {text} is above the oldest age, {OLDEST_AGE}.")
    if last < first:
        raise InputError(f"The age band {text} ends before it starts.")
    return AgeBand(first, last, bool(match[2]))
