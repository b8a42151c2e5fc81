"""New, open, save and export, with the questions that keep work from being lost."""

import datetime
import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from ltc_desktop.dialogs.messages import Button, ask, warn
from ltc_desktop.dialogs.progress import CancelledError, run_with_progress
from ltc_desktop.dialogs.project_dialog import NewProjectDialog
from ltc_desktop.document.document import Document
from ltc_engine.notes import InputError
from ltc_engine.project.reading import SUFFIX, open_example, open_project
from ltc_engine.project.writing import save_project

_PROJECTS = f"LTC Desktop projects (*{SUFFIX})"
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


class ProjectFiles(QObject):
    """saved: the document has a new path or was written. done: a few words for the status bar."""

    saved = Signal()
    done = Signal(str)

    def __init__(
        self, window: QWidget, document: Document, commit_pending: Callable[[], bool]
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._commit_pending = window, document, commit_pending

    @property
    def name(self) -> str:
        path = self._document.path
        return path.stem if path else self._document.project.title or "Untitled"

    def new(self) -> None:
        if self.may_close():
            dialog = NewProjectDialog(self._window, datetime.date.today().year)
            if dialog.exec():
                self._document.load(dialog.project, None)
            dialog.deleteLater()

    def open(self, path: Path | None = None) -> None:
        if not self.may_close():
            return
        if path is None:
            chosen, _ = QFileDialog.getOpenFileName(
                self._window, "Open project", str(self._folder()), _PROJECTS
            )
            if not chosen:
                return
            path = Path(chosen)
        try:
            project = run_with_progress(self._window, "Opening", lambda _: open_project(path))
        except InputError as error:
            warn(self._window, str(error))
        else:
            self._document.load(project, path.absolute())

    def open_example(self, name: str) -> None:
        if self.may_close():
            self._document.load(open_example(name), None)

    def save(self) -> bool:
        path = self._document.path
        return self.save_as() if path is None else self._commit_pending() and self._write(path)

    def save_as(self) -> bool:
        path = self.choose_target("Save project as", _PROJECTS, SUFFIX)
        return path is not None and self._write(path)

    def export_results(self) -> None:
        from ltc_desktop.reports.results_workbook import export_results

        path = self.choose_target("Export results", "Excel workbooks (*.xlsx)", ".xlsx")
        if path is None:
            return
        project, scenarios = self._document.project, self._document.compared
        try:
            run_with_progress(
                self._window,
                "Exporting",
                lambda tell: export_results(project, scenarios, path, tell),
            )
        except InputError as error:
            warn(self._window, str(error))
        except CancelledError:
            self.done.emit("Export cancelled")
        else:
            self.done.emit(f"Exported {path.name}")

    def may_close(self) -> bool:
        """Whether the open project may be put away, once the user has had the chance to save."""
        if not self._commit_pending():
            return False
        if not self._document.is_modified:
            return True
        buttons = [(Button.Save, ""), (Button.Discard, "Don't save"), (Button.Cancel, "")]
        answer = ask(self._window, f"Save the changes to “{self.name}”?", buttons)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def choose_target(self, title: str, kinds: str, suffix: str) -> Path | None:
        if not self._commit_pending():
            return None
        suggested = self._folder() / f"{file_name(self.name)}{suffix}"
        chosen, _ = QFileDialog.getSaveFileName(self._window, title, str(suggested), kinds)
        if not chosen or chosen.lower().endswith(suffix):
            return Path(chosen) if chosen else None
        # The file dialog asked about the name as typed, not about this one.
        path, buttons = Path(chosen + suffix), [(Button.Cancel, ""), (Button.Yes, "Replace")]
        question = f"“{path.name}” already exists. Replace it?"
        return (
            None if path.exists() and ask(self._window, question, buttons) != Button.Yes else path
        )

    def _write(self, path: Path) -> bool:
        try:
            save_project(self._document.project, path)
        except InputError as error:
            warn(
                self._window, f"{error}\n\nYour work is still open. Try Save as, in another place."
            )
            return False
        self._document.path = path
        self._document.undo_stack.setClean()
        self.saved.emit()
        self.done.emit(f"Saved {path.name}")
        return True

    def _folder(self) -> Path:
        if self._document.path:
            return self._document.path.parent
        documents = QStandardPaths.StandardLocation.DocumentsLocation
        return Path(QStandardPaths.writableLocation(documents))


def file_name(title: str) -> str:
    """A title as a file name that every system accepts."""
    name = " ".join(re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", title).split())[:80].strip(". ")
    return f"{name} project".strip() if not name or _RESERVED_ON_WINDOWS.fullmatch(name) else name
