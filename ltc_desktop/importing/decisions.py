"""One box for each of the importer's guesses and questions."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QScrollArea, QVBoxLayout, QWidget

from ltc_desktop.theme import colours
from ltc_desktop.widgets.text import plain_label
from ltc_engine.importing.reading import Decision

LABEL_LETTERS = 24


class DecisionForm(QScrollArea):
    """answered: a decision's name, and the value chosen."""

    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.boxes: dict[str, QComboBox] = {}
        self._decisions: Sequence[Decision] = ()
        self.details = QCheckBox("Show how the &layout was read")
        self.details.toggled.connect(lambda: self.show_decisions(self._decisions))
        self._main, self._more = QFormLayout(), QFormLayout()
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.addLayout(self._main)
        layout.addWidget(self.details)
        layout.addLayout(self._more)
        layout.addStretch()
        self.setWidget(content)

    def show_decisions(self, decisions: Sequence[Decision]) -> None:
        """An open question is always shown, even one about the layout."""
        focused = next((name for name, box in self.boxes.items() if box.hasFocus()), None)
        self._decisions, self.boxes = decisions, {}
        for form in (self._main, self._more):
            while form.rowCount():
                row = form.takeRow(0)
                for item in (row.labelItem, row.fieldItem):
                    if widget := item.widget():
                        widget.hide()
                        widget.deleteLater()
        for decision in decisions:
            is_main = not decision.is_detail or decision.value is None
            if is_main or self.details.isChecked():
                self._add(self._main if is_main else self._more, decision)
        self.details.setVisible(any(decision.is_detail for decision in decisions))
        if focused in self.boxes:
            self.boxes[focused].setFocus()

    def _add(self, form: QFormLayout, decision: Decision) -> None:
        box = self.boxes[decision.name] = QComboBox(editable=decision.is_free)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(16)
        box.setMaxVisibleItems(20)
        box.setPlaceholderText("Choose…")
        box.setAccessibleName(decision.title)
        with QSignalBlocker(box):
            for option in decision.options:
                box.addItem(option.label, option.value)
            if decision.value is not None and box.findData(decision.value) < 0:
                box.addItem(decision.value, decision.value)
            box.setCurrentIndex(box.findData(decision.value) if decision.value is not None else -1)
        box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 24, 700))
        box.currentIndexChanged.connect(partial(self._answer, decision.name, box))
        if typed := box.lineEdit():
            typed.editingFinished.connect(partial(self._take_typed, box))
        label = plain_label(decision.title, bold=decision.value is None, wrap=True)
        label.setFixedWidth(self.fontMetrics().averageCharWidth() * LABEL_LETTERS)
        if decision.value is None:
            label.setStyleSheet(f"color: {colours().warning}")
        form.addRow(label, box)

    def _take_typed(self, box: QComboBox) -> None:
        """Qt reports only text that ends with Enter, but leaving the box must count too."""
        text = box.currentText().strip()
        if text and box.isVisible() and box.findText(text) < 0:
            box.addItem(text, text)
            box.setCurrentIndex(box.count() - 1)

    def _answer(self, name: str, box: QComboBox, _index: int) -> None:
        value = box.currentData()
        self.answered.emit(name, box.currentText() if value is None else value)
