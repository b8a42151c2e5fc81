"""Give a selection of cells, or a setting, a distribution."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QWidget

from ltc_desktop.dialogs.form import Form
from ltc_desktop.document.document import Document
from ltc_desktop.grids.numbers import exact, read_number, shown
from ltc_desktop.grids.selections import selections
from ltc_desktop.studies.fields import ScenarioField, SelectionField
from ltc_desktop.widgets.chooser import Chooser
from ltc_desktop.widgets.text import plain_label
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.table import Cell, Table
from ltc_engine.assumptions.uncertainty import RANGED, SHAPES, Uncertain, is_rate, selection_key
from ltc_engine.notes import InputError
from ltc_engine.project.edits import set_uncertain
from ltc_engine.project.model import Project
from ltc_engine.studies.uncertainty.drawing import shortfall
from ltc_engine.studies.variation import current_values


class DistributionEditor(Form):
    """Given a selection, it starts from any distribution there. Given a field, the user picks."""

    def __init__(
        self, parent: QWidget, document: Document, scenario: str, subject: Selection | ScenarioField
    ) -> None:
        selection = subject if isinstance(subject, Selection) else None
        super().__init__(parent, f"Distribution in “{scenario}”", document.project)
        self._scenario, self._selection = scenario, selection
        self.assumptions = document.assumptions(scenario)
        self.picker = None if isinstance(subject, Selection) else SelectionField(subject)
        if self.picker:
            self.body.insertWidget(0, plain_label("What is uncertain", bold=True))
            self.body.insertWidget(1, self.picker)
            self.body.insertWidget(2, plain_label("By how much", bold=True))
            self.picker.changed.connect(self._update)
        elif selection:
            title = selection.title(self.assumptions.states)
            self.body.insertWidget(0, plain_label(title, bold=True, wrap=True))
        self.shape, self.scale = Chooser("Distribution"), Chooser("Spread as")
        self.shape.offer(list(SHAPES.items()), "normal")
        self.scale.offer([(True, "A percentage of each value"), (False, "An amount")], True)
        self.spread, self.below, self.note = QLineEdit(), QLineEdit(), QLineEdit()
        self.below.setPlaceholderText("As far as above")
        self.note.setPlaceholderText("Where the range comes from")
        self.illustrative = QCheckBox("&Illustrative: the range is made up")
        self._spread_label = QLabel()
        self._spread_label.setBuddy(self.spread)
        self.fields.addRow("&Distribution", self.shape)
        self.fields.addRow("Spread &as", self.scale)
        self.fields.addRow(self._spread_label, self.spread)
        self.fields.addRow("Reach &below", self.below)
        self.fields.addRow("&Note", self.note)
        self.fields.addRow("", self.illustrative)
        self.body.addStretch()
        self.setMinimumWidth(560)
        if known := selection and self._known(selection):
            self._show(known)
        for chooser in (self.shape, self.scale):
            chooser.currentIndexChanged.connect(self._update)
        for box in (self.spread, self.below):
            box.textChanged.connect(self._update)
        self._update()

    def build(self) -> tuple[Project, str]:
        selection = self._chosen()
        if (spread := self._size(self.spread, selection)) is None:
            raise InputError("Type the size of the spread.")
        uncertain = Uncertain(
            selection,
            self.shape.value,
            spread,
            self._size(self.below, selection) if self.shape.value in RANGED else None,
            self.scale.value,
            self.illustrative.isChecked(),
            self.note.text().strip(),
        )
        words = effect(self.assumptions, uncertain)
        if self.picker and self._known(selection):
            words += " It replaces the distribution that this selection has."
        return set_uncertain(self.project, self._scenario, uncertain), words

    def _chosen(self) -> Selection:
        selection = self.picker.chosen() if self.picker else self._selection
        assert selection
        return selection

    def _known(self, selection: Selection) -> Uncertain | None:
        return next(
            (u for u in self.assumptions.uncertain if u.key == selection_key(selection)), None
        )

    def _size(self, box: QLineEdit, selection: Selection) -> float | None:
        """A share, or an amount of a rate, is a percentage with or without its sign."""
        text = box.text().strip()
        is_percent = text and (self.scale.value or is_rate(selection))
        return read_number(text.removesuffix("%") + "%" if is_percent else text)

    def _show(self, known: Uncertain) -> None:
        self.shape.choose(known.shape)
        self.scale.choose(known.relative)
        is_percent = known.relative or is_rate(known.selection)
        self.spread.setText(exact(known.spread, is_percent))
        self.below.setText(exact(known.below, is_percent))
        self.note.setText(known.note)
        self.illustrative.setChecked(known.illustrative)

    def _update(self) -> None:
        is_ranged = self.shape.value in RANGED
        self._spread_label.setText("&Reach above" if is_ranged else "&Standard deviation")
        self.fields.setRowVisible(self.below, is_ranged)
        self.spread.setPlaceholderText(
            "Such as 10%" if self.scale.value else "In the figure’s unit"
        )
        if self.spread.text().strip():
            self.preview()
        else:
            self.message.show_remark("Type the size of the spread, to see the range that it gives.")


def effect(assumptions: Assumptions, uncertain: Uncertain) -> str:
    """What the distribution does to the largest of its cells."""
    selection = uncertain.selection
    values = current_values(assumptions, selection)
    if not values.size:
        raise InputError(f"{selection.title(assumptions.states)}: there are no such values.")
    if uncertain.is_fixed:
        return "With no spread, it is held fixed."
    at = int(np.abs(values).argmax())
    low, high = sorted(uncertain.quantiles(values[at : at + 1], np.array([0.025, 0.975])))
    bounds = selection.bounds

    def number(value: float) -> str:
        value = min(max(value, bounds.low), bounds.high)
        size, sign = (100, "%") if is_rate(selection) else (1, "")
        return shown(float(f"{value * size:.4g}")) + sign

    subject = selection.title(assumptions.states)
    if not selection.setting:
        table = assumptions.table(selection.table)
        subject = table.describe(list(table.rows)[selection.rows(table)[at]], selection.column)
        subject = subject.removesuffix(f", {table.spec.title}")
    words = [
        f"{subject} is {number(values[at])}: 95% of draws lie between {number(low)} and "
        f"{number(high)}."
    ]
    if values.size > 1:
        words.append(f"All {values.size:,} values move together.")
    if low < bounds.low or high > bounds.high:
        words.append("Draws that pass a limit are held at it.")
    if note := shortfall(assumptions, uncertain):
        words.append(note.text)
    return " ".join(words)


def edit(
    parent: QWidget, document: Document, scenario: str, subject: Selection | ScenarioField
) -> None:
    if project := DistributionEditor(parent, document, scenario, subject).run():
        document.apply("Set a distribution", project)


def add_for_cells(parent: QWidget, document: Document, table: Table, cells: Sequence[Cell]) -> None:
    """Open the editor on a grid's selection, in the scenario being edited. Raises InputError."""
    found = selections(table, cells)
    if not found:
        raise InputError("Select the numbers that are uncertain first.")
    if len(found) > 1:
        raise InputError(
            "One distribution covers one kind of figure, in a block such as a range of ages for "
            "one sex or both. Select such a block."
        )
    edit(parent, document, document.current, Selection(table.name, *found[0]))
