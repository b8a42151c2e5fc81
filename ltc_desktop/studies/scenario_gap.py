"""The window that splits the gap between two scenarios."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPlainTextEdit

from ltc_desktop.studies.fields import AnalysisField, FigureField, ScenarioField
from ltc_desktop.studies.window import StudyWindow
from ltc_engine.project.differences import differences
from ltc_engine.studies.scenario_gap import ScenarioGap


class ScenarioGapWindow(StudyWindow):
    STUDY = ScenarioGap
    analysis: AnalysisField

    def add_steps(self) -> None:
        self.first = ScenarioField(self, "From scenario")
        self.second = ScenarioField(self, "To scenario")
        project, current = self.document.project, self.document.current
        parent = project.scenario(current).parent
        self.first.choose(parent or current)
        self.second.choose(current if parent else project.names[min(1, len(project.names) - 1)])
        self.analysis = AnalysisField(self.first)
        self.figure = FigureField(self.analysis)
        self.differences = QPlainTextEdit(readOnly=True)
        self.differences.setAccessibleName("What differs")
        self.differences.setTabChangesFocus(True)
        fields = self.add_step("Choose two scenarios")
        fields.addRow("From", self.first)
        fields.addRow("To", self.second)
        fields = self.add_step("Choose the figure")
        fields.addRow("Analysis", self.analysis)
        fields.addRow("Figure", self.figure)
        advice = "Each part is averaged over every order in which these changes could be made."
        self.add_step("See what differs", advice).addRow(self.differences)
        self.first.changed.connect(self._list_differences)
        self.second.changed.connect(self._list_differences)
        self.first.currentIndexChanged.connect(self.figure.refill)
        self.watch(self.first, self.second, self.analysis, self.figure)

    def study(self) -> ScenarioGap:
        return ScenarioGap((self.first.value, self.second.value), self.figure.chosen())

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._list_differences()

    def _list_differences(self) -> None:
        names = self.document.project.names
        # After a scenario is deleted, one field is listed again before the other.
        if not self.isVisible() or self.first.value not in names or self.second.value not in names:
            return
        found = differences(self.second.assumptions, self.first.assumptions)
        lines = [f"In “{self.second.value}”:", *(f"• {note.text}" for note in found)]
        advice = "Add a scenario to compare." if len(names) == 1 else "Nothing differs."
        self.differences.setPlainText("\n".join(lines) if found else advice)


WINDOW = ScenarioGapWindow
