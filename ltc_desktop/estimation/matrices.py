"""Transitions from survey waves."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLineEdit, QSpinBox

from ltc_desktop.estimation.dialog import EstimateDialog
from ltc_desktop.estimation.record_fields import ColumnField, FemaleField, RecordsField, StatesField
from ltc_desktop.widgets.chooser import Chooser
from ltc_engine.estimation.banding import bands_from
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.estimation.matrices.pairs import Pairing
from ltc_engine.estimation.matrices.tabulate import tabulate_matrices
from ltc_engine.estimation.panel import PanelColumns, panel_of
from ltc_engine.progress import Progress

_AUTOMATIC = "From the data"


class MatricesDialog(EstimateDialog):
    TITLE = "Transitions from survey waves"
    PURPOSE = "Count who moved between states from one wave of a survey to the next."

    def add_steps(self) -> None:
        self.source = source = RecordsField(self)
        self.add_step("Open the records").addRow(source)

        fields = self.add_step("Say what the columns hold")
        self.person = ColumnField(source, "person", "Person")
        self.time = ColumnField(source, "time", "Year or date")
        self.age = ColumnField(source, "age", "Age")
        self.sex = ColumnField(source, "sex", "Sex", "None: both sexes together")
        self.female = FemaleField(self.sex)
        self.weight = ColumnField(source, "weight", "Weight", "None: all count alike")
        self.state = ColumnField(source, "state", "State")
        self.states = StatesField(self, self.state)
        columns = (self.person, self.time, self.age, self.sex, self.female, self.weight, self.state)
        for column in columns:
            fields.addRow(column.accessibleName(), column)
        fields.addRow(self.states)

        fields = self.add_step("Pair the waves")
        self.bands = QLineEdit("65, 75, 85")
        self.step = QSpinBox(maximum=50, suffix=" years")
        self.tolerance = QDoubleSpinBox(suffix=" years")
        for box in (self.step, self.tolerance):
            box.setSpecialValueText(_AUTOMATIC)
        self.tolerance.setRange(0, 25)
        self.tolerance.setSingleStep(0.25)
        self.deaths = Chooser("Deaths are dated")
        datings = [(None, _AUTOMATIC), ("day", "On the day"), ("wave", "At the next wave")]
        self.deaths.offer(datings, None)
        self.knows_every_death = QCheckBox("Every death is recorded, even of those who drop out")
        fields.addRow("Age bands start at", self.bands)
        fields.addRow("Step", self.step)
        fields.addRow("Give or take", self.tolerance)
        fields.addRow("Deaths are dated", self.deaths)
        fields.addRow(self.knows_every_death)
        self.watch(*columns, self.states, self.bands, self.step, self.tolerance, self.deaths)
        self.watch(self.knows_every_death)

    def prepare(self) -> Callable[[Progress], Estimate]:
        records, assumptions = self.source.records, self.assumptions
        columns = PanelColumns(
            self.person.required(),
            self.time.required(),
            self.state.required(),
            self.states.chosen(),
            len(assumptions.states),
            self.weight.value,
        )
        age, sex, bands = self.age.required(), self.female.chosen(), bands_from(self.bands.text())
        pairing = Pairing(
            self.step.value() or None,
            self.tolerance.value() or None,
            self.deaths.value,
            self.knows_every_death.isChecked(),
        )
        return lambda progress: tabulate_matrices(
            assumptions, panel_of(records, columns), age, sex, bands, pairing, progress
        )


DIALOG = MatricesDialog
