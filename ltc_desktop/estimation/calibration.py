"""Calibrate the laws to the scenario's prevalence."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QHeaderView,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
)

from ltc_desktop.estimation.dialog import EstimateDialog
from ltc_desktop.grids.numbers import exact, read_number
from ltc_desktop.widgets.text import plain_label, tooltip
from ltc_engine.assumptions.ages import OLDEST_AGE
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.estimation.calibration.calibrate import MOST_STARTS, Calibration, calibrate
from ltc_engine.estimation.calibration.parameters import (
    Parameter,
    Range,
    offered_parameters,
    usual_choice,
    usual_range,
)
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress

_ROWS_SHOWN = 7


class ParameterGrid(QTableWidget):
    """A row for each parameter: a tick if it is to be fitted, and its bounds."""

    def __init__(self, assumptions: Assumptions) -> None:
        usual = usual_choice(assumptions)
        self.parameters = sorted(offered_parameters(assumptions), key=lambda p: p not in usual)
        super().__init__(len(self.parameters), 3)
        self.setAccessibleName("Parameters to fit")
        self.setHorizontalHeaderLabels(["Fit", "Lowest", "Highest"])
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        for row, parameter in enumerate(self.parameters):
            name = QTableWidgetItem(parameter.title)
            name.setFlags(name.flags() & ~Qt.ItemFlag.ItemIsEditable)
            is_free = parameter in usual
            name.setCheckState(Qt.CheckState.Checked if is_free else Qt.CheckState.Unchecked)
            starts = " and ".join(f"{value:.6g}" for value in parameter.starts(assumptions))
            name.setToolTip(tooltip(parameter.title, parameter.spec.help, f"Starts at {starts}."))
            self.setItem(row, 0, name)
            for column, bound in enumerate(usual_range(assumptions, parameter), start=1):
                cell = QTableWidgetItem(exact(float(bound)))
                cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.setItem(row, column, cell)
        header, line = self.horizontalHeader(), self.fontMetrics().lineSpacing() + 7
        header.setDefaultSectionSize(self.fontMetrics().averageCharWidth() * 12)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(line)
        self.setFixedHeight(header.sizeHint().height() + _ROWS_SHOWN * line + 2 * self.frameWidth())

    def free(self) -> dict[Parameter, Range]:
        self.setCurrentCell(-1, -1)  # Takes in a cell that is still being typed.
        return {
            parameter: (self._bound(row, 1), self._bound(row, 2))
            for row, parameter in enumerate(self.parameters)
            if self._cell(row, 0).checkState() == Qt.CheckState.Checked
        }

    def _bound(self, row: int, column: int) -> float:
        title = self.parameters[row].title
        try:
            value = read_number(self._cell(row, column).text())
        except InputError as error:
            raise InputError(f"The bounds of {title}: {error}") from None
        if value is None:
            raise InputError(f"{title} needs a lowest and a highest value.")
        return value

    def _cell(self, row: int, column: int) -> QTableWidgetItem:
        item = self.item(row, column)
        assert item is not None
        return item


class CalibrationDialog(EstimateDialog):
    TITLE = "Calibrate the laws"
    PURPOSE = (
        "Finds laws under which a cohort, ageing by this scenario's Mortality, comes closest to "
        "its Prevalence table. Each sex is fitted separately."
    )

    def add_steps(self) -> None:
        prevalence = self.assumptions.table("prevalence")
        self.grid = ParameterGrid(self.assumptions)
        held = "this scenario's values" if self.assumptions.has("laws") else "neutral values"
        self.add_step("Tick the parameters to fit", f"The others keep {held}.").addRow(self.grid)

        self.youngest = QSpinBox(maximum=OLDEST_AGE)
        self.youngest.setMinimum(prevalence.bands[0].first if prevalence.rows else 0)
        self.weighting = QComboBox()
        self.weighting.addItem("Equally")
        if prevalence.has_values("sample_size"):
            self.weighting.addItem("By sample size")
        self.starts = QSpinBox(minimum=1, maximum=MOST_STARTS, value=Calibration.starts)
        self.starts.setToolTip(tooltip("More starts take longer, but may find a closer fit."))
        fields = self.add_step("Set up the fit")
        fields.addRow("&From age", self.youngest)
        fields.addRow("&Weight the ages", self.weighting)
        fields.addRow("&Starting points", self.starts)

        fields = self.add_step("Weight the states", "A state with more weight is fitted closer.")
        self.state_weights = []
        for state in self.assumptions.states:
            weight = QDoubleSpinBox(maximum=1000, value=1)
            weight.setAccessibleName(f"Weight of {state.title}")
            fields.addRow(plain_label(state.title, wrap=True), weight)
            self.state_weights.append(weight)
        self.watch(self.grid, self.youngest, self.weighting, self.starts, *self.state_weights)

    def prepare(self) -> Callable[[Progress], Estimate]:
        choices = Calibration(
            self.grid.free(),
            self.weighting.currentIndex() == 1,
            [weight.value() for weight in self.state_weights],
            self.youngest.value(),
            self.starts.value(),
        )
        return partial(calibrate, self.assumptions, choices)


DIALOG = CalibrationDialog
