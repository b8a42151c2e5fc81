"""Importing a file or the clipboard, and the workbook of all assumptions, from the window."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog

from ltc_desktop.dialogs.messages import Button, ask, inform, warn
from ltc_desktop.dialogs.progress import CancelledError, run_with_progress
from ltc_desktop.document.document import Document
from ltc_desktop.grids.editor import AssumptionEditor
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.importing.workbook import Workbook
from ltc_engine.notes import InputError, Place
from ltc_engine.progress import Progress
from ltc_engine.project.differences import differences
from ltc_engine.project.resolve import resolve

DATA_FILES = "Data files (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.gz *.xml);;All files (*)"
_MOST_LISTED = 12


class Importer(QObject):
    """The readers load on first use, so that they do not slow the start."""

    def __init__(self, document: Document, editor: AssumptionEditor) -> None:
        super().__init__(editor)
        self._document, self._editor = document, editor
        self._folder: Path | None = None

    def import_file(self, path: Path | None = None) -> None:
        from ltc_engine.importing.formats.open import read_file

        if not self._editor.view.commit_pending():
            return
        if path is None:
            folder = self._folder or (self._document.path.parent if self._document.path else "")
            chosen, _ = QFileDialog.getOpenFileName(self._editor, "Import", str(folder), DATA_FILES)
            if not chosen:
                return
            path = Path(chosen)
        self._folder = path.parent
        self._import(lambda progress: read_file(path, progress))

    def import_clipboard(self) -> None:
        from ltc_engine.importing.formats.open import read_clipboard

        text = QGuiApplication.clipboard().text()
        if self._editor.view.commit_pending():
            self._import(lambda _: read_clipboard(text))

    def _import(self, read: Callable[[Progress], Workbook]) -> None:
        from ltc_engine.importing.assumptions_workbook import is_assumptions_workbook

        try:
            book = run_with_progress(self._editor, "Reading", read)
            self._import_everything(book) if is_assumptions_workbook(book) else self._import_table(
                book
            )
        except InputError as error:
            warn(self._editor, f"Nothing was imported. {error}")
        except CancelledError:
            pass

    def _import_table(self, book: Workbook) -> None:
        from ltc_desktop.importing.dialog import ImportDialog

        page = self._editor.page
        dialog = ImportDialog(
            self._editor, self._document, book, page if page in TABLES else "mortality"
        )
        if dialog.exec() and dialog.outcome and dialog.outcome.project:
            place = Place(dialog.table.currentData())
            self._document.apply(
                f"Import {dialog.table.currentText()}", dialog.outcome.project, place
            )
            self._editor.show_place(place)
            self._editor.message.show_remark(f"Imported from {book.name}. {dialog.outcome.sanity}")
        dialog.deleteLater()

    def _import_everything(self, book: Workbook) -> None:
        from ltc_engine.importing.assumptions_workbook import apply_workbook

        before, scenario = self._document.project, self._document.current
        project, notes = run_with_progress(
            self._editor, "Reading", lambda _: apply_workbook(before, scenario, book)
        )
        if project == before:
            inform(self._editor, f"{book.name} holds just what “{scenario}” already assumes.")
            return
        changes = differences(resolve(project, scenario), resolve(before, scenario))
        lines = [f"• {note.text}" for note in (*notes, *changes)] or ["• Source notes only."]
        more = [f"And {len(lines) - _MOST_LISTED} more."] * (len(lines) > _MOST_LISTED)
        question = "\n".join(
            [f"Make these changes to “{scenario}”?\n", *lines[:_MOST_LISTED], *more]
        )
        if ask(self._editor, question, [(Button.Yes, "Import"), (Button.Cancel, "")]) == Button.Yes:
            self._document.apply("Import all assumptions", project)
