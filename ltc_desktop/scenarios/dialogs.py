"""Dialogs about scenarios: a ready-made one, one's details, and the differences between two."""

import datetime
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import (
    QColorDialog,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.dialogs.form import Form, year_box
from ltc_desktop.document.document import Document
from ltc_desktop.widgets.icons import swatch
from ltc_desktop.widgets.text import plain_label
from ltc_engine.assumptions.settings import projection_years
from ltc_engine.notes import Note
from ltc_engine.project import tree
from ltc_engine.project.differences import differences
from ltc_engine.project.model import PALETTE, Project
from ltc_engine.project.recipes import RECIPES, Choices, add_planned, services

_USUAL_PHASING = 15


def _percent_box(value: float, highest: float) -> QDoubleSpinBox:
    box = QDoubleSpinBox(suffix="%", decimals=2, maximum=highest)
    box.setValue(value)
    return box


class ReadyMadeDialog(Form):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Ready-made scenario", document.project)
        self._parent, self._assumptions = document.current, document.assumptions()
        years = projection_years(self._assumptions.settings)
        self.recipe, self.source, self.target = QComboBox(), QComboBox(), QComboBox(editable=True)
        for name, recipe in RECIPES.items():
            self.recipe.addItem(recipe.title, name)
        for at, box in enumerate((self.source, self.target)):
            box.addItems(services(self._assumptions))
            box.setCurrentIndex(min(at, box.count() - 1))
        self.share, self.relative_cost = _percent_box(0, 100), _percent_box(100, 1000)
        self.year = year_box(
            min(max(years[0], datetime.date.today().year) + _USUAL_PHASING, years[-1])
        )
        self._share_title = plain_label()
        self.fields.addRow("Starts from", plain_label(self._parent, wrap=True))
        self.fields.addRow("&Scenario", self.recipe)
        self.fields.addRow(self._share_title, self.share)
        self.fields.addRow("&Complete in", self.year)
        self.fields.addRow("&From service", self.source)
        self.fields.addRow("&To service", self.target)
        self.fields.addRow("Cost &afterwards", self.relative_cost)
        self.recipe.currentIndexChanged.connect(self._offer)
        for number in (self.share, self.relative_cost, self.year):
            number.valueChanged.connect(self.preview)
        for box in (self.source, self.target):
            box.currentTextChanged.connect(self.preview)
        self._offer()

    def build(self) -> tuple[Project, str]:
        choices = Choices(
            round(self.share.value() / 100, 12),
            self.year.value(),
            self.source.currentText(),
            self.target.currentText(),
            round(self.relative_cost.value() / 100, 12),
        )
        plan = RECIPES[self.recipe.currentData()].plan(self._assumptions, choices)
        return add_planned(self.project, self._parent, plan), plan.rule

    def _offer(self) -> None:
        recipe = RECIPES[self.recipe.currentData()]
        self._share_title.setText(recipe.share_title)
        self.share.setAccessibleName(recipe.share_title)
        self.share.setMinimum(100 * recipe.lowest_share)
        self.share.setValue(100 * recipe.usual_share)
        self.fields.setRowVisible(self.year, "year" in recipe.asks)
        for field in (self.source, self.target, self.relative_cost):
            self.fields.setRowVisible(field, "services" in recipe.asks)
        self.preview()
        self.adjustSize()


class ScenarioDialog(Form):
    """Its Parent box does by keyboard what dragging does in the tree."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Scenario details", document.project)
        self._scenario = scenario = self.project.scenario(document.current)
        self.name, self.description = QLineEdit(scenario.name), QPlainTextEdit(scenario.description)
        self.description.setTabChangesFocus(True)
        self.parents = QComboBox()
        family = self.project.family(scenario.name)
        self.parents.addItems([name for name in self.project.names if name not in family])
        self.parents.setCurrentText(scenario.parent or "")
        self._colour_button = QPushButton("Choose…", autoDefault=False)
        self._colour_button.clicked.connect(self._choose_colour)
        self.set_colour(scenario.colour)
        self.fields.addRow("&Name", self.name)
        self.fields.addRow("&Parent", self.parents)
        self.fields.addRow("&Colour", self._colour_button)
        self.fields.addRow("&Description", self.description)
        self.fields.setRowVisible(self.parents, scenario.parent is not None)

    def set_colour(self, colour: str) -> None:
        self._colour = colour
        self._colour_button.setIcon(swatch(colour))

    def build(self) -> tuple[Project, str]:
        old, words = self._scenario, self.description.toPlainText().strip()
        project = tree.with_scenario(
            self.project, replace(old, colour=self._colour, description=words)
        )
        if old.parent is not None:
            project = tree.move_scenario(project, old.name, self.parents.currentText())
        return tree.rename_scenario(project, old.name, self.name.text()), ""

    def _choose_colour(self) -> None:
        for at, colour in enumerate(PALETTE):
            QColorDialog.setCustomColor(at, QColor(colour))
        chosen = QColorDialog.getColor(QColor(self._colour), self, "Scenario colour")
        if chosen.isValid():
            self.set_colour(chosen.name().upper())


class DifferencesDialog(QDialog):
    """chosen: the scenario and the Place of a line that the user wants to see."""

    chosen = Signal(str, object)

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Differences between scenarios")
        self.resize(640, 400)
        self._document, project = document, document.project
        self._found: list[Note] = []
        self.subject, self.other, self.lines = QComboBox(), QComboBox(), QListWidget()
        self.lines.setWordWrap(True)
        self.lines.setSpacing(3)
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.lines.itemActivated.connect(self._choose)
        current = project.scenario(document.current)
        subject = project.scenarios[:2][-1] if current.parent is None else current
        for box, name in (
            (self.subject, subject.name),
            (self.other, subject.parent or subject.name),
        ):
            box.addItems(project.names)
            box.setCurrentText(name)
            box.currentIndexChanged.connect(self._show)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        buttons.addButton("Cop&y", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(
            self._copy
        )
        fields, layout = QFormLayout(), QVBoxLayout(self)
        fields.addRow("&Scenario", self.subject)
        fields.addRow("Compared &with", self.other)
        layout.addLayout(fields)
        layout.addWidget(self.lines)
        layout.addWidget(plain_label("Double-click a line to go to its cell.", muted=True))
        layout.addWidget(buttons)
        self._show()

    def _show(self) -> None:
        subject, other = (
            self._document.assumptions(b.currentText()) for b in (self.subject, self.other)
        )
        self._found = differences(subject, other)
        self.lines.clear()
        self.lines.addItems([note.text for note in self._found] or ["They assume the same."])

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText("\n".join(note.text for note in self._found))

    def _choose(self, item: QListWidgetItem) -> None:
        if self._found:
            self.chosen.emit(self.subject.currentText(), self._found[self.lines.row(item)].place)
            self.accept()
