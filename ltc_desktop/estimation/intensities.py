"""The dialog that fits the intensities to panel records."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QHeaderView,
    QListWidget,
    QListWidgetItem,
    QTableWidget,
    QTableWidgetItem,
)

from ltc_desktop.estimation.dialog import EstimateDialog
from ltc_desktop.estimation.record_fields import ColumnField, FemaleField, RecordsField, StatesField
from ltc_desktop.widgets.chooser import Chooser
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.estimation.intensities.applying import estimate_of
from ltc_engine.estimation.intensities.display import result_of
from ltc_engine.estimation.intensities.fit import fit_panel
from ltc_engine.estimation.intensities.model import TIME_UNITS, Move, PanelModel, every_move
from ltc_engine.estimation.panel import PanelColumns
from ltc_engine.progress import Progress

_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_TICKABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable

_REACHES: dict[str, Callable[[int, int], bool]] = {
    "Every move": lambda start, end: True,
    "Every move but recoveries": lambda start, end: end > start,
    "Moves from the first state": lambda start, end: start == 0,
}


class MovesField(QTableWidget):
    """A tick for each direct move: from a row's state to a column's."""

    def __init__(self, names: tuple[str, ...]) -> None:
        living = len(names) - 1
        super().__init__(living, living + 1)
        self.setAccessibleName("Allowed moves")
        self.setTabKeyNavigation(False)
        self.setVerticalHeaderLabels(
            [f"{at + 1}. {name[:20]}" for at, name in enumerate(names[:-1])]
        )
        self.setHorizontalHeaderLabels([*(f"To {at + 1}" for at in range(living)), names[-1]])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._items = {move: _tickable(names, move) for move in every_move(living)}
        for move, item in self._items.items():
            self.setItem(*move, item)
        for at in range(living):
            self.setItem(at, at, staying := QTableWidgetItem())
            staying.setFlags(Qt.ItemFlag.NoItemFlags)
        bar = self.horizontalScrollBar().sizeHint().height() * (living > 5)
        header = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(self.verticalHeader().length() + header + bar + 2 * self.frameWidth())

    def chosen(self) -> tuple[Move, ...]:
        return tuple(move for move, item in self._items.items() if item.checkState() == _TICKED)


def _tickable(names: tuple[str, ...], move: Move) -> QTableWidgetItem:
    item = QTableWidgetItem()
    item.setFlags(_TICKABLE)
    item.setCheckState(_TICKED)
    item.setData(Qt.ItemDataRole.AccessibleTextRole, f"{names[move[0]]} to {names[move[1]]}")
    return item


class CovariatesField(QListWidget):
    def __init__(self, source: RecordsField) -> None:
        super().__init__()
        self._source = source
        self.setAccessibleName("Other covariates")
        self.setFixedHeight(self.fontMetrics().lineSpacing() * 6)
        source.changed.connect(self._refill)
        self._refill()

    def chosen(self) -> tuple[str, ...]:
        items = map(self.item, range(self.count()))
        return tuple(item.text() for item in items if item.checkState() == _TICKED)

    def _refill(self) -> None:
        records, ticked = self._source.survey.records, self.chosen()
        self.clear()
        for name in records.columns if records else ():
            item = QListWidgetItem(name)
            item.setFlags(_TICKABLE)
            item.setCheckState(_TICKED if name in ticked else _UNTICKED)
            self.addItem(item)


class IntensitiesDialog(EstimateDialog):
    TITLE = "Intensities from panel records"
    PURPOSE = (
        "Fits the yearly rate of each move between states, by age and sex, to people who were "
        "seen more than once. The visits need not be evenly spaced."
    )

    def add_steps(self) -> None:
        self.source = source = RecordsField(self)
        self.add_step("Open the records").addRow(source)
        self._names = (*(state.title for state in self.assumptions.states), "Dead")
        self._add_observations()
        self._add_covariates()
        self.moves = MovesField(self._names)
        self.add_step(
            "Allow the direct moves",
            "Several may happen between two visits. Untick those too rare to estimate.",
        ).addRow(self.moves)
        self.watch(self.person, self.time, self.unit, self.state, self.states, self.exact_death)
        self.watch(self.weight, self.age, self.hold_age, self.sex, self.female, self.covariates)
        self.watch(self.moves, self.reach)

    def _add_observations(self) -> None:
        fields = self.add_step("Say who was in which state, and when")
        self.person = ColumnField(self.source, "person", "Person")
        self.time, self.unit = ColumnField(self.source, "time", "Time"), Chooser("Time counts")
        units = [(years, f"{word.capitalize()}s") for word, years in TIME_UNITS.items()]
        self.unit.offer([(None, "Whatever the ages show, or else years"), *units], None)
        self.state = ColumnField(self.source, "state", "State")
        self.states = StatesField(self, self.state)
        self.exact_death = QCheckBox("Deaths are dated when they happened, not at the next visit")
        self.weight = ColumnField(self.source, "weight", "Weight", "None: all count alike")
        for field in (self.person, self.time, self.unit, self.weight, self.state):
            fields.addRow(field.accessibleName(), field)
        fields.addRow(self.states)
        fields.addRow(self.exact_death)

    def _add_covariates(self) -> None:
        fields = self.add_step("Choose what the rates depend on")
        self.age = ColumnField(self.source, "age", "Age", "None: the same at every age")
        self.hold_age = QCheckBox("Hold age at the start of each interval")
        self.hold_age.setToolTip("As R’s msm does. It overstates the rates that rise with age.")
        self.sex = ColumnField(self.source, "sex", "Sex", "None: the same for both")
        self.female, self.covariates = FemaleField(self.sex), CovariatesField(self.source)
        fields.addRow("Age", self.age)
        fields.addRow("", self.hold_age)
        self.reach = Chooser("These act on")
        self.reach.offer([(keeps, words) for words, keeps in _REACHES.items()], None)
        for field in (self.sex, self.female, self.covariates, self.reach):
            fields.addRow(field.accessibleName(), field)

    def prepare(self) -> Callable[[Progress], Estimate]:
        records, states = self.source.records, self.assumptions.states
        columns = PanelColumns(
            self.person.required(),
            self.time.required(),
            self.state.required(),
            self.states.chosen(),
            len(states),
            self.weight.value,
        )
        model = PanelModel(
            columns,
            self._names,
            self.moves.chosen(),
            self.exact_death.isChecked(),
            self.age.value,
            self.hold_age.isChecked(),
            self.female.chosen(),
            self.covariates.chosen(),
            self.unit.value,
        )
        reached = tuple(move for move in model.moves if self.reach.value(*move))
        limited = filter(None, (self.sex.value, *model.covariates))
        model = replace(model, only=dict.fromkeys(limited, reached))

        def work(progress: Progress) -> Estimate:
            fit = fit_panel(records, model, progress)
            result = result_of(fit, states, progress)
            return estimate_of(fit, states, records.source("Fitted"), result)

        return work


DIALOG = IntensitiesDialog
