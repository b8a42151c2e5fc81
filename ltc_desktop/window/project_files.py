"""New, open, save and export, with the questions that keep work from being lost."""

import datetime
import hashlib
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from ltc_desktop.dialogs.messages import Button, ask, warn
from ltc_desktop.dialogs.progress import CancelledError, run_with_progress
from ltc_desktop.dialogs.project_dialog import NewProjectDialog
from ltc_desktop.dialogs.targets import ask_target, file_name
from ltc_desktop.document.document import Document
from ltc_desktop.document.preferences import Preferences
from ltc_desktop.document.recovery import Autosave
from ltc_engine.files import read_bytes, write_bytes
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress, part_of
from ltc_engine.project.model import Project
from ltc_engine.project.reading import LARGEST_PROJECT, SUFFIX, open_example, project_from_bytes
from ltc_engine.project.writing import project_bytes

_PROJECTS = f"LTC Desktop projects (*{SUFFIX})"
_WORKBOOKS = "Excel workbooks (*.xlsx)"


class ProjectFiles(QObject):
    """recent_changed: a file was opened or saved. done: a few words for the status bar."""

    recent_changed = Signal()
    done = Signal(str)

    def __init__(
        self,
        window: QWidget,
        document: Document,
        preferences: Preferences,
        autosave: Autosave,
        commit_pending: Callable[[], bool],
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._commit_pending = window, document, commit_pending
        self._preferences, self._autosave = preferences, autosave

    @property
    def name(self) -> str:
        path = self._document.path
        return path.stem if path else self._document.project.title or "Untitled"

    @property
    def _front(self) -> QWidget:
        """A dialog given the main window as its parent could open behind the report's."""
        return QApplication.activeModalWidget() or self._window

    def new(self) -> None:
        year = datetime.date.today().year
        if self.may_close() and (project := NewProjectDialog(self._window, year).run()):
            self._document.load(project, None)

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
        path = path.absolute()
        if opened := self._read(path):
            self._document.load(opened[0], path, opened[1])
        self._note_recent(path, is_usable=opened is not None)

    def offer_recovery(self) -> None:
        """Ask about each piece of work that a crash left unsaved, until one is taken up."""
        for orphan in self._autosave.orphans():
            what = f"changes to “{orphan.origin.stem}”" if orphan.origin else "a project"
            question = (
                f"LTC Desktop stopped with {what} unsaved. A copy was kept on "
                f"{orphan.time:%d %B %Y at %H:%M}. Recover it?"
            )
            buttons = [
                (Button.Open, "Recover"),
                (Button.Discard, "Discard"),
                (Button.Cancel, "Later"),
            ]
            answer = ask(self._window, question, buttons)
            if answer == Button.Discard:
                orphan.discard()
            elif answer == Button.Open and (opened := self._read(orphan.copy)):
                self._document.load(opened[0], orphan.origin, orphan.digest)
                self._document.undo_stack.resetClean()
                if self._autosave.save_now().result():
                    orphan.discard()
                return

    def open_example(self, name: str) -> None:
        if self.may_close():
            self._document.load(open_example(name), None)

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if not self._commit_pending():
            return False
        # On a thread, as a network drive can be slow to answer.
        if not run_with_progress(
            self._window, "Saving", lambda _: self._was_changed_elsewhere(path)
        ):
            return self._write(path)
        question = (
            f"“{path.name}” has been changed by someone else, or by another program, since you "
            "opened or saved it. Saving over it would lose those changes."
        )
        buttons = [(Button.Save, "Save as…"), (Button.Yes, "Overwrite"), (Button.Cancel, "")]
        answer = ask(self._window, question, buttons)
        return (
            self.save_as() if answer == Button.Save else answer == Button.Yes and self._write(path)
        )

    def save_as(self) -> bool:
        path = self.choose_target("Save project as", _PROJECTS, SUFFIX)
        return path is not None and self._write(path)

    def export_results(self) -> None:
        from ltc_desktop.reports.compose import Choices, compose
        from ltc_desktop.reports.excel.workbook import write_workbook

        project, choices = self._document.project, Choices(tuple(self._document.compared))
        if not (path := self.choose_target("Export results", _WORKBOOKS, ".xlsx", "results")):
            return

        def write(progress: Progress) -> None:
            report = compose(project, choices, part_of(progress, 0, 0.05))
            write_workbook(report, path, part_of(progress, 0.05, 1), every_row=True)

        self.export(path, write)

    def export_assumptions(self) -> None:
        from ltc_desktop.reports.assumptions_workbook import export_assumptions

        project, scenario = self._document.project, self._document.current
        if path := self.choose_target("Export assumptions", _WORKBOOKS, ".xlsx", "assumptions"):
            self.export(path, lambda _: export_assumptions(project, scenario, path))

    def export(self, path: Path, write: Callable[[Progress], None]) -> bool:
        try:
            run_with_progress(self._front, "Exporting", write)
        except InputError as error:
            warn(self._front, str(error))
        except CancelledError:
            self.done.emit("Export cancelled")
        else:
            self.done.emit(f"Exported {path.name}")
            return True
        return False

    def may_close(self) -> bool:
        """Whether the open project may be put away, once the user has had the chance to save."""
        if not self._commit_pending():
            return False
        if not self._document.is_modified:
            return True
        buttons = [(Button.Save, ""), (Button.Discard, "Don't save"), (Button.Cancel, "")]
        answer = ask(self._window, f"Save the changes to “{self.name}”?", buttons)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def choose_target(self, title: str, kinds: str, suffix: str, what: str = "") -> Path | None:
        if not self._commit_pending():
            return None
        suggested = self._folder() / f"{file_name(f'{self.name} {what}')}{suffix}"
        return ask_target(self._front, title, kinds, suggested)

    def _read(self, path: Path) -> tuple[Project, str] | None:
        def read(progress: Progress) -> tuple[Project, str]:
            content = read_bytes(path, LARGEST_PROJECT)
            project = project_from_bytes(content, str(path))
            progress(1, "Opening…")
            return project, _digest(content)

        try:
            return run_with_progress(self._window, "Opening", read)
        except InputError as error:
            warn(self._window, str(error))
        except CancelledError:
            pass
        return None

    def _was_changed_elsewhere(self, path: Path) -> bool:
        try:
            return _digest(read_bytes(path, LARGEST_PROJECT)) != self._document.digest
        except InputError:
            # Gone or locked: there is nothing to lose, or the save itself will say so.
            return False

    def _note_recent(self, path: Path, is_usable: bool = True) -> None:
        self._preferences.note_recent(path, is_usable)
        self.recent_changed.emit()

    def _write(self, path: Path) -> bool:
        project = self._document.project

        def write(progress: Progress) -> str:
            content = project_bytes(project)
            progress(0.5, "Saving…")
            write_bytes(path, content)
            return _digest(content)

        try:
            digest = run_with_progress(self._window, "Saving", write)
        except CancelledError:
            return False
        except InputError as error:
            warn(
                self._window, f"{error}\n\nYour work is still open. Try Save as, in another place."
            )
            return False
        self._document.path, self._document.digest = path, digest
        self._document.undo_stack.setClean()
        self._note_recent(path)
        self.done.emit(f"Saved {path.name}")
        return True

    def _folder(self) -> Path:
        if self._document.path:
            return self._document.path.parent
        if recent := self._preferences.recent:
            return recent[0].parent
        documents = QStandardPaths.StandardLocation.DocumentsLocation
        return Path(QStandardPaths.writableLocation(documents))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
