"""Which chart or table to show, and against what."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from ltc_desktop.results.tabs import GAP, Tabs
from ltc_desktop.widgets.chooser import Chooser
from ltc_desktop.widgets.icons import icon
from ltc_engine.analyses.chart_data import Comparison, is_working
from ltc_engine.analyses.results import Result


def _menu_button(name: str, picture: str, menu: QMenu) -> QToolButton:
    button = QToolButton()
    button.setIcon(icon(picture))
    button.setToolTip(name)
    button.setAccessibleName(name)
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


class Toolbar(QWidget):
    """changed: another chart or table is wanted. compared: another comparison is."""

    changed = Signal()
    compared = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._chosen: dict[tuple[str, bool], str] = {}
        self._subject = ("", False)
        self._prefers_table = False
        self._names: Sequence[str] = ()
        self.switch = Tabs([("chart", "Chart", "Show a chart"), ("table", "Table", "Show a table")])
        self.switch.setFixedWidth(
            sum(b.sizeHint().width() for b in self.switch.buttons.values()) + GAP
        )
        self.chooser, self.comparer = Chooser("Chart or table"), Chooser("Show as")
        self.comparer.setToolTip("Show the figures themselves, or how they differ from a scenario")
        self.copy_menu, self.save_menu = QMenu(self), QMenu(self)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget, stretch in ((self.switch, 0), (self.chooser, 3), (self.comparer, 2)):
            row.addWidget(widget, stretch)
        row.addWidget(_menu_button("Copy", "content-copy", self.copy_menu))
        row.addWidget(_menu_button("Save as a file", "tray-arrow-down", self.save_menu))
        self.switch.chosen.connect(self._switch)
        self.chooser.currentIndexChanged.connect(self._choose)
        self.comparer.currentIndexChanged.connect(self.compared)

    @property
    def is_table(self) -> bool:
        return self._subject[1]

    @property
    def comparison(self) -> Comparison | None:
        comparison: Comparison | None = self.comparer.value
        return comparison

    def offer_comparisons(self, names: Sequence[str], keep: bool = True) -> None:
        options: list[tuple[Comparison | None, str]] = [(None, "Levels")]
        if len(names) > 1:
            options += [(Comparison("difference", n), f"Difference from {n}") for n in names]
            options += [(Comparison("percentage", n), f"% difference from {n}") for n in names]
        wanted = self.comparison if keep else None
        gone, new = set(self._names) - set(names), set(names) - set(self._names)
        if wanted and gone == {wanted.reference} and len(new) == 1:
            wanted = replace(wanted, reference=new.pop())
        self._names = names
        self.comparer.offer(options, wanted)
        self.comparer.setEnabled(len(names) > 1)

    def offer(self, analysis: str, result: Result) -> None:
        self._subject = (analysis, self._prefers_table or not result.charts)
        self.switch.blockSignals(True)
        self.switch.buttons["table" if self.is_table else "chart"].setChecked(True)
        self.switch.blockSignals(False)
        self.switch.buttons["chart"].setEnabled(bool(result.charts))
        options = [(e.name, e.title) for e in (result.tables if self.is_table else result.charts)]
        self.chooser.offer(options, self._chosen.get(self._subject))

    def show_working(self, result: Result) -> None:
        self._prefers_table = True
        self._chosen[self._subject[0], True] = next(filter(is_working, result.tables)).name
        self.changed.emit()

    def _switch(self, name: str) -> None:
        self._prefers_table = name == "table"
        self.changed.emit()

    def _choose(self) -> None:
        self._chosen[self._subject] = self.chooser.value
        self.changed.emit()
