"""The main window. It only assembles parts and connects them."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget

from ltc_desktop.dialogs.messages import warn
from ltc_desktop.document.calculator import Calculator
from ltc_desktop.document.document import Document
from ltc_desktop.document.preferences import Preferences
from ltc_desktop.document.recovery import Autosave
from ltc_desktop.estimation.commands import Estimators
from ltc_desktop.importing.commands import Importer
from ltc_desktop.studies.commands import Studies
from ltc_desktop.widgets.text import plain_label
from ltc_desktop.window.actions import Actions
from ltc_desktop.window.project_files import ProjectFiles
from ltc_desktop.window.start_page import StartPage
from ltc_desktop.window.workbench import Workbench
from ltc_engine.assumptions.states import State
from ltc_engine.project.model import Project
from ltc_engine.project.reading import SUFFIX

_USUAL_SIZE = QSize(1440, 880)
_NOTHING_OPEN = Project((State("Independent"), State("Dependent", needs_care=True)))


class MainWindow(QMainWindow):
    """It opens on the start page."""

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self.document = Document(_NOTHING_OPEN, self)
        self.calculator = Calculator(self.document, self)
        self.autosave = Autosave(self.document, preferences.recovery_folder)
        self.start_page = StartPage(preferences)
        self.bench = Workbench(self.document, self.calculator)
        self.files = ProjectFiles(self, self.document, preferences, self.autosave, self._commit)
        self.importer = Importer(self.document, self.bench.editor)
        self.estimators = Estimators(self.document, self.bench.editor, preferences)
        self.studies = Studies(
            self, self.document, self._commit, lambda: self.bench.results.analysis
        )
        self._pages = QStackedWidget()
        self._summary, self._status = plain_label(muted=True), plain_label(muted=True)
        self._lay_out()
        self.commands = Actions(self)
        self._connect()
        self._show_page(self.start_page)

    @property
    def has_project(self) -> bool:
        return self._pages.currentWidget() is self.bench

    def close_project(self) -> None:
        if self.files.may_close():
            self.document.load(_NOTHING_OPEN, None)
            self._show_page(self.start_page)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.may_close())
        if event.isAccepted():
            self.preferences.put("layout/window", self.saveGeometry())
            for splitter in self._splitters():
                self.preferences.put(f"layout/{splitter.objectName()}", splitter.saveState())
            if self.commands.help:
                self.commands.help.close()
            self.calculator.shut_down()
            self.autosave.shut_down()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event):
            # Later, so that the program it was dragged from does not wait on our dialogs.
            QTimer.singleShot(0, self, lambda: self._take_file(path))

    def _take_file(self, path: Path) -> None:
        if path.suffix.lower() == SUFFIX:
            self.files.open(path)
        elif self.has_project:
            self.importer.import_file(path)
        else:
            warn(
                self, f"Start or open a project first; “{path.name}” can then be imported into it."
            )

    def _commit(self) -> bool:
        return self.bench.editor.view.commit_pending()

    def _splitters(self) -> list[QSplitter]:
        return [
            splitter for splitter in self.bench.findChildren(QSplitter) if splitter.objectName()
        ]

    def _lay_out(self) -> None:
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.bench)
        self.setCentralWidget(self._pages)
        self.setAcceptDrops(True)
        self.statusBar().addPermanentWidget(self._summary)
        self.statusBar().addPermanentWidget(self._status)
        self._status.setMinimumWidth(self.fontMetrics().horizontalAdvance("Recalculating…") + 16)
        self._status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize() - QSize(0, 40)))
        self.restoreGeometry(self.preferences.state("layout/window"))
        for splitter in self._splitters():
            splitter.restoreState(self.preferences.state(f"layout/{splitter.objectName()}"))

    def _connect(self) -> None:
        document, files, start = self.document, self.files, self.start_page
        start.new_wanted.connect(files.new)
        start.open_wanted.connect(files.open)
        start.file_wanted.connect(files.open, Qt.ConnectionType.QueuedConnection)
        start.example_wanted.connect(files.open_example)
        files.recent_changed.connect(start.refresh)
        document.replaced.connect(lambda: self._show_page(self.bench))
        for signal in (document.changed, document.undo_stack.cleanChanged, files.recent_changed):
            signal.connect(self._show_title)
        files.done.connect(lambda words: self.statusBar().showMessage(words, 8000))
        self.autosave.failed.connect(self._warn)
        self.bench.problems.counted.connect(self._show_counts)
        self.calculator.busy.connect(lambda: self._status.setText("Recalculating…"))
        self.calculator.ready.connect(lambda: self._status.setText("Recalculated ✓"))

    def _warn(self, message: str) -> None:
        warn(self, message)

    def _show_page(self, page: StartPage | Workbench) -> None:
        self._pages.setCurrentWidget(page)
        (self.bench.assumptions if self.has_project else page).setFocus()
        for part in (self.statusBar(), self.commands.toolbar):
            part.setVisible(self.has_project)
        self.commands.update()
        self._show_title()

    def _show_title(self) -> None:
        name = f"{self.files.name.replace('[*]', '[*][*]')}[*] – " if self.has_project else "[*]"
        self.setWindowTitle(f"{name}LTC Desktop")
        self.setWindowModified(self.document.is_modified)

    def _show_counts(self, problems: int, notes: int) -> None:
        counts = ((problems, "problem"), (notes, "note"))
        words = [f"{count} {noun}{'s' * (count > 1)}" for count, noun in counts if count]
        self._summary.setText(", ".join(words) or "No problems")
        self.bench.problems.setVisible(bool(words))


def _dropped_file(event: QDropEvent) -> Path | None:
    urls = event.mimeData().urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
