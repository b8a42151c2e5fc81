"""The workbook of a whole report, read back."""

import os
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.cell import range_to_tuple
from openpyxl.utils.escape import unescape
from python_calamine import CalamineWorkbook

from ltc_desktop.reports.compose import Choices, compose
from ltc_desktop.reports.excel import tidy
from ltc_desktop.reports.excel.charts import CHARTS
from ltc_desktop.reports.excel.rows import text_cell
from ltc_desktop.reports.excel.workbook import write_workbook
from ltc_desktop.reports.model import Grid, Number, Picture, Section
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.ages import parse_age
from ltc_engine.assumptions.table import Source
from ltc_engine.notes import InputError
from ltc_engine.project.edits import set_settings, set_source
from ltc_engine.project.reading import open_example
from ltc_engine.project.tree import add_scenario
from tests.engine.builders import ILL_COSTS, inputs_of, village

EXAMPLES = ("australia", "australia-admissions", "china", "spain", "usa", "usa-hrs")
CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"


def quiet(*_):
    pass


def report_of(project, **choices):
    return compose(project, Choices(**choices), quiet)


def read_back(report, folder, every_row=False):
    write_workbook(report, folder / "r.xlsx", quiet, every_row)
    return openpyxl.load_workbook(folder / "r.xlsx")


def texts(sheet):
    return "\n".join(str(cell) for row in sheet.values for cell in row if cell is not None)


def charts_in(path):
    with zipfile.ZipFile(path) as file:
        count = sum(name.startswith("xl/charts/chart") for name in file.namelist())
        parts = (file.read(f"xl/charts/chart{at + 1}.xml") for at in range(count))
        return [ElementTree.fromstring(part) for part in parts]


def cells_of(element, sheets):
    name, (left, top, _, bottom) = range_to_tuple(element.find(f".//{CHART}f").text)
    return [row[left - 1] for row in sheets[name][top - 1 : bottom]]


def all_sheets(path):
    """Calamine reads the long sheets many times faster than openpyxl."""
    with CalamineWorkbook.from_path(path) as book:
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.fixture(scope="module", params=EXAMPLES)
def example(request, tmp_path_factory):
    report, path = report_of(open_example(request.param)), tmp_path_factory.mktemp("x") / "r.xlsx"
    write_workbook(report, path, quiet)
    return report, path, all_sheets(path)


def test_every_tidy_figure_is_the_engines(example):
    report, _, sheets = example
    described = {row[0]: row[1] for row in sheets["Contents"]}
    for outcome in (each for each in report.outcomes if not each.failure):
        result = ANALYSES[outcome.analysis.name].run(inputs_of(report.project, outcome.scenario))
        for table in result.tables:
            start = f"{outcome.analysis.title}: {table.title}, "
            (name,) = (name for name, words in described.items() if words.startswith(start))
            header, *rows = sheets[name]
            rows = [row for row in rows if row[0] == outcome.scenario]
            is_whole = len(rows) == len(table.tidy()[table.axes[0].name])
            assert rows
            assert is_whole or "Condensed" in described[name]
            index, is_banded = [], "Age band" in header
            for axis in table.axes:
                if is_banded and axis.name == "age":
                    bands = [parse_age(row[header.index("Age band")]) for row in rows]
                    index.append(slice(None))
                    continue
                places = {key: at for at, key in enumerate(axis.labels or axis.values)}
                index.append([places[row[header.index(axis.title)]] for row in rows])
            for measure in table.measures:
                expected = np.broadcast_to(measure.values[0], table.shape)[tuple(index)]
                column = header.index(measure.heading.removesuffix(" ()"), 1 + len(table.axes))
                found = [row[column] for row in rows]
                if is_banded:
                    ages = np.array(table.axis("age").values)
                    within = [(ages >= band.first) & (ages <= band.last) for band in bands]
                    np.testing.assert_allclose(found, (expected * within).sum(1), rtol=1e-13)
                else:
                    assert found == expected.tolist()


def test_sections_hold_their_numbers_whole_and_contents_links_every_sheet(example):
    report, path, sheets = example
    book = openpyxl.load_workbook(path, read_only=True)
    assert [row[0] for row in sheets["Contents"] if row[1] and row[0]] == book.sheetnames[1:]
    assert report.trace in texts(book["Contents"])
    for section, sheet in zip(report.sections, book.worksheets[1:], strict=False):
        found = iter(cell for row in sheet.values for cell in row if isinstance(cell, int | float))
        for grid in (block for block in section.blocks if isinstance(block, Grid)):
            for cell in (cell for row in grid.rows for cell in row if isinstance(cell, Number)):
                assert pytest.approx(cell.value, rel=1e-15) in found
    book.close()


def test_charts_are_native_titled_and_tied_to_cells(example):
    report, path, sheets = example
    figures = [b.figure for b in report.blocks() if isinstance(b, Picture)]
    figures = [figure for figure in figures if figure.kind in CHARTS and figure.series]
    assert figures
    for figure, chart in zip(figures, charts_in(path), strict=True):
        title, *axes = (cells_of(each, sheets)[0] for each in chart.iter(f"{CHART}title"))
        assert figure.title in title
        assert figure.x.title in axes
        assert any(figure.unit.label.lower() in axis.lower() for axis in axes)
        assert (chart.find(f".//{CHART}logBase") is not None) == figure.log_scale
        drawn = {
            cells_of(each.find(f"{CHART}tx"), sheets)[0]: each for each in chart.iter(f"{CHART}ser")
        }
        assert len(drawn) == len(figure.series)
        for series in figure.series:
            (values,) = (e for e in drawn[series.name] if e.tag in (f"{CHART}val", f"{CHART}yVal"))
            found = np.array([np.nan if v == "" else v for v in cells_of(values, sheets)])
            side = -1 if len(figure.panels) == 2 and series.panel == 0 else 1
            shown = series.values > 0 if figure.log_scale else slice(None)
            np.testing.assert_allclose(side * found[shown], series.values[shown], rtol=1e-15)
            assert series.colour[1:].upper().encode() in ElementTree.tostring(drawn[series.name])


def test_a_table_named_like_a_section_keeps_a_sheet_of_its_own(tmp_path):
    report = replace(report_of(village()), sections=(Section("Life table", ()),))
    assert read_back(report, tmp_path)["Life table data"]["A2"].value == "Base"


def test_a_log_scale_leaves_out_zeros_and_says_so(tmp_path):
    report = report_of(village())
    figure = next(block for block in report.blocks() if isinstance(block, Picture)).figure
    series = replace(figure.series[0], values=np.array([0, 0.02, 3]))
    picture = Picture(replace(figure, log_scale=True, series=[series]), 1)
    book = read_back(replace(report, sections=(Section("Log", (picture,)),)), tmp_path)
    (chart,) = charts_in(tmp_path / "r.xlsx")
    assert chart.find(f".//{CHART}logBase").get("val") == "10"
    assert [cell.value for (cell,) in book["Chart data"]["B4:B6"]] == [None, 0.02, 3]
    assert "Zeros are left empty" in texts(book["Chart data"])


def test_a_diagram_becomes_its_matrix(tmp_path):
    report = report_of(village())
    picture = next(block for block in report.blocks() if isinstance(block, Picture))
    figure = replace(picture.figure, kind="diagram")
    report = replace(report, sections=(Section("Moves", (Picture(figure, 1),)),))
    rows = [row for row in read_back(report, tmp_path)["Moves"].values if row[0] in figure.x.texts]
    assert [row[1] for row in rows] == pytest.approx(figure.series[0].values)
    assert not charts_in(tmp_path / "r.xlsx")


def test_every_row_gives_long_tables_whole(australia, tmp_path):
    report = report_of(australia, scenarios=(australia.root.name,), sections=("projection",))
    write_workbook(report, tmp_path / "r.xlsx", quiet, every_row=True)
    sheets = all_sheets(tmp_path / "r.xlsx")
    persons = ANALYSES["projection"].run(inputs_of(australia)).table("projection").tidy()["persons"]
    assert [row[5] for row in sheets["Persons by sex, age and state"][1:]] == persons
    assert "ondensed" not in str(sheets["Contents"])


def test_tidy_sheets_are_formatted_frozen_and_on_the_chosen_paper(tmp_path):
    book = read_back(report_of(village(costs=ILL_COSTS), paper="Letter"), tmp_path)
    sheet = book["Total cost"]
    assert list(sheet.values)[1][:3] == ("Base", 2020, pytest.approx(1000 * 0.2 * 1000))
    assert (sheet.freeze_panes, sheet["C2"].number_format) == ("A2", "#,##0")
    assert {each.page_setup.paperSize for each in book} == {1}


def test_users_text_stays_text(tmp_path):
    names = ["=1+1", "<b>x</b>", "a/b:c", "护理 €", "<r>a & b</r>", "=Contents!$A$1", "{=A2}"]
    project = village()
    for later, name in enumerate(names):
        project = add_scenario(project, name, "Base")
        years = {"lifetime.year": 2020 + later, "projection.end_year": 2022 + later}
        project = set_settings(project, name, years)
    report = report_of(project, scenarios=tuple(names), title="=A1", author="&P =A2")
    book, sheets = read_back(report, tmp_path), all_sheets(tmp_path / "r.xlsx")
    assert book["Contents"]["A1"].value == "=A1"
    assert [row[0] for row in book["Need by year"].values if row[1] == 2020] == names
    assert {row[0] for row in list(book["Sullivan formulas"].values)[3:]} == set(names)
    for sheet in book:
        formulas = [cell for row in sheet.rows for cell in row if cell.data_type == "f"]
        assert all(sheet.title.endswith("formulas") and cell.column > 3 for cell in formulas)
    words = [tx for chart in charts_in(tmp_path / "r.xlsx") for tx in chart.iter(f"{CHART}tx")]
    stored = [tx.find(f".//{CHART}v").text for tx in words]
    assert stored == [cells_of(tx, sheets)[0] for tx in words]
    assert set(names) <= set(stored)
    assert any(text.endswith(": =1+1") for text in stored)


@given(st.lists(st.sampled_from([*"<>&\"' \n\r\t\x01_护", "_x0041_"]), min_size=1).map("".join))
def test_any_text_survives_in_a_cell(text):
    assert unescape(ElementTree.fromstring(text_cell(text)).find("is/t").text) == text


def test_illustrative_results_are_marked_and_keep_their_basis(tmp_path):
    project = set_source(village(), "Base", "prevalence", Source("Made up", "illustrative"))
    book = read_back(report_of(project), tmp_path)
    header, first, *_ = book["Sullivan working"].values
    assert (header[-2:], first[-2]) == (("Standing", "Basis"), "Illustrative")
    assert first[-1].startswith("Period rates")
    assert "Illustrative" in texts(book["Sullivan formulas"])
    assert "Illustrative" not in texts(book["Life table"]) + texts(book["Life table formulas"])
    assert "do not rest on real figures for Prevalence" in texts(book["Contents"])


def test_a_long_table_continues_on_another_sheet(tmp_path, monkeypatch):
    report = report_of(village())
    header, *rows = read_back(report, tmp_path)["Need by year"].values
    monkeypatch.setattr(tidy, "ROWS_A_SHEET", 2)
    book = read_back(report, tmp_path)
    assert list(book["Need by year"].values) == [header, *rows[:2]]
    assert list(book["Need by year (2)"].values) == [header, *rows[2:]]


def test_figures_for_another_threshold_get_their_own_column(tmp_path):
    spain = add_scenario(open_example("spain"), "Low", "2008")
    spain = set_settings(spain, "Low", {"lifetime.threshold": 5000})
    report = report_of(spain, scenarios=("2008", "Low"), sections=("cost_distribution",))
    header, *rows = read_back(report, tmp_path)["Mean and tail of lifetime cost"].values
    low = header.index("Chance of passing €5,000 (%)")
    assert {row[0] for row in rows if row[low] is not None} == {"Low"}


@pytest.mark.parametrize("when", [0, 0.15, 0.4, 1])
def test_cancelling_leaves_no_file(tmp_path, when):
    seen = []

    def progress(done, _words):
        seen.append(done)
        if done >= when:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_workbook(report_of(village()), tmp_path / "r.xlsx", progress)
    assert seen == sorted(seen)
    assert not list(tmp_path.iterdir())


def test_a_file_open_in_excel_is_explained_and_kept(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, os.strerror(13))

    target = tmp_path / "r.xlsx"
    target.write_bytes(b"earlier")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match="open in another program"):
        write_workbook(report_of(village()), target, quiet)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


def test_a_missing_folder_is_explained(tmp_path):
    with pytest.raises(InputError, match="no such file or folder"):
        read_back(report_of(village()), tmp_path / "absent")
