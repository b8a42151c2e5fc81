import shutil
from pathlib import Path

import openpyxl
import pytest

from ltc_engine.project.reading import open_project
from ltc_engine.project.resolve import resolve
from tests.engine.project.test_frozen_formats import FORMATS


def test_out_to_excel_and_back(ltc):
    before = Path("p.ltc").read_bytes()
    ltc.ok("export-workbook p.ltc a.xlsx")
    assert "Nothing has changed" in ltc.ok("import-workbook p.ltc a.xlsx").err
    assert Path("p.ltc").read_bytes() == before
    book = openpyxl.load_workbook("a.xlsx")
    cell = book["Population"][5][-1]
    cell.value = 12345
    book.save("a.xlsx")
    ltc.ok("import-workbook p.ltc a.xlsx")
    assert "12345" in ltc.rows("population")[0]
    cell.value = -1
    book.save("a.xlsx")
    assert "“Population”, row 5" in ltc.refused("import-workbook p.ltc a.xlsx")


def test_the_project_is_not_overwritten_by_its_workbook(ltc):
    assert ".xlsx" in ltc.refused("export-workbook p.ltc p.ltc")


def test_every_table_and_setting_travels_to_an_empty_project(ltc):
    shutil.copy(FORMATS / "version_1.ltc", "all.ltc")
    ltc.ok("export-workbook all.ltc a.xlsx --scenario Fitted")
    assert "Nothing has changed" in ltc.ok("import-workbook all.ltc a.xlsx --scenario Fitted").err
    ltc.ok("new q.ltc --states well,ill --care ill")
    ltc.ok("import-workbook q.ltc a.xlsx")
    sent = resolve(open_project(Path("all.ltc")), "Fitted")
    received = resolve(open_project(Path("q.ltc")), "Base")
    assert received.tables == sent.tables
    assert (received.settings, received.sources) == (sent.settings, sent.sources)


@pytest.mark.parametrize(("moves", "is_kept"), [(1, True), (3, False)])
def test_another_fit_pasted_in_leaves_the_covariance_behind(ltc, moves, is_kept):
    shutil.copy(FORMATS / "version_1.ltc", "all.ltc")
    ltc.ok("export-workbook all.ltc a.xlsx --scenario Fitted")
    book = openpyxl.load_workbook("a.xlsx")
    for row in range(5, 5 + moves):
        book["Intensities"].cell(row, 3).value -= 0.5
    book.save("a.xlsx")
    said = ltc.ok("import-workbook all.ltc a.xlsx --scenario Fitted").err
    assert resolve(open_project(Path("all.ltc")), "Fitted").has("intensity_covariance") == is_kept
    assert ("is emptied" in said) != is_kept
