"""Inputs of the sensitivity studies: a figure, an assumption with a range, and typed amounts."""

import re
from contextlib import suppress

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLineEdit

from ltc_desktop.grids.numbers import exact, read_number
from ltc_desktop.studies.fields import AnalysisField, FigureField, ScenarioField, SelectionField
from ltc_desktop.studies.window import StudyWindow
from ltc_desktop.widgets.text import plain_label
from ltc_engine.assumptions.selection import Selection
from ltc_engine.notes import InputError
from ltc_engine.studies.ranges import Range, sweep
from ltc_engine.studies.trials import Trials
from ltc_engine.studies.two_way import suggestions

_MULTIPLES = {"thousand": 1e3, "million": 1e6, "billion": 1e9, "trillion": 1e12}


def read_amount(text: str, is_percent: bool) -> float | None:
    """Where a percentage is wanted, `5` is 5%. Elsewhere `2 million` is read too."""
    if is_percent:
        number = read_number(text)
        return number if number is None or "%" in text else read_number(f"{text}%")
    if "%" in text:
        raise InputError(f"“{text.strip()}”: a plain number is needed here, not a percentage.")
    if match := re.fullmatch(rf"(.*\d)\s*({'|'.join(_MULTIPLES)})", text.strip().lower()):
        return (read_number(match[1]) or 0.0) * _MULTIPLES[match[2]]
    return read_number(text)


class FigureWindow(StudyWindow):
    """A study of one headline figure of one scenario."""

    analysis: AnalysisField

    def add_figure_step(self) -> QFormLayout:
        self.scenario = ScenarioField(self)
        self.analysis = AnalysisField(self.scenario)
        self.figure = FigureField(self.analysis)
        fields = self.add_step("Choose the figure")
        for field in (self.scenario, self.analysis, self.figure):
            fields.addRow(field.accessibleName(), field)
            self.watch(field)
        return fields

    def suggest(self, *fields: "RangeField") -> None:
        """Keep these on assumptions that the analysis reads, until the user picks their own."""

        def offer() -> None:
            with suppress(InputError):
                trials = Trials(self.document.project, self.scenario.value, self.figure.chosen())
                taken = [field.selection.chosen() for field in fields if field.is_picked]
                spare = [each for each in suggestions(trials) if each not in taken]
                for field, each in zip((f for f in fields if not f.is_picked), spare, strict=False):
                    field.offer(each)

        self.analysis.currentIndexChanged.connect(offer)
        offer()


class RangeField(QObject):
    """An end that is left empty takes the usual value, which it shows in grey."""

    changed = Signal()

    def __init__(self, window: FigureWindow, fields: QFormLayout, moves: int) -> None:
        super().__init__(window)
        self._scenario, self._moves, self.is_picked = window.scenario, moves, False
        self._unit_of: tuple[str, str, str, str] | None = None
        self.selection = SelectionField(window.scenario)
        self.low, self.high = QLineEdit(), QLineEdit()
        self.unit = plain_label(muted=True, wrap=True, scale=0.92)
        self.row = QHBoxLayout()
        for words, end in (("From", self.low), ("to", self.high)):
            end.setAccessibleName(words.capitalize())
            end.textChanged.connect(self.changed)
            self.row.addWidget(plain_label(words))
            self.row.addWidget(end, 1)
        for part in (self.selection, self.row, self.unit):
            fields.addRow(part)
        self.selection.changed.connect(self._pick)
        window.scenario.changed.connect(self._describe)
        self.changed.connect(window.mark_stale)
        self._describe()

    def offer(self, selection: Selection) -> None:
        self.selection.choose(selection)
        self.is_picked = False

    def chosen(self) -> Range:
        selection = self.selection.chosen()
        lever = sweep(self._scenario.assumptions, Range(selection), self._moves).lever
        low, high = (read_amount(end.text(), lever.is_percent) for end in (self.low, self.high))
        return Range(selection, low, high)

    def _pick(self) -> None:
        self.is_picked = True
        self._describe()
        self.changed.emit()

    def _describe(self) -> None:
        try:
            usual = sweep(self._scenario.assumptions, Range(self.selection.chosen()), self._moves)
        except InputError as error:
            self.unit.setText(str(error))
            return
        lever, chosen = usual.lever, usual.lever.selection
        # Ends typed as a percentage change must not be read as values, nor the reverse.
        unit_of = (lever.way, chosen.table, chosen.column, chosen.setting)
        for end, amount in ((self.low, usual.low), (self.high, usual.high)):
            end.setPlaceholderText(exact(amount, lever.is_percent))
            if unit_of != self._unit_of:
                end.clear()
        self._unit_of = unit_of
        now = exact(float(f"{usual.now:.6g}"), lever.is_percent)
        self.unit.setText(
            f"The value itself{f' ({usual.unit})' * bool(usual.unit)}. It is now {now}."
            if lever.way == "value"
            else f"Every selected cell: {usual.unit}."
        )
