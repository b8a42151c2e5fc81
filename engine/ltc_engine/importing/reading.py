"""What the importer made of a file, and each decision on which that rests."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ltc_engine.assumptions.table import Table
from ltc_engine.importing.workbook import Sheet
from ltc_engine.notes import Note


@dataclass(frozen=True)
class Option:
    value: str
    label: str


@dataclass(frozen=True)
class Decision:
    """Something guessed or asked. Answering it is `answers[name] = option.value`.

    value:       the option in force, or None while the file leaves it open.
    flag:        how the command line answers it, with {} for the value: `--select "Year={}"`.
    is_detail:   a guess about the layout that seldom needs changing.
    is_free:     a value that is not among the options may be typed.
    """

    name: str
    title: str
    options: tuple[Option, ...]
    value: str | None
    flag: str
    is_detail: bool = False
    is_free: bool = False


@dataclass(frozen=True)
class Block:
    """Where the table lies in its sheet, counted from 0."""

    header_rows: range
    data_rows: range
    columns: range


@dataclass(frozen=True)
class Reading:
    """`table` is whole and valid, or else None, and then `fault` says what is wrong or still open.

    used_rows, used_columns: those of the block that the table's figures came from.
    notes:  what was dropped or converted, and why.
    source: the words for the table's source note.
    unused: the answers that matched nothing, each with the decision that it named, if any.
    """

    sheet: Sheet | None
    block: Block | None
    decisions: tuple[Decision, ...]
    table: Table | None
    fault: str = ""
    notes: tuple[Note, ...] = ()
    source: str = ""
    used_rows: frozenset[int] = frozenset()
    used_columns: frozenset[int] = frozenset()
    unused: Mapping[str, str] = field(default_factory=dict)
