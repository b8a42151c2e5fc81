import docx
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ltc_engine.project.reading import open_example
from tests.desktop.driver import Key


def test_choose_preview_and_save(start, qtbot, tmp_path):
    user, target = start(open_example("spain")), tmp_path / "report.docx"

    def choose(dialog):
        qtbot.waitUntil(lambda: dialog.preview.sheets.pages is not None, timeout=30_000)
        whole = dialog.preview.sheets.pages.count
        with qtbot.waitSignal(dialog.preview.shown, timeout=30_000):
            dialog.author.setFocus()
            user.type("<i>Office</i>")
            for name in ("life_table", "sullivan", "cost_distribution"):
                dialog.sections.setCurrentItem(dialog.sections.entries[name])
                QTest.keyClick(dialog.sections, Key.Key_Space)
        assert dialog.preview.sheets.pages.count < whole
        QTest.mouseClick(dialog.exports[".docx"], Qt.MouseButton.LeftButton)
        assert "Saved" in dialog.message.text()
        dialog.reject()

    user.expect(choose, target)
    user.click_button("report")
    text = [paragraph.text for paragraph in docx.Document(target).paragraphs]
    assert any(line.startswith("<i>Office</i>") for line in text)
    assert any("Expected lifetime cost" in line for line in text)
    assert not any("Range of lifetime cost" in line for line in text)
    assert user.window.preferences.text("report/author") == "<i>Office</i>"


def test_cancelling_an_export_leaves_no_file(user, tmp_path):
    target = tmp_path / "out" / "report.pdf"
    target.parent.mkdir()

    def cancel_progress():
        if hasattr(dialog := QApplication.activeModalWidget(), "report"):
            QTest.keyClick(dialog, Key.Key_Escape)

    def export(dialog):
        timer = QTimer(dialog, interval=1)
        timer.timeout.connect(cancel_progress)
        timer.start()
        QTest.mouseClick(dialog.exports[".pdf"], Qt.MouseButton.LeftButton)
        dialog.reject()

    user.expect(export, target)
    user.click_button("report")
    assert user.window.statusBar().currentMessage() == "Export cancelled"
    assert not list(target.parent.iterdir())
