"""Inputs that the studies share: a scenario, an analysis, a figure and a selection."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from ltc_desktop.studies.window import StudyWindow
from ltc_desktop.widgets.chooser import Chooser
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.results import Headline
from ltc_engine.assumptions.ages import parse_age
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.selection import Selection, can_vary
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.table import label_title
from ltc_engine.notes import InputError
from ltc_engine.studies.study import Target

_SETTINGS = "settings"


class ScenarioField(Chooser):
    """changed: another scenario is chosen, or the project has been edited."""

    changed = Signal()

    def __init__(self, window: StudyWindow, title: str = "Scenario") -> None:
        super().__init__(title)
        self._document = window.document
        window.project_changed.connect(self._refill)
        self.currentIndexChanged.connect(self.changed)
        self._refill()

    @property
    def assumptions(self) -> Assumptions:
        return self._document.assumptions(self.value)

    def _refill(self) -> None:
        names = self._document.project.names
        wanted = self.value if self.value in names else self._document.current
        self.offer([(name, name) for name in names], wanted)
        self.changed.emit()


class AnalysisField(Chooser):
    def __init__(self, scenario: ScenarioField) -> None:
        super().__init__("Analysis")
        self.scenario = scenario
        scenario.changed.connect(self._refill)
        self._refill()

    def chosen(self) -> str:
        if self.value is None:
            raise InputError("No analysis can run yet. Fill in the tables that one needs.")
        return str(self.value)

    def _refill(self) -> None:
        able = [a for a in ANALYSES.values() if not a.unmet(self.scenario.assumptions)]
        self.offer([(analysis.name, analysis.heading) for analysis in able], self.value)


class FigureField(Chooser):
    """One of the analysis's headlines. An edit lists them again only once they are wanted."""

    def __init__(self, analysis: AnalysisField) -> None:
        super().__init__("Figure")
        self._analysis, self._fault = analysis, ""
        self._listed: tuple[str | None, Assumptions] | None = None
        self._headlines: dict[str, Headline] = {}
        analysis.currentIndexChanged.connect(self.refill)
        analysis.scenario.changed.connect(self._refill_if_empty)
        self.refill()

    @property
    def headline(self) -> Headline | None:
        """As it now stands in the scenario."""
        self.refill()
        return self._headlines.get(self.value)

    def chosen(self) -> Target:
        analysis = self._analysis.chosen()
        if self.headline is None:
            raise InputError(self._fault or "This analysis has no headline figure.")
        return Target(analysis, self.value)

    def showPopup(self) -> None:
        self.refill()
        super().showPopup()

    def refill(self) -> None:
        name, assumptions = self._analysis.value, self._analysis.scenario.assumptions
        if (name, assumptions) == self._listed:
            return
        self._listed, self._headlines, self._fault = (name, assumptions), {}, ""
        try:
            result = ANALYSES[self._analysis.chosen()].run(Inputs(assumptions))
            self._headlines = {headline.name: headline for headline in result.headlines}
        except InputError as error:
            self._fault = str(error)
        self.offer([(h.name, h.title) for h in self._headlines.values()], self.value)

    def _refill_if_empty(self) -> None:
        if not self._headlines and self.isVisible():
            self.refill()


class SelectionField(QWidget):
    """An assumption, narrowed by any of its table's keys."""

    changed = Signal()

    def __init__(self, scenario: ScenarioField) -> None:
        super().__init__()
        self._scenario = scenario
        self.table, self.column, self.ages = Chooser("Table"), Chooser("Column"), QLineEdit()
        self.ages.setPlaceholderText("All, or such as 65-84 or 85+")
        self.keys: dict[str, Chooser] = {}
        self._fields = QFormLayout(self)
        self._fields.setContentsMargins(0, 0, 0, 0)
        self._fields.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for label, field in (("Table", self.table), ("Figure", self.column), ("Ages", self.ages)):
            self._fields.addRow(label, field)
        scenario.changed.connect(self._refill)
        self.table.currentIndexChanged.connect(self._refill)
        for signal in (
            self.table.currentIndexChanged,
            self.column.currentIndexChanged,
            self.ages.textChanged,
        ):
            signal.connect(self.changed)
        self._refill()

    def chosen(self) -> Selection:
        if self.table.value == _SETTINGS:
            return Selection(setting=self.column.value)
        where: dict[str, tuple[str, ...]] = {
            name: (c.value,) for name, c in self.keys.items() if c.value is not None
        }
        if self._fields.isRowVisible(self.ages) and self.ages.text().strip():
            where["age"] = tuple(
                str(parse_age(part.strip())) for part in self.ages.text().split(",")
            )
        return Selection(self.table.value, self.column.value, where)

    def choose(self, selection: Selection) -> None:
        """Of several labels of a key other than age, the first is shown."""
        self.table.choose(_SETTINGS if selection.setting else selection.table)
        self.column.choose(selection.setting or selection.column)
        self.ages.setText(", ".join(selection.where.get("age", ())))
        for name, chooser in self.keys.items():
            chooser.choose(selection.where.get(name, (None,))[0])

    def _refill(self) -> None:
        assumptions = self._scenario.assumptions
        tables = [(n, spec.title) for n, spec in TABLES.items() if _columns(assumptions, n)]
        self.table.offer([*tables, (_SETTINGS, "Settings")], self.table.value)
        name = self.table.value
        self.column.offer(_columns(assumptions, name), self.column.value)
        keys = () if name == _SETTINGS else assumptions.table(name).keys
        self._fields.setRowVisible(self.ages, "age" in keys)
        for gone in set(self.keys) - set(keys):
            self._fields.removeRow(self.keys.pop(gone))
        for key in (key for key in keys if key != "age"):
            table = assumptions.table(name)
            spec = table.spec.key(key)
            if key not in self.keys:
                self.keys[key] = Chooser(spec.title)
                self.keys[key].currentIndexChanged.connect(self.changed)
                self._fields.addRow(spec.title, self.keys[key])
            labels = table.sorted_labels(key, assumptions.states)
            options = [(label, label_title(spec, label, assumptions.states)) for label in labels]
            self.keys[key].offer([(None, "All"), *options], self.keys[key].value)


def _columns(assumptions: Assumptions, name: str) -> list[tuple[str, str]]:
    if name == _SETTINGS:
        given = (spec for spec in SETTINGS.values() if assumptions.settings[spec.name] is not None)
        return [(spec.name, spec.title) for spec in given if can_vary(spec.name, is_setting=True)]
    table = assumptions.table(name)
    return [
        (column.name, column.title)
        for column in table.spec.values
        if table.rows
        and can_vary(column.name, is_setting=False)
        and (column.default is not None or table.has_values(column.name))
    ]
