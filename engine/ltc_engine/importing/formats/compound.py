"""Checking an .xls workbook before calamine reads it, and finding its error cells.

Calamine trusts the sizes and sector chains that a file states, so a damaged file can exhaust
memory. Here the workbook's stream is taken out, checked, and put in a sound container.
Layouts are those of Microsoft's specifications MS-CFB and MS-XLS.
"""

import struct
from collections.abc import Iterator, Sequence

from ltc_engine.importing.formats.limits import check_cells
from ltc_engine.importing.formats.spreadsheets import DAMAGED, PROTECTED, ErrorCells
from ltc_engine.notes import InputError

SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_END, _FREE = 0xFFFFFFFE, 0xFFFFFFFF
_SMALL_STREAM = 4096
_EOF, _PASSWORD, _SHEET, _STRINGS, _DIMENSIONS = 0x0A, 0x2F, 0x85, 0xFC, 0x200
_FORMULA, _ERROR, _NUMBERS = 0x06, 0x205, 0xBD
_CELLS = {_FORMULA, _ERROR, _NUMBERS, 0x203, 0x204, 0x27E, 0xFD, 0xD6}
_ERROR_TEXTS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def checked_xls(content: bytes) -> tuple[bytes, ErrorCells]:
    try:
        stream = bytearray(_workbook_stream(content))
        errors = _check_records(stream)
    except (struct.error, IndexError) as error:
        raise InputError(DAMAGED) from error
    return _container(bytes(stream)), errors


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(data: bytes, size: int, links: Sequence[int], at: int) -> bytes:
    sectors: dict[int, bytes] = {}
    while at < _END:
        if at in sectors:
            raise InputError(DAMAGED)
        sectors[at] = data[at * size : (at + 1) * size]
        at = links[at]
    return b"".join(sectors.values())


def _workbook_stream(content: bytes) -> bytes:
    size = 4096 if content[30] == 12 else 512
    data = content[size:]
    _, directory, _, _, small_links, _, more, _, *table = _numbers(content[44:512].ljust(468))
    while more < _END and len(table) * size < len(data) + 109 * size:
        *further, more = _numbers(data[more * size : (more + 1) * size]) or (_END,)
        table += further
    links = _numbers(b"".join(data[at * size : (at + 1) * size] for at in table if at < _END))
    entries = _chain(data, size, links, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]: struct.unpack_from(
            "<II", entries, at + 116
        )
        for at in range(0, len(entries), 128)
    }
    if "EncryptedPackage" in streams:
        raise InputError(PROTECTED)
    if not (found := streams.get("Workbook") or streams.get("Book")):
        raise InputError("it is an Office document, but not a workbook.")
    start, length = found
    if length < _SMALL_STREAM:
        data = _chain(data, size, links, struct.unpack_from("<I", entries, 116)[0])
        size, links = 64, _numbers(_chain(content[size:], size, links, small_links))
    stream = _chain(data, size, links, start)
    if len(stream) < length:
        raise InputError(DAMAGED)
    return stream[:length]


def _records(stream: bytearray, at: int) -> Iterator[tuple[int, int, int]]:
    """Each record's kind, and the place and length of its data, up to the end of the sheet."""
    while True:
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _EOF:
            return
        yield kind, at + 4, length
        at += 4 + length


def _check_records(stream: bytearray) -> ErrorCells:
    starts = []
    for kind, at, _ in _records(stream, 0):
        if kind == _PASSWORD:
            raise InputError(PROTECTED)
        if kind == _SHEET:
            starts.append(struct.unpack_from("<I", stream, at)[0])
        if kind == _STRINGS and struct.unpack_from("<I", stream, at + 4)[0] > len(stream):
            raise InputError(DAMAGED)
    errors: ErrorCells = {}
    cells = read = 0
    for sheet, start in enumerate(starts):
        height = width = 0
        for kind, at, length in _records(stream, start):
            read += length + 4
            if kind == _DIMENSIONS:
                # The stated extent only tells calamine how much memory to set aside.
                stream[at : at + length] = bytes(len(stream[at : at + length]))
            elif kind in _CELLS:
                row, column = struct.unpack_from("<HH", stream, at)
                count = length // 6 - 1 if kind == _NUMBERS else 1
                height, width = max(height, row + 1), max(width, column + count)
                if (code := _error_code(kind, stream[at + 6 : at + 14])) is not None:
                    errors.setdefault(sheet, {})[row, column] = _ERROR_TEXTS.get(code, "#N/A")
        cells += height * width
        check_cells(cells)
        if read > len(stream):
            raise InputError(DAMAGED)
    return errors


def _error_code(kind: int, value: bytearray) -> int | None:
    if kind == _ERROR and value[1]:
        return value[0]
    return value[2] if kind == _FORMULA and value[0] == 2 and value[6:] == b"\xff\xff" else None


def _container(stream: bytes) -> bytes:
    """Sectors of 4096 bytes: the stream, then the directory, then the table of links."""
    size = 4096
    count = len(stream) // size + 1
    tables = count // 1000 + 1
    links = [*range(1, count), _END, _END, *[0xFFFFFFFD] * tables]
    places = [*range(count + 1, count + 1 + tables), *[_FREE] * (109 - tables)]
    header = SIGNATURE + struct.pack(
        "<16x5H6x9I109I", 62, 4, 0xFFFE, 12, 6, 1, tables, count, 0, size, _END, 0, _END, 0, *places
    )
    directory = b"".join(
        struct.pack(
            "<64sHBB3I36xIQ",
            name.encode("utf-16-le"),
            *(2 * len(name) + 2, kind, 1, _FREE, _FREE, child, start, length),
        )
        for name, kind, child, start, length in (
            ("Root Entry", 5, 1, 0, 0),
            ("Workbook", 2, _FREE, 0, count * size),
        )
    )
    return (
        header.ljust(size, b"\0")
        + stream.ljust(count * size, b"\0")
        + directory.ljust(size, b"\0")
        + struct.pack(f"<{len(links)}I", *links).ljust(tables * size, b"\xff")
    )
