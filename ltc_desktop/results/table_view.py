"""One result table with its filters."""

import numpy as np
from PySide6.QtCore import QEvent, QItemSelectionModel, Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QTableView, QVBoxLayout, QWidget

from ltc_desktop.charts.controls import AxisControls
from ltc_desktop.charts.copying import text_cell
from ltc_desktop.charts.figure import Scenarios, union
from ltc_desktop.charts.view import takes_copy
from ltc_desktop.results.table_model import ResultModel
from ltc_desktop.widgets import plain_label
from ltc_engine.analyses.chart_data import narrowed, table_against
from ltc_engine.analyses.results import Result, ResultTable
from ltc_engine.notes import in_words

_WIDEST_COLUMN = 220


class ResultGrid(QTableView):
    def __init__(self, model: ResultModel) -> None:
        super().__init__()
        self._model = model
        self.setModel(model)
        self.setAccessibleName("Result table")
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setStretchLastSection(True)
        # A header that knows of the selection visits every selected row each time it is painted.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(model, self))

    def fit_columns(self, only_widen: bool) -> None:
        measure = self.fontMetrics().horizontalAdvance
        for column, heading in enumerate(self._model.headings):
            cells = min(measure(self._model.longest(column)), _WIDEST_COLUMN)
            width = max(cells, measure(heading)) + 22
            if not only_widen or width > self.columnWidth(column):
                self.setColumnWidth(column, width)

    def copy_selection(self) -> None:
        """Whole columns bring their headings."""
        ranges = self.selectionModel().selection()
        if ranges.isEmpty():
            return
        parts = [ranges.at(at) for at in range(ranges.count())]
        rows = np.unique(np.concatenate([np.arange(p.top(), p.bottom() + 1) for p in parts]))
        columns = sorted({c for part in parts for c in range(part.left(), part.right() + 1)})
        lines = self._model.copied(rows.tolist(), columns)
        if len(rows) == self._model.rowCount() > 1:
            lines.insert(0, "\t".join(text_cell(self._model.headings[c]) for c in columns))
        QGuiApplication.clipboard().setText("\n".join(lines) + "\n")

    def event(self, event: QEvent) -> bool:
        if not takes_copy(event):
            return super().event(event)
        if event.type() == QEvent.Type.KeyPress:
            self.copy_selection()
        return True


class TableView(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._showing: tuple[str, Scenarios] | None = None
        self.model = ResultModel()
        self.controls, self.grid = AxisControls(), ResultGrid(self.model)
        self.caption = plain_label(muted=True, wrap=True)
        self.controls.changed.connect(self._fill)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.controls)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.caption)
        some, whole = QAction("Copy &selection", self), QAction("Copy &whole table", self)
        some.triggered.connect(self.grid.copy_selection)
        whole.triggered.connect(self.copy_all)
        self.copy_actions = [some, whole]
        self.grid.addActions(self.copy_actions)
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def show_table(self, name: str, scenarios: Scenarios) -> None:
        self._showing = (name, scenarios)
        self._fill()

    def copy_all(self) -> None:
        self.grid.selectAll()
        self.grid.copy_selection()

    def _fill(self) -> None:
        if self._showing is None:
            return
        name, scenarios = self._showing
        columns, comparison = scenarios.result.table(name), scenarios.comparison
        tables = {n: t for n, result in scenarios.results.items() if (t := _like(columns, result))}
        axes = [union(same) for same in zip(*(t.axes for t in tables.values()), strict=True)]
        filters = self.controls.offer(name, (), axes, {})
        self.controls.setVisible(bool(self.controls.shown))
        tables = {n: kept for n, table in tables.items() if (kept := narrowed(table, filters))}
        if comparison:
            base = _like(columns, scenarios.reference)
            tables = {n: table_against(t, base, comparison) for n, t in tables.items() if base}
            columns = table_against(columns, columns, comparison)
        headings = self.model.headings
        self.model.load(columns, tables)
        self.grid.fit_columns(only_widen=headings == self.model.headings)
        count = self.model.rowCount()
        absent = [f"“{n}”" for n in scenarios.results if n not in tables]
        illustrative = [f"“{n}”" for n in tables if scenarios.results[n].illustrative]
        remarks = (
            f"{count:,} row{'s' * (count != 1)}",
            comparison and comparison.words,
            absent and f"No figures for {in_words(absent)}",
            illustrative and f"Illustrative: {in_words(illustrative)}",
        )
        self.caption.setText(" · ".join(str(remark) for remark in remarks if remark))


def _like(table: ResultTable, result: Result | None) -> ResultTable | None:
    """The result's table of the same name and axes."""
    names = [axis.name for axis in table.axes]
    same = (t for t in result.tables if t.name == table.name) if result else ()
    return next((t for t in same if [axis.name for axis in t.axes] == names), None)
