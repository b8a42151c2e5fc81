import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.desktop.driver import CTRL, NONE, SHIFT, Button, Key

LOW = "A Low improvement"
DOWNLOAD = """Resident population, by age

Year,Age,Males,Females,Persons
2020,0 to 64 years,900,880,1780
2020,65 and over,100,120,220
2020,Total,1000,1000,2000
2021,0 to 64 years,910,890,1800
2021,65 and over,110,130,240
2021,Total,1020,1020,2040

Source: a statistical office
"""


@pytest.fixture
def download(tmp_path):
    path = tmp_path / "people.csv"
    path.write_text(DOWNLOAD, encoding="utf-8")
    return path


def read(user, dialog):
    user.qtbot.waitUntil(lambda: dialog.outcome is not None)


def answer(user, dialog, label):
    """Choose this label in whichever box offers it."""
    box = next(box for box in dialog.decisions.boxes.values() if box.findText(label) >= 0)
    box.setCurrentText(label)
    read(user, dialog)


def test_a_download_is_asked_about_shown_and_imported_in_one_step(
    user, australia, download, qtmodeltester
):
    def go_through(dialog):
        read(user, dialog)
        assert not dialog.import_button.isEnabled()
        assert "year" in dialog.message.text().lower()
        answer(user, dialog, "2021")
        parts = [dialog.raw.part_of(row, 2) for row in (0, 2, 3, 6, 8, 10)]
        assert parts == ["outside", "header", "block", "used", "block", "outside"]
        assert [dialog.understood.index(1, c).data() for c in range(3)] == ["65+", "110", "130"]
        assert "2,040" in dialog.message.text()
        assert "Total" in dialog.remarks.toPlainText()
        qtmodeltester.check(dialog.raw)
        qtmodeltester.check(dialog.understood)
        qtmodeltester._cleanup()
        QTest.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)

    user.select_scenario(LOW)
    user.open_table("population")
    user.expect(download, go_through)
    user.click_button("import")
    assert user.value("population", ("female", "65+"), "persons") == 130
    assert "people.csv" in user.editor.tables.source.whole
    assert user.document.project.root == australia.root
    user.press(Key.Key_Z, CTRL)
    assert user.document.project == australia


def test_a_fault_is_named_and_nothing_can_be_imported(user, australia):
    def look(dialog):
        read(user, dialog)
        assert "1.2" in dialog.message.text()
        assert not dialog.import_button.isEnabled()
        dialog.reject()

    QApplication.clipboard().setText("sex\tage\tqx\nmale\t70\t0.1\nmale\t71\t1.2\nmale\t72\t0.2\n")
    user.expect(look)
    user.press(Key.Key_V, CTRL | SHIFT)
    assert user.document.project == australia


def test_a_dropped_file_is_imported_as_the_table_chosen(user, download, qtbot):
    def choose(dialog):
        dialog.table.setCurrentText("Population")
        read(user, dialog)
        answer(user, dialog, "2020")
        dialog.import_button.click()

    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(download)])
    user.expect(choose)
    user.window.dropEvent(
        QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, NONE)
    )
    qtbot.waitUntil(lambda: user.editor.page == "population")
    assert user.value("population", ("male", "65+"), "persons") == 100


def test_an_unreadable_file_gets_a_message(user, tmp_path):
    path = tmp_path / "report.csv"
    path.write_bytes(b"%PDF-1.7\n\x00\x01")
    user.expect(Button.Ok)
    user.window.importer.import_file(path)
    assert "Nothing was imported" in user.said[0]


def test_all_assumptions_go_to_excel_and_back(user, australia, tmp_path):
    path = tmp_path / "all.xlsx"
    user.expect(path)
    user.window.commands.named["export_assumptions"].trigger()
    user.expect(Button.Ok)
    user.window.importer.import_file(path)
    assert "already assumes" in user.said[-1]

    book = openpyxl.load_workbook(path)
    cell = next(c for row in book["Total fertility"].iter_rows() for c in row if c.value == 1.6)
    cell.value = 1.4
    book.save(path)
    user.expect(Button.Yes)
    user.window.importer.import_file(path)
    assert "the figure for 2008 is 1.4, not 1.6" in user.said[-1]
    assert user.value("total_fertility", ("2008",), "rate") == 1.4
    assert user.document.undo_stack.count() == 1
