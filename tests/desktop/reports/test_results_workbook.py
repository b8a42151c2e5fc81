from dataclasses import replace

import openpyxl
import pytest

from ltc_desktop.reports import results_workbook
from ltc_desktop.reports.results_workbook import export_results
from ltc_engine.assumptions.table import Source
from ltc_engine.notes import InputError
from ltc_engine.project.edits import revert_table, set_settings, set_source
from ltc_engine.project.model import Project
from ltc_engine.project.tree import add_scenario, rename_scenario


@pytest.fixture(scope="module")
def project(australia):
    short = rename_scenario(australia, australia.root.name, "Base")
    years = {"projection.end_year": 1999, "cost.spending_year": 1998, "cost.per_person": None}
    return set_settings(short, "Base", years)


def exported(project, names, folder):
    export_results(project, names, folder / "r.xlsx", lambda *_: None)
    return openpyxl.load_workbook(folder / "r.xlsx")


def texts(sheet):
    return "\n".join(str(cell) for row in sheet.values for cell in row if cell is not None)


def test_sheets_are_tidy_formatted_and_unrounded(project, tmp_path):
    sheet = exported(project, ["Base"], tmp_path)["Total cost"]
    header, first, _ = sheet.values
    assert header == ("Scenario", "Year", "Cost a year (A$)")
    spending = sum(row[0] for row in project.root.tables["spending"].rows.values())
    assert first == ("Base", 1998, pytest.approx(spending, rel=1e-14))
    assert (sheet.freeze_panes, sheet["C2"].number_format) == ("A2", "#,##0")


def test_users_text_stays_text(project, tmp_path):
    names = ["=1+1", "<r>a & b</r>"]
    for name in names:
        project = add_scenario(project, name, "Base")
    book = exported(replace(project, title="=A1", description="{=A2}"), names, tmp_path)
    assert [row[0] for row in book["Total cost"].values][1::2] == names
    assert book["Contents"]["A2"].value == "{=A2}"
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)


def test_contents_marks_illustrative_results_and_explains_absent_ones(project, tmp_path):
    project = set_source(project, "Base", "population", Source("Made up", "illustrative"))
    book = exported(revert_table(project, "Base", "spending"), ["Base"], tmp_path)
    assert "Persons needing care in 1999 – Illustrative" in texts(book["Contents"])
    assert "Cost needs: Costs, Spending" in texts(book["Contents"])
    assert "Illustrative" in texts(book["Need by year"])
    assert "Illustrative" not in texts(book["Life table"])


def test_an_empty_project_gives_only_the_reasons(project, tmp_path):
    book = exported(Project(project.states), ["Base"], tmp_path)
    assert book.sheetnames == ["Contents"]
    assert "Not calculated" in texts(book["Contents"])


def test_a_long_table_continues_on_another_sheet(project, tmp_path, monkeypatch):
    header, *rows = exported(project, ["Base"], tmp_path)["Life table"].values
    monkeypatch.setattr(results_workbook, "ROWS_A_SHEET", 150)
    book = exported(project, ["Base"], tmp_path)
    assert list(book["Life table"].values) == [header, *rows[:150]]
    assert list(book["Life table (2)"].values) == [header, *rows[150:]]


@pytest.mark.parametrize("when", [0, 0.3, 1])
def test_cancelling_leaves_no_file(project, tmp_path, when):
    seen = []

    def progress(done, _words):
        seen.append(done)
        if done >= when:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export_results(project, ["Base"], tmp_path / "r.xlsx", progress)
    assert seen == sorted(seen)
    assert not list(tmp_path.iterdir())


def test_a_missing_folder_is_explained(project, tmp_path):
    with pytest.raises(InputError, match="no such file or folder"):
        exported(project, ["Base"], tmp_path / "absent")
