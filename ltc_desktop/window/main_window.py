"""The main window. It only assembles parts and connects them."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QVBoxLayout, QWidget

from ltc_desktop.dialogs.messages import warn
from ltc_desktop.document.calculator import Calculator
from ltc_desktop.document.document import Document
from ltc_desktop.grids.editor import AssumptionEditor
from ltc_desktop.results.panel import ResultsPanel
from ltc_desktop.scenarios.tree import ScenarioTree
from ltc_desktop.widgets import plain_label
from ltc_desktop.window.actions import Actions
from ltc_desktop.window.assumption_list import AssumptionList
from ltc_desktop.window.problems import ProblemList
from ltc_desktop.window.project_files import ProjectFiles
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.notes import Place
from ltc_engine.project.model import Project


class MainWindow(QMainWindow):
    def __init__(self, project: Project) -> None:
        super().__init__()
        self.document = document = Document(project, self)
        self.calculator = Calculator(document, self)
        self.scenarios = ScenarioTree(document)
        self.assumptions = AssumptionList(document)
        self.editor = AssumptionEditor(document)
        self.results = ResultsPanel(document, self.calculator)
        self.problems = ProblemList(document, self.calculator)
        self.files = ProjectFiles(self, document, lambda: self.editor.view.commit_pending())
        self.commands = Actions(self)
        self._summary, self._status = plain_label(muted=True), plain_label(muted=True)
        self._lay_out()
        self._connect()
        self._show_title()
        self.show_place(Place("mortality"))

    def show_place(self, place: Place) -> None:
        if place.table in SETTINGS:
            place = Place(setting=place.table)
        self.editor.show_place(place)
        self.assumptions.mark(place.table)
        self.commands.update()

    def jump_to(self, place: Place) -> None:
        self.show_place(place)
        self.editor.setFocus()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.may_close())
        if event.isAccepted():
            self.calculator.shut_down()

    def _lay_out(self) -> None:
        vertical, horizontal = Qt.Orientation.Vertical, Qt.Orientation.Horizontal
        lists = {
            _titled("Scenarios", self.scenarios): 190,
            _titled("Assumptions", self.assumptions): 430,
        }
        panes = {_split(vertical, lists): 235, self.editor: 415, self.results: 630}
        self.setCentralWidget(_split(vertical, {_split(horizontal, panes): 640, self.problems: 66}))
        self.problems.hide()
        self.statusBar().addPermanentWidget(self._summary)
        self.statusBar().addPermanentWidget(self._status)
        self._status.setMinimumWidth(self.fontMetrics().horizontalAdvance("Recalculating…") + 16)
        self._status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.resize(1400, 860)

    def _connect(self) -> None:
        document = self.document
        self.assumptions.chosen.connect(self.show_place)
        self.problems.chosen.connect(self.jump_to)
        self.problems.counted.connect(self._show_counts)
        self.results.place_requested.connect(self.jump_to)
        self.scenarios.refused.connect(
            lambda error: warn(self, str(error)), Qt.ConnectionType.QueuedConnection
        )
        document.revisited.connect(self.show_place)
        document.changed.connect(self._show_title)
        document.undo_stack.cleanChanged.connect(self._show_title)
        self.files.saved.connect(self._show_title)
        self.files.done.connect(lambda words: self.statusBar().showMessage(words, 8000))
        self.calculator.busy.connect(lambda: self._status.setText("Recalculating…"))
        self.calculator.ready.connect(lambda: self._status.setText("Recalculated ✓"))

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '[*][*]')}[*] – LTC Desktop")
        self.setWindowModified(self.document.is_modified)

    def _show_counts(self, problems: int, notes: int) -> None:
        counts = ((problems, "problem"), (notes, "note"))
        words = [f"{count} {noun}{'s' * (count > 1)}" for count, noun in counts if count]
        self._summary.setText(", ".join(words) or "No problems")
        self.problems.setVisible(bool(words))


def _titled(title: str, widget: QWidget) -> QWidget:
    pane = QWidget()
    layout = QVBoxLayout(pane)
    layout.setContentsMargins(9, 9, 0, 4)
    layout.addWidget(plain_label(title, bold=True))
    layout.addWidget(widget)
    return pane


def _split(orientation: Qt.Orientation, sizes: dict[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for at, (widget, size) in enumerate(sizes.items()):
        splitter.addWidget(widget)
        splitter.setStretchFactor(at, size // 300)
    splitter.setSizes(list(sizes.values()))
    return splitter
