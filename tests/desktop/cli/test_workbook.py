from pathlib import Path

import openpyxl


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
