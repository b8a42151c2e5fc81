"""The three grids in which rules are edited."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.dialogs.messages import Button, ask
from ltc_desktop.document.document import Document
from ltc_desktop.grids.cell_looks import Look
from ltc_desktop.grids.look_roles import role_of
from ltc_desktop.grids.sheet_model import EDITABLE, Index, Position, Role, SheetModel
from ltc_desktop.grids.sheet_view import SheetView
from ltc_desktop.widgets.message_bar import MessageBar
from ltc_desktop.widgets.text import plain_label
from ltc_desktop.widgets.windows import fit_to_screen
from ltc_engine.estimation.classification.rule_book import HEADINGS, Grid, RuleBook
from ltc_engine.estimation.classification.rules import RuleError, rules_of

_ADVICE = {
    "Items": "One row for each question. An answer is missing if it is empty, outside Lowest to "
    "Highest, or among the missing codes, such as 8; 9; refused.",
    "Scores": "A score adds up its rows: the weight times the answer’s points. Under “Answers that "
    "count”, 3-7 gives those answers 1 point; 1 = 0.9; 2 = 1 gives each its own; and an empty cell "
    "takes the answer itself.",
    "Outcomes": "The first row that holds gives the outcome. Compare items or scores using <, <=, "
    "=, >= or >, joined by “and”. For “or”, add a row. Leave “When” empty in the last row.",
}


class RuleSheet(SheetModel):
    """A grid of text, with an empty last row to type in."""

    def __init__(self, document: Document, headings: Sequence[str], rows: Grid) -> None:
        super().__init__(document)
        self._headings, self._blank = headings, ("",) * len(headings)
        self._earlier: list[Grid] = []
        self._show(rows)

    def look(self, row: int, column: int) -> Look:
        text = self.rows[row][column] if row < len(self.rows) else ""
        return Look(text, text, (text,) * (len(text) > 30))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        return role_of(self.look(index.row(), index.column()), role) if index.isValid() else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if index.isValid() else Qt.ItemFlag.NoItemFlags

    def headerData(self, at: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        return self._headings[at] if orientation == Qt.Orientation.Horizontal else str(at + 1)

    def write(self, texts: Mapping[Position, str], verb: str) -> None:
        count = max([len(self.rows), *(row + 1 for row, _ in texts)])
        rows = [*self.rows, *[self._blank] * (count - len(self.rows))]
        self._change(
            [tuple(texts.get((r, c), t) for c, t in enumerate(row)) for r, row in enumerate(rows)]
        )

    def revert_cells(self, positions: Sequence[Position]) -> None:
        """Rules inherit nothing."""

    def insert_above(self, row: int) -> None:
        self._change([*self.rows[:row], self._blank, *self.rows[row:]])

    def delete(self, rows: set[int]) -> None:
        self._change([row for at, row in enumerate(self.rows) if at not in rows])

    def undo(self) -> None:
        if self._earlier:
            self._show(self._earlier.pop())

    def _change(self, rows: Sequence[tuple[str, ...]]) -> None:
        self._earlier.append(self.rows)
        self._show(tuple(rows))

    def _show(self, rows: Grid) -> None:
        self.rows: Grid = rows
        self.announce(len(rows) + 1, len(self._headings))


class RuleEditor(QDialog):
    """Once accepted, `book` holds the edited rules, and they are sound."""

    def __init__(self, parent: QWidget, document: Document, book: RuleBook) -> None:
        super().__init__(parent)
        self.setWindowTitle("Edit rules")
        self.book, self.message, self.tabs = book, MessageBar(), QTabWidget()
        self.title, self.credit = QLineEdit(book.title), QLineEdit(book.credit)
        self.credit.setCursorPosition(0)
        self.sheets: dict[str, RuleSheet] = {}
        self.views: dict[str, SheetView] = {}
        for name in HEADINGS:
            self._add_grid(name, document)
        self.insert_button = QPushButton("&Insert row", autoDefault=False)
        self.delete_button = QPushButton("&Delete rows", autoDefault=False)
        self.insert_button.clicked.connect(self._insert)
        self.delete_button.clicked.connect(self._delete)
        QShortcut(QKeySequence.StandardKey.Undo, self, self._undo)
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        about, foot, layout = QFormLayout(), QHBoxLayout(), QVBoxLayout(self)
        about.addRow("&Name", self.title)
        about.addRow("&Source", self.credit)
        for widget in (self.insert_button, self.delete_button, self.buttons):
            foot.addWidget(widget)
        layout.addLayout(about)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.message)
        layout.addLayout(foot)
        fit_to_screen(self, 940, 620)

    def accept(self) -> None:
        book = self._edited()
        try:
            rules_of(book)
        except RuleError as error:
            self.tabs.setCurrentIndex([*HEADINGS].index(error.grid))
            self.views[error.grid].go_to((error.row, 0))
            self.message.show_fault(str(error))
            return
        if book.title == self.book.title and book.grids != self.book.grids:
            book = replace(book, title=f"{book.title.removesuffix(', edited')}, edited")
        self.book = book
        super().accept()

    def reject(self) -> None:
        buttons = [(Button.Cancel, "Keep editing"), (Button.Discard, "Discard")]
        is_same = self._edited() == self.book
        if is_same or ask(self, "Discard your changes to the rules?", buttons) == Button.Discard:
            super().reject()

    def _edited(self) -> RuleBook:
        self.views[self._current].commit_pending()
        grids = {name: sheet.rows for name, sheet in self.sheets.items()}
        return RuleBook(self.title.text().strip() or self.book.title, self.credit.text(), grids)

    @property
    def _current(self) -> str:
        return [*HEADINGS][self.tabs.currentIndex()]

    def _insert(self) -> None:
        row = self.views[self._current].currentIndex().row()
        self.sheets[self._current].insert_above(max(row, 0))

    def _delete(self) -> None:
        self.sheets[self._current].delete({row for row, _ in self.views[self._current].selected})

    def _undo(self) -> None:
        self.sheets[self._current].undo()

    def _add_grid(self, name: str, document: Document) -> None:
        sheet = self.sheets[name] = RuleSheet(document, HEADINGS[name], self.book.grids[name])
        sheet.setParent(self)
        sheet.refused.connect(self.message.show_refusal)
        sheet.told.connect(self.message.show_remark)
        view = self.views[name] = SheetView(sheet)
        view.setAccessibleName(name)
        view.verticalHeader().show()
        view.fit_columns()
        view.horizontalHeader().setStretchLastSection(True)
        keys = QKeySequence.StandardKey
        for key, act in ((keys.Copy, view.copy), (keys.Cut, view.cut), (keys.Paste, view.paste)):
            QShortcut(key, view, act).setContext(Qt.ShortcutContext.WidgetShortcut)
        page = QWidget()
        column = QVBoxLayout(page)
        column.addWidget(plain_label(_ADVICE[name], muted=True, wrap=True))
        column.addWidget(view, 1)
        self.tabs.addTab(page, name)
