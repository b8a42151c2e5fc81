from dataclasses import replace

import openpyxl
import pytest

from ltc_desktop.reports import outcomes, results_workbook
from ltc_desktop.reports.results_workbook import export_results
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.table import Source
from ltc_engine.notes import InputError
from ltc_engine.project.edits import revert_table, set_settings, set_source
from ltc_engine.project.model import Project
from ltc_engine.project.reading import open_example
from ltc_engine.project.tree import add_scenario, rename_scenario


@pytest.fixture(scope="module")
def project(australia):
    short = rename_scenario(australia, australia.root.name, "Base")
    years = {"projection.end_year": 1999, "cost.spending_year": 1998, "cost.per_person": None}
    return set_settings(short, "Base", years)


@pytest.fixture(autouse=True)
def only(monkeypatch):
    """Writing and reading back every analysis would take seconds a test."""

    def only(*names):
        monkeypatch.setattr(outcomes, "ANALYSES", {name: ANALYSES[name] for name in names})

    only("projection", "projected_cost", "life_table")
    return only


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
    for table in ("spending", "costs"):
        project = revert_table(project, "Base", table)
    book = exported(project, ["Base"], tmp_path)
    assert "Persons needing care in 1999 – Illustrative" in texts(book["Contents"])
    assert "For Cost, fill in: Costs (or instead Paid hours" in texts(book["Contents"])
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


def test_every_sheet_of_an_illustrative_example_says_so_and_gives_its_basis(tmp_path, only):
    only(*ANALYSES)
    usa = open_example("usa")
    book = exported(usa, [usa.names[1]], tmp_path)
    for sheet in book.worksheets[1:]:
        assert all("Illustrative" in row for row in list(sheet.values)[1:])
    header, first, second, *_ = book["Sullivan working"].values
    assert (header[3], first[3], second[3]) == ("Age", 65, 66)
    assert header[-1] == "Basis"
    assert first[-1].startswith("Period rates")
    assert first[-1] in texts(book["Contents"])


def test_figures_for_another_threshold_get_their_own_column(tmp_path, only):
    only("cost_distribution")
    spain = add_scenario(open_example("spain"), "Low", "2008")
    spain = set_settings(spain, "Low", {"lifetime.threshold": 5000})
    header, *rows = exported(spain, ["2008", "Low"], tmp_path)[
        "Mean and tail of lifetime cost"
    ].values
    low = header.index("Chance of passing €5,000 (%)")
    assert {row[0] for row in rows if row[low] is not None} == {"Low"}
