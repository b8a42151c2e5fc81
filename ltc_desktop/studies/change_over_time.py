"""The window that splits a change between two years."""

from ltc_desktop.studies.fields import ScenarioField
from ltc_desktop.studies.window import StudyWindow
from ltc_desktop.widgets.chooser import Chooser
from ltc_desktop.widgets.text import plain_label
from ltc_engine.analyses.projected_cost import PROJECTED_COST
from ltc_engine.assumptions.settings import projection_years
from ltc_engine.notes import InputError
from ltc_engine.studies.change_over_time import FIGURES, ChangeOverTime

_PARTS = (
    "Population size: more or fewer people in all.",
    "Ageing: another mix of ages and sexes.",
    "Disability rates: other shares in each state, at the same sex and age.",
    "Unit cost: another cost for a year in the same state.",
    "The parts sum to the change. Each is averaged over every order in which they could move.",
)


class ChangeOverTimeWindow(StudyWindow):
    STUDY = ChangeOverTime

    def add_steps(self) -> None:
        self.scenario, self.figure = ScenarioField(self), Chooser("Figure")
        self.from_year, self.to_year = Chooser("From year"), Chooser("To year")
        fields = self.add_step("Choose what to explain")
        fields.addRow("Scenario", self.scenario)
        fields.addRow("Figure", self.figure)
        fields = self.add_step("Choose the two years")
        fields.addRow("From", self.from_year)
        fields.addRow("To", self.to_year)
        fields = self.add_step("Read the parts")
        for line in _PARTS:
            fields.addRow(plain_label(line, muted=True, wrap=True, scale=0.92))
        self.scenario.changed.connect(self._refill)
        self._refill()
        self.watch(self.scenario, self.figure, self.from_year, self.to_year)

    def start_on(self, analysis: str) -> None:
        if analysis == PROJECTED_COST.name:
            self.figure.choose("cost")

    def study(self) -> ChangeOverTime:
        return ChangeOverTime(
            (self.scenario.value,), self.figure.value, self.from_year.value, self.to_year.value
        )

    def _refill(self) -> None:
        assumptions = self.scenario.assumptions
        has_cost = not PROJECTED_COST.unmet(assumptions)
        figures = [(name, title) for name, title in FIGURES.items() if has_cost or name != "cost"]
        self.figure.offer(figures, self.figure.value)
        try:
            years = projection_years(assumptions.settings)
        except InputError:
            return  # Run reports the fault.
        listed = [(year, str(year)) for year in years]
        # The first choice is no fixed year, so that it follows the scenario's own.
        self.from_year.offer([(None, f"Base year ({years[0]})"), *listed], self.from_year.value)
        self.to_year.offer([(None, f"End year ({years[-1]})"), *listed], self.to_year.value)


WINDOW = ChangeOverTimeWindow
