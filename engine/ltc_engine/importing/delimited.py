"""Tidy tables from delimited text, as spreadsheets and people in any locale save it.

Whatever a file leaves open is either refused with the row and the remedy, or given a note.
"""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from ltc_engine.assumptions.catalogue import table_spec
from ltc_engine.assumptions.declarations import TableSpec
from ltc_engine.assumptions.states import States
from ltc_engine.assumptions.table import Table
from ltc_engine.importing.person_years import PERSON_YEAR_COLUMNS
from ltc_engine.importing.tidy import table_from_tidy
from ltc_engine.notes import InputError, Note, Place, in_words

LARGEST_FILE = 50 * 2**20
Rows = list[tuple[int, list[str]]]
"""Each row's line in the file, and its cells."""

_SEPARATORS = ",;\t|"
_ROWS_SEARCHED_FOR_A_HEADER = 100
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "cp950", "mac_roman")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
# The typographic minus, and the full-width digits and signs of East Asian keyboards.
_DIGITS = str.maketrans("−－，．０１２３４５６７８９", "--,.0123456789")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_MARK_NAMES = {".": "point", ",": "comma"}
_NUMBER = {
    decimal: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+|(?=[{decimal}]\d))"
        rf"(?:[{decimal}]\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for decimal, group in (".,", ",.")
}


def guarded(text: str) -> str:
    """Text that a spreadsheet would run as a formula, behind an apostrophe."""
    return "'" + text if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text.removeprefix("'") if _FORMULA.match(text) else text


def table_from_delimited(
    name: str, content: bytes, states: States, sex: str | None = None
) -> tuple[Table, list[Note]]:
    """`sex` picks that sex's rows, or stands for a sex column that the file lacks."""
    spec = table_spec(name)
    text, notes = _decoded(content)
    separator, header, rows = _split(text, spec)
    if sex is not None:
        header, rows = _of_one_sex(spec, header, rows, sex)
    rows = _with_plain_numbers(spec, header, rows, separator)
    table, remarks = table_from_tidy(name, header, rows, states)
    return table, notes + remarks


def _decoded(content: bytes) -> tuple[str, list[Note]]:
    if content.startswith(_WORKBOOK_SIGNATURES):
        raise InputError("This is a workbook, not text. Save the sheet as “CSV UTF-8”.")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content.count(0) * 4 > len(content):
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    notes = []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(content):
            number = content.count(b"\n", 0, error.start) + 1
            raise InputError(f"The text is damaged or cut short at row {number}.") from error
        encoding = _code_page(content)
        text = content.decode(encoding, errors="replace")
        line = next((line for line in text.splitlines() if not line.isascii()), "")
        notes.append(
            Note(
                f"The file is not UTF-8, so it was read as {encoding}, which gives "
                f"“{line[:80]}”. If that looks wrong, save it as “CSV UTF-8”."
            )
        )
    if "\0" in text:
        raise InputError("This is not a text file. Save the table as “CSV UTF-8”.")
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)), notes


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", errors="replace")
    return sum(not character.isascii() for character in text) > 2 * text.count("\ufffd")


def _code_page(content: bytes) -> str:
    # Western text has its accents singly among plain letters: too few for a detector to judge.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", content):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(content, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else "cp1252"


def _column_name(heading: str) -> str:
    return heading.casefold().replace(" ", "_")


def _reader(text: str, separator: str) -> Any:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _cleaned(cells: Sequence[str]) -> list[str]:
    return [unguarded(cell.strip()).replace("\xa0", " ") for cell in cells]


def _split(text: str, spec: TableSpec) -> tuple[str, list[str], Rows]:
    """The header is the first line, under any separator, that names the most of the columns."""
    known = {name.casefold() for name in (*(k.name for k in spec.keys), *_number_columns(spec))}
    lines = io.StringIO(text, newline="").readlines()
    best, start, separator = 0, 0, ","
    for at, line in enumerate(lines[:_ROWS_SEARCHED_FOR_A_HEADER]):
        for candidate in _SEPARATORS:
            cells = _cleaned(next(_reader(line[:10_000], candidate), []))
            if (named := len(known & set(map(_column_name, cells)))) > best:
                best, start, separator = named, at, candidate
    if not best:
        needed = [*spec.required_keys, *(value.name for value in spec.values if value.required)]
        cause = "no line names the columns" if text.strip() else "the file is empty"
        raise InputError(f"{spec.title}: {cause}. It needs {in_words(needed)}.", Place(spec.name))
    (_, header), *rows = _rows(spec, lines, start, separator)
    width = max(at for at, heading in enumerate(header, start=1) if heading)
    for number, cells in rows:
        if any(cells[width:]):
            raise InputError(
                f"{spec.title}, row {number}: it has more cells than the header has columns. "
                f"Name every column, and put quotes round any cell that holds “{separator}”.",
                Place(spec.name),
            )
    return separator, header, [(number, cells) for number, cells in rows if cells != header]


def _rows(spec: TableSpec, lines: list[str], start: int, separator: str) -> Rows:
    reader = _reader("".join(lines[start:]), separator)
    rows: Rows = []
    number = start + 1
    try:
        for cells in reader:
            record = "".join(lines[number - 1 : start + reader.line_num])
            if start + reader.line_num > number and record.count('"') % 2:
                raise csv.Error
            if any(cleaned := _cleaned(cells)):
                rows.append((number, cleaned))
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{spec.title}, row {number}: a quotation mark is never closed, or a cell is far "
            "too long.",
            Place(spec.name),
        ) from error
    return rows


def _of_one_sex(spec: TableSpec, header: list[str], rows: Rows, sex: str) -> tuple[list[str], Rows]:
    if all(key.name != "sex" for key in spec.keys):
        raise InputError(f"{spec.title} is not given by sex.", Place(spec.name))
    names = [_column_name(heading) for heading in header]
    if "sex" not in names:
        return ["sex", *header], [(number, [sex, *cells]) for number, cells in rows]
    at = names.index("sex")
    # A row of no known sex stays in, to be refused: it may be a mistyped row of this sex.
    others = {"male", "female", "all"} - {sex}
    kept = [row for row in rows if "".join(row[1][at : at + 1]).casefold() not in others]
    if not kept:
        raise InputError(f"{spec.title}: the file has no rows for {sex}.", Place(spec.name))
    return header, kept


def _number_columns(spec: TableSpec) -> list[str]:
    extras = PERSON_YEAR_COLUMNS if spec.name == "mortality" else ()
    return [*(value.name for value in spec.values), *extras]


def _with_plain_numbers(spec: TableSpec, header: list[str], rows: Rows, separator: str) -> Rows:
    """Rewrite numbers as Python reads them. Anything else is left, for its row to be refused."""
    wanted = {name.casefold() for name in _number_columns(spec)}
    columns = {at for at, heading in enumerate(header) if _column_name(heading) in wanted}
    shares = {value.name.casefold() for value in spec.values if value.bounds.high <= 1}
    percent = {at for at in columns if _column_name(header[at]) in shares}
    found = [
        (number, _bare(cell))
        for number, cells in rows
        for at, cell in enumerate(cells)
        if at in columns
    ]
    decimal = _decimal_mark(spec, found, separator)

    def plain(at: int, cell: str) -> str:
        is_number = at in (percent if cell.endswith("%") else columns)
        return _plain(cell, decimal) if is_number else cell

    return [(number, [plain(*cell) for cell in enumerate(cells)]) for number, cells in rows]


def _bare(cell: str) -> str:
    return " ".join(cell.translate(_DIGITS).removesuffix("%").split())


def _plain(cell: str, decimal: str) -> str:
    if not _NUMBER[decimal].fullmatch(bare := _bare(cell)):
        return cell
    plain = re.sub(rf"[^0-9eE+\-{decimal}]", "", bare).replace(",", ".")
    if not cell.endswith("%"):
        return plain
    return cell if "e" in plain.lower() else f"{plain}e-2"


def _decimal_mark(spec: TableSpec, cells: list[tuple[int, str]], separator: str) -> str:
    """The mark that the numbers prove. `1,234` and `1.234` prove nothing."""
    proof: dict[str, tuple[int, str]] = {}
    doubtful = []
    for number, cell in cells:
        marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
        if len(marks) == 1:
            proof.setdefault(marks[0], (number, cell))
        elif marks and ("," in cell or ("." in cell and separator != ",")):
            doubtful.append((number, cell))
    if len(proof) > 1:
        uses = [f"row {n} has a decimal {_MARK_NAMES[m]} in “{c}”" for m, (n, c) in proof.items()]
        raise InputError(f"{spec.title}: {', but '.join(uses)}. Use one kind.", Place(spec.name))
    if doubtful and not proof:
        number, cell = doubtful[0]
        raise InputError(
            f"{spec.title}, row {number}: “{cell}” could be {re.sub('[.,]', '', cell)} or a "
            "number with three decimals. Save the numbers without thousands separators, or with "
            "another number of decimals.",
            Place(spec.name),
        )
    return next(iter(proof), ".")
