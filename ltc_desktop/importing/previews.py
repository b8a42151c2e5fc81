"""The two read-only grids of the import dialog: the file as it is, and the table as understood."""

import datetime
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from ltc_desktop.grids.cell_looks import CellLooks
from ltc_desktop.grids.numbers import exact
from ltc_desktop.grids.pivot import Pivot
from ltc_desktop.grids.sheet_model import Index, Role
from ltc_desktop.theme import colours
from ltc_desktop.widgets.text import tooltip
from ltc_engine.importing.reading import Reading
from ltc_engine.importing.workbook import RawCell, Sheet

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WIDEST_COLUMN = 170


def column_letters(column: int) -> str:
    """0 is A, and 26 is AA."""
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def _text(cell: RawCell) -> str:
    if isinstance(cell, float):
        return exact(float(f"{cell:.12g}"))
    return cell.isoformat() if isinstance(cell, datetime.date) else cell or ""


class _ReadOnly(QAbstractTableModel):
    size = (0, 0)

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else self.size[0]

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else self.size[1]


class RawSheetModel(_ReadOnly):
    """The detected header is bold, the cells that were used are tinted, and the rest is muted."""

    def __init__(self) -> None:
        super().__init__()
        self._sheet: Sheet | None = None
        self._reading: Reading | None = None

    def show(self, sheet: Sheet | None, reading: Reading | None = None) -> None:
        self.beginResetModel()
        if sheet is not self._sheet:
            rows = sheet.rows if sheet else []
            self.size = (len(rows), max(map(len, rows), default=0))
        self._sheet, self._reading = sheet, reading
        self.endResetModel()

    def part_of(self, row: int, column: int) -> str:
        """`header`, `used`, `block` or `outside`."""
        reading = self._reading
        if reading is None or reading.block is None or column not in reading.block.columns:
            return "outside"
        if row in reading.block.header_rows:
            return "header"
        if row in reading.used_rows and column in reading.used_columns:
            return "used"
        return "block" if row in reading.block.data_rows else "outside"

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if self._sheet is None or not index.isValid():
            return None
        if role in (Role.DisplayRole, Role.ToolTipRole):
            row = self._sheet.rows[index.row()]
            text = _text(row[index.column()]) if index.column() < len(row) else ""
            return (
                text[:200] if role == Role.DisplayRole else tooltip(text[:2000]) if text else None
            )
        part, theme = self.part_of(index.row(), index.column()), colours()
        if role == Role.BackgroundRole:
            fill = {"header": theme.override, "used": theme.selection, "block": theme.window}
            return QColor(fill[part]) if part in fill else None
        if role == Role.ForegroundRole and part == "outside":
            return QColor(theme.muted)
        if role == Role.FontRole and part == "header":
            font = QFont()
            font.setBold(True)
            return font
        return None

    def headerData(self, section: int, side: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        return column_letters(section) if side == Qt.Orientation.Horizontal else str(section + 1)


class UnderstoodModel(_ReadOnly):
    """A table laid out as its grid will show it."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Pivot, CellLooks] | None = None

    def show(self, pivot: Pivot | None) -> None:
        self.beginResetModel()
        self._shown = (pivot, CellLooks(pivot, None)) if pivot else None
        self.size = (len(pivot.rows), pivot.width) if pivot else (0, 0)
        self.endResetModel()

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if self._shown is None or not index.isValid():
            return None
        pivot, looks = self._shown
        if role == Role.DisplayRole:
            return looks.look(pivot.rows[index.row()], index.column()).text
        return (
            _RIGHT if role == Role.TextAlignmentRole and index.column() >= pivot.leading else None
        )

    def headerData(self, section: int, side: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_title = side == Qt.Orientation.Horizontal and role == Role.DisplayRole
        return "\n".join(self._shown[0].heading(section)) if self._shown and is_title else None


class Preview(QTableView):
    def __init__(self, model: QAbstractTableModel, name: str) -> None:
        super().__init__()
        self.setModel(model)
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.horizontalHeader().setMaximumSectionSize(_WIDEST_COLUMN)
        self.horizontalHeader().setMinimumSectionSize(56)

    def fit_columns(self, most: int = 40) -> None:
        for column in range(min(self.model().columnCount(), most)):
            self.resizeColumnToContents(column)
