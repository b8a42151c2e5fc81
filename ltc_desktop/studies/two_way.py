"""The window that maps a figure over two assumptions."""

from PySide6.QtWidgets import QSpinBox

from ltc_desktop.studies.range_field import FigureWindow, RangeField
from ltc_engine.studies.two_way import MOST_STEPS, USUAL_MOVES, TwoWay


class TwoWayWindow(FigureWindow):
    STUDY = TwoWay

    def add_steps(self) -> None:
        self.add_figure_step()
        self.across, self.columns = self._add_side("Assumption across the map", TwoWay.steps[0])
        self.up, self.rows = self._add_side("Assumption up the side", TwoWay.steps[1])
        self.suggest(self.across, self.up)

    def study(self) -> TwoWay:
        return TwoWay(
            (self.scenario.value,),
            self.figure.chosen(),
            self.across.chosen(),
            self.up.chosen(),
            (self.columns.value(), self.rows.value()),
        )

    def _add_side(self, title: str, count: int) -> tuple[RangeField, QSpinBox]:
        field = RangeField(self, self.add_step(title), USUAL_MOVES)
        steps = QSpinBox(suffix=" values", minimum=2, maximum=MOST_STEPS, value=count)
        steps.setAccessibleName("Number of values")
        field.row.addWidget(steps)
        self.watch(steps)
        return field, steps


WINDOW = TwoWayWindow
