"""One assumption table: its grid, tools, rules, plot and source."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QToolButton, QVBoxLayout, QWidget

from ltc_desktop.charts.canvas import ChartCanvas
from ltc_desktop.charts.readout import Readout
from ltc_desktop.dialogs.adjust_dialog import AdjustDialog
from ltc_desktop.dialogs.source_dialog import SourceDialog
from ltc_desktop.document.document import Document
from ltc_desktop.grids.layout_menu import LayoutMenu
from ltc_desktop.grids.rule_list import RuleList
from ltc_desktop.grids.sheet_view import SheetView
from ltc_desktop.grids.table_figures import table_figure
from ltc_desktop.grids.table_model import TableModel
from ltc_desktop.theme import colours
from ltc_desktop.widgets.icons import icon
from ltc_desktop.widgets.message_bar import MessageBar
from ltc_desktop.widgets.text import ElidedLabel, plain_label
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.table import STANDINGS
from ltc_engine.notes import InputError, Place
from ltc_engine.project.edits import revert_table
from ltc_engine.project.model import Project

_PLOT_DELAY_MS = 150
"""The plot waits, so that it never holds up the results."""
_HOW_TO_FILL = "Type here, paste a block from Excel into the first cell, or import a file."


class TablePage(QWidget):
    def __init__(self, document: Document, message: MessageBar) -> None:
        super().__init__()
        self._document, self._wants_plot = document, True
        self.model = TableModel(document, next(iter(TABLES)))
        self.view = SheetView(self.model)
        self.view.setAccessibleName("Assumption table")
        self.columns = LayoutMenu(self.model, self.view, self)
        self.rules, self.plot = RuleList(document), ChartCanvas()
        self._readout = Readout(self.plot)
        self._hint, self.source = plain_label(_HOW_TO_FILL, muted=True, wrap=True), ElidedLabel()
        self.tools = QHBoxLayout()
        self._lay_out(message)
        self._plot_timer = QTimer(self, singleShot=True, interval=_PLOT_DELAY_MS)
        self._fit_soon = QTimer(self, singleShot=True, interval=_PLOT_DELAY_MS)
        self._fit_soon.timeout.connect(self._fit_new_columns)
        self._fitted_for: object = None
        self._plot_timer.timeout.connect(self.draw_plot)
        self.view.selectionModel().currentChanged.connect(lambda: self._plot_timer.start())
        self.view.horizontalScrollBar().valueChanged.connect(self._keep_keys_in_view)
        self.model.dataChanged.connect(self._describe)
        self.setFocusProxy(self.view)

    def show_table(self, name: str) -> None:
        if name != self.model.name or not self.view.currentIndex().isValid():
            self.model.show_table(name)
            self.view.fit_columns()
            self.view.go_to((0, self.model.pivot.leading if self.model.pivot.rows else 0))
            self.draw_plot()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_soon.start()
        super().resizeEvent(event)

    def show_plot(self, is_wanted: bool) -> None:
        self._wants_plot = is_wanted
        self.draw_plot()

    def draw_plot(self) -> None:
        row, value = self.model.under(self.view.currentIndex())
        figure = table_figure(self.model.pivot, row, value) if self._wants_plot else None
        self.plot.setVisible(bool(figure and figure.series))
        if figure and figure.series:
            self.plot.draw(figure, colours())
            self._readout.refresh()

    def insert_row(self) -> None:
        self.view.go_to((self.model.insert_row(max(self.view.currentIndex().row(), 0)), 0))

    def remove_rows(self) -> None:
        rows = sorted({row for row, _ in self.view.selected})
        self.model.attempt(lambda: self.model.remove_rows(rows))

    def adjust(self) -> None:
        if self.view.commit_pending():
            self.model.attempt(self._adjust)

    def edit_source(self) -> None:
        if not self.view.commit_pending():
            return
        if project := SourceDialog(self, self._document, self.model.name).run():
            self._apply("Edit the source of", project)

    def revert_table(self) -> None:
        document = self._document
        self._apply("Revert", revert_table(document.project, document.current, self.model.name))

    def _fit_new_columns(self) -> None:
        """Not after every edit, which would undo the widths that the user has dragged."""
        pivot = self.model.pivot
        largest = max((abs(v or 0) for row in pivot.table.rows.values() for v in row), default=0)
        digits = len(f"{largest:.0f}")
        shape = (pivot.down, pivot.columns, len(pivot.rows), self.view.width(), digits)
        if shape != self._fitted_for:
            self._fitted_for = shape
            self.view.fit_columns()

    def _keep_keys_in_view(self, scrolled: int) -> None:
        """Once the key columns scroll away, the row header repeats them."""
        self.view.verticalHeader().setVisible(scrolled > self.view.columnWidth(0) / 4)

    def _adjust(self) -> None:
        cells = self.model.cells_at(self.view.selected)
        if not cells:
            raise InputError("Select the numbers to change first.")
        if project := AdjustDialog(self, self._document, self.model.pivot, cells).run():
            self._apply("Change", project)

    def _apply(self, verb: str, project: Project) -> None:
        spec = self.model.pivot.spec
        self._document.apply(f"{verb} {spec.title}", project, Place(spec.name))

    def _describe(self) -> None:
        source = self._document.assumptions().sources.get(self.model.name)
        standing = (
            f" ({STANDINGS[source.standing].lower()})"
            if source and source.standing != "own"
            else ""
        )
        self.source.set_text(
            f"Source{standing}: {source.text}" if source else "No source is noted."
        )
        self.rules.show_rules(self.model.name)
        self._fit_soon.start()
        self._hint.setVisible(not self.model.pivot.table.rows)
        self._plot_timer.start()

    def _lay_out(self, message: MessageBar) -> None:
        self.tools.setSpacing(2)
        columns = tool_button("Columns", "view-column-outline", "By sex, year or state, and more")
        columns.setMenu(self.columns)
        columns.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        change = tool_button(
            "Change…", "percent-outline", "Scale, shift or interpolate the selection"
        )
        source = tool_button("Edit…", "", "Edit the source note")
        change.clicked.connect(self.adjust)
        source.clicked.connect(self.edit_source)
        for button in (change, columns):
            self.tools.addWidget(button)
        self.tools.addStretch()
        grid, footer = QWidget(), QHBoxLayout()
        footer.addWidget(self.source, stretch=1)
        footer.addWidget(source)
        above, whole = QVBoxLayout(grid), QVBoxLayout(self)
        above.addLayout(self.tools)
        above.addWidget(self.view, stretch=1)
        for widget in (self._hint, message, self.rules):
            above.addWidget(widget)
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.setObjectName("table")
        self.splitter.addWidget(grid)
        self.splitter.addWidget(self.plot)
        self.splitter.setSizes([700, 300])
        whole.addWidget(self.splitter, stretch=1)
        whole.addLayout(footer)
        for layout in (above, whole):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(4)


def tool_button(words: str, picture: str, about: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(words)
    button.setToolTip(about)
    if picture:
        button.setIcon(icon(picture))
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button
