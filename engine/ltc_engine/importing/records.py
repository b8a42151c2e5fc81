"""Every figure of a table as a record, labelled along each dimension."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ltc_engine.importing.workbook import RawCell, Sheet

Codes = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Dimension:
    """`codes[record]` indexes `labels`. `role` is a key's name, `figure` or `label`.

    A `figure` dimension says what each number measures. `place` is where it lies in the sheet.
    """

    heading: str
    place: str
    role: str
    labels: Sequence[str]
    codes: Codes
    is_across: bool = False
    is_last_resort: bool = False

    @property
    def title(self) -> str:
        return self.heading or self.place.capitalize()

    def present(self, kept: Codes) -> list[str]:
        return [self.labels[code] for code in np.unique(self.codes[kept])]

    def of(self, kept: Codes) -> list[str]:
        return [self.labels[code] for code in self.codes[kept].tolist()]

    def only(self, kept: Codes, labels: Iterable[str]) -> Codes:
        wanted = set(labels)
        is_wanted = np.array([label in wanted for label in self.labels], dtype=bool)
        return np.compress(is_wanted[self.codes[kept]], kept)

    def relabelled(self, labels: Sequence[str]) -> "Dimension":
        distinct, codes = coded(labels)
        return replace(self, labels=distinct, codes=codes[self.codes])


@dataclass(frozen=True)
class Records:
    """`rows[record]` and `columns[record]` give its cell. `titles` are the lines above them all."""

    sheet: Sheet
    rows: Codes
    columns: Codes
    dimensions: list[Dimension]
    titles: list[str]
    is_tidy: bool

    def cells(self, kept: Codes) -> list[RawCell]:
        places = zip(self.rows[kept].tolist(), self.columns[kept].tolist(), strict=True)
        rows = self.sheet.rows
        return [rows[row][at] if at < len(rows[row]) else None for row, at in places]


def coded(labels: Sequence[str]) -> tuple[list[str], Codes]:
    index = {label: at for at, label in enumerate(dict.fromkeys(labels))}
    return list(index), np.fromiter(map(index.__getitem__, labels), np.int64, len(labels))


def groups(dimensions: Iterable[Dimension], kept: Codes) -> Codes:
    """A number for each record, shared by those with the same labels."""
    combined = np.zeros(len(kept), dtype=np.int64)
    for dimension in dimensions:
        if len(kept) and combined.max() > 2**31:
            combined = np.unique(combined, return_inverse=True)[1]
        combined = combined * len(dimension.labels) + dimension.codes[kept]
    return combined


def separates(dimension: Dimension, keys: Sequence[Dimension], kept: Codes) -> bool:
    """Whether the dimension tells apart any records that the keys do not."""
    if len(np.unique(dimension.codes[kept])) < 2:
        return False
    return len(np.unique(groups([*keys, dimension], kept))) > len(np.unique(groups(keys, kept)))


def merged(dimensions: Sequence[Dimension]) -> Dimension:
    """One dimension, in which the later ones fill the blanks of the first."""
    first = dimensions[0]
    labels, codes = list(first.labels), first.codes
    for other in dimensions[1:]:
        is_blank = np.array([not label for label in labels])[codes]
        codes = np.where(is_blank, other.codes + len(labels), codes)
        labels += other.labels
    return replace(first, codes=codes).relabelled(labels)


def column_letter(at: int) -> str:
    return (column_letter(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)
