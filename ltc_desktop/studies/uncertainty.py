"""The window for the study of uncertainty."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QListWidget, QListWidgetItem, QSpinBox

from ltc_desktop.studies.distribution_list import DistributionList
from ltc_desktop.studies.fields import AnalysisField, ScenarioField
from ltc_desktop.studies.window import StudyWindow
from ltc_desktop.widgets.chooser import Chooser
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.notes import in_words
from ltc_engine.studies.uncertainty import Uncertainty
from ltc_engine.studies.uncertainty.sampling import sampled_tables
from ltc_engine.studies.uncertainty.simulation import FEWEST_DRAWS, MOST_DRAWS

_LEVELS = (0.8, 0.9, 0.95, 0.99)
_LARGEST_SEED = 2**31 - 1


class UncertaintyWindow(StudyWindow):
    STUDY = Uncertainty
    analysis: AnalysisField

    def add_steps(self) -> None:
        self.scenario = ScenarioField(self)
        self.analysis, self.others = AnalysisField(self.scenario), QListWidget()
        self.others.setAccessibleName("Compare with it")
        self.others.setFixedHeight(4 * (self.fontMetrics().lineSpacing() + 3) + 6)
        fields = self.add_step("Choose the figures")
        fields.addRow("&Scenario", self.scenario)
        fields.addRow("Anal&ysis", self.analysis)
        fields.addRow("Com&pare", self.others)

        self.distributions, self.sampling = (
            DistributionList(self.document, self.scenario),
            QCheckBox(),
        )
        self.sampling.setChecked(Uncertainty.sampling)
        fields = self.add_step(
            "Say what is uncertain", "Distributions are saved with the scenario, and inherited."
        )
        fields.addRow(self.distributions)
        fields.addRow(self.sampling)

        self.draws = QSpinBox(minimum=FEWEST_DRAWS, maximum=MOST_DRAWS, singleStep=500)
        self.draws.setValue(Uncertainty.draws)
        self.draws.setGroupSeparatorShown(True)
        self.seed, self.level = QSpinBox(maximum=_LARGEST_SEED), Chooser("Interval", letters=4)
        self.seed.setValue(Uncertainty.seed)
        self.seed.setToolTip("The same seed gives the same draws.")
        self.level.offer([(level, f"{level:.0%}") for level in _LEVELS], Uncertainty.level)
        row = QHBoxLayout()
        for text, field in (("&Draws", self.draws), ("&Interval", self.level), ("Seed", self.seed)):
            label = QLabel(text)
            label.setBuddy(field)
            row.addWidget(label)
            row.addWidget(field, 1)
        self.add_step("Draw").addRow(row)

        self._refill()
        self.scenario.changed.connect(self._refill)
        self.others.itemChanged.connect(self.mark_stale)
        self.others.itemChanged.connect(self._name_samples)
        self.watch(self.scenario, self.analysis, self.sampling, self.draws, self.seed, self.level)

    def study(self) -> Uncertainty:
        return Uncertainty(
            (self.scenario.value, *self._ticked()),
            self.analysis.chosen(),
            self.draws.value(),
            self.seed.value(),
            self.level.value,
            self.sampling.isChecked(),
        )

    def _ticked(self) -> list[str]:
        items = map(self.others.item, range(self.others.count()))
        return [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]

    def _refill(self) -> None:
        ticked = self._ticked()
        with QSignalBlocker(self.others):
            self.others.clear()
            for name in self.document.project.names:
                if name != self.scenario.value:
                    state = Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked
                    QListWidgetItem(name, self.others).setCheckState(state)
        self._name_samples()

    def _name_samples(self) -> None:
        chosen = map(self.document.assumptions, (self.scenario.value, *self._ticked()))
        titles = {TABLES[name].title: None for each in chosen for name in sampled_tables(each)}
        self.sampling.setEnabled(bool(titles))
        self.sampling.setText(
            f"Sampling error in {in_words(list(titles))}"
            if titles
            else "Sampling error (needs sample sizes or a covariance)"
        )


WINDOW = UncertaintyWindow
