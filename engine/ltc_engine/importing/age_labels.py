"""Age labels as publishers write them, and the set of groups that counts everyone once."""

import itertools
import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from ltc_engine.assumptions.ages import OLDEST_AGE, AgeBand

_FILLER = re.compile(
    r"\b(?:years?|yrs?|old|of|ages?|aged|ans?|anos?|anni|jahren?|jahr|jaar|de|von|from"
    r"|edad|alter|y(?=\s*\d)|y(?= ?(?:lt|ge|gt|le))|y$)\b|\([a-z]\)|[*:]"
)
_UP = r"(?:and|or|&|et|ou|y|o|und|oder|u|e|en|of)? ?(?:over|older|above|more|up|plus|mas|mehr|alter"
_FORMS = tuple(
    (re.compile(pattern), first, last)
    for pattern, first, last in (
        (r"(\d+)(?:[.,]0+)?", 0, 0),
        (r"(\d+) ?(?:-+|to|a|bis|al|t|tot| ) ?(\d+)", 0, 0),
        (r"(\d+) ?(?:-|bis|to|a) ?(?:unter|under|less than|<|moins|menos) ?(\d+)", 0, -1),
        (r"\[(\d+) ?[,;-] ?(\d+) ?[)\[]", 0, -1),
        (r"(?:<|lt|under|less than|below|moins(?: d')?|menos|menores|unter) ?()(\d+)", 0, -1),
        (r"(?:<=|≤|le|up to) ?()(\d+)", 0, 0),
        (rf"(\d+) ?(?:\+|{_UP}|alt|piu|mais|ouder)\.?|und|u\.)", 0, None),
        (r"(?:>=|≥|ge|ab) ?(\d+)", 0, None),
        (r"(?:>|gt) ?(\d+)", 1, None),
    )
)
_MONTHS = (
    "jan ene", "feb fev", "mar", "apr avr abr", "may mai", "jun", "jul", "aug aou ago", "sep",
    "oct okt", "nov", "dec dez dic",
)  # fmt: skip
_MONTH = {name: at for at, names in enumerate(_MONTHS, start=1) for name in names.split()}


def _band(first: int, last: int | None) -> AgeBand | None:
    if not first <= (OLDEST_AGE if last is None else last) <= OLDEST_AGE:
        return None
    return AgeBand(first, OLDEST_AGE, is_open=True) if last is None else AgeBand(first, last)


def _plain(label: str) -> str:
    text = unicodedata.normalize("NFKD", label[:80].casefold()).replace("_", " ")
    text = re.sub("[\u2010-\u2015−]", "-", re.sub("[\u0300-\u036f]", "", text))
    return re.sub(r"(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)", " ", text)


@lru_cache(maxsize=2**14)
def age_of(label: str) -> AgeBand | None:
    text = " ".join(_FILLER.sub(" ", _plain(label).replace("-jahrige", "")).split())
    for form, to_first, to_last in _FORMS:
        if match := form.fullmatch(text):
            first = int(match[1] or 0) + to_first
            return _band(first, None if to_last is None else int(match.groups()[-1]) + to_last)
    return None


def age_from_date(label: str) -> AgeBand | None:
    """The group that a spreadsheet turned into this date: `05-Sep` was 5-9."""
    text = _plain(label)
    if iso := re.fullmatch(r"\d\d(\d\d)-(\d\d)-(\d\d)", text):
        year, month, other = map(int, iso.groups())
        if other == 1 and month >= 10 and year > month:
            other = year
    else:
        words, digits = re.findall(r"[a-z]+", text), re.findall(r"\d+", text)
        if len(words) != 1 or len(digits) != 1 or words[0][:3] not in _MONTH or len(words[0]) > 4:
            return None
        month, other = _MONTH[words[0][:3]], int(digits[0])
    return _band(min(month, other), max(month, other))


def ends_are_shared(bands: Collection[AgeBand]) -> bool:
    """Whether `1-2` is followed by `2-3`, so that each label names the next group's start."""
    closed = [band for band in bands if band.width > 1 and not band.is_open]
    starts = {band.first for band in bands}
    shared = sum(
        band.last in starts and band.last + 1 not in starts - ends(closed) for band in closed
    )
    return shared > 0 and shared >= len(closed) - 1 and (shared > 1 or len(bands) <= 3)


def ends(bands: Collection[AgeBand]) -> set[int]:
    return {band.last for band in bands}


def are_group_starts(bands: Collection[AgeBand]) -> bool:
    """Whether the ages run 0, 1, 5, 10 or 60, 65, 70."""
    if len(bands) < 3 or any(band.width > 1 and not band.is_open for band in bands):
        return False
    starts = sorted({band.first for band in bands})
    starts = [0, *starts[2:]] if starts[:3] == [0, 1, 5] else starts
    return {b - a for a, b in itertools.pairwise(starts)} in ({5}, {10})


def without_overlaps(bands: Collection[AgeBand]) -> set[AgeBand]:
    """The most groups that cover every age once. Failing that, those that hold no other."""
    ordered = sorted(bands)
    chains: dict[int, tuple[AgeBand, ...]] = {ordered[0].first: ()}
    for band in ordered:
        if band.first in chains and len(chains[band.first]) >= len(chains.get(band.last + 1, ())):
            chains[band.last + 1] = (*chains[band.first], band)
    whole = chains.get(max(ends(bands)) + 1)
    return set(whole or (a for a in bands if not any(holds(a, b) for b in bands)))


def holds(outer: AgeBand, inner: AgeBand) -> bool:
    return outer != inner and outer.first <= inner.first and inner.last <= outer.last
