"""Using the window as a person does, with real key and mouse events."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit, QMessageBox

from ltc_engine.notes import Place

Key = Qt.Key
CTRL = Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
NONE = Qt.KeyboardModifier.NoModifier
Button = QMessageBox.StandardButton


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.document, self.editor = window.document, window.bench.editor
        self.said = []
        self._answers = []
        self._watcher = QTimer(window)
        self._watcher.timeout.connect(self._answer_dialog)
        self._watcher.start(5)
        self._busy_with = []

    # Keys and mouse

    def press(self, key, modifiers=NONE):
        QTest.keyClick(self._focused(), key, modifiers)
        QApplication.processEvents()

    def type(self, text):
        """Tabs and new lines are the Tab and Enter keys."""
        for character in text:
            if character in "\t\n":
                self.press(Key.Key_Tab if character == "\t" else Key.Key_Return)
            else:
                QTest.keyClicks(self._focused(), character)

    def click(self, view, index, modifiers=NONE, offset=None):
        view.scrollTo(index)
        box = view.visualRect(index)
        point = box.center() if offset is None else QPoint(box.left() + offset, box.center().y())
        view.setFocus()
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, modifiers, point)
        QApplication.processEvents()

    def click_button(self, action):
        button = self.window.commands.toolbar.widgetForAction(self.window.commands.named[action])
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
        QApplication.processEvents()

    def open_table(self, name):
        listed = self.window.bench.assumptions
        self.click(listed, listed.indexFromItem(listed.item_of(name)))

    def click_cell(self, row, column, modifiers=NONE):
        view = self.editor.view
        self.click(view, view.sheet.index(row, column), modifiers)

    def go_to_cell(self, table, key, column=None):
        self.open_table(table)
        self.click_cell(*self.editor.tables.model.position_of(Place(table, key, column)))

    def go_to_setting(self, name):
        self.open_table("settings")
        self.click_cell(*self.editor.settings_model.position_of(name))

    def select_scenario(self, name, offset=None):
        tree = self.window.bench.scenarios
        self.click(tree, tree.indexFromItem(tree.item_of(name)), offset=offset)

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press(Key.Key_V, CTRL)

    # What is on screen

    def settle(self):
        self.qtbot.waitUntil(lambda: self.window.calculator.is_settled, timeout=30_000)

    def headline(self, analysis, name, scenario=None):
        self.settle()
        outcome = self.window.calculator.outcome(scenario or self.document.current, analysis)
        assert outcome.result, outcome.error
        return outcome.result.headline(name).value

    def value(self, table, key, column):
        return self.document.assumptions().table(table).get(key, column)

    def grid(self):
        sheet = self.editor.view.sheet
        columns = range(sheet.columnCount())
        return [[sheet.index(r, c).data() for c in columns] for r in range(sheet.rowCount())]

    @property
    def cursor(self):
        index = self.editor.view.currentIndex()
        return index.row(), index.column()

    @property
    def message(self):
        return self.editor.message.text()

    # Dialogs

    def expect(self, *answers):
        """Say how to answer the next dialogs: a button, a path, or a function of the dialog."""
        self._answers += answers

    def finish(self):
        self._watcher.stop()
        assert not self._answers, "a dialog that was expected never came"

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog not in self.window.findChildren(QDialog):
            return
        if dialog in self._busy_with or hasattr(dialog, "report"):
            return
        if isinstance(dialog, QMessageBox):
            self.said.append(dialog.text())
        answer = self._answers.pop(0) if self._answers else None
        self._busy_with.append(dialog)
        QTimer.singleShot(0, lambda: self._give(dialog, answer))

    def _give(self, dialog, answer):
        try:
            assert answer is not None, f"an unexpected dialog came: {self.said[-1:]}"
            if isinstance(dialog, QMessageBox):
                QTest.mouseClick(dialog.button(answer), Qt.MouseButton.LeftButton)
            elif isinstance(dialog, QFileDialog):
                field = dialog.findChild(QLineEdit, "fileNameEdit")
                field.setText(str(answer))
                QTest.keyClick(field, Key.Key_Return)
            else:
                answer(dialog)
        except BaseException:
            dialog.done(0)
            raise
        finally:
            self._busy_with.remove(dialog)

    def _focused(self):
        if QApplication.focusWidget() is None:
            (QApplication.activeModalWidget() or self.window).activateWindow()
            self.qtbot.waitUntil(lambda: QApplication.focusWidget() is not None)
        # Kept, or PySide would let go of its children.
        popup = self._popup = QApplication.activePopupWidget()
        return (popup.focusWidget() or popup) if popup else QApplication.focusWidget()
