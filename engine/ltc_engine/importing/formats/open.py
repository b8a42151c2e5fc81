"""Any file's raw cells. The format is told from the content, never from the name."""

import gzip
import io
import re
import zlib
from collections.abc import Callable
from pathlib import Path

from ltc_engine.files import read_bytes
from ltc_engine.importing.formats import compound, limits
from ltc_engine.importing.formats.decoding import decoded, normalised
from ltc_engine.importing.formats.spreadsheets import workbook_sheets
from ltc_engine.importing.formats.text import text_sheet
from ltc_engine.importing.formats.xtbml import xtbml_sheets
from ltc_engine.importing.formats.zipped import checked_zip
from ltc_engine.importing.workbook import Sheet, Workbook
from ltc_engine.notes import InputError, Note
from ltc_engine.progress import Progress, unwatched

_Contents = tuple[list[Sheet], list[Note]]

_CLIPBOARD = "the clipboard"
_GZIP = b"\x1f\x8b"
_WEB_PAGE = re.compile(r"<(?:!doctype html|html|table[ >]|body|head[ >])", re.IGNORECASE)
_XML = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?XTbML)")


def read_file(path: Path, progress: Progress = unwatched) -> Workbook:
    return read_content(read_bytes(path, limits.LARGEST_FILE), path.name, progress)


def read_content(content: bytes, name: str, progress: Progress = unwatched) -> Workbook:
    def report(share: float) -> None:
        progress(share, f"Reading {name}")

    report(0)
    return _workbook(name, f"“{name}”", len(content), lambda: _contents(content, name, report))


def read_clipboard(text: str) -> Workbook:
    def contents() -> _Contents:
        clean = normalised(text.replace("\0", ""))
        # Spreadsheets copy with tabs, so a comma in their one column of numbers is a decimal mark.
        is_column = all(re.fullmatch(r"-?[\d.]*,?\d*%?", word) for word in clean.splitlines()[1:50])
        is_column &= not re.search(r"\D,|,\D", clean.partition("\n")[0])
        separator = "\t" if "\t" in clean or (is_column and "\n" in clean.strip()) else None
        return [text_sheet(clean, "Clipboard", lambda _: None, separator)], []

    return _workbook(_CLIPBOARD, _CLIPBOARD.capitalize(), len(text), contents)


def _workbook(name: str, subject: str, size: int, read: Callable[[], _Contents]) -> Workbook:
    try:
        if size > limits.LARGEST_FILE:
            raise InputError(f"it is larger than the limit of {limits.LARGEST_FILE >> 20} MB.")
        sheets, notes = read()
        if all(cell is None for sheet in sheets for row in sheet.rows for cell in row):
            raise InputError("it is empty.")
    except InputError as error:
        raise InputError(f"{subject} cannot be read: {error}") from error
    return Workbook(name, tuple(sheets), tuple(notes))


def _contents(content: bytes, name: str, report: Callable[[float], None]) -> _Contents:
    # A web server may compress a download that is compressed already.
    for _ in range(2):
        if content.startswith(_GZIP):
            content = _unpacked(content)
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return workbook_sheets(checked_zip(content), {}, report), []
    if content.startswith(compound.SIGNATURE):
        return workbook_sheets(*compound.checked_xls(content), report), []
    if content[:1024].lstrip().startswith(b"%PDF"):
        raise InputError("it is a PDF. Download the table as Excel or CSV, or copy and paste it.")
    text, notes = decoded(content)
    start = text[:2000].lstrip()
    if start.startswith("<") and "XTbML" not in start and _WEB_PAGE.search(start):
        raise InputError(
            "it is a web page. If it shows the table, open it in Excel and save it as .xlsx; "
            "if not, download the table again."
        )
    if _XML.match(start):
        sheets, remarks = xtbml_sheets(text)
        return sheets, notes + remarks
    return [text_sheet(normalised(text), name, report)], notes


def _unpacked(content: bytes) -> bytes:
    pieces, size = [], 0
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            while piece := file.read(2**20):
                size += len(piece)
                limits.check_unpacked(size)
                pieces.append(piece)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError("it is damaged or cut short. Download it again.") from error
    return b"".join(pieces)
