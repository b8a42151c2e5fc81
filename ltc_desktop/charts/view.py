"""One chart with its controls."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ltc_desktop.charts.canvas import ChartCanvas, render_image
from ltc_desktop.charts.controls import AxisControls
from ltc_desktop.charts.copier import Copier
from ltc_desktop.charts.copying import figure_text
from ltc_desktop.charts.figure import Figure, Scenarios, build_figure, union
from ltc_desktop.charts.readout import Readout
from ltc_desktop.theme import colours
from ltc_engine.analyses.chart_data import held_axes, selection
from ltc_engine.analyses.results import Chart

_UNFILTERED = ("diagram", "fan", "tornado", "heat_map")
"""Kinds that make sense only with all their series."""


class ChartView(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._showing: tuple[Chart, Scenarios] | None = None
        self.controls, self.canvas = AxisControls(), ChartCanvas()
        self.readout, self.copier = Readout(self.canvas), Copier(self)
        self.controls.changed.connect(self._draw)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.controls)
        layout.addWidget(self.canvas, 1)
        image, data = QAction("Copy as &image", self), QAction("Copy as &data", self)
        image.triggered.connect(self.copy_image)
        data.triggered.connect(self.copy_data)
        self.copy_actions = [image, data]
        self.canvas.addActions(self.copy_actions)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    @property
    def figure(self) -> Figure | None:
        return self.canvas.figure

    def show_chart(self, chart: Chart, scenarios: Scenarios) -> None:
        self._showing = (chart, scenarios)
        self._draw()

    def copy_image(self) -> None:
        self.copier.when_fresh(self._copy_image)

    def copy_data(self) -> None:
        self.copier.when_fresh(self._copy_data)

    def _copy_image(self) -> None:
        if self.figure:
            image = render_image(self.figure, self.canvas.size(), self.canvas.theme)
            QGuiApplication.clipboard().setImage(image)

    def _copy_data(self) -> None:
        if self.figure:
            QGuiApplication.clipboard().setText(figure_text(self.figure))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.PaletteChange and self.canvas.theme != colours():
            self._draw()
        elif takes_copy(event):
            if event.type() == QEvent.Type.KeyPress:
                self.copy_image()
            return True
        return super().event(event)

    def _draw(self) -> None:
        if self._showing is None:
            return
        chart, scenarios = self._showing
        table = scenarios.result.table(chart.table)
        results = scenarios.results.values() if chart.kind == "lines" else [scenarios.result]
        others = [t for result in results for t in result.tables if t.name == table.name]
        free = [
            union([axis, *(a for other in others for a in other.axes if a.name == axis.name)])
            for axis in table.axes
            if axis.name in (*chart.summed, chart.split) and chart.kind not in _UNFILTERED
        ]
        subject = (chart.table, chart.name)
        filters = self.controls.offer(
            subject, held_axes(chart, table), free, selection(chart, table)
        )
        self.controls.setVisible(bool(self.controls.shown))
        self.canvas.draw(build_figure(chart, scenarios, filters, colours()), colours())
        self.readout.refresh()


def takes_copy(event: QEvent) -> bool:
    """Accepts the Copy keys, ahead of any menu that has the same shortcut."""
    is_key = event.type() in (QEvent.Type.KeyPress, QEvent.Type.ShortcutOverride)
    if is_key and isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy):
        event.accept()
        return True
    return False
