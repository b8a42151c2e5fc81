"""Long runs of rows, written as the file's own XML.

XlsxWriter's cell-by-cell calls take several times as long. This is the only module that uses its
private parts; the tests that read workbooks back would show a change in them.
"""

import math
import re
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

_EMPTY = "<c/>"
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def text_cell(text: str, style: Any = None) -> str:
    if not text:
        return _EMPTY
    text = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    space = ' xml:space="preserve"' * (text != text.strip())
    look = f' s="{style._get_xf_index()}"' if style else ""
    return f'<c{look} t="inlineStr"><is><t{space}>{text}</t></is></c>'


def number_cells(values: Sequence[float], style: Any) -> list[str]:
    start = f'<c s="{style._get_xf_index()}"><v>'
    return [f"{start}{value!r}</v></c>" if math.isfinite(value) else _EMPTY for value in values]


def formula_cell(formula: str, value: float, style: Any) -> str:
    """`value` is shown until the spreadsheet recalculates."""
    return f'<c s="{style._get_xf_index()}"><f>{escape(formula)}</f><v>{value!r}</v></c>'


def append_rows(sheet: Any, first: int, columns: Sequence[Sequence[str]]) -> None:
    """Cells from this module's functions, from the row at `first`. Nothing else may follow them."""
    sheet._write_single_row(first)
    sheet._check_dimensions(first + len(columns[0]) - 1, len(columns) - 1)
    rows = enumerate(map("".join, zip(*columns, strict=True)), start=first + 1)
    sheet.fh.write("".join([f'<row r="{number}">{cells}</row>' for number, cells in rows]))
