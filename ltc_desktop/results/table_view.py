"""One result table with its filters."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QItemSelectionModel, Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QTableView, QVBoxLayout, QWidget

from ltc_desktop.charts.controls import AxisControls
from ltc_desktop.charts.copier import Copier
from ltc_desktop.charts.copying import text_cell
from ltc_desktop.charts.figure import ILLUSTRATIVE, Scenarios, union
from ltc_desktop.charts.view import takes_copy
from ltc_desktop.results.table_model import ResultModel
from ltc_desktop.widgets.text import plain_label
from ltc_engine.analyses.chart_data import as_read, is_working, narrowed, table_against
from ltc_engine.analyses.results import Result, ResultTable
from ltc_engine.notes import in_words

_WIDEST_COLUMN = 220
_CELLS_AT_ONCE = 50_000
_ONE_AT_FIRST = ("sex", "start_state", "payer", "measure")
"""The axes of which a working table opens on the first value alone."""


class ResultGrid(QTableView):
    """`about` is what a reader of copied figures must be told, such as their basis."""

    def __init__(self, model: ResultModel) -> None:
        super().__init__()
        self._model = model
        self.copier, self.about, self.is_illustrative = Copier(self), "", False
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
        # A header that knows of the selection visits every selected row each time it is painted.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(model, self))

    def fit_columns(self, only_widen: bool) -> None:
        measure = self.fontMetrics().horizontalAdvance
        for column in range(self._model.columnCount()):
            heading = self._model.stacked_heading(column).splitlines()
            cells = min(measure(self._model.longest(column)), _WIDEST_COLUMN)
            width = max(cells, *map(measure, heading)) + 18
            if not only_widen or width > self.columnWidth(column):
                self.setColumnWidth(column, width)

    def copy_selection(self) -> None:
        self.copier.when_fresh(self._copy_selection)

    def _copy_selection(self) -> None:
        """Whole columns bring their headings. A lone cell brings nothing, as it fills only one."""
        ranges = self.selectionModel().selection()
        if ranges.isEmpty():
            return
        parts = [ranges.at(at) for at in range(ranges.count())]
        rows = np.zeros(self._model.rowCount(), dtype=bool)
        for part in parts:
            rows[part.top() : part.bottom() + 1] = True
        columns = sorted({c for part in parts for c in range(part.left(), part.right() + 1)})
        model, wanted, above, below = self._model.snapshot(), np.flatnonzero(rows), [], []
        if len(wanted) == model.rowCount() > 1:
            above = [text_cell(self.about)] if self.about else []
            above.append("\t".join(text_cell(model.headings[c]) for c in columns))
        elif self.is_illustrative and len(wanted) * len(columns) > 1:
            below = [ILLUSTRATIVE]
        runs = np.array_split(wanted, len(wanted) * len(columns) // _CELLS_AT_ONCE + 1)

        def texts() -> Iterator[str]:
            for at, run in enumerate(runs, start=1):
                lines = model.copied(run.tolist(), columns)
                yield "\n".join(above * (at == 1) + lines + below * (at == len(runs))) + "\n"

        self.copier.copy_parts(texts(), len(runs))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            self.copier.cancel()
        if not takes_copy(event):
            return super().event(event)
        if event.type() == QEvent.Type.KeyPress:
            self.copy_selection()
        return True


class TableView(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._showing: tuple[str, Scenarios] | None = None
        self.model, self.basis = ResultModel(), ""
        self.controls, self.grid = AxisControls(), ResultGrid(self.model)
        self.caption = plain_label(muted=True, wrap=True)
        self.copier, self._remarks = self.grid.copier, ""
        self.copier.progressed.connect(self._show_progress)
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
        self.copier.when_fresh(self._copy_all)

    def _copy_all(self) -> None:
        self.grid.selectAll()
        self.grid.copy_selection()

    def _show_progress(self, done: float) -> None:
        self.caption.setText(f"Copying… {done:.0%} (Esc cancels)" if done < 1 else self._remarks)

    def _fill(self) -> None:
        if self._showing is None:
            return
        name, scenarios = self._showing
        columns, comparison = as_read(scenarios.result.table(name)), scenarios.comparison
        # The working is that of the headlines, which are one scenario's.
        names = [scenarios.current] if is_working(columns) else list(scenarios.results)
        tables = {n: table for n in names if (table := _like(columns, scenarios.results[n]))}
        axes = [union(same) for same in zip(*(t.axes for t in tables.values()), strict=True)]
        first = {a.name: a.values[:1] for a in axes if a.name in _ONE_AT_FIRST}
        filters = self.controls.offer(name, (), axes, first if is_working(columns) else {})
        self.controls.setVisible(bool(self.controls.shown))
        tables = {n: kept for n, table in tables.items() if (kept := narrowed(table, filters))}
        if comparison:
            base = _like(columns, scenarios.reference)
            tables = {n: table_against(t, base, comparison) for n, t in tables.items() if base}
            columns = table_against(columns, columns, comparison)
        headings = self.model.headings
        self.model.load(columns, tables)
        # The leading columns of a working would only repeat what the controls say.
        lengths = [1, *(len(filters.get(axis.name, axis.values)) for axis in axes[:-1])]
        for column in range(self.model.columnCount()):
            is_same = column < len(lengths) and max(lengths[: column + 1]) == 1
            self.grid.setColumnHidden(column, is_same and is_working(columns))
        if not scenarios.current:
            self.grid.setColumnHidden(0, True)
        self.grid.fit_columns(only_widen=headings == self.model.headings)
        count = self.model.rowCount()
        absent = [f"“{n}”" for n in names if n not in tables]
        used = {n: scenarios.results[n] for n in tables}
        if comparison and scenarios.reference:
            used[comparison.reference] = scenarios.reference
        marked = [f"“{n}”" for n, result in used.items() if result.illustrative]
        mark = ILLUSTRATIVE if marked else ""
        if 0 < len(marked) < len(used):
            mark += f": {in_words(marked)}"
        basis = scenarios.basis(list(tables))
        about = [*filter(None, (comparison and comparison.words, basis, mark))]
        self.basis = " · ".join(map(str, about))
        self.grid.about = " · ".join(map(str, [columns.title, *about])) if about else ""
        self.grid.is_illustrative = bool(marked)
        remarks = (
            f"{count:,} row{'s' * (count != 1)}",
            comparison and comparison.words,
            absent and f"No figures for {in_words(absent)}",
            basis != scenarios.result.basis and basis,
            mark,
        )
        self._remarks = " · ".join(str(remark) for remark in remarks if remark)
        self.caption.setText(self._remarks)


def _like(table: ResultTable, result: Result | None) -> ResultTable | None:
    """The result's table of the same name and axes, less any measure that means something else.

    Titles name settings, such as a horizon, so figures are alike only if their titles are.
    """
    names = [axis.name for axis in table.axes]
    same = (
        (as_read(t) for t in result.tables if (t.name, t.title) == (table.name, table.title))
        if result
        else ()
    )
    found = next((t for t in same if [axis.name for axis in t.axes] == names), None)
    titles = {measure.title for measure in table.measures}
    return found and replace(found, measures=tuple(m for m in found.measures if m.title in titles))
