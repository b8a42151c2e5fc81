"""Smooth the scenario's prevalence over age."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox

from ltc_desktop.estimation.dialog import EstimateDialog
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.estimation.smoothing import NARROWEST, WIDEST, smooth_prevalence, usual_bandwidth
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress


class SmoothingDialog(EstimateDialog):
    TITLE = "Smooth prevalence"
    PURPOSE = (
        "Evens out sampling noise in this scenario's Prevalence table. Each share becomes a "
        "weighted mean of the shares at nearby ages."
    )

    def add_steps(self) -> None:
        self.usual = QCheckBox("Use the &rule of thumb")
        self.bandwidth = QDoubleSpinBox(suffix=" years", minimum=NARROWEST, maximum=WIDEST)
        self.bandwidth.setSingleStep(0.5)
        self.weighting, self.ages = QComboBox(), QComboBox()
        self.weighting.addItem("Equally")
        if self.assumptions.table("prevalence").has_values("sample_size"):
            self.weighting.addItem("By sample size")
        self.ages.addItems(["The table's own ages", "Single ages"])

        fields = self.add_step(
            "Choose how much to smooth",
            "About two-thirds of the weight falls within one bandwidth of each age. The rule of "
            "thumb grows with the spread of the ages, and is too wide for a table from birth.",
        )
        fields.addRow(self.usual)
        fields.addRow("&Bandwidth", self.bandwidth)
        fields = self.add_step(
            "Weight the ages", "If the table has sample sizes, thin ages can count for less."
        )
        fields.addRow("&Weight", self.weighting)
        fields = self.add_step("Choose the new table's ages", "An open band such as 85+ stays.")
        fields.addRow("A&ges", self.ages)
        self.watch(self.usual, self.bandwidth, self.weighting, self.ages)
        self.usual.toggled.connect(self._follow_rule)
        self.usual.setChecked(True)

    def prepare(self) -> Callable[[Progress], Estimate]:
        assumptions = self.assumptions
        bandwidth = None if self.usual.isChecked() else self.bandwidth.value()
        by_size, single_ages = self.weighting.currentIndex() == 1, self.ages.currentIndex() == 1
        return lambda _progress: smooth_prevalence(assumptions, bandwidth, by_size, single_ages)

    def _follow_rule(self, is_on: bool) -> None:
        self.bandwidth.setEnabled(not is_on)
        try:
            self.bandwidth.setValue(usual_bandwidth(self.assumptions))
        except InputError as error:
            self.message.show_fault(str(error))


DIALOG = SmoothingDialog
