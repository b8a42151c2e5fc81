"""A project's title, states, years and currency: asked for a new one, and changed later."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.grids.message_bar import MessageBar
from ltc_desktop.widgets import plain_label
from ltc_engine.assumptions.declarations import FIRST_YEAR, LAST_YEAR
from ltc_engine.assumptions.settings import DEFAULT_HORIZON, projection_years
from ltc_engine.assumptions.states import State, States
from ltc_engine.notes import InputError
from ltc_engine.project.edits import set_settings
from ltc_engine.project.model import Project

_STARTING_STATES = (State("Independent"), State("Moderate", True), State("Severe", True))
_ORIGIN = Qt.ItemDataRole.UserRole


class StatesEditor(QWidget):
    def __init__(self, states: States) -> None:
        super().__init__()
        self.table = QTableWidget(0, 2)
        self.table.setHorizontalHeaderLabels(["State", "Needs care"])
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.setTabKeyNavigation(False)
        self.table.setAccessibleName("States")
        for state in states:
            self._insert(self.table.rowCount(), state)
        buttons = QVBoxLayout()
        for words, act in (("&Add", self.add), ("&Remove", self.remove)):
            button = QPushButton(words)
            button.setAutoDefault(False)
            button.clicked.connect(act)
            buttons.addWidget(button)
        buttons.addStretch()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.table)
        layout.addLayout(buttons)

    def add(self) -> None:
        """After the selected state, so that it can go anywhere in the order of severity."""
        row = self.table.currentRow() + 1 or self.table.rowCount()
        self._insert(row, None)
        self.table.setCurrentCell(row, 0)
        self.table.setFocus()
        self.table.edit(self.table.currentIndex())

    def remove(self) -> None:
        self.table.removeRow(self.table.currentRow())

    def states(self) -> list[tuple[State | None, State]]:
        """Each state as it was (None if new), and as it now is."""
        pairs: list[tuple[State | None, State]] = []
        for row in range(self.table.rowCount()):
            name, care = self.table.item(row, 0), self.table.item(row, 1)
            assert name is not None
            assert care is not None
            was: State | None = name.data(_ORIGIN)
            typed, needs_care = name.text().strip(), care.checkState() == Qt.CheckState.Checked
            if was and typed == was.title:
                pairs.append((was, State(was.name, needs_care, was.label)))
            else:
                pairs.append((was, State(typed, needs_care)))
        return pairs

    def _insert(self, row: int, state: State | None) -> None:
        name, care = QTableWidgetItem(state.title if state else ""), QTableWidgetItem()
        name.setData(_ORIGIN, state)
        care.setFlags(care.flags() & ~Qt.ItemFlag.ItemIsEditable)
        is_ticked = state is None or state.needs_care
        care.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
        self.table.insertRow(row)
        self.table.setItem(row, 0, name)
        self.table.setItem(row, 1, care)


class ProjectForm(QDialog):
    """`project` is set once the dialog is accepted."""

    def __init__(self, parent: QWidget | None, title: str, start: Project) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.resize(520, 520)
        self.project = start
        self.title = QLineEdit(start.title, placeholderText="Such as the country and the purpose")
        self.currency = QLineEdit(start.currency, placeholderText="Such as € or NZ$")
        self.states = StatesEditor(start.states)
        self.message = MessageBar()
        self.form = QFormLayout()
        self.form.addRow("&Title", self.title)
        self.form.addRow("C&urrency", self.currency)
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self.form)
        layout.addSpacing(8)
        layout.addWidget(plain_label("Care states", bold=True))
        about = "2 to 12 living states, from the least to the most severe. Death is added for you."
        layout.addWidget(plain_label(about, muted=True, wrap=True))
        layout.addWidget(self.states, stretch=1)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)

    def build(self) -> Project:
        raise NotImplementedError

    def accept(self) -> None:
        self.buttons.setFocus()
        try:
            self.project = self.build()
        except InputError as error:
            self.message.show_refusal(error)
        else:
            super().accept()


class NewProjectDialog(ProjectForm):
    def __init__(self, parent: QWidget | None, this_year: int) -> None:
        super().__init__(parent, "New project", Project(_STARTING_STATES))
        self.base_year, self.end_year = QSpinBox(), QSpinBox()
        for box, year in (
            (self.base_year, this_year),
            (self.end_year, this_year + DEFAULT_HORIZON),
        ):
            box.setRange(FIRST_YEAR, LAST_YEAR)
            box.setValue(year)
        self.form.addRow("&Year of your population figures", self.base_year)
        self.form.addRow("&Project to", self.end_year)
        self.setTabOrder(self.currency, self.base_year)
        self.setTabOrder(self.base_year, self.end_year)

    def build(self) -> Project:
        project = Project(
            tuple(state for _, state in self.states.states()),
            title=self.title.text().strip(),
            currency=self.currency.text().strip(),
        )
        years = {
            "projection.base_year": self.base_year.value(),
            "projection.end_year": self.end_year.value(),
        }
        projection_years(years)
        return set_settings(project, project.root.name, years)
