"""Scale, shift, grow or interpolate the selected cells."""

from collections.abc import Sequence
from typing import Literal

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from ltc_desktop.dialogs.form import Form, year_box
from ltc_desktop.document.document import Document
from ltc_desktop.grids.numbers import read_number
from ltc_desktop.grids.pivot import Pivot
from ltc_desktop.grids.selections import interpolated, selections
from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.settings import projection_years
from ltc_engine.assumptions.table import Cell
from ltc_engine.notes import InputError
from ltc_engine.project.differences import describe_rule
from ltc_engine.project.edits import adjust, edit_table
from ltc_engine.project.model import Project

_OPERATIONS = {
    "scale": "Raise or lower by a percentage",
    "shift": "Add or subtract an amount",
    "grow": "Grow by a percentage each year",
    "straight": "Interpolate in a straight line",
    "geometric": "Interpolate at a steady rate of growth",
}
_MOST_DESCRIBED = 3


class AdjustDialog(Form):
    def __init__(
        self, parent: QWidget, document: Document, pivot: Pivot, cells: Sequence[Cell]
    ) -> None:
        count = f"{len(cells):,} cell{'s' * (len(cells) > 1)}"
        super().__init__(parent, f"Change {count}", document.project)
        self._scenario, self._pivot, self._cells = document.current, pivot, cells
        years = projection_years(pivot.assumptions.settings)
        self.operation, self.amount = QComboBox(), QLineEdit()
        for name, words in _OPERATIONS.items():
            self.operation.addItem(words, name)
        self.phased = QCheckBox("&Phase it in over the years")
        self.first_year, self.last_year = year_box(years[0]), year_box(years[-1])
        self.fields.addRow("&Change", self.operation)
        self.fields.addRow("&By", self.amount)
        self.fields.addRow("", self.phased)
        self.fields.addRow("&Starting from", self.first_year)
        self.fields.addRow("C&omplete in", self.last_year)
        for signal in (
            self.operation.currentIndexChanged,
            self.amount.textChanged,
            self.phased.toggled,
            self.first_year.valueChanged,
            self.last_year.valueChanged,
        ):
            signal.connect(self._update)
        self._update()
        self.amount.setFocus()

    def build(self) -> tuple[Project, str]:
        operation, table = self.operation.currentData(), self._pivot.table
        if operation in ("straight", "geometric"):
            joined = interpolated(self._pivot, self._cells, operation == "geometric")
            words = "The cells between the first and the last selected are filled in."
            return edit_table(self.project, self._scenario, joined), words
        is_phased = operation == "grow" or self.phased.isChecked()
        years = (self.first_year.value(), self.last_year.value()) if is_phased else None
        rules = [
            Adjustment(table.name, column, operation, self._size(operation), where, years)
            for column, where in selections(table, self._cells)
        ]
        if not rules:
            raise InputError("The selected cells are empty.")
        project = self.project
        for rule in rules:
            project = adjust(project, self._scenario, rule)
        lines = [f"{describe_rule(rule, project.states)}." for rule in rules[:_MOST_DESCRIBED]]
        more = len(rules) - len(lines)
        return project, "\n".join(lines + [f"And {more} more."] * (more > 0))

    def _size(self, operation: Literal["scale", "shift", "grow"]) -> float:
        text = self.amount.text().strip()
        is_percent = operation != "shift" and text and not text.endswith("%")
        if (number := read_number(text + "%" if is_percent else text)) is None:
            raise InputError("Type the size of the change.")
        return round(1 + number, 14) if operation == "scale" else number

    def _update(self) -> None:
        operation = self.operation.currentData()
        has_size = operation in ("scale", "shift", "grow")
        self.amount.setEnabled(has_size)
        hints = {"scale": "Such as -10%", "shift": "Such as 500 or -500", "grow": "Such as 1%"}
        self.amount.setPlaceholderText(hints.get(operation, ""))
        self.phased.setEnabled(operation in ("scale", "shift"))
        for box in (self.first_year, self.last_year):
            box.setEnabled(operation == "grow" or (has_size and self.phased.isChecked()))
        if has_size and not self.amount.text().strip("+- "):
            self.message.show_remark("Type the size of the change; a minus sign lowers the values.")
        else:
            self.preview()
