"""Length of stay."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QSpinBox

from ltc_desktop.estimation.dialog import EstimateDialog
from ltc_desktop.estimation.record_fields import ColumnField, RecordsField
from ltc_desktop.widgets.chooser import Chooser
from ltc_engine.assumptions.ages import OLDEST_AGE
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.estimation.stays.fit import CURVES, StayChoices, estimate_stays
from ltc_engine.estimation.stays.lengths import UNITS_A_YEAR, StayColumns
from ltc_engine.estimation.stays.scaling import StayTarget
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress

_MOST_ENTRIES = 40


class StaysDialog(EstimateDialog):
    TITLE = "Length of stay"
    PURPOSE = "Fit one exponential, and a mixture of short and long stays, to lengths of stay."

    def add_steps(self) -> None:
        self.source = source = RecordsField(self, "stays.csv")
        self.add_step("Open the records").addRow(source)
        source.is_wide.hide()

        self._fields = self.add_step("Say what they hold")
        self.layout_kind, self.sampling = Chooser("Each row is"), Chooser("Lengths are")
        self.layout_kind.offer([("stays", "One stay"), ("groups", "A group of lengths")], None)
        self.sampling.offer([(False, "Whole stays"), (True, "Residents’ stays so far")], False)
        self.length = ColumnField(source, "length", "Length")
        self.ended = ColumnField(source, "ended", "Has it ended?", "None: all have ended")
        self.unfinished = Chooser("Entry if not ended")
        self.weight = ColumnField(source, "weight", "Weight", "None: all count alike")
        self.low = ColumnField(source, "from", "From")
        self.high = ColumnField(source, "to", "Up to (empty if open)")
        self.count = ColumnField(source, "count", "Number of stays")
        self.unit = Chooser("Unit")
        inputs = (
            *(self.layout_kind, self.sampling, self.length, self.low, self.high, self.unit),
            *(self.ended, self.unfinished, self.weight, self.count),
        )
        for each in inputs:
            self._fields.addRow(each.accessibleName(), each)

        fields = self.add_step(
            "Choose what to apply",
            "Exits from the state are scaled to give the curve’s mean. A Markov model keeps that "
            "mean, but not the mixture’s shape.",
        )
        self.state, self.curve = Chooser("State"), Chooser("Curve")
        states = self.assumptions.states
        in_care = [state.name for state in states if state.needs_care]
        self.state.offer([(state.name, state.title) for state in states], in_care[-1])
        self.curve.offer([(None, "The one with the lower AIC"), *CURVES.items()], None)
        self.age = QSpinBox(maximum=OLDEST_AGE, value=80)
        self.keeps_prevalence = QCheckBox("Scale entry too, to keep prevalence about the same")
        self.keeps_prevalence.setChecked(True)
        fields.addRow("State", self.state)
        fields.addRow("Age at entry", self.age)
        fields.addRow("Curve", self.curve)
        fields.addRow(self.keeps_prevalence)
        self.watch(*inputs, self.state, self.age, self.curve, self.keeps_prevalence)

        for chooser in (self.layout_kind, self.sampling):
            chooser.currentIndexChanged.connect(self._show_rows)
        self.ended.changed.connect(self._offer_entries)
        source.changed.connect(self._offer_units)
        self._offer_entries()
        self._offer_units()

    def prepare(self) -> Callable[[Progress], Estimate]:
        if self.layout_kind.value == "groups":
            low, high, count = (each.required() for each in (self.low, self.high, self.count))
            columns = StayColumns(low, high, weight=count)
        else:
            columns = StayColumns(self.length.required(), None, self._ending(), self.weight.value)
        if self.unit.value is None:
            raise InputError("Choose the unit of the lengths.")
        target = StayTarget(self.state.value, self.age.value(), self.keeps_prevalence.isChecked())
        choices = StayChoices(self.unit.value, self.sampling.value, self.curve.value, target)
        return partial(estimate_stays, self.assumptions, self.source.records, columns, choices)

    def _ending(self) -> tuple[str, str] | None:
        if self.ended.value is None or self.sampling.value:
            return None
        if self.unfinished.value is None:
            raise InputError(f"Choose the entry of “{self.ended.value}” for a stay not yet ended.")
        return self.ended.value, self.unfinished.value

    def _show_rows(self) -> None:
        is_grouped = self.layout_kind.value == "groups"
        may_end = not is_grouped and not self.sampling.value
        shown: dict[Chooser, bool] = {self.ended: may_end}
        shown[self.unfinished] = may_end and self.ended.value is not None
        shown |= dict.fromkeys((self.low, self.high, self.count), is_grouped)
        shown |= dict.fromkeys((self.length, self.weight), not is_grouped)
        for field, is_shown in shown.items():
            self._fields.setRowVisible(field, is_shown)

    def _offer_entries(self) -> None:
        """Whether 0 or 1 means not ended is asked, unless the column is named for it."""
        name = self.ended.value
        entries = self.source.records.column(name).labels[:_MOST_ENTRIES] if name else []
        is_plain = str(name).casefold() == "ended"
        no = next((e for e in entries if is_plain and e.casefold() in ("no", "0", "false")), None)
        self.unfinished.offer([(None, "Choose"), *((entry, entry) for entry in entries)], no)
        self._show_rows()

    def _offer_units(self) -> None:
        """A column named for a unit gives the unit, and is taken for the length."""
        names = [*self.survey.records.columns] if self.survey.records else []
        found = [(n, u) for n in names for u in UNITS_A_YEAR if re.search(u, n, re.IGNORECASE)]
        unit = None
        if len(found) == 1 and self.length.value in (None, found[0][0]):
            self.length.setCurrentIndex(1 + names.index(found[0][0]))
            unit = found[0][1]
        self.unit.offer([(None, "Choose"), *((u, u.capitalize()) for u in UNITS_A_YEAR)], unit)


DIALOG = StaysDialog
