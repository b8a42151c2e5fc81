"""The scenario's problems, and the notes of the analysis on screen. Each jumps to its cell."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ltc_desktop.document.calculator import Calculator
from ltc_desktop.document.document import Document
from ltc_desktop.theme import colours
from ltc_desktop.widgets.icons import icon
from ltc_desktop.widgets.text import tooltip
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.notes import InputError, MissingInputError, Place

_MOST_SHOWN = 200


class ProblemList(QListWidget):
    """chosen: the Place of an entry. counted: the numbers of problems and of notes."""

    chosen = Signal(object)
    counted = Signal(int, int)

    def __init__(
        self, document: Document, calculator: Calculator, on_screen: Callable[[], str]
    ) -> None:
        super().__init__()
        self._on_screen = on_screen
        self.setIconSize(QSize(16, 16))
        self._document, self._calculator = document, calculator
        self._entries: list[tuple[str, Place, bool]] | None = None
        self._errors: dict[str, InputError | None] = {}
        self.setAccessibleName("Problems and notes")
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)
        document.replaced.connect(self._errors.clear)
        calculator.ready.connect(self._show)
        calculator.settled.connect(self._show)

    @property
    def texts(self) -> list[str]:
        return [text for text, _, _ in self._entries or []]

    def _show(self) -> None:
        assumptions = self._document.assumptions()
        problems = {problem.text: problem.place for problem in assumptions.problems()}
        notes = {note.text: note.place for note in assumptions.notes}
        for analysis in ANALYSES:
            outcome = self._calculator.outcome(self._document.current, analysis)
            if outcome and outcome.result and analysis == self._on_screen():
                notes |= {note.text: note.place for note in outcome.result.notes}
            # Until an analysis has run again its last error stands, so the list does not flicker.
            if outcome:
                self._errors[analysis] = outcome.error
            if (error := self._errors.get(analysis)) and not isinstance(error, MissingInputError):
                problems[str(error)] = error.place
        entries = [(text, place, True) for text, place in problems.items()][:_MOST_SHOWN]
        entries += [(text, place, False) for text, place in notes.items()]
        if entries == self._entries:
            return
        self._entries = entries
        self.clear()
        marks = (
            icon("information-outline", colours().accent),
            icon("alert-circle", colours().error),
        )
        for text, _, is_problem in entries:
            QListWidgetItem(marks[is_problem], text, self).setToolTip(tooltip(text))
        self.counted.emit(len(problems), len(notes))

    def _choose(self, item: QListWidgetItem) -> None:
        place = (self._entries or [])[self.row(item)][1]
        if place.table or place.setting:
            self.chosen.emit(place)
