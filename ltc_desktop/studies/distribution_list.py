"""A scenario's distributions, with the means to add, edit and remove them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.document.document import Document
from ltc_desktop.studies.distribution_editor import edit
from ltc_desktop.studies.fields import ScenarioField
from ltc_desktop.theme import colours
from ltc_desktop.widgets.icons import icon
from ltc_desktop.widgets.text import tooltip
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.project.edits import remove_uncertain

_LINES = 14


class DistributionList(QWidget):
    def __init__(self, document: Document, scenario: ScenarioField) -> None:
        super().__init__()
        self._document, self._scenario = document, scenario
        self._listed: tuple[Uncertain, ...] = ()
        self.list = QListWidget()
        self.list.setAccessibleName("Distributions")
        self.list.setWordWrap(True)
        self.list.setSpacing(4)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFixedHeight(_LINES * self.fontMetrics().lineSpacing() + 8)
        self.add, self.edit, self.remove = map(QPushButton, ("&Add…", "&Edit…", "Re&move"))
        buttons, layout = QHBoxLayout(), QVBoxLayout(self)
        for button in (self.add, self.edit, self.remove):
            button.setAutoDefault(False)
            buttons.addWidget(button)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.list)
        layout.addLayout(buttons)
        self.add.clicked.connect(self._add)
        self.edit.clicked.connect(self._edit)
        self.remove.clicked.connect(self._remove)
        self.list.itemDoubleClicked.connect(self._edit)
        self.list.currentRowChanged.connect(self._enable)
        scenario.changed.connect(self._refill)
        self._refill()

    @property
    def _chosen(self) -> Uncertain | None:
        row = self.list.currentRow()
        return self._listed[row] if 0 <= row < len(self._listed) else None

    @property
    def _own(self) -> tuple[Uncertain, ...]:
        return self._document.project.scenario(self._scenario.value).uncertain

    def _refill(self) -> None:
        assumptions, row = self._scenario.assumptions, self.list.currentRow()
        self._listed = assumptions.uncertain
        self.list.clear()
        for at, each in enumerate(self._listed):
            text = each.describe(assumptions.states) + ", inherited" * (each not in self._own)
            self.list.addItem(QListWidgetItem(icon("chart-bell-curve", colours().accent), text))
            self.list.item(at).setToolTip(tooltip(text, each.note))
        if not self._listed:
            self.list.addItem("None yet. Press Add.")
            self.list.item(0).setFlags(Qt.ItemFlag.NoItemFlags)
        self.list.setCurrentRow(min(row, len(self._listed) - 1))
        self._enable()

    def _enable(self) -> None:
        chosen = self._chosen
        self.edit.setEnabled(chosen is not None)
        self.remove.setEnabled(chosen is not None and (chosen in self._own or not chosen.is_fixed))
        is_inherited = chosen is not None and chosen not in self._own
        self.remove.setText("&Hold fixed" if is_inherited else "Re&move")

    def _add(self) -> None:
        edit(self, self._document, self._scenario.value, self._scenario)

    def _edit(self) -> None:
        if chosen := self._chosen:
            edit(self, self._document, self._scenario.value, chosen.selection)

    def _remove(self) -> None:
        if chosen := self._chosen:
            project = remove_uncertain(self._document.project, self._scenario.value, chosen)
            self._document.apply("Remove a distribution", project)
