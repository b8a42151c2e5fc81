"""Workbooks written a row at a time, in which text is always text."""

import contextlib
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import quote_sheetname

from ltc_engine.analyses.results import Unit

_PAPERS = {"Letter": 1, "A4": 9}
_LONGEST_SHEET_NAME = 31
# Printing the whole workbook would otherwise take hundreds of pages.
_MOST_ROWS_PRINTED, _SAMPLE_PRINTED = 100, 35
INK = "#1F3A5F"


@dataclass(frozen=True)
class SheetEntry:
    """A line of the contents."""

    name: str
    description: str

    @property
    def link(self) -> str:
        return f"internal:{quote_sheetname(self.name)}!A1"


class Book:
    """Rows go to disk as they are written, so each sheet is filled from the top down."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._styles: dict[object, Any] = {}
        self._sheet_names = {"history"}  # Excel reserves it.
        self.title = self.style(bold=True, font_size=16, font_color=INK)
        self.wrapped = self.style(text_wrap=True, valign="top")
        self.left = self.style(align="left")
        self.warning = self.style(text_wrap=True, valign="top", bold=True, font_color="#9C4A00")
        self.note = self.style(text_wrap=True, valign="top", font_size=10, font_color="#595959")
        self.heading = self.heading_style()
        self.number_heading = self.heading_style(align="right")

    def heading_style(self, **properties: object) -> Any:
        look = {"bold": True, "font_color": "white", "bg_color": INK, "text_wrap": True}
        return self.style(**look, valign="vcenter", **properties)

    def style(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._workbook.add_format(properties)
        return self._styles[key]

    def number_style(self, unit: Unit, **properties: object) -> Any:
        return self.style(num_format=number_format(unit), valign="top", **properties)

    def add_chart(self, kind: str, subtype: str = "") -> Any:
        return self._workbook.add_chart({"type": kind} | ({"subtype": subtype} if subtype else {}))

    def describe(self, title: str, author: str, paper: str, footer: str, read: int) -> None:
        """The file's properties and page set-up. The first `read` sheets are printed whole."""
        self._workbook.set_properties({"title": title, "author": author})
        for sheet in self._workbook.worksheets():
            sheet.set_paper(_PAPERS[paper])
            sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.75)
            sheet.set_footer(f"&L&8 {footer.replace('&', '&&')}&R&8&A, page &P of &N")
            if sheet.index >= read and (rows := sheet.dim_rowmax or 0) > _MOST_ROWS_PRINTED:
                sheet.print_area(0, 0, _SAMPLE_PRINTED, sheet.dim_colmax)
                sheet.set_header(
                    f"&L&8Only the first {_SAMPLE_PRINTED} of {rows:,} rows are printed"
                )

    def has_sheet(self, name: str) -> bool:
        return name.casefold() in self._sheet_names

    def add_sheet(self, title: str) -> Any:
        """A sheet named as nearly after `title` as Excel allows."""
        base = re.sub(r"[\[\]:*?/\\]", " ", title)
        if len(base) > _LONGEST_SHEET_NAME:
            base = base[: _LONGEST_SHEET_NAME + 1].rsplit(" ", 1)[0]
        name, number = base[:_LONGEST_SHEET_NAME].strip("' "), 1
        while self.has_sheet(name):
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


def number_format(unit: Unit) -> str:
    decimals = ("." + "0" * unit.decimals) * bool(unit.decimals)
    return f"#,##0{decimals}" + "%" * (unit.kind == "percent")
