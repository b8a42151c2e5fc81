"""What the studies' windows share. They stay open while the project is edited."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ltc_desktop.dialogs.guided import GuidedDialog
from ltc_desktop.document.document import Document
from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.studies.study import Study


class StudyWindow(GuidedDialog):
    """A subclass sets STUDY, and defines `add_steps` and `study`.

    project_changed: fields that list the project's scenarios or tables should list them again.
    """

    STUDY: type[Study]
    project_changed = Signal()

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, self.STUDY.HEADING, self.STUDY.HELP, "Run")
        self.last: Study | None = None
        self._rests_on: dict[str, Assumptions] = {}
        self.add_steps()
        document.changed.connect(self._follow_project)

    def add_steps(self) -> None:
        raise NotImplementedError

    def study(self) -> Study:
        """From the inputs. May raise InputError."""
        raise NotImplementedError

    def calculate(self) -> None:
        project, asked = self.document.project, list[Study]()

        def prepare() -> "partial[Result]":
            asked.append(self.study())
            return partial(asked[0].run, project)

        if result := self.attempt(prepare):
            self.last = asked[0]
            self._rests_on = {name: self.document.assumptions(name) for name in self.last.scenarios}
            self.show_result(result)

    def _follow_project(self) -> None:
        self.project_changed.emit()
        document = self.document
        if self.is_fresh and any(
            name not in document.project.names or document.assumptions(name) != assumptions
            for name, assumptions in self._rests_on.items()
        ):
            self.mark_stale()
