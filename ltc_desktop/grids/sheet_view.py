"""A grid with Excel's keys, and copy, paste, fill and clear."""

import re

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QHeaderView, QTableView, QWidget

from ltc_desktop.grids.clipboard import block_data, text_block
from ltc_desktop.grids.delegate import ARROW_WIDTH, CellDelegate
from ltc_desktop.grids.sheet_model import Index, Position, Role, SheetModel
from ltc_engine.notes import InputError

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
_ARROWS = {
    _Key.Key_Up: (-1, 0),
    _Key.Key_Down: (1, 0),
    _Key.Key_Left: (0, -1),
    _Key.Key_Right: (0, 1),
}
_ENTER = (_Key.Key_Return, _Key.Key_Enter)
_NUMBER = re.compile(r"-?\d+([.,]\d+)?(e[+-]?\d+)?%?")
_NARROWEST_COLUMN = 56
_MOST_PADDING = 120


class SheetView(QTableView):
    def __init__(self, sheet: SheetModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.sheet = sheet
        self._tabbed_from: int | None = None
        self._delegate = CellDelegate(sheet, self)
        self._delegate.finished_by.connect(self._after_edit)
        self.setItemDelegate(self._delegate)
        self.setModel(sheet)
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.AnyKeyPressed)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setMinimumSectionSize(_NARROWEST_COLUMN)
        self.horizontalHeader().setResizeContentsPrecision(40)
        self.horizontalHeader().setHighlightSections(False)
        sheet.moved.connect(lambda row: self.go_to((row, self.currentIndex().column())))

    @property
    def selected(self) -> list[Position]:
        indexes = self.selectedIndexes() or [self.currentIndex()]
        return sorted((index.row(), index.column()) for index in indexes if index.isValid())

    def go_to(self, position: Position) -> None:
        index = self._within(position)
        self.selectionModel().setCurrentIndex(
            index, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self.scrollTo(index)

    def fit_columns(self) -> None:
        """As wide as their contents, and wider if that fills the view."""
        count = self.sheet.columnCount()
        header = self.horizontalHeader()
        widths = [
            max(self.sizeHintForColumn(c) + 12, header.sectionSizeHint(c)) for c in range(count)
        ]
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 4 - sum(widths)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + min(max(room // count, 0), _MOST_PADDING))

    def commit_pending(self) -> bool:
        """Take what is being typed, as before a save. False if it was refused."""
        self._delegate.was_refused = False
        editor = self.indexWidget(self.currentIndex())
        if editor is not None:
            self.commitData(editor)
            self.closeEditor(editor, CellDelegate.EndEditHint.NoHint)
        return not self._delegate.was_refused

    def copy(self) -> None:
        rows = sorted({row for row, _ in self.selected})
        columns = sorted({column for _, column in self.selected})
        block = [[self._copied(self.sheet.index(row, c)) for c in columns] for row in rows]
        QApplication.clipboard().setMimeData(block_data(block))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        block, selected = text_block(QApplication.clipboard().text()), self.selected
        if not block or not selected:
            return
        if len(block) == len(block[0]) == 1 and len(selected) > 1:
            self._fill(block[0][0], "Paste")
        else:
            self.sheet.attempt(lambda: self.sheet.paste(block, selected[0]))

    def clear_cells(self) -> None:
        self._fill("", "Clear")

    def fill_down(self) -> None:
        """From the top of the selection or, if that is one row, from the row above."""
        selected = self.selected
        if not selected:
            return
        top = selected[0][0] - (selected[0][0] == selected[-1][0])
        texts = {
            (row, column): self.sheet.index(top, column).data(Role.EditRole)
            for row, column in selected
            if row > top >= 0 and self.sheet.is_clearable((row, column))
        }
        if texts:
            self.sheet.attempt(lambda: self.sheet.write(texts, "Fill down"))

    def revert(self) -> None:
        self.sheet.attempt(lambda: self.sheet.revert_cells(self.selected))

    def event(self, event: QEvent) -> bool:
        # Tab must reach keyPressEvent, which remembers the column for Enter to return to.
        is_press = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if isinstance(event, QKeyEvent) and is_press and event.key() == _Key.Key_Tab:
            if not event.modifiers() & _Modifier.ControlModifier:
                self._step(_Key.Key_Tab, event.modifiers())
                return True
        elif event.type() == QEvent.Type.MouseButtonPress:
            self._tabbed_from = None
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = _Key(event.key()), event.modifiers()
        current = self.currentIndex()
        if key in _ENTER:
            self._step(key, modifiers)
        elif _opens_editor(key, modifiers):
            self._delegate.is_replacing = False
            self.edit(current)
        elif key in (_Key.Key_Delete, _Key.Key_Backspace):
            self.clear_cells()
        elif key in _ARROWS and modifiers & _Modifier.ControlModifier:
            self._jump(_ARROWS[key], extend=bool(modifiers & _Modifier.ShiftModifier))
        elif _types_text(event) and not self.sheet.flags(current) & Qt.ItemFlag.ItemIsEditable:
            reason = current.data(Role.AccessibleDescriptionRole) or ""
            self.sheet.refused.emit(InputError(f"This cell cannot be typed in. {reason}".strip()))
        else:
            if key in _ARROWS:
                self._tabbed_from = None
            self._delegate.is_replacing = _types_text(event)
            super().keyPressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        point = event.position().toPoint()
        index = self.indexAt(point)
        is_on_arrow = point.x() > self.visualRect(index).right() - ARROW_WIDTH
        is_click = event.button() == Qt.MouseButton.LeftButton and self.selectedIndexes() == [index]
        if is_click and is_on_arrow and self.sheet.look(index.row(), index.column()).has_choices:
            self.edit(index)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._delegate.is_replacing = False
        super().mouseDoubleClickEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Typing edits; it never moves the cursor."""

    def _after_edit(self, key: Qt.Key, modifiers: Qt.KeyboardModifier, text: str) -> None:
        if key in _ENTER and modifiers & _Modifier.ControlModifier:
            self._fill(text, "Fill")
        else:
            self._step(key, modifiers)

    def _step(self, key: Qt.Key, modifiers: Qt.KeyboardModifier) -> None:
        """Enter after a run of Tabs returns to the column in which the run began."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        began, self._tabbed_from = self._tabbed_from, None
        if key == _Key.Key_Tab:
            self._tabbed_from = column if began is None else began
            self.go_to((row, column + 1))
        elif key in _ENTER:
            step = -1 if modifiers & _Modifier.ShiftModifier else 1
            self.go_to((row + step, column if began is None else began))
        else:
            down, across = _ARROWS.get(key, (0, -1))
            self.go_to((row + down, column + across))

    def _jump(self, direction: tuple[int, int], extend: bool) -> None:
        current = self.currentIndex()
        far = self.sheet.rowCount() + self.sheet.columnCount()
        edge = self._within(
            (current.row() + direction[0] * far, current.column() + direction[1] * far)
        )
        if direction[0] > 0 and edge.row() > current.row() + 1 and not edge.data(Role.EditRole):
            edge = edge.siblingAtRow(edge.row() - 1)
        if not extend:
            self.go_to((edge.row(), edge.column()))
            return
        corners = [*self.selected, (edge.row(), edge.column())]
        rows, columns = zip(*corners, strict=True)
        whole = QItemSelection(
            self.sheet.index(min(rows), min(columns)), self.sheet.index(max(rows), max(columns))
        )
        self.selectionModel().setCurrentIndex(edge, QItemSelectionModel.SelectionFlag.NoUpdate)
        self.selectionModel().select(whole, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _fill(self, text: str, verb: str) -> None:
        if texts := {at: text for at in self.selected if self.sheet.is_clearable(at)}:
            self.sheet.attempt(lambda: self.sheet.write(texts, verb))

    def _within(self, position: Position) -> QModelIndex:
        row = min(max(position[0], 0), self.sheet.rowCount() - 1)
        return self.sheet.index(row, min(max(position[1], 0), self.sheet.columnCount() - 1))

    def _copied(self, index: Index) -> tuple[str, bool]:
        text = index.data(Role.EditRole) or ""
        return text, _NUMBER.fullmatch(text) is not None


def _opens_editor(key: Qt.Key, modifiers: Qt.KeyboardModifier) -> bool:
    """F2, Alt+Down, or Control+U as in Excel for Mac, where Qt calls that key Meta."""
    needed = {_Key.Key_Down: _Modifier.AltModifier, _Key.Key_U: _Modifier.MetaModifier}
    return key == _Key.Key_F2 or (key in needed and bool(modifiers & needed[key]))


def _types_text(event: QKeyEvent) -> bool:
    return event.text().isprintable() and bool(event.text().strip())
