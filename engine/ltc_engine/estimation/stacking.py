"""From one row a person, with a set of columns for each wave, to one row a person and wave."""

import re
from collections import Counter

import numpy as np

from ltc_engine.estimation.records import Column, Records
from ltc_engine.notes import InputError, Note, in_words

WAVE, ROW = "Wave", "Row"
# The wave follows a name, as in `age_2` and `adl3_w2`, or leads it, as in `r2age` and `w2_adl3`.
_PATTERNS = (
    re.compile(r"(?P<stem>.+?)(?:[._ ](?:w|wave|t)?[._ ]?|(?<![\d._ ]))(?P<wave>\d+)", re.I),
    re.compile(r"(?:r|w|wave|t)[._ ]?(?P<wave>\d+)[._ ]?(?P<stem>[^\d._ ].*)", re.I),
)
Stems = dict[str, dict[int, str]]
"""A stacked column's name -> wave -> the column of the file."""


def wave_columns(records: Records) -> Stems:
    """Columns that differ only in a number, under whichever pattern finds the most of them."""

    def found(pattern: re.Pattern[str]) -> Stems:
        stems: Stems = {}
        for name in records.columns:
            if match := pattern.fullmatch(name):
                stems.setdefault(match["stem"], {})[int(match["wave"])] = name
        # Numbered questions that are asked once, such as `child1` to `child9`, are not waves.
        repeated = {stem: waves for stem, waves in stems.items() if len(waves) > 1}
        counts = Counter(frozenset(waves) for waves in repeated.values())
        usual = max(counts, key=lambda waves: (counts[waves], len(waves)), default=frozenset())
        return {stem: waves for stem, waves in repeated.items() if set(waves) <= usual}

    return max(map(found, _PATTERNS[::-1]), key=lambda stems: sum(map(len, stems.values())))


def stacked(records: Records) -> Records:
    """Other columns hold for every wave. `Wave` is its number, and `Row` tells people apart."""
    stems = wave_columns(records)
    if not stems:
        raise InputError(
            f"“{records.name}” has no columns for each wave. With one row a person, name them "
            "as state_1, state_2, age_1, age_2, or as r1state, r2state."
        )
    waves, count = sorted({wave for each in stems.values() for wave in each}), len(records)
    varying = {name for each in stems.values() for name in each.values()}
    columns = {
        name: Column(column.values, np.tile(column.codes, len(waves)), column.meanings)
        for name, column in records.columns.items()
        if name not in varying
    }
    for stem, names in stems.items():
        parts = [records.columns[names[wave]] if wave in names else None for wave in waves]
        cells = (cell for part in parts for cell in (part.cells() if part else [None] * count))
        meanings = {code: words for p in parts if p for code, words in p.meanings.items()}
        columns[f"{stem} (by wave)" if stem in columns else stem] = Column.of(cells, meanings)
    rows = np.tile(records.rows, len(waves))
    columns.setdefault(WAVE, Column.of(np.repeat(waves, count).astype(float).tolist()))
    columns.setdefault(ROW, Column.of(rows.astype(float).tolist()))
    note = Note(f"Read as one row a person, with waves {in_words([*map(str, waves)])}.")
    return Records(
        records.name,
        columns,
        rows,
        (*records.notes, note),
        records.separator,
        records.is_simulated,
        is_stacked=True,
    )
