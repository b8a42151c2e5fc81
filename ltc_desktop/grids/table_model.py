"""One assumption table of the scenario being edited, as a sheet."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt

from ltc_desktop.document.document import Document
from ltc_desktop.grids.cell_looks import CellLooks, Look
from ltc_desktop.grids.look_roles import role_of
from ltc_desktop.grids.pasting import fitted
from ltc_desktop.grids.pivot import Pivot, Shape
from ltc_desktop.grids.sheet_model import (
    EDITABLE,
    NOT_EDITABLE,
    Block,
    Index,
    Position,
    Role,
    SheetModel,
)
from ltc_desktop.grids.writing import RowTexts, without_rows, written
from ltc_desktop.theme import colours
from ltc_desktop.widgets.text import tooltip
from ltc_engine.assumptions.declarations import ValueColumn
from ltc_engine.assumptions.table import Cell, Table
from ltc_engine.notes import InputError, Key, Place
from ltc_engine.project.edits import edit_table, revert_cells


class TableModel(SheetModel):
    """Unless the rows are fixed there is one more, the draft, in which a new row is begun.

    It joins the table once all its keys are typed.
    """

    def __init__(self, document: Document, name: str) -> None:
        super().__init__(document)
        self.name = name
        self._shapes: dict[str, Shape] = {}
        self._draft: dict[int, str] = {}
        self._draft_before: Key | None = None
        self._rows: list[Key | None] = []
        self.refresh()
        document.replaced.connect(self._start_afresh)
        document.changed.connect(self.refresh)

    @property
    def shape(self) -> Shape:
        return self._shapes.get(self.name, Shape())

    def show_table(self, name: str, shape: Shape | None = None) -> None:
        self.name, self._draft, self._draft_before = name, {}, None
        if shape is not None:
            self._shapes[name] = shape
        self.refresh()

    def refresh(self) -> None:
        document = self.document
        self.pivot = Pivot(document.assumptions(), self.name, self.shape)
        is_root = document.current == document.project.root.name
        self._looks = CellLooks(self.pivot, None if is_root else document.inherited())
        self._known: dict[Position, Look] = {}
        self._rows = list(self.pivot.rows)
        if not self.pivot.has_fixed_rows:
            at = self._rows.index(self._draft_before) if self._draft_before in self._rows else None
            self._rows.insert(len(self._rows) if at is None else at, None)
        self.announce(len(self._rows), self.pivot.width)

    def look(self, row: int, column: int) -> Look:
        if (row, column) not in self._known:
            if not (0 <= row < len(self._rows) and 0 <= column < self.pivot.width):
                return Look(editable=False)
            labels = self._rows[row]
            look = self._looks.look(labels, column) if labels else self._draft_look(column)
            self._known[row, column] = look
        return self._known[row, column]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        return role_of(self.look(index.row(), index.column()), role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return EDITABLE if self.look(index.row(), index.column()).editable else NOT_EDITABLE

    def headerData(self, section: int, side: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        pivot = self.pivot
        if side == Qt.Orientation.Vertical:
            keys = (self.look(section, column).exact for column in range(pivot.leading))
            return ", ".join(filter(None, keys)) if role == Role.DisplayRole else None
        if not 0 <= section < pivot.width:
            return None
        value = pivot.columns[section - pivot.leading].value if section >= pivot.leading else None
        if role == Role.DisplayRole:
            is_named = value and pivot.heading(section)[-1] == value.title
            return "\n".join(
                pivot.heading(section) + ([f"({pivot.unit(value)})"] if value and is_named else [])
            )
        if role == Role.ToolTipRole and value:
            return tooltip(f"{value.title} ({pivot.unit(value)})", value.help)
        if role == Role.ToolTipRole and section < len(pivot.down):
            return tooltip(pivot.down[section].help)
        return None

    def position_of(self, place: Place) -> Position | None:
        found = self.pivot.locate(place.key, place.column) if place.key else None
        return found and (self._rows.index(self.pivot.rows[found[0]]), found[1])

    def under(self, index: Index) -> tuple[Key | None, ValueColumn]:
        """The sheet row and the value column of a cell, or of the nearest one with a number."""
        column = self.pivot.columns[max(index.column() - self.pivot.leading, 0)]
        return self._rows[max(index.row(), 0)], column.value or self.pivot.values[0]

    def cells_at(self, positions: Sequence[Position]) -> list[Cell]:
        """The typed cells among these positions."""
        rows = ((self._rows[row], column) for row, column in positions)
        cells = (self.pivot.cell(row, c) for row, c in rows if row and c >= self.pivot.leading)
        return [cell for cell in cells if not self.pivot.is_remainder(cell[0])]

    def is_clearable(self, position: Position) -> bool:
        return bool(self.cells_at([position]))

    def write(self, texts: Mapping[Position, str], verb: str) -> None:
        by_row: dict[int, dict[int, str]] = {}
        for (row, column), text in sorted(texts.items()):
            by_row.setdefault(row, {})[column] = text
        lines: list[RowTexts] = []
        for row, line in by_row.items():
            labels = self._rows[row] if row < len(self._rows) else None
            if labels is None and len(by_row) == 1 and not self.pivot.has_fixed_rows:
                line = self._draft | line
                if not all(line.get(at, "").strip() for at in range(self.pivot.leading)):
                    self._keep_draft(line)
                    return
            if labels or any(text.strip() for text in line.values()):
                lines.append((labels, line))
        table, rows = written(self.pivot, lines)
        first = max(self.pivot.leading, min(column for _, column in texts))
        place = Place(self.name, *self.pivot.cell(rows[0], first)) if rows else None
        self.commit(table, verb, place, ends_draft=any(row is None for row, _ in lines))
        if len(rows) == 1 and rows[0] != lines[0][0]:
            self.moved.emit(self._rows.index(rows[0]))

    def paste(self, block: Block, corner: Position) -> None:
        top, left = corner
        lines, columns, remark = fitted(self.pivot, block, left)
        # Pasted into an inserted row, a block adds rows; it does not overwrite those below.
        start = len(self._rows) if self._rows[top] is None else top
        rows = [r for r in range(start, start + len(lines) + 1) if r != self._draft_row()]
        cells = zip(rows, lines, strict=False)
        self.write(
            {(r, c): t for r, line in cells for c, t in zip(columns, line, strict=False)}, "Paste"
        )
        self.told.emit(remark)

    def revert_cells(self, positions: Sequence[Position]) -> None:
        document = self.document
        project = revert_cells(
            document.project, document.current, self.name, self.cells_at(positions)
        )
        document.apply(f"Revert {self.pivot.spec.title}", project, Place(self.name))

    def insert_row(self, row: int) -> int:
        """Move the draft above `row`, and return where it now is."""
        self._draft_before = self._rows[row] or self._draft_before
        self.refresh()
        return self._rows.index(None)

    def remove_rows(self, rows: Sequence[int]) -> None:
        labels = [labels for row in rows if (labels := self._rows[row])]
        self.commit(without_rows(self.pivot, labels), "Remove rows from", ends_draft=True)

    def commit(
        self, table: Table, verb: str, place: Place | None = None, ends_draft: bool = False
    ) -> None:
        project = edit_table(self.document.project, self.document.current, table)
        if ends_draft:
            self.show_table(self.name)
        self.document.apply(f"{verb} {table.spec.title}", project, place or Place(self.name))

    def _start_afresh(self) -> None:
        self._shapes.clear()
        self.show_table(self.name)

    def _draft_row(self) -> int | None:
        return self._rows.index(None) if None in self._rows else None

    def _keep_draft(self, line: dict[int, str]) -> None:
        if any(column >= self.pivot.leading and text.strip() for column, text in line.items()):
            wanted = " and ".join(key.title.lower() for key in self.pivot.down)
            raise InputError(f"{self.pivot.spec.title}: type the new row's {wanted} first.")
        self._draft = {column: text for column, text in line.items() if text.strip()}
        self.refresh()

    def _draft_look(self, column: int) -> Look:
        if column in self._draft:
            return Look(self._draft[column], self._draft[column])
        if column >= self.pivot.leading:
            return Look(is_number=True)
        key = self.pivot.down[column]
        hint = f"{'Add ' * (column == 0)}{key.title.lower()}…"
        return Look(hint, remarks=(key.help,), ink=colours().muted, italic=True)
