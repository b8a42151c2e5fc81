import datetime
import shutil
import subprocess

import openpyxl
import pytest

from ltc_desktop.reports.assumptions_workbook import export_assumptions
from ltc_engine.assumptions.table import Source
from ltc_engine.importing.assumptions_workbook import apply_workbook, is_assumptions_workbook
from ltc_engine.importing.formats.open import read_content, read_file
from ltc_engine.notes import InputError
from ltc_engine.project.edits import set_source
from ltc_engine.project.reading import example_names, open_example
from ltc_engine.project.resolve import resolve
from tests.engine.builders import village

AGES = ["0-4", "5-9", "10-14", "15+"]


def awkward():
    project = village(
        population=("sex age persons", [("all", age, 1000 / 3) for age in AGES]),
        costs=("state service cost", [("ill", s, 0.1 + 0.2) for s in ("=1+1", "a\xa0b", "007")]),
    )
    return set_source(project, "Base", "costs", Source(" One\r\nand  two _x0041_", "published"))


@pytest.fixture
def edited(tmp_path):
    def edit(cells, project=None, scenario="Base"):
        project, path = project or awkward(), tmp_path / "a.xlsx"
        export_assumptions(project, scenario, path)
        book = openpyxl.load_workbook(path)
        for place, value in cells.items():
            sheet, cell = place.split("!")
            book[sheet][cell] = value
        book.save(path)
        changed, notes = apply_workbook(project, scenario, read_file(path))
        return changed, " ".join(note.text for note in notes)

    return edit


@pytest.mark.parametrize("name", example_names())
def test_unchanged_it_changes_nothing(name, tmp_path):
    project = open_example(name)
    for scenario in project.names:
        export_assumptions(project, scenario, tmp_path / "a.xlsx")
        assert apply_workbook(project, scenario, read_file(tmp_path / "a.xlsx"))[0] == project


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_saved_again_by_libreoffice_it_changes_nothing(kind, tmp_path):
    projects = {"awkward": awkward(), "australia": open_example("australia")}
    for name, project in projects.items():
        export_assumptions(project, project.names[-1], tmp_path / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "out"]
    subprocess.run([*command, *(f"{name}.xlsx" for name in projects)], cwd=tmp_path, check=True)
    for name, project in projects.items():
        book = read_file(tmp_path / "out" / f"{name}.{kind}")
        assert apply_workbook(project, project.names[-1], book)[0] == project


def test_text_and_digits_survive(edited):
    assert edited({})[0] == awkward()


def test_one_share_is_edited_without_its_remainder(edited):
    changed, notes = edited({"Prevalence!D5": 0.35})
    assert resolve(changed, "Base").table("prevalence").rows == {
        ("all", "70+", "ill"): (0.35, None)
    }
    assert notes == "Prevalence: 1 row changed."


def test_a_child_scenario_stores_only_the_edited_cell(edited, australia):
    name = australia.names[-1]
    changed, _ = edited({"Population!C5": 5, "Population!D5": 5}, australia, name)
    assert changed.root == australia.root
    assert list(changed.scenario(name).changes[-1].cells.values()) == [5]


def test_an_empty_table_a_setting_and_a_source_are_filled_in(edited):
    cells = {"Public allowances!C5": "ill", "Public allowances!D5": 9, "Source notes!C2": "Census"}
    row = list(resolve(awkward(), "Base").settings).index("projection.end_year") + 2
    after = resolve(edited(cells | {f"Settings!B{row}": 2040})[0], "Base")
    assert after.table("allowances").rows == {("ill",): (9,)}
    assert (after.settings["projection.end_year"], after.sources["population"].text) == (
        2040,
        "Census",
    )


@pytest.mark.parametrize("dates", [[(2026, 9, 5), (2014, 10, 1)], [(2026, 5, 9), (2026, 10, 14)]])
def test_ages_turned_into_dates_are_read_back(edited, dates):
    cells = {f"Population!B{row}": datetime.date(*date) for row, date in enumerate(dates, 6)}
    changed, notes = edited(cells)
    assert changed == awkward()
    assert "5-9 and 10-14" in notes


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"Prevalence!D5": 20}, "“Prevalence”, row 5.*20"),
        ({"Population!C6": "#DIV/0!"}, "“Population”, row 6.*#DIV/0!"),
        ({"Population!C6": "1.234"}, "row 6.*not stored as a number"),
        ({"Population!C7": None}, "row 7.*empty"),
        ({"Population!B6": "0-4"}, "row 6: it repeats row 5"),
        ({"Population!B6": "6-9"}, "row 6.*gap"),
        ({"Population!C4": "People"}, "no row has the headings"),
        ({"Settings!B2": "soon"}, "“Settings”, row 2.*soon"),
        ({"Source notes!B2": "Good"}, "“Source notes”, row 2"),
    ],
)
def test_faults_name_the_sheet_row_and_cause(edited, cells, message):
    with pytest.raises(InputError, match=message):
        edited(cells)


def test_another_file_is_refused():
    book = read_content(b"age,qx\n1,0.1\n", "a.csv")
    assert not is_assumptions_workbook(book)
    with pytest.raises(InputError, match="not a workbook of assumptions"):
        apply_workbook(village(), "Base", book)
