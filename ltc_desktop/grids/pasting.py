"""Fitting a copied block, perhaps with its headings, onto a table's sheet."""

import re
from collections.abc import Sequence

from ltc_desktop.grids.pivot import Pivot
from ltc_desktop.grids.sheet_model import Block
from ltc_engine.notes import InputError, Place

_SEXES = {
    **dict.fromkeys(("male", "males", "men", "man", "m"), "male"),
    **dict.fromkeys(("female", "females", "women", "woman", "f"), "female"),
}


def fitted(pivot: Pivot, block: Block, left: int) -> tuple[Block, list[int], str]:
    """The block less its headings, the sheet column for each of its columns, and a remark."""
    width = max(map(len, block))
    columns = list(range(left, pivot.width))
    typed = [column for column in columns if not _is_all_remainders(pivot, column)]
    # A block that is short by just the remainder columns was made without them, perhaps
    # for one sex only.
    one_sex = pivot.leading - left + len(pivot.states) - 1
    if left < pivot.leading and width in (len(typed), one_sex):
        columns = typed
    if width > len(columns):
        raise InputError(
            f"{pivot.spec.title}: the copied block is {width} columns wide, but there is room for "
            f"{len(columns)} from this cell. Paste further left, or import the file.",
            Place(pivot.spec.name),
        )
    columns = columns[:width]
    count = 0
    while count < min(len(block) - 1, 3) and _is_heading(pivot, block[count], columns):
        count += 1
    if not count:
        return block, columns, _one_sex_remark(pivot, columns)
    headings = [
        " ".join(line[at] for line in block[:count] if at < len(line)) for at in range(width)
    ]
    placed = [
        _column_headed(pivot, heading, column)
        for heading, column in zip(headings, columns, strict=True)
    ]
    if len(set(placed)) < len(placed):
        raise InputError(
            f"{pivot.spec.title}: the headings “{'”, “'.join(headings)}” do not each match one "
            "column of this table. Copy the block without them, in this table's order.",
            Place(pivot.spec.name),
        )
    remark = "The block's headings were used to place its columns."
    if not _words(*headings) & set(_SEXES):
        remark = _one_sex_remark(pivot, placed) or remark
    return block[count:], placed, remark


def _one_sex_remark(pivot: Pivot, columns: list[int]) -> str:
    """Figures for both sexes together land under the first sex, and that must not pass unsaid."""
    across = [key.kind for key in pivot.across]
    if pivot.table.rows or "sex" not in across or len(pivot.sexes) == 1:
        return ""
    numbers = (pivot.columns[at - pivot.leading] for at in columns if at >= pivot.leading)
    if {column.labels[across.index("sex")] for column in numbers} != {"male"}:
        return ""
    return "The block went under Male. If it is for both sexes, untick By sex under Columns."


def _is_all_remainders(pivot: Pivot, column: int) -> bool:
    if column < pivot.leading or pivot.spec.remainder != "first_state":
        return False
    return pivot.columns[column - pivot.leading].labels[-1] == pivot.states[0].name


def _is_heading(pivot: Pivot, line: Sequence[str], columns: list[int]) -> bool:
    """Only words that name this table's columns make a heading; other text is a fault."""
    known = {word for column in range(pivot.width) for word in _words(*pivot.heading(column))}
    known |= {*_SEXES, *_words(*(f"{v.name} {v.title}" for v in pivot.spec.values))}
    known = {word for word in known if not word.isdecimal()}
    over_numbers = [text for text, at in zip(line, columns, strict=False) if at >= pivot.leading]
    has_number = any(re.fullmatch(r"[-+\d\s.,%eE]*\d[\s%]*", text) for text in over_numbers)
    return not has_number and bool(known & _words(*over_numbers))


def _column_headed(pivot: Pivot, heading: str, column: int) -> int:
    """The column with the labels that the heading names, and otherwise those of `column`."""
    if column < pivot.leading:
        return column
    words = {_SEXES.get(word, word) for word in _words(heading)} | _words(heading)
    here = pivot.columns[column - pivot.leading]
    labels = list(here.labels)
    for at, key in enumerate(pivot.across):
        spellings = [
            (len(spelling), label)
            for label in {labels[at] for labels in pivot.across_labels}
            for spelling in (_words(label), _words(pivot.word(key, label)))
            if spelling and spelling <= words
        ]
        labels[at] = max(spellings)[1] if spellings else labels[at]
    return next(
        pivot.leading + at
        for at, other in enumerate(pivot.columns)
        if other.labels == tuple(labels) and other.value == here.value
    )


def _words(*texts: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", " ".join(texts).casefold()))
