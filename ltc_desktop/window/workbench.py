"""The panes of an open project, side by side."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QSplitter, QVBoxLayout, QWidget

from ltc_desktop.dialogs.messages import warn
from ltc_desktop.document.calculator import Calculator
from ltc_desktop.document.document import Document
from ltc_desktop.grids.editor import OVERVIEW, AssumptionEditor
from ltc_desktop.results.panel import ResultsPanel
from ltc_desktop.scenarios.tree import ScenarioTree
from ltc_desktop.widgets.text import plain_label
from ltc_desktop.window.assumption_list import AssumptionList
from ltc_desktop.window.problems import ProblemList
from ltc_engine.notes import Place

_FIRST_SHOWN = ("mortality", "transitions", "intensities", "admissions")


class Workbench(QWidget):
    def __init__(self, document: Document, calculator: Calculator) -> None:
        super().__init__()
        self._document = document
        self.scenarios = ScenarioTree(document)
        self.assumptions = AssumptionList(document)
        self.editor = AssumptionEditor(document)
        self.results = ResultsPanel(document, calculator)
        self.problems = ProblemList(document, calculator, lambda: self.results.analysis)
        self._lay_out()
        self.assumptions.chosen.connect(self.editor.show_page)
        self.assumptions.itemActivated.connect(lambda: self.editor.setFocus())
        self.editor.page_shown.connect(self.assumptions.mark)
        self.editor.overview.analysis_requested.connect(self.results.show_analysis)
        for asker in (self.editor.overview.place_requested, self.results.place_requested):
            asker.connect(self.jump_to)
        self.problems.chosen.connect(self.jump_to)
        self.scenarios.place_requested.connect(self.jump_to)
        self.scenarios.refused.connect(self._warn, Qt.ConnectionType.QueuedConnection)
        document.revisited.connect(self.editor.show_place)
        document.replaced.connect(self._show_first_page, Qt.ConnectionType.QueuedConnection)
        self._show_first_page()

    def jump_to(self, place: Place) -> None:
        self.editor.show_place(place)
        self.editor.setFocus()

    def focus_next_pane(self, step: int) -> None:
        panes = [self.scenarios, self.assumptions, self.editor, self.results, self.problems]
        panes = [pane for pane in panes if pane.isVisible()]
        focused = QApplication.focusWidget() or self
        holding = (at for at, p in enumerate(panes) if p is focused or p.isAncestorOf(focused))
        pane = panes[(next(holding, -1) + step) % len(panes)]
        (
            self.results.tabs.buttons[self.results.analysis] if pane is self.results else pane
        ).setFocus()

    def _warn(self, error: Exception) -> None:
        warn(self, str(error))

    def _show_first_page(self) -> None:
        filled = filter(self._document.assumptions().has, _FIRST_SHOWN)
        self.editor.show_page(next(filled, OVERVIEW))

    def _lay_out(self) -> None:
        down, across = Qt.Orientation.Vertical, Qt.Orientation.Horizontal
        lists = {
            _titled("Scenarios", self.scenarios): 170,
            _titled("Assumptions", self.assumptions): 550,
        }
        work = {self.editor: 430, self.results: 690}
        right = _split("problems", down, {_split("panes", across, work): 720, self.problems: 64})
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(_split("side", across, {_split("lists", down, lists): 235, right: 1165}))
        self.problems.hide()


def _titled(title: str, widget: QWidget) -> QWidget:
    pane = QWidget()
    layout = QVBoxLayout(pane)
    layout.setContentsMargins(9, 9, 0, 0)
    layout.addWidget(plain_label(title, bold=True))
    layout.addWidget(widget)
    return pane


def _split(name: str, orientation: Qt.Orientation, sizes: dict[QWidget, int]) -> QSplitter:
    """Only the larger parts grow with the window."""
    splitter = QSplitter(orientation, childrenCollapsible=False)
    splitter.setObjectName(name)
    for at, (widget, size) in enumerate(sizes.items()):
        splitter.addWidget(widget)
        splitter.setStretchFactor(at, int(size > 300))
    splitter.setSizes(list(sizes.values()))
    return splitter
