"""The window that finds the assumption behind a target figure, and can apply it."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QDialogButtonBox, QLineEdit

from ltc_desktop.grids.numbers import shown
from ltc_desktop.studies.range_field import FigureWindow, RangeField, read_amount
from ltc_desktop.widgets.text import plain_label
from ltc_engine.analyses.results import Result
from ltc_engine.notes import InputError
from ltc_engine.studies.goal_seek import ANSWER, USUAL_MOVES, GoalSeek


class GoalSeekWindow(FigureWindow):
    STUDY = GoalSeek
    _answer: float | None = None

    def add_steps(self) -> None:
        role = QDialogButtonBox.ButtonRole.ActionRole
        self.apply_button = self.buttons.addButton("&Apply to this scenario", role)
        self.apply_button.setEnabled(False)
        self.apply_button.clicked.connect(self.apply)
        self.add_figure_step()
        self.goal, self._now = QLineEdit(), plain_label(muted=True, wrap=True, scale=0.92)
        fields = self.add_step("Type the figure you want")
        fields.addRow("Target", self.goal)
        fields.addRow(self._now)
        self.watch(self.goal)
        self.by = RangeField(self, self.add_step("Choose the assumption to change"), USUAL_MOVES)
        self.suggest(self.by)
        for field in (self.scenario, self.analysis, self.figure):
            field.currentIndexChanged.connect(self._describe)
        self._describe()

    def study(self) -> GoalSeek:
        target, now = self.figure.chosen(), self.figure.headline
        self._describe()
        goal = read_amount(self.goal.text(), now is not None and now.unit.kind == "percent")
        if goal is None:
            raise InputError("Type the figure that you want as the target.")
        return GoalSeek((self.scenario.value,), target, goal, self.by.chosen())

    def show_result(self, result: Result, remarks: Sequence[str] = ()) -> None:
        super().show_result(result, remarks)
        self._answer = next((h.value for h in result.headlines if h.name == ANSWER), None)
        self.apply_button.setEnabled(self._answer is not None)
        if self._answer is None:
            self.message.show_remark("No value in this range gives the target. See the notes.")

    def mark_stale(self, *_: object) -> None:
        super().mark_stale()
        self._answer = None
        self.apply_button.setEnabled(False)

    def changeEvent(self, event: QEvent) -> None:
        """The figure may have been edited while another window was in front."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self._describe()

    def apply(self) -> None:
        if not self.take_typing():
            return
        study, answer = self.last, self._answer
        if answer is None or not isinstance(study, GoalSeek) or study.by is None:
            return
        name, selection, project = study.scenarios[0], study.by.selection, self.document.project
        try:
            edited = study.applied(project, answer)
        except InputError as error:
            self.message.show_fault(str(error))
            return
        text = f"Goal seek: {selection.title(project.states)}"
        self.document.apply(text, edited, selection.place, select=name)
        self.mark_stale()
        self.veil.hide()  # The answer is no longer to be applied, but it is still the answer.
        self._describe()
        self.message.show_remark(f"Applied to “{name}”. Undo takes it back.")

    def _describe(self) -> None:
        if (now := self.figure.headline) is None:
            self._now.clear()
            return
        is_percent = now.unit.kind == "percent"
        number = shown(round(now.value * (100 if is_percent else 1), now.unit.decimals))
        label = "%" if is_percent else f" ({now.unit.label})" * bool(now.unit.label)
        hint = " You may write “million” or “billion”." * (abs(now.value) >= 1e6)
        self._now.setText(f"It is now {number}{label}.{hint}")


WINDOW = GoalSeekWindow
