"""A layout that wraps, so that a narrow pane hides nothing."""

import math

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtWidgets import QLayout, QLayoutItem, QWidget


class FlowLayout(QLayout):
    """Items that expand share what is left of their row.

    After `set_cell`, items are instead laid in even rows of equal cells at least that wide.
    """

    def __init__(self, parent: QWidget, gap: tuple[int, int]) -> None:
        super().__init__(parent)
        self._items: list[QLayoutItem] = []
        self._gap, self._cell = gap, 0
        self.setContentsMargins(0, 0, 0, 0)

    def set_cell(self, width: int) -> None:
        if width != self._cell:
            self._cell = width
            self.invalidate()

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation(0)

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return max((box.bottom() + 1 for _, box in self._places(width)), default=0)

    def sizeHint(self) -> QSize:
        return QSize(0, self.heightForWidth(self.geometry().width() or 500))

    def minimumSize(self) -> QSize:
        return QSize(0, 0)

    def setGeometry(self, rect: QRect) -> None:
        super().setGeometry(rect)
        for item, box in self._places(rect.width()):
            item.setGeometry(box.translated(rect.topLeft()))

    def _rows(self, width: int) -> list[list[tuple[QLayoutItem, int]]]:
        items, gap = [item for item in self._items if not item.isEmpty()], self._gap[0]
        cell = 0
        if self._cell and items:
            count = math.ceil(len(items) / max((width + gap) // (self._cell + gap), 1))
            cell = (width + gap) // math.ceil(len(items) / count) - gap
        rows: list[list[tuple[QLayoutItem, int]]] = []
        x = 0
        for item in items:
            needed = cell or min(item.sizeHint().width(), width)
            if not rows or x + needed > width:
                rows.append([])
                x = 0
            rows[-1].append((item, needed))
            x += needed + gap
        return rows

    def _places(self, width: int) -> list[tuple[QLayoutItem, QRect]]:
        places, y = [], 0
        for row in self._rows(width):
            height = max(max(i.heightForWidth(w), i.minimumSize().height()) for i, w in row)
            spare = width - sum(w for _, w in row) - self._gap[0] * (len(row) - 1)
            growing = [i for i, _ in row if i.expandingDirections() & Qt.Orientation.Horizontal]
            x = 0
            for item, needed in row:
                extra = spare // len(growing) if item in growing and not self._cell else 0
                places.append((item, QRect(x, y, needed + extra, height)))
                x += needed + extra + self._gap[0]
            y += height + self._gap[1]
        return places
