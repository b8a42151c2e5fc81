"""Inputs that the estimators share: the file of records, its columns, sexes and states."""

import re
from collections.abc import Callable
from functools import partial
from importlib import resources
from pathlib import Path
from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QWidget,
)

from ltc_desktop.estimation.dialog import EstimateDialog
from ltc_desktop.widgets.chooser import Chooser
from ltc_desktop.widgets.text import plain_label
from ltc_engine.assumptions.states import DEAD
from ltc_engine.estimation.record_files import read_records
from ltc_engine.estimation.records import Records
from ltc_engine.estimation.stacking import stacked
from ltc_engine.importing.state_labels import state_named
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress

_FILES = "Records (*.csv *.tsv *.txt *.xlsx *.xls *.ods *.dta *.sav *.zsav *.gz);;All files (*)"
_MOST_CODES = 40
_USUAL_NAMES = {
    "person": r"(?:person|resp\w*|pt|case|subject)?[_ ]?(?:id|num)|person|hhidpn|row",
    "time": r"years?|time|date|interview[_ ]?(?:year|date)",
    "age": r"age\w?",
    "sex": r"sex|gender|female|male",
    "state": r"classified state|state|status",
    "died": r"died|dead|death|deceased",
    "weight": r"(?:survey[_ ]?)?(?:weight|wgt|wt)",
}


class RecordsField(QWidget):
    """changed: other records are in hand. `sample` names a simulated file in the resources."""

    changed = Signal()

    def __init__(self, dialog: EstimateDialog, sample: str = "survey.csv") -> None:
        super().__init__()
        self._dialog, self.survey = dialog, dialog.survey
        self.open_button = QPushButton("&Open records…", autoDefault=False)
        self.sample_button = QPushButton("Use the simulated sample", autoDefault=False)
        self.sheet, self.is_wide = (
            Chooser("Sheet"),
            QCheckBox("One row a person, with columns for each wave"),
        )
        self.summary = plain_label(wrap=True)
        self._fields, buttons = QFormLayout(self), QHBoxLayout()
        self._fields.setContentsMargins(0, 0, 0, 0)
        buttons.addWidget(self.open_button)
        buttons.addWidget(self.sample_button)
        self._fields.addRow(buttons)
        self._fields.addRow(self.summary)
        self._fields.addRow("Sheet", self.sheet)
        self._fields.addRow(self.is_wide)
        self.open_button.clicked.connect(self._choose_file)
        self.sample_button.clicked.connect(lambda: self._open_sample(sample))
        self.sheet.activated.connect(self._arrange)
        self.is_wide.clicked.connect(self._arrange)
        self.refresh()
        dialog.watch(self)

    @property
    def records(self) -> Records:
        if self.survey.records is None:
            raise InputError("Open a file of records first.")
        return self.survey.records

    def open(self, path: Path) -> None:
        if sheets := self._dialog.attempt(lambda: partial(read_records, path)):
            self.survey.sheets, self.survey.sheet = sheets, next(iter(sheets))
            self.survey.records = sheets[self.survey.sheet]
            self.refresh()

    def refresh(self) -> None:
        survey, records = self.survey, self.survey.records
        self.sheet.offer([(name, name) for name in survey.sheets], survey.sheet)
        self._fields.setRowVisible(self.sheet, len(survey.sheets) > 1)
        self.is_wide.setEnabled(records is not None)
        self.is_wide.setChecked(records is not None and records.is_stacked)
        text = "Records are used here only. They are never stored in the project."
        if records is not None:
            mark = " (simulated)" * records.is_simulated
            text = (
                f"{records.name}{mark}: {len(records):,} records, {len(records.columns):,} columns"
            )
        self.summary.setText(text)
        self.changed.emit()

    def _choose_file(self) -> None:
        folder = str(self.survey.folder or "")
        if chosen := QFileDialog.getOpenFileName(self, "Open records", folder, _FILES)[0]:
            self.survey.folder = Path(chosen).parent
            self.open(Path(chosen))

    def _open_sample(self, name: str) -> None:
        with resources.as_file(resources.files("ltc_resources") / "samples" / name) as path:
            self.open(path)

    def _arrange(self) -> None:
        name, is_wide = self.sheet.value, self.is_wide.isChecked()
        as_given = self.survey.sheets[name]

        def prepare() -> Callable[[Progress], Records]:
            return lambda _: stacked(as_given) if is_wide else as_given

        if (records := self._dialog.attempt(prepare)) is None:
            self.sheet.offer([(each, each) for each in self.survey.sheets], self.survey.sheet)
            self.is_wide.setChecked(self.records.is_stacked)
        else:
            self.survey.sheet, self.survey.records = name, records
            self.refresh()


class ColumnField(Chooser):
    """One column of the records. `if_none` makes it optional, and says what none means."""

    changed = Signal()

    def __init__(self, source: RecordsField, role: str, title: str, if_none: str = "") -> None:
        super().__init__(title)
        self.source, self._role, self._title, self._if_none = source, role, title, if_none
        source.changed.connect(self._refill)
        self.currentIndexChanged.connect(self._remember)
        self._refill()

    def required(self) -> str:
        self.source.records  # noqa: B018 - raises if there are none
        if self.value is None:
            raise InputError(f"Choose the column for “{self._title}”.")
        return str(self.value)

    def _refill(self) -> None:
        survey = self.source.survey
        names = [*survey.records.columns] if survey.records else []
        pattern = _USUAL_NAMES.get(self._role, re.escape(self._role))
        usual = next((name for name in names if re.fullmatch(pattern, name, re.I)), None)
        known = survey.choices.get(self._role)
        options = [(None, self._if_none or "Choose a column"), *((name, name) for name in names)]
        self.offer(options, known if known in names else usual)
        self.changed.emit()

    def _remember(self) -> None:
        self.source.survey.choices[self._role] = self.value or ""
        self.changed.emit()


class FemaleField(Chooser):
    """Which entry of the sex column means female. It is asked unless the file says."""

    def __init__(self, sex: ColumnField) -> None:
        super().__init__("Entry for women")
        self._sex = sex
        sex.changed.connect(self._refill)
        self._refill()

    def chosen(self) -> tuple[str, str] | None:
        """The column and the entry, or None where there is no sex column."""
        if self._sex.value is None:
            return None
        if self.value is None:
            raise InputError(f"Choose the entry of column “{self._sex.value}” that means a woman.")
        return self._sex.value, self.value

    def _refill(self) -> None:
        name = self._sex.value
        self.setEnabled(name is not None)
        if name is None:
            self.offer([(None, "")], None)
            return
        records = self._sex.source.records
        options = [
            (text, _with_meaning(records, name, text)) for text in records.column(name).labels
        ]
        self.offer([(None, "Choose"), *options[:_MOST_CODES]], records.female_code(name))


class StatesField(QWidget):
    """Which of the project's states each entry of a column stands for."""

    changed = Signal()

    def __init__(self, dialog: EstimateDialog, column: ColumnField) -> None:
        super().__init__()
        self._column, self._states = column, dialog.assumptions.states
        self.choosers: dict[str, Chooser] = {}
        self._fields = QFormLayout(self)
        self._fields.setContentsMargins(14, 0, 0, 0)
        column.changed.connect(self._refill)
        self._refill()

    def chosen(self) -> dict[str, int | None]:
        """Entry -> the state's position, with dead last, or None for not known."""
        name = self._column.required()
        if not self.choosers:
            raise InputError(f"Column “{name}” is empty, or has too many entries to be a state.")
        if unset := [text for text, each in self.choosers.items() if each.value == "ask"]:
            raise InputError(f"Choose the state that “{unset[0]}” in column “{name}” stands for.")
        return {text: chooser.value for text, chooser in self.choosers.items()}

    def _refill(self) -> None:
        while self._fields.rowCount():
            self._fields.removeRow(0)
        self.choosers = {}
        if (name := self._column.value) is not None:
            records = self._column.source.records
            labels = records.column(name).labels
            for text in labels if len(labels) <= _MOST_CODES else ():
                self._add(text, records, name)
        self.changed.emit()

    def _add(self, text: str, records: Records, name: str) -> None:
        names = [*(state.name for state in self._states), DEAD]
        options: list[tuple[int | Literal["ask"] | None, str]] = [("ask", "Choose a state")]
        options += [*enumerate([*(s.title for s in self._states), "Dead"]), (None, "Not known")]
        guess = state_named(records.column(name).meanings.get(text, text), self._states)
        chooser = self.choosers[text] = Chooser(f"State for {text}")
        chooser.offer(options, names.index(guess) if guess else "ask")
        chooser.currentIndexChanged.connect(self.changed)
        self._fields.addRow(plain_label(f"{_with_meaning(records, name, text)[:32]} is"), chooser)


def _with_meaning(records: Records, name: str, text: str) -> str:
    meaning = records.column(name).meanings.get(text)
    return f"{text} ({meaning})" if meaning else text
