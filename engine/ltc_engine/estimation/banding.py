"""Age bands from the first ages that a user lists, and each record's band."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from ltc_engine.assumptions.ages import OLDEST_AGE, AgeBand
from ltc_engine.assumptions.arrays import Array, Integers
from ltc_engine.notes import InputError


def bands_from(text: str) -> tuple[AgeBand, ...]:
    """`65, 75, 85` -> 65-74, 75-84 and 85+."""
    words = re.findall(r"[^\s,;]+", text.strip().removesuffix("+"))
    if not words or not all(re.fullmatch("[0-9]{1,3}", word) for word in words):
        raise InputError("Age bands: list the first age of each band, such as 65, 75, 85.")
    firsts = [int(word) for word in words]
    if max(firsts) > OLDEST_AGE:
        raise InputError(f"Age bands: {max(firsts)} is above the oldest age, {OLDEST_AGE}.")
    pairs = list(itertools.pairwise(firsts))
    for first, following in pairs:
        if following <= first:
            raise InputError(f"Age bands: the ages must rise, but {following} follows {first}.")
    closed = (AgeBand(first, following - 1) for first, following in pairs)
    return (*closed, AgeBand(firsts[-1], OLDEST_AGE, is_open=True))


def band_of(ages: Array, bands: Sequence[AgeBand]) -> Integers:
    """[record] of positions in `bands`; -1 for an age that is missing or below the first."""
    positions = np.searchsorted([band.first for band in bands], ages, side="right") - 1
    return np.where(np.isnan(ages), -1, positions)
