"""Choosing rules, and matching them to the file's columns and the project's states."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFileDialog, QFormLayout, QHBoxLayout, QPushButton, QWidget

from ltc_desktop.dialogs.messages import Button, ask
from ltc_desktop.dialogs.targets import ask_target, file_name
from ltc_desktop.estimation.dialog import EstimateDialog
from ltc_desktop.estimation.record_fields import RecordsField
from ltc_desktop.estimation.rule_editor import RuleEditor
from ltc_desktop.widgets.chooser import Chooser
from ltc_desktop.widgets.text import plain_label, tooltip
from ltc_engine.estimation.classification.classify import columns_by_name
from ltc_engine.estimation.classification.rule_book import RuleBook, book_from, presets, read_book
from ltc_engine.estimation.classification.rules import rules_of
from ltc_engine.files import write_bytes
from ltc_engine.importing.state_labels import state_named
from ltc_engine.notes import InputError

_FILES = "Rules (*.json)"
_OWN, _FILED = "rules/own", "rules/last in a file"


class RulesField(QWidget):
    """The user's own rules are kept between runs. Matches stay with the records in hand."""

    changed = Signal()

    def __init__(self, dialog: EstimateDialog, source: RecordsField) -> None:
        super().__init__()
        self._dialog, self._survey, self._choices = dialog, dialog.survey, dialog.survey.choices
        self._books = presets()
        self._preferences = dialog.survey.preferences
        with suppress(InputError):  # There are none yet, or the preferences are damaged.
            own = book_from(self._preferences.text(_OWN), "")
            rules_of(own)
            self._books["own"] = own
        self.chooser, self.shows_items = Chooser("Rules"), QCheckBox()
        self._credit = plain_label(muted=True, wrap=True, scale=0.92)
        self.edit_button, self.load_button, self.save_button = (
            QPushButton(text, autoDefault=False) for text in ("Edit…", "Load…", "Save…")
        )
        self.columns: dict[str, Chooser] = {}
        self.states: dict[str, Chooser] = {}
        self._items = QWidget()
        self._item_rows, self._state_rows = QFormLayout(self._items), QFormLayout()
        fields, top = QFormLayout(self), QHBoxLayout()
        top.addWidget(self.chooser, 1)
        for button in (self.edit_button, self.load_button, self.save_button):
            top.addWidget(button)
        fields.setContentsMargins(0, 0, 0, 0)
        self._item_rows.setContentsMargins(14, 0, 0, 6)
        self._state_rows.setContentsMargins(14, 0, 0, 0)
        fields.addRow(top)
        for widget in (self._credit, self.shows_items, self._items):
            fields.addRow(widget)
        fields.addRow(self._state_rows)
        self._items.hide()
        self.shows_items.toggled.connect(self._items.setVisible)
        self.chooser.currentIndexChanged.connect(self._choose)
        self.edit_button.clicked.connect(self._edit)
        self.load_button.clicked.connect(self._load)
        self.save_button.clicked.connect(lambda: self._save(self.book))
        source.changed.connect(self._offer)
        self._offer()

    @property
    def book(self) -> RuleBook:
        return self._books[self.chooser.value]

    def chosen_columns(self) -> dict[str, str]:
        return {item: c.value for item, c in self.columns.items() if c.value is not None}

    def chosen_states(self) -> dict[str, int]:
        return {outcome: c.value for outcome, c in self.states.items() if c.value is not None}

    def use(self, book: RuleBook) -> None:
        rules_of(book)
        self._books["own"] = book
        self._preferences.put(_OWN, book.text())
        self._choices["rules"] = "own"
        self._offer()

    def _offer(self) -> None:
        """Until the user chooses, the rules whose items best match the file's columns."""

        def share_matched(key: str) -> float:
            items, records = rules_of(self._books[key]).items, self._survey.records
            return len(columns_by_name(items, records)) / len(items) if records else 0

        options = [(key, book.title) for key, book in self._books.items()]
        self.chooser.offer(
            options, self._choices.get("rules") or max(self._books, key=share_matched)
        )
        self._refill()

    def _choose(self) -> None:
        self._choices["rules"] = self.chooser.value
        self._refill()

    def _refill(self) -> None:
        rules, records = rules_of(self.book), self._survey.records
        self._credit.setText(self.book.credit)
        for rows in (self._item_rows, self._state_rows):
            while rows.rowCount():
                rows.removeRow(0)
        self.columns, self.states = {}, {}
        names = [*records.columns] if records else []
        by_name = columns_by_name(rules.items, records) if records else {}
        for name, item in rules.items.items():
            chooser = self.columns[name] = Chooser(f"Column for {name}")
            known = self._choices.get(f"item {name}")
            options = [(None, "Choose a column"), *((each, each) for each in names)]
            chooser.offer(options, known if known in names else by_name.get(name))
            chooser.setToolTip(tooltip(item.meaning, f"Valid: {item.lowest:g} to {item.highest:g}"))
            chooser.currentIndexChanged.connect(partial(self._remember, f"item {name}", chooser))
            self._item_rows.addRow(plain_label(name[:28]), chooser)
        self._add_outcomes(rules.outcomes)
        self.shows_items.setChecked(bool(records) and len(self.chosen_columns()) < len(rules.items))
        self._count_matches()

    def _add_outcomes(self, outcomes: list[str]) -> None:
        """By name. Failing that, by order of severity if the project has as many states."""
        states = self._dialog.assumptions.states
        names = [state.name for state in states]
        named = [state_named(outcome, states) for outcome in outcomes]
        is_in_order = len(outcomes) == len(states) and all(
            name in (None, own) for name, own in zip(named, names, strict=True)
        )
        options = [(None, "Choose a state"), *enumerate(state.title for state in states)]
        for at, outcome in enumerate(outcomes):
            chooser = self.states[outcome] = Chooser(f"State for {outcome}")
            guess = names[at] if is_in_order else named[at]
            chooser.offer(options, names.index(guess) if guess in names else None)
            if (known := chooser.findText(self._choices.get(f"outcome {outcome}", ""))) > 0:
                chooser.setCurrentIndex(known)
            chooser.currentIndexChanged.connect(
                partial(self._remember, f"outcome {outcome}", chooser)
            )
            self._state_rows.addRow(plain_label(f"{outcome[:28]} is"), chooser)

    def _remember(self, role: str, chooser: Chooser, _: int) -> None:
        self._choices[role] = chooser.currentText()
        self._count_matches()

    def _count_matches(self) -> None:
        matched = f"{len(self.chosen_columns())} of {len(self.columns)} matched"
        self.shows_items.setText(f"Show each item’s column ({matched})")
        self.changed.emit()

    def _may_replace_own(self) -> bool:
        """Only one set of the user's own is kept, so one that is in no file needs a question."""
        own = self._books.get("own")
        if own is None or own.text() == self._preferences.text(_FILED):
            return True
        question = f"These rules will take the place of “{own.title}”. Save those to a file first?"
        buttons = [(Button.Save, "Save…"), (Button.Discard, "Don't save"), (Button.Cancel, "")]
        answer = ask(self, question, buttons)
        return self._save(own) if answer == Button.Save else answer == Button.Discard

    def _edit(self) -> None:
        if self.chooser.value != "own" and not self._may_replace_own():
            return
        editor = RuleEditor(self, self._dialog.document, self.book)
        if editor.exec() and editor.book != self.book:
            self.use(editor.book)
        editor.deleteLater()

    def _load(self) -> None:
        folder = str(self._survey.folder or "")
        if chosen := QFileDialog.getOpenFileName(self, "Load rules", folder, _FILES)[0]:
            try:
                book = read_book(Path(chosen))
                rules_of(book)
                if self._may_replace_own():
                    self.use(book)
                    self._preferences.put(_FILED, book.text())
            except InputError as error:
                self._dialog.message.show_refusal(error)

    def _save(self, book: RuleBook) -> bool:
        suggested = (self._survey.folder or Path.home()) / f"{file_name(book.title)}.json"
        if not (path := ask_target(self, "Save rules", _FILES, suggested)):
            return False
        try:
            write_bytes(path, book.text().encode("utf-8"))
        except InputError as error:
            self._dialog.message.show_fault(str(error))
            return False
        if book is self._books.get("own"):
            self._preferences.put(_FILED, book.text())
        return True
