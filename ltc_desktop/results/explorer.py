"""A result's charts and tables, one at a time, with the means to copy and save them."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ltc_desktop.charts.figure import Scenarios
from ltc_desktop.charts.view import ChartView
from ltc_desktop.document.document import Document
from ltc_desktop.results.saving import Saver
from ltc_desktop.results.table_view import TableView
from ltc_desktop.results.toolbar import Toolbar


class Explorer(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.toolbar, self.chart_view, self.table_view = Toolbar(), ChartView(), TableView()
        self.saver = Saver(self, document, self.chart_view, self.table_view)
        self.scenarios: Scenarios | None = None
        self._subject = ""
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.toolbar)
        layout.addWidget(self.chart_view, 1)
        layout.addWidget(self.table_view, 1)
        self.toolbar.changed.connect(self._show_view)

    def explore(self, subject: str, scenarios: Scenarios) -> None:
        """The reader's choice of chart and table is kept for each `subject`."""
        self._subject, self.scenarios = subject, scenarios
        self._show_view()

    def _show_view(self) -> None:
        scenarios, toolbar = self.scenarios, self.toolbar
        if scenarios is None:
            return
        toolbar.offer(self._subject, scenarios.result)
        views: list[ChartView | TableView] = [self.chart_view, self.table_view]
        view, other = views[::-1] if toolbar.is_table else views
        other.hide()
        view.show()
        if toolbar.copy_menu.actions() != view.copy_actions:
            toolbar.copy_menu.clear()
            toolbar.copy_menu.addActions(view.copy_actions)
            toolbar.save_menu.clear()
            toolbar.save_menu.addActions(
                self.saver.table_actions if toolbar.is_table else self.saver.chart_actions
            )
        if toolbar.is_table:
            self.table_view.show_table(toolbar.chooser.value, scenarios)
        else:
            chart = scenarios.result.charts[toolbar.chooser.currentIndex()]
            self.chart_view.show_chart(chart, scenarios)
