"""Checking a zipped workbook before calamine reads it, and making its error cells text.

Calamine gives an error cell as an empty one, and lays a sheet out as one full rectangle.
"""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable

from ltc_engine.importing.formats.limits import check_cells, check_unpacked
from ltc_engine.importing.formats.spreadsheets import DAMAGED, PROTECTED
from ltc_engine.importing.formats.xml_scan import scan_xml
from ltc_engine.notes import InputError

_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)
_XLSX_ERROR = re.compile(rb"""(<(?:\w{1,20}:)?c\s(?:[^<>]{0,200}\s)?t=)["']e["']""")
_ODS_ERROR = re.compile(rb'(?: office:string-value="")? calcext:value-type="error"')
_STRING_COUNT = re.compile(rb"""\suniqueCount=["']\d*["']""")


def checked_zip(content: bytes) -> bytes:
    parts = _parts(content)
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise InputError(PROTECTED)
    if not any(name.lower().endswith(("workbook.xml", "content.xml")) for name in parts):
        raise InputError(
            "it is a zip archive or a document, not an .xlsx or .ods workbook. Unpack it and "
            "import the table inside, or save it as .xlsx."
        )
    packed, cells = io.BytesIO(), 0
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            if b"<!ENTITY" in part:
                scan_xml(part, lambda *_: None)
            if name == "content.xml":
                cells += _ods_cells(part)
                part = _ODS_ERROR.sub(b"", part)
            elif b"sheetData" in part:
                cells += _xlsx_cells(part)
                part = _XLSX_ERROR.sub(rb'\1"str"', part)
            elif b"uniqueCount" in part:
                part = _STRING_COUNT.sub(b"", part, count=1)
            check_cells(cells)
            archive.writestr(zipfile.ZipInfo(name), part)
    return packed.getvalue()


def _parts(content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = archive.infolist()
            check_unpacked(sum(entry.file_size for entry in entries))
            if any(entry.flag_bits & 1 for entry in entries):
                raise InputError(PROTECTED)
            parts = {}
            for entry in entries:
                if entry.filename.lower().endswith((".xml", ".rels", "mimetype")):
                    with archive.open(entry) as part:
                        parts[entry.filename] = part.read(entry.file_size)
            return parts
    except InputError:
        raise
    except (*_ERRORS, ValueError, OverflowError) as error:
        raise InputError(DAMAGED) from error


def _xlsx_cells(part: bytes) -> int:
    """The rectangle from A1 to the last row and column that hold a value."""
    row = column = height = width = 0
    columns: dict[str, int] = {}

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, height, width
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "c":
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                if letters not in columns:
                    columns[letters] = _column_number(letters)
                column, row = columns[letters], int(place[len(letters) :])
            else:
                column += 1
        elif tag in ("v", "is"):
            height = row if row > height else height
            width = column if column > width else width
        elif tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0

    _scan(part, start)
    check_cells(height * width, height)
    return height * width


def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise InputError(DAMAGED)
    return sum((ord(c) - 64) * 26**at for at, c in enumerate(reversed(letters.upper())))


def _ods_cells(part: bytes) -> int:
    """As for .xlsx, but here one element can stand for any number of rows, cells or spaces."""
    row = column = height = width = earlier = spaces = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, height, width, earlier, spaces
        if tag == "table:table":
            earlier, row, height, width = earlier + height * width, 0, 0, 0
        elif tag == "table:table-row":
            row, column = row + abs(int(attributes.get("table:number-rows-repeated", 1))), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(name.startswith(("office:", "table:formula")) for name in attributes):
                height, width = row, max(width, column)
        elif tag == "text:s":
            spaces += abs(int(attributes.get("text:c", 1)))
            check_unpacked(spaces)

    _scan(part, start)
    return earlier + height * width


def _scan(part: bytes, start: Callable[[str, dict[str, str]], None]) -> None:
    try:
        scan_xml(part, start)
    except (ValueError, LookupError) as error:
        raise InputError(DAMAGED) from error
