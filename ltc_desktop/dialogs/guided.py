"""A dialog of numbered steps on the left, and on the right what they give."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QSpinBox,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.charts.figure import Scenarios
from ltc_desktop.dialogs.progress import CancelledError, run_with_progress
from ltc_desktop.document.document import Document
from ltc_desktop.results.explorer import Explorer
from ltc_desktop.results.headlines import Headlines
from ltc_desktop.results.notices import Veil
from ltc_desktop.widgets.message_bar import MessageBar
from ltc_desktop.widgets.notes_box import NotesBox
from ltc_desktop.widgets.text import plain_label
from ltc_desktop.widgets.windows import fit_to_screen
from ltc_engine.analyses.results import Result
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress

T = TypeVar("T")


class GuidedDialog(QDialog):
    """A subclass adds steps, passes each input to `watch`, and defines `calculate`."""

    def __init__(
        self, parent: QWidget, document: Document, title: str, purpose: str, verb: str
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.document, self.is_fresh, self._verb = document, False, verb
        self.headlines, self.explorer = Headlines(), Explorer(document)
        self.explorer.toolbar.comparer.hide()
        self.notes, self.message = NotesBox(), MessageBar()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.run_button = self.buttons.addButton(f"&{verb}", QDialogButtonBox.ButtonRole.ActionRole)
        self.run_button.clicked.connect(self.calculate)
        self.buttons.rejected.connect(self.reject)
        self._steps, self._count = QVBoxLayout(), 0
        self._steps.addWidget(plain_label(purpose, wrap=True))
        self._pages, self._figures = QStackedWidget(), QWidget()
        self._lay_out()
        self.veil = Veil(self._figures, "Out of date")
        self.run_button.setDefault(True)

    def calculate(self) -> None:
        raise NotImplementedError

    def add_step(self, title: str, advice: str = "") -> QFormLayout:
        self._count += 1
        self._steps.addSpacing(8)
        self._steps.addWidget(plain_label(f"{self._count}. {title}", bold=True))
        if advice:
            self._steps.addWidget(plain_label(advice, muted=True, wrap=True, scale=0.92))
        fields = QFormLayout()
        fields.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._steps.addLayout(fields)
        return fields

    def watch(self, *inputs: QWidget) -> None:
        """A change to any of these, or a `changed` signal of its own, makes the result stale."""
        for widget in inputs:
            if isinstance(widget, QComboBox):
                widget.currentIndexChanged.connect(self.mark_stale)
            elif isinstance(widget, QLineEdit | QSpinBox | QDoubleSpinBox | QPlainTextEdit):
                widget.textChanged.connect(self.mark_stale)
            elif isinstance(widget, QAbstractButton):
                widget.toggled.connect(self.mark_stale)
            elif isinstance(widget, QAbstractItemView):
                widget.model().dataChanged.connect(self.mark_stale)
            else:
                widget.changed.connect(self.mark_stale)  # type: ignore[attr-defined]

    def mark_stale(self, *_: object) -> None:
        self.message.clear_message()
        if self.explorer.scenarios:
            self.veil.show()
            # The veil stops the mouse, but the keyboard could still copy the old figures.
            self.explorer.setEnabled(False)
            self.message.show_remark(f"The result is out of date. Press {self._verb} again.")
        self.is_fresh = False

    def attempt(self, prepare: Callable[[], Callable[[Progress], T]]) -> T | None:
        """`prepare` reads the inputs and returns the work, which runs on a thread.

        None, with a message, if either finds a fault or the user cancels.
        """
        self.mark_stale()
        try:
            return run_with_progress(self, self.windowTitle(), prepare())
        except InputError as error:
            self.message.show_fault(str(error))
        except CancelledError:
            self.message.show_remark("Cancelled. Nothing was changed.")
        return None

    def show_result(self, result: Result, remarks: Sequence[str] = ()) -> None:
        self._pages.setCurrentWidget(self._figures)
        self.headlines.display(result, False, None)
        self.explorer.explore("result", Scenarios.alone(result, self.document.project))
        lines = [*(note.text for note in result.notes), *remarks]
        self.notes.setPlainText("\n".join(f"• {line}" for line in lines))
        self.notes.setVisible(bool(lines))
        self.veil.hide()
        self.explorer.setEnabled(True)
        self.message.clear_message()
        self.is_fresh = True

    def _lay_out(self) -> None:
        steps, side = QWidget(), QScrollArea(widgetResizable=True)
        column = QVBoxLayout(steps)
        column.setContentsMargins(0, 0, 10, 0)
        column.addLayout(self._steps)
        column.addStretch()
        side.setWidget(steps)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        side.setFixedWidth(self.fontMetrics().averageCharWidth() * 72)
        waiting = plain_label(
            f"Go through the steps, then press {self._verb}.", muted=True, wrap=True
        )
        waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        waiting.setFrameShape(QFrame.Shape.StyledPanel)
        figures = QVBoxLayout(self._figures)
        figures.setContentsMargins(0, 0, 0, 0)
        for widget, stretch in ((self.headlines, 0), (self.explorer, 1), (self.notes, 0)):
            figures.addWidget(widget, stretch)
        self._pages.addWidget(waiting)
        self._pages.addWidget(self._figures)
        body, layout = QHBoxLayout(), QVBoxLayout(self)
        body.addWidget(side)
        body.addWidget(self._pages, 1)
        layout.addLayout(body, 1)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)
        fit_to_screen(self, 1240, 800)
