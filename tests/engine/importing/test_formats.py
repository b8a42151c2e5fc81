import contextlib
import datetime
import gzip
import io
import struct
import zipfile

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from ltc_engine.importing.formats import compound, limits
from ltc_engine.importing.formats.open import read_clipboard, read_content, read_file
from ltc_engine.notes import InputError
from ltc_engine.project.reading import project_from_bytes
from ltc_engine.project.writing import save_project
from tests.engine.builders import village

TABLE = [
    ["Age group", "Año", "qx"],
    ["0 to 4 years", "2020", "0,5"],
    ["85 and over", "2020", "1,0"],
]
XTBML = b"""<?xml version="1.0"?><XTbML><ContentClassification><TableName>Men</TableName>
</ContentClassification><Table><MetaData><AxisDef><AxisName>Age</AxisName></AxisDef><AxisDef>
<AxisName>Duration</AxisName></AxisDef></MetaData><Values><Axis t="60"><Axis><Y t="1">0.1</Y>
</Axis></Axis></Values></Table><Table><MetaData><AxisDef><AxisName>Age</AxisName></AxisDef>
</MetaData><Values><Axis><Y t="61">1.000</Y></Axis></Values></Table></XTbML>"""


def rows(content):
    return read_content(content, "misnamed.doc").sheets[0].rows


def xlsx(fill):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        fill(book, book.add_worksheet())
    return file.getvalue()


def usual(book, sheet):
    sheet.merge_range("B2:C2", "Men", None)
    sheet.write_formula("B3", "=1/0", None, "#DIV/0!")
    sheet.write_datetime("C3", datetime.date(2020, 9, 5), book.add_format({"num_format": "d-mmm"}))
    sheet.write_row("B4", [" a\xa0b ", 7])


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def ods(repeats=1):
    cell = '<table:table-cell office:value-type="float" office:value="7"/>'
    error = (
        '<table:table-cell office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'
    )
    table = (
        f'<table:table-row table:number-rows-repeated="{repeats}">{cell}{error}</table:table-row>'
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f'<a><table:table table:name="S">{table}</table:table></a>',
        }
    )


def xls(row=0, column=0, extra=b""):
    def record(kind, layout="", *values):
        return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *values)

    start = record(0x809, "HH12x", 0x600, 5) + extra
    head = start + record(0x85, "IHBB1s", len(start) + 17, 0, 1, 0, b"S") + record(0x0A)
    cells = record(0x205, "3HBB", 0, 1, 0, 7, 1) + record(0x203, "3Hd", row, column, 0, 7)
    return compound._container(head + record(0x809, "HH12x", 0x600, 16) + cells + record(0x0A))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", [";", "\t", "|", ",", "    ", " "])
@pytest.mark.parametrize("title", [[], ["Deaths; by age, 2020", ""]])
def test_text_in_any_encoding_and_separator(encoding, separator, title):
    lines = [separator.join(f'"{c}"' if separator == "," else c for c in row) for row in TABLE]
    content = "\r\n".join(title + lines).encode(encoding)
    assert rows(content)[len(title) :] == rows(gzip.compress(content))[len(title) :] == TABLE


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("sep=:\na:b\n1,5:2", ["1,5", "2"]),
        ("a,b,age\t2020\nx,y,5\t1.5 u", ["x,y,5", "1.5 u"]),
        ("age, qx\r0 to 4, 0.1", ["0 to 4", "0.1"]),
        ("a,b\n'=x;y,2", ["=x;y", "2"]),
        (
            "Age   Men   Women\n0      10      11\n1      12      13\n2              15",
            ["2", None, "15"],
        ),
        (
            "Age       Men   Women\n0          10      11\n1     1 234.5    1234",
            ["1", "1 234.5", "1234"],
        ),
        ("Age  Men  Women\n0     10     11\n1  12345 123456", ["1", "12345", "123456"]),
        (
            "Land         Age   N\nKorea, Rep.  0     1 200\nKorea, Rep.  1     1 300",
            ["Korea, Rep.", "1", "1 300"],
        ),
        ("sex age qx\nmale 60 0.1\nfemale 60 0.2", ["female", "60", "0.2"]),
    ],
)
def test_awkward_text(text, last):
    assert rows(text.encode())[-1] == last


def test_the_clipboard():
    assert read_clipboard("qx\n0,1\n0,2\n").sheets[0].rows == [["qx"], ["0,1"], ["0,2"]]
    assert read_clipboard("age,n\n0,1\n").sheets[0].rows == [["age", "n"], ["0", "1"]]
    assert read_clipboard('"a\nb"\t\t1').sheets[0].rows == [["a\nb", None, "1"]]


@pytest.mark.parametrize("is_strict", [False, True])
def test_cells_keep_their_places_and_errors(is_strict):
    parts = unzipped(xlsx(usual))
    for old, new in is_strict * [
        (b"spreadsheetml/2006/main", b"spreadsheetml/main"),
        (b"officeDocument/2006/relationships", b"officeDocument/relationships"),
    ]:
        old, new = b"schemas.openxmlformats.org/" + old, b"purl.oclc.org/ooxml/" + new
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    assert rows(zipped(parts)) == [
        [None, None, None],
        [None, "Men", "Men"],
        [None, "#DIV/0!", datetime.date(2020, 9, 5)],
        [None, "a b", 7],
    ]


def test_the_other_workbook_formats():
    assert (rows(ods()), rows(xls())) == ([[7, "#N/A"]], [[7, "#DIV/0!"]])


def test_select_and_ultimate_tables_are_separate_sheets():
    select, ultimate = read_content(XTBML, "t").sheets
    assert (select.name, select.rows[-1]) == ("Table 1 (select)", ["60", "1", 0.1])
    assert (ultimate.rows[0], ultimate.rows[-2:]) == (["Men"], [["Age", "qx"], ["61", 1]])


REFUSED = {
    "empty": b" \n",
    "PDF": b"%PDF-1.7",
    "web page": b"<!DOCTYPE html><html>",
    "not a table": bytes(range(256)),
    "never closed": b'a,b\n1,2\n3,"4\n5,6\n',
    "cut short": gzip.compress(b"a,b")[:-3],
    "zip archive": zipped({"a.csv": "a,b"}),
    "password": xls(extra=b"\x2f\0\0\0"),
    "never expanded": b'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "x">]><XTbML>&e;</XTbML>',
    "50 levels": b"<XTbML>" + b"<a>" * 99,
    "stray cell": xlsx(lambda _, s: (s.write("A1", 1), s.write("XFD1048576", 1))),
    "limit of 20,000,000": xls(65535, 65535),
    "spans more": ods(10**9),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(cause):
    with pytest.raises(InputError, match=cause):
        rows(REFUSED[cause])


@pytest.mark.parametrize("limit", ["LARGEST_FILE", "LARGEST_UNPACKED", "MOST_CELLS"])
@pytest.mark.parametrize("content", [gzip.compress(b"1,2\n" * 9), xlsx(usual)], ids=["gz", "xlsx"])
def test_each_limit_holds(monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(InputError, match="the limit of"):
        rows(content)


def test_progress_can_cancel(tmp_path):
    class CancelledError(Exception):
        pass

    def cancel(share, _):
        if share:
            raise CancelledError

    (tmp_path / "a").write_bytes(b"1,2\n" * 30_000)
    with pytest.raises(CancelledError):
        read_file(tmp_path / "a", cancel)


def mutated(content, random):
    changed = bytearray(content)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(changed) + 1)
        piece = random.choice([b"", b"\xff", b"99999", b'"', b"\r", b"null", random.randbytes(1)])
        changed[at : at + random.choice([len(piece), len(piece), 5])] = piece
    return bytes(changed)


VALID = [xlsx(usual), ods(), xls(), XTBML, b'a;b\n"x";1,5\n', b"a  b\n1  2\n", gzip.compress(XTBML)]


@given(st.binary() | st.text().map(str.encode), st.randoms(use_true_random=True))
def test_any_bytes_give_a_workbook_or_a_users_error(noise, random):
    contents = [noise, compound.SIGNATURE + noise, *(mutated(valid, random) for valid in VALID)]
    for parts in map(unzipped, VALID[:2]):
        name = random.choice(list(parts))
        contents.append(zipped(parts | {name: mutated(parts[name], random)}))
    for content in contents:
        with contextlib.suppress(InputError):
            assert read_content(content, "a").sheets


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    save_project(village(), path := tmp_path_factory.mktemp("project") / "p.ltc")
    return path.read_bytes()


@given(noise=st.binary(), random=st.randoms(use_true_random=True))
def test_any_bytes_give_a_project_or_a_users_error(saved, noise, random):
    for content in (noise, *(mutated(saved, random) for _ in range(20))):
        with contextlib.suppress(InputError):
            assert project_from_bytes(content, "p").names


@pytest.mark.parametrize("depth", [33, 100_000])
def test_a_deeply_nested_project_is_refused(depth):
    with pytest.raises(InputError, match="limit is 32 levels"):
        project_from_bytes(b"[" * depth + b"]" * depth, "p")
