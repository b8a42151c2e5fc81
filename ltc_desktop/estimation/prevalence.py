"""The dialog that classifies survey answers and tabulates their prevalence."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialogButtonBox, QLineEdit

from ltc_desktop.dialogs.progress import CancelledError, run_with_progress
from ltc_desktop.dialogs.targets import ask_target, file_name
from ltc_desktop.estimation.dialog import EstimateDialog
from ltc_desktop.estimation.record_fields import ColumnField, FemaleField, RecordsField, StatesField
from ltc_desktop.estimation.rule_fields import RulesField
from ltc_desktop.reports.csv_text import csv_text
from ltc_desktop.widgets.chooser import Chooser
from ltc_engine.estimation.banding import bands_from
from ltc_engine.estimation.classification.classify import CLASSIFIED, Classified, Matching, classify
from ltc_engine.estimation.classification.rules import rules_of
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.estimation.panel import states_of
from ltc_engine.estimation.prevalence import Tabulation, tabulate_prevalence
from ltc_engine.estimation.records import Records
from ltc_engine.files import write_bytes
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress

_MOST_ENTRIES = 60


class EntryField(Chooser):
    """One entry of a column, or none. The first of `usual` that is there is chosen at first."""

    def __init__(self, column: ColumnField, title: str, if_none: str, *usual: str) -> None:
        super().__init__(title)
        self._column, self._if_none, self._usual = column, if_none, usual
        column.changed.connect(self._refill)
        self._refill()

    def chosen(self) -> tuple[str, str] | None:
        return None if self.value is None else (self._column.value, self.value)

    def _refill(self) -> None:
        name = self._column.value
        labels = self._column.source.records.column(name).labels if name else []
        usual = next((text for text in labels if text.casefold() in self._usual), None)
        self.offer([(None, self._if_none), *((t, t) for t in labels[:_MOST_ENTRIES])], usual)
        self.setEnabled(name is not None)


class PrevalenceDialog(EstimateDialog):
    TITLE = "Prevalence from survey answers"
    PURPOSE = "Find each state’s share of people, by sex and age."

    def add_steps(self) -> None:
        self._classified: Records | None = None
        self.source = RecordsField(self)
        self.add_step("Records").addRow(self.source)
        self._add_states()
        self._add_tabulation()
        role = QDialogButtonBox.ButtonRole.ActionRole
        self.save_button = self.buttons.addButton("&Save classified records…", role)
        self.save_button.setEnabled(False)
        self.save_button.clicked.connect(self._save)

    def prepare(self) -> Callable[[Progress], Estimate]:
        records, assumptions = self.source.records, self.assumptions
        find_states, how = self._state_finder(records), self._tabulation()
        rules = self.rules.book.title if self.method.value == "rules" else None

        def work(progress: Progress) -> Estimate:
            classified = find_states(progress)
            progress(1, "Tabulating")
            if rules:
                column = classified.column(assumptions.states)
                self._classified = records.with_column(CLASSIFIED, column)
            estimate = tabulate_prevalence(records, classified, how, assumptions)
            text = estimate.source.text + f" Survey answers classified by the rules “{rules}”."
            source = replace(estimate.source, text=text) if rules else estimate.source
            return replace(estimate, source=source)

        return work

    def calculate(self) -> None:
        super().calculate()
        if self._classified:
            self.survey.records, self.survey.choices["state"] = self._classified, CLASSIFIED
            self.save_button.setEnabled(True)

    def mark_stale(self, *_: object) -> None:
        super().mark_stale()
        self._classified = None
        self.save_button.setEnabled(False)

    def _add_states(self) -> None:
        self.method, self.rules = Chooser("States come from"), RulesField(self, self.source)
        self.method.offer(
            [("rules", "Answers, by rules"), ("column", "A column of states")], "rules"
        )
        self.death = ColumnField(self.source, "died", "Death", "None: all are alive")
        self.death_entry = EntryField(
            self.death, "Entry for the dead", "Choose", "1", "yes", "dead"
        )
        self.state = ColumnField(self.source, "state", "State")
        self.states = StatesField(self, self.state)
        fields = self.add_step("States")
        fields.addRow("States come from", self.method)
        fields.addRow(self.rules)
        fields.addRow("Death", self.death)
        fields.addRow("Entry for the dead", self.death_entry)
        fields.addRow("State", self.state)
        fields.addRow(self.states)
        by_rules, by_column = (self.rules, self.death, self.death_entry), (self.state, self.states)

        def show_method() -> None:
            for widget in (*by_rules, *by_column):
                fields.setRowVisible(widget, (widget in by_rules) == (self.method.value == "rules"))

        self.method.currentIndexChanged.connect(show_method)
        show_method()
        self.watch(self.method, *by_rules, *by_column)

    def _add_tabulation(self) -> None:
        self.age = ColumnField(self.source, "age", "Age")
        self.bands = QLineEdit("65, 70, 75, 80, 85, 90")
        self.sex = ColumnField(self.source, "sex", "Sex", "None: both sexes together")
        self.female = FemaleField(self.sex)
        self.weight = ColumnField(self.source, "weight", "Weight", "None: equal weights")
        self.person = ColumnField(self.source, "person", "Person", "None: one record each")
        self.waves = ColumnField(self.source, "time", "Wave", "None")
        self.wave = EntryField(self.waves, "Wave to use", "All, pooled")
        fields = self.add_step("Table")
        for title, widget in (
            ("Age", self.age),
            ("Bands start at ages", self.bands),
            ("Sex", self.sex),
            ("Entry for women", self.female),
            ("Survey weight", self.weight),
            ("Person", self.person),
            ("Wave or year", self.waves),
            ("Wave to use", self.wave),
        ):
            fields.addRow(title, widget)
            self.watch(widget)

    def _tabulation(self) -> Tabulation:
        return Tabulation(
            self.age.required(),
            bands_from(self.bands.text()),
            self.female.chosen(),
            self.weight.value,
            self.person.value,
            self.wave.chosen(),
        )

    def _state_finder(self, records: Records) -> Callable[[Progress], Classified]:
        if self.method.value == "column":
            name, states = self.state.required(), self.states.chosen()
            return lambda _: Classified(states_of(records, name, states))
        death = self.death_entry.chosen()
        if self.death.value and not death:
            raise InputError(f"Choose the entry of column “{self.death.value}” that means dead.")
        matching = Matching(self.rules.chosen_columns(), self.rules.chosen_states(), death)
        living = len(self.assumptions.states)
        return partial(classify, records, rules_of(self.rules.book), matching, living)

    def _save(self) -> None:
        records = self.source.records
        name = file_name(f"{Path(records.name).stem} classified")
        suggested = (self.survey.folder or Path.home()) / f"{name}.csv"
        if path := ask_target(self, "Save classified records", "CSV files (*.csv)", suggested):
            try:
                run_with_progress(self, "Saving", partial(save_records, records, path))
            except InputError as error:
                self.message.show_fault(str(error))
            except CancelledError:
                pass


def save_records(records: Records, path: Path, progress: Progress) -> None:
    columns = []
    for at, column in enumerate(records.columns.values()):
        progress(at / len(records.columns), f"Saving {path.name}")
        # As numbers, or a negative code would be guarded as if it were a formula.
        cells = (*map(_negative_as_number, column.texts), None)
        columns.append([cells[code] for code in column.codes.tolist()])
    title = csv_text(["Simulated records: not real people"], []) * records.is_simulated
    text = title + csv_text([*records.columns], zip(*columns, strict=True))
    write_bytes(path, text.encode("utf-8-sig"))


def _negative_as_number(text: str) -> str | int | float:
    digits = text[1:].replace(",", ".") if text.startswith("-") else ""
    if digits.isdecimal():
        return -int(digits)
    return -float(digits) if digits.replace(".", "", 1).isdecimal() else text


DIALOG = PrevalenceDialog
