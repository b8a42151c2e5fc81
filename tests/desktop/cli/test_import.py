from pathlib import Path

import pytest

from ltc_engine.project.reading import open_project


def write(text, encoding="utf-8"):
    Path("t.csv").write_bytes(text.encode(encoding))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("male,60,0.1\nmale,61,1.2", "Mortality, row 3 (male, 61): qx 1.2 is above"),
        ("male,60,n/a", "Mortality, row 2 (male, 60): qx “n/a” is not a number"),
        ("male,60,0.1\nmale,62,0.2", "Mortality (male, age 62): there is a gap"),
        ("male,60,0,1", "row 2: it has more cells"),
        ('male,60,"0.1\nmale,61,0.2', "row 2: a quotation mark"),
        ('male,60,"0,1"\nmale,61,0.2', "row 2 has a decimal comma"),
        ("", "no rows"),
    ],
)
def test_bad_input_is_placed_and_changes_nothing(ltc, rows, words):
    write(f"sex,age,qx\n{rows}\n")
    assert words in ltc.refused("import p.ltc mortality t.csv")


def test_every_table_survives_export_and_import(ltc, australia):
    for name, table in australia.root.tables.items():
        write(ltc.ok(f"export p.ltc {name}").out)
        ltc.ok(f"import p.ltc {name} t.csv")
        root = open_project(Path("p.ltc")).root
        assert (root.tables[name], root.sources[name].text) == (table, "t.csv")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"]
)
def test_encodings_titles_and_decimal_commas(ltc, encoding):
    write("Dépenses, 2002\r\n\r\nAmount;Service\r\n1.234,5;Café\r\n;\r\n2.000;'=B\r\n", encoding)
    assert ("cp1252" in ltc.ok("import p.ltc spending t.csv").err) == (encoding == "cp1252")
    assert ltc.rows("spending") == ["Café,1234.5", "'=B,2000.0"]
    assert ("=B",) in open_project(Path("p.ltc")).root.tables["spending"].rows


@pytest.mark.parametrize("row", ["a;82.319", "a;82,319", "a;5%", "a;1,23,4"])
def test_a_doubtful_number_is_not_guessed(ltc, row):
    write(f"service;amount\n{row}\n")
    assert "row 2" in ltc.refused("import p.ltc spending t.csv")


@pytest.mark.parametrize("text", ["age,qx\n0+,50%\n", "sex,age,qx\nMale,0+,0.5\nfemale,0+,0.4\n"])
def test_one_sex_is_imported_and_the_other_stays(ltc, text):
    women = [row for row in ltc.rows("mortality") if row.startswith("female")]
    write(text)
    ltc.ok("import p.ltc mortality t.csv --sex male")
    assert ltc.rows("mortality") == ["male,0+,0.5", *women]


def test_one_sex_with_other_keys_does_not_displace_the_other(ltc):
    write("age,year,qx\n0+,2000,0.5\n")
    assert "both sexes" in ltc.refused("import p.ltc mortality t.csv --sex male")


def test_an_import_into_a_scenario_leaves_its_parent(ltc, australia):
    write("service,amount\nAll,5\n")
    ltc.ok("import p.ltc spending t.csv --scenario B")
    assert ltc.ok("export p.ltc spending --scenario B").out.endswith("All,5.0\r\n")
    assert open_project(Path("p.ltc")).root == australia.root


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file(ltc):
    Path("t.csv").write_bytes("service,amount\nCafé à côté,1\n".encode() + b"b\xff,2\n")
    assert "row 3" in ltc.refused("import p.ltc spending t.csv")


def test_full_width_digits_are_numbers_but_a_footnote_mark_is_not(ltc):
    write("service,amount\na,１２．５\n")
    ltc.ok("import p.ltc spending t.csv")
    assert ltc.rows("spending") == ["a,12.5"]
    write("service,amount\na,12²\n")
    assert "not a number" in ltc.refused("import p.ltc spending t.csv")


WIDE = "Sex,Age,Region,2019,2020\nMen,0+,North,1,2\nMen,0+,South,3,4\nWomen,0+,South,5,6\n"


def test_open_choices_are_listed_with_their_flags(ltc):
    write(WIDE)
    message = ltc.refused("import p.ltc population t.csv")
    assert '“2019”, “2020”, as in --select "year=2019"' in message
    assert '“North”, “South”, as in --select "Region=North"' in message
    told = ltc.ok("import p.ltc population t.csv --select YEAR=2020 --select region=south").err
    assert "Total population: 10 " in told
    assert ltc.rows("population") == ["male,0+,4.0", "female,0+,6.0"]
    assert open_project(Path("p.ltc")).root.sources["population"].text == "t.csv, 2020, South"


@pytest.mark.parametrize("answer", ["--select colour=red", "--sheet Other", "--column qx"])
def test_an_answer_that_matches_nothing_is_refused(ltc, answer):
    write(WIDE)
    command = f"import p.ltc population t.csv --select year=2020 region=South {answer}"
    assert "Nothing in the file matches" in ltc.refused(command)
