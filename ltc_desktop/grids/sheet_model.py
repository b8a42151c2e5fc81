"""What every editable grid's model offers to the view."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from ltc_desktop.document.document import Document
from ltc_desktop.grids.cell_looks import Look
from ltc_engine.notes import InputError

Index = QModelIndex | QPersistentModelIndex
Position = tuple[int, int]
Block = Sequence[Sequence[str]]
Role = Qt.ItemDataRole
CHOICES_ROLE = Role.UserRole + 1
"""The words that a cell may hold, where they are a fixed list."""
NOT_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = NOT_EDITABLE | Qt.ItemFlag.ItemIsEditable


class SheetModel(QAbstractTableModel):
    """A cell's EditRole is its exact text. All writing is by text, as one undo step.

    refused: an edit was turned down, with this InputError, and nothing changed.
    told:    an edit was taken, with this remark (often empty).
    moved:   the row being edited is now at this row, and the cursor should follow.
    """

    refused = Signal(object)
    told = Signal(str)
    moved = Signal(int)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self._size = (0, 0)

    def look(self, row: int, column: int) -> Look:
        raise NotImplementedError

    def write(self, texts: Mapping[Position, str], verb: str) -> None:
        """Raises InputError."""
        raise NotImplementedError

    def revert_cells(self, positions: Sequence[Position]) -> None:
        raise NotImplementedError

    def paste(self, block: Block, corner: Position) -> None:
        top, left = corner
        if left + max(map(len, block)) > self.columnCount():
            raise InputError(
                f"The copied block is {max(map(len, block))} columns wide, but there is room for "
                f"{self.columnCount() - left} from this cell."
            )
        self.write(
            {
                (top + r, left + c): text
                for r, line in enumerate(block)
                for c, text in enumerate(line)
            },
            "Paste",
        )

    def is_clearable(self, position: Position) -> bool:
        return bool(self.flags(self.index(*position)) & Qt.ItemFlag.ItemIsEditable)

    def attempt(self, edit: Callable[[], object]) -> bool:
        self.told.emit("")
        try:
            edit()
        except InputError as error:
            self.refused.emit(error)
            return False
        return True

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role != Role.EditRole or not self.flags(index) & Qt.ItemFlag.ItemIsEditable:
            return False
        if str(value) == self.data(index, Role.EditRole):
            return True
        return self.attempt(lambda: self.write({(index.row(), index.column()): str(value)}, "Edit"))

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else self._size[0]

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else self._size[1]

    def announce(self, rows: int, columns: int) -> None:
        """Tell views of new contents. Unlike a reset, this keeps their cursor and scrolling."""
        old_rows, old_columns = self._size
        top = QModelIndex()
        if columns != old_columns:
            grows = columns > old_columns
            begin = self.beginInsertColumns if grows else self.beginRemoveColumns
            begin(top, min(columns, old_columns), max(columns, old_columns) - 1)
            self._size = (old_rows, columns)
            self.endInsertColumns() if grows else self.endRemoveColumns()
        if rows != old_rows:
            grows = rows > old_rows
            begin = self.beginInsertRows if grows else self.beginRemoveRows
            begin(top, min(rows, old_rows), max(rows, old_rows) - 1)
            self._size = (rows, columns)
            self.endInsertRows() if grows else self.endRemoveRows()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)
        self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))
