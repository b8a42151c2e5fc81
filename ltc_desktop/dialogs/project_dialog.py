"""A project's title, states, years and currency: asked for a new one, and changed later."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.dialogs.form import Form, year_box
from ltc_desktop.widgets.text import plain_label
from ltc_engine.assumptions.settings import DEFAULT_HORIZON, projection_years
from ltc_engine.assumptions.states import State, States
from ltc_engine.project.edits import set_settings
from ltc_engine.project.model import Project
from ltc_engine.project.state_edits import with_states

_STARTING_STATES = (State("Independent"), State("Moderate", True), State("Severe", True))
_ORIGIN = Qt.ItemDataRole.UserRole


class StatesEditor(QWidget):
    def __init__(self, states: States) -> None:
        super().__init__()
        self.table = QTableWidget(0, 2)
        self.table.setHorizontalHeaderLabels(["State", "Needs care"])
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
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


class _ProjectForm(Form):
    def __init__(self, parent: QWidget | None, title: str, start: Project, advice: str) -> None:
        super().__init__(parent, title, start)
        self.resize(540, 540)
        self.title = QLineEdit(start.title, placeholderText="Such as the country and the purpose")
        self.currency = QLineEdit(start.currency, placeholderText="Such as € or NZ$")
        self.states = StatesEditor(start.states)
        self.fields.addRow("&Title", self.title)
        self.fields.addRow("C&urrency", self.currency)
        about = "2 to 12 living states, from the least to the most severe. Death is added for you."
        self.body.addSpacing(8)
        self.body.addWidget(plain_label("Care states", bold=True))
        self.body.addWidget(plain_label(f"{about} {advice}", muted=True, wrap=True))
        self.body.addWidget(self.states, stretch=1)

    def named(self, project: Project) -> Project:
        title, currency = self.title.text().strip(), self.currency.text().strip()
        return replace(project, title=title, currency=currency)


class NewProjectDialog(_ProjectForm):
    def __init__(self, parent: QWidget | None, this_year: int) -> None:
        advice = "Double-click one to rename it. You can change them later."
        super().__init__(parent, "New project", Project(_STARTING_STATES), advice)
        self.base_year, self.end_year = year_box(this_year), year_box(this_year + DEFAULT_HORIZON)
        self.fields.addRow("&Year of your population figures", self.base_year)
        self.fields.addRow("&Project to", self.end_year)

    def build(self) -> tuple[Project, str]:
        project = self.named(Project(tuple(state for _, state in self.states.states())))
        years = {
            "projection.base_year": self.base_year.value(),
            "projection.end_year": self.end_year.value(),
        }
        projection_years(years)
        return set_settings(project, project.root.name, years), ""


class ProjectDialog(_ProjectForm):
    def __init__(self, parent: QWidget | None, project: Project) -> None:
        advice = (
            "The people of a removed state join the first, and moves into it become staying put. "
            "A new state starts with nobody in it."
        )
        super().__init__(parent, "Project and states", project, advice)
        self.description = QPlainTextEdit(project.description)
        self.description.setTabChangesFocus(True)
        self.description.setMaximumHeight(90)
        self.fields.addRow("&Description", self.description)

    def build(self) -> tuple[Project, str]:
        project = self.named(with_states(self.project, self.states.states()))
        return replace(project, description=self.description.toPlainText().strip()), ""
