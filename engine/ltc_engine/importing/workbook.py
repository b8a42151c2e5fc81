"""A file's raw cells, whatever its format."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from ltc_engine.notes import Note

RawCell = str | float | datetime.date | None
"""Text files give only text, stripped; an empty cell is None."""


@dataclass(frozen=True)
class Sheet:
    """`rows[0][0]` is the file's first row and column, so positions match what its user sees.

    Rows may differ in length. `separator` is that of a delimited text file, and otherwise empty.
    """

    name: str
    rows: Sequence[Sequence[RawCell]]
    separator: str = ""


@dataclass(frozen=True)
class Workbook:
    """`name` is the file's name, or `the clipboard`. `notes` say how its bytes were read."""

    name: str
    sheets: tuple[Sheet, ...]
    notes: tuple[Note, ...] = ()
