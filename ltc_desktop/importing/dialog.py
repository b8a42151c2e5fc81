"""The import dialog: the file as it is, each guess made of it, and the table that results."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.document.document import Document
from ltc_desktop.grids.pivot import Pivot, Shape
from ltc_desktop.importing.decisions import LABEL_LETTERS, DecisionForm
from ltc_desktop.importing.previews import Preview, RawSheetModel, UnderstoodModel
from ltc_desktop.widgets.message_bar import MessageBar
from ltc_desktop.widgets.text import plain_label
from ltc_desktop.widgets.windows import fit_to_screen
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.importing.interpret import interpret
from ltc_engine.importing.reading import Reading
from ltc_engine.importing.sanity import sanity_lines
from ltc_engine.importing.workbook import Workbook
from ltc_engine.notes import InputError
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.steps import imported

_ROWS_IN_VIEW = 12


@dataclass(frozen=True)
class Outcome:
    """`project` and `pivot` are as they would be after the import, if it can be made."""

    reading: Reading
    fault: str
    remarks: tuple[str, ...]
    project: Project | None = None
    pivot: Pivot | None = None
    sanity: str = ""


def outcome_of(
    book: Workbook, table: str, project: Project, scenario: str, answers: dict[str, str]
) -> Outcome:
    reading = interpret(book, table, resolve(project, scenario), answers)
    remarks = [note.text for note in (*book.notes, *reading.notes)]
    if reading.table is None:
        return Outcome(reading, reading.fault, tuple(dict.fromkeys(remarks)))
    try:
        changed, notes = imported(project, scenario, reading)
    except InputError as error:
        return Outcome(reading, str(error), tuple(dict.fromkeys(remarks)))
    after = resolve(changed, scenario)
    return Outcome(
        reading,
        "",
        tuple(dict.fromkeys([*remarks, *(note.text for note in notes)])),
        changed,
        Pivot(after, table, Shape()),
        "\n".join(sanity_lines(reading.table, after)),
    )


class ImportDialog(QDialog):
    """`outcome` is None while the file is being read again."""

    _finished = Signal(object)

    def __init__(self, parent: QWidget, document: Document, book: Workbook, table: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {book.name} into “{document.current}”")
        fit_to_screen(self, 1180, 760)
        self._document, self._book = document, book
        self._answers: dict[str, str] = {}
        self._worker = ThreadPoolExecutor(max_workers=1, thread_name_prefix="import")
        self._latest: Future[Outcome] | None = None
        self.outcome: Outcome | None = None
        self.table, self.decisions = QComboBox(maxVisibleItems=len(TABLES)), DecisionForm()
        for spec in TABLES.values():
            self.table.addItem(spec.title, spec.name)
        self.table.setCurrentIndex(self.table.findData(table))
        self.raw, self.understood = RawSheetModel(), UnderstoodModel()
        self._raw_view = Preview(self.raw, "The file")
        self._understood_view = Preview(self.understood, "The table as understood")
        self.message, self.remarks = MessageBar(), QPlainTextEdit(readOnly=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = self.buttons.addButton(
            "&Import", QDialogButtonBox.ButtonRole.AcceptRole
        )
        self._lay_out()
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.table.currentIndexChanged.connect(self._change_table)
        self.decisions.answered.connect(self._answer)
        self._finished.connect(self._show, Qt.ConnectionType.QueuedConnection)
        self.raw.show(book.sheets[0] if book.sheets else None)
        self._read()

    def done(self, result: int) -> None:
        self._latest = None
        self._worker.shutdown(wait=False, cancel_futures=True)
        super().done(result)

    def _change_table(self) -> None:
        self._answers = {name: value for name, value in self._answers.items() if name == "sheet"}
        self._read()

    def _answer(self, name: str, value: str) -> None:
        """Answers about one sheet do not carry over to another."""
        self._answers = {name: value} if name == "sheet" else {**self._answers, name: value}
        self._read()

    def _read(self) -> None:
        if self._latest:
            self._latest.cancel()
        self.outcome = None
        self.import_button.setEnabled(False)
        self.message.show_remark("Reading…")
        document, table = self._document, self.table.currentData()
        self._latest = self._worker.submit(
            outcome_of, self._book, table, document.project, document.current, self._answers
        )
        self._latest.add_done_callback(self._hand_over)

    def _hand_over(self, future: Future[Outcome]) -> None:
        if future is self._latest:
            self._finished.emit(future)

    def _show(self, future: Future[Outcome]) -> None:
        if future is not self._latest:
            return
        self.outcome = outcome = future.result()
        reading = outcome.reading
        self.decisions.show_decisions(reading.decisions)
        self.raw.show(reading.sheet or (self._book.sheets or (None,))[0], reading)
        self.understood.show(outcome.pivot)
        for view in (self._raw_view, self._understood_view):
            view.fit_columns()
        self._scroll_to_what_was_used(reading)
        self.remarks.setPlainText("\n".join(f"• {text}" for text in outcome.remarks))
        self.import_button.setEnabled(outcome.project is not None)
        self.import_button.setDefault(True)
        if questions := [each.title for each in reading.decisions if each.value is None]:
            self.message.show_remark(
                f"The file can be read in more than one way. Choose: {'; '.join(questions)}."
            )
        elif outcome.fault:
            self.message.show_fault(outcome.fault)
        else:
            self.message.show_remark(outcome.sanity)

    def _scroll_to_what_was_used(self, reading: Reading) -> None:
        """With its headings, if they are near enough to show too."""
        if reading.block:
            top = max((reading.block.header_rows or reading.block.data_rows).start - 2, 0)
            first = min(reading.used_rows, default=0)
            row = top if first - top < _ROWS_IN_VIEW else first - 1
            at_top = QAbstractItemView.ScrollHint.PositionAtTop
            for column in (
                max(reading.used_columns, default=0),
                min(reading.used_columns, default=0),
            ):
                self._raw_view.scrollTo(self.raw.index(row, column), at_top)

    def _lay_out(self) -> None:
        self._understood_view.verticalHeader().hide()
        self.remarks.setPlaceholderText("Nothing was dropped or converted.")
        self.remarks.setTabChangesFocus(True)
        into, side = QFormLayout(), QWidget()
        into.addRow("Import as &table", self.table)
        into.labelForField(self.table).setFixedWidth(
            self.fontMetrics().averageCharWidth() * LABEL_LETTERS
        )
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(into)
        column.addWidget(self.decisions)
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(14)
        for row, place, title, widget in (
            (0, 0, "The file: headings in yellow, cells used in blue", self._raw_view),
            (0, 1, "How to read it", side),
            (2, 0, "The table as understood", self._understood_view),
            (2, 1, "What was dropped or converted", self.remarks),
        ):
            grid.addWidget(plain_label(title, bold=True), row, place)
            grid.addWidget(widget, row + 1, place)
        grid.addWidget(self.message, 4, 0)
        grid.addWidget(self.buttons, 4, 1)
        for at, stretch in enumerate((3, 2)):
            grid.setColumnStretch(at, stretch)
            grid.setRowStretch(2 * at + 1, stretch)
