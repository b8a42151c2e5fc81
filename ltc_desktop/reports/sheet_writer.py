"""Workbooks written a row at a time, in which text is always text."""

import contextlib
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ltc_engine.analyses.results import Unit

_LONGEST_SHEET_NAME = 31
_INK = "#1F3A5F"


class Book:
    """Rows go to disk as they are written, so each sheet is filled from the top down."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._sheet_names = {"history"}  # Excel reserves it.
        self.title = self.style(bold=True, font_size=16, font_color=_INK)
        self.section = self.style(bold=True, font_size=12, font_color=_INK)
        self.wrapped = self.style(text_wrap=True, valign="top")
        self.right = self.style(text_wrap=True, valign="top", align="right")
        self.left = self.style(align="left")
        self.warning = self.style(text_wrap=True, valign="top", bold=True, font_color="#9C4A00")
        heading = {"bold": True, "font_color": "white", "bg_color": _INK, "text_wrap": True}
        self.heading = self.style(**heading, valign="vcenter")
        self.number_heading = self.style(**heading, valign="vcenter", align="right")

    def style(self, **properties: object) -> Any:
        return self._workbook.add_format(properties)

    def number_style(self, unit: Unit) -> Any:
        digits = "#,##0" + ("." + "0" * unit.decimals) * bool(unit.decimals)
        return self.style(num_format=digits + "%" * (unit.kind == "percent"), valign="top")

    def add_sheet(self, title: str) -> Any:
        """A sheet named as nearly after `title` as Excel allows."""
        base = re.sub(r"[\[\]:*?/\\]", " ", title)
        name, number = base[:_LONGEST_SHEET_NAME].strip("' "), 1
        while name.casefold() in self._sheet_names:
            number += 1
            suffix = f" ({number})"
            name = base[: _LONGEST_SHEET_NAME - len(suffix)].strip("' ") + suffix
        self._sheet_names.add(name.casefold())
        sheet = self._workbook.add_worksheet(name)
        sheet.fit_to_pages(1, 0)
        return sheet


@contextlib.contextmanager
def new_book(path: Path) -> Iterator[Book]:
    """The file is written only if the block ends without an exception."""
    with tempfile.TemporaryDirectory(prefix="ltc-", ignore_cleanup_errors=True) as scratch:
        workbook = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": scratch})
        try:
            yield Book(workbook)
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from error
        finally:
            # Windows cannot delete a scratch file that is still open.
            for sheet in workbook.worksheets():
                sheet.row_data_fh.close()


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
