"""A dialog that says in words what it will do, and stays open until that can be done."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.widgets.message_bar import MessageBar
from ltc_engine.assumptions.declarations import FIRST_YEAR, LAST_YEAR
from ltc_engine.notes import InputError
from ltc_engine.project.model import Project


class Form(QDialog):
    """Once accepted, `project` is the changed project."""

    def __init__(self, parent: QWidget | None, title: str, project: Project) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(480)
        self.project = project
        self.fields, self.message = QFormLayout(), MessageBar()
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.body = QVBoxLayout()
        self.body.addLayout(self.fields)
        layout = QVBoxLayout(self)
        layout.addLayout(self.body, stretch=1)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)

    def build(self) -> tuple[Project, str]:
        """The changed project and a sentence about the change. Raises InputError."""
        raise NotImplementedError

    def preview(self) -> None:
        try:
            self.message.show_remark(self.build()[1])
        except InputError as error:
            self.message.show_fault(str(error))

    def accept(self) -> None:
        self.buttons.setFocus()
        try:
            self.project = self.build()[0]
        except InputError as error:
            self.message.show_fault(str(error))
        else:
            super().accept()

    def run(self) -> Project | None:
        self._tab_in_reading_order()
        is_accepted = self.exec()
        self.deleteLater()
        return self.project if is_accepted else None

    def _tab_in_reading_order(self) -> None:
        """Qt goes by the order of making, which would start the keyboard on OK."""
        stops = [*_tab_stops(self.body), *self.buttons.buttons()]
        for earlier, later in pairwise(stops):
            self.setTabOrder(earlier, later)
        if self.focusWidget() is None:
            stops[0].setFocus()


def _tab_stops(layout: QLayout) -> Iterator[QWidget]:
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        widget = item.widget()
        if widget and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            yield widget
        elif inner := (widget or item).layout():
            yield from _tab_stops(inner)


def year_box(year: int) -> QSpinBox:
    box = QSpinBox()
    box.setRange(FIRST_YEAR, LAST_YEAR)
    box.setValue(year)
    return box
