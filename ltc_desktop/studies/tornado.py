"""The window that ranks the assumptions by their effect on a figure."""

from PySide6.QtWidgets import QDoubleSpinBox

from ltc_desktop.studies.range_field import FigureWindow
from ltc_engine.studies.levers import Sizes
from ltc_engine.studies.tornado import Tornado

# Field of Sizes -> its label, its suffix, the shown value of 1, and the most that can be shown.
_SIZES = {
    "level": ("Levels and factors", "%", 100, 100),
    "years": ("Ages", " years", 1, 20),
    "yearly_rate": ("Yearly rates", " points", 100, 10),
    "other_rate": ("Other rates", " points", 100, 100),
}


class TornadoWindow(FigureWindow):
    STUDY = Tornado

    def add_steps(self) -> None:
        self.add_figure_step()
        fields = self.add_step(
            "Check the moves",
            "The ranking depends on them. A factor near 1 moves by this share of its gap to 1: "
            "10% takes 1.10 to 1.09 and 1.11.",
        )
        self.sizes: dict[str, QDoubleSpinBox] = {}
        for name, (label, suffix, shown, most) in _SIZES.items():
            box = self.sizes[name] = QDoubleSpinBox(prefix="± ", suffix=suffix)
            box.setRange(0.01, most)
            box.setValue(getattr(Sizes(), name) * shown)
            box.setSingleStep(box.value() / 2)
            fields.addRow(label, box)
            self.watch(box)

    def study(self) -> Tornado:
        sizes = {name: box.value() / _SIZES[name][2] for name, box in self.sizes.items()}
        return Tornado((self.scenario.value,), self.figure.chosen(), Sizes(**sizes))


WINDOW = TornadoWindow
