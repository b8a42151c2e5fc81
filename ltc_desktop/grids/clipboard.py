"""Blocks of cells as spreadsheets put them on the clipboard."""

import csv
import html
import io
from collections.abc import Sequence

from PySide6.QtCore import QMimeData

from ltc_engine.importing.formula_guard import guarded, unguarded


def block_data(block: Sequence[Sequence[tuple[str, bool]]]) -> QMimeData:
    """Each cell is its text, and whether that is a number.

    Excel prefers the HTML form, in which labels are marked as text, so `5-9` is not made a date.
    """
    plain = io.StringIO()
    csv.writer(plain, "excel-tab", lineterminator="\n").writerows(
        [text if is_number else guarded(text) for text, is_number in line] for line in block
    )
    rows = ("<tr>" + "".join(_html_cell(*cell) for cell in line) + "</tr>" for line in block)
    data = QMimeData()
    data.setText("\n".join("" if line == '""' else line for line in plain.getvalue().split("\n")))
    data.setHtml(f'<meta charset="utf-8"><table>{"".join(rows)}</table>')
    return data


def text_block(text: str) -> list[list[str]]:
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), "excel-tab"))
    except csv.Error:
        lines = [line.split("\t") for line in text.splitlines()]
    while lines and not any(cell.strip() for cell in lines[-1]):
        lines.pop()
    return [[unguarded(cell) for cell in line] or [""] for line in lines]


def _html_cell(text: str, is_number: bool) -> str:
    if is_number or text.isdecimal():
        return f"<td>{text}</td>"
    return f"<td style='mso-number-format:\"\\@\"'>{html.escape(guarded(text))}</td>"
