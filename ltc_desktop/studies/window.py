"""What the studies' windows share. They stay open while the project is edited."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from ltc_desktop.dialogs.guided import GuidedDialog
from ltc_desktop.document.document import Document
from ltc_desktop.widgets.chooser import Chooser
from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.studies.study import Study


class StudyWindow(GuidedDialog):
    """A subclass sets STUDY, and defines `add_steps` and `study`.

    project_changed: fields that list the project's scenarios or tables should list them again.
    """

    STUDY: type[Study]
    analysis: Chooser
    project_changed = Signal()

    def __init__(
        self, parent: QWidget, document: Document, commit_pending: Callable[[], bool]
    ) -> None:
        super().__init__(parent, document, self.STUDY.HEADING, self.STUDY.HELP, "Run")
        # On Windows it stays over the main window, so it needs a way to be put aside.
        self.setWindowFlag(Qt.WindowType.WindowMinMaxButtonsHint)
        self._commit_pending = commit_pending
        self.last: Study | None = None
        self._rests_on: dict[str, Assumptions] = {}
        self.add_steps()
        document.changed.connect(self._follow_project)

    def add_steps(self) -> None:
        raise NotImplementedError

    def study(self) -> Study:
        """From the inputs. May raise InputError."""
        raise NotImplementedError

    def start_on(self, analysis: str) -> None:
        self.analysis.choose(analysis)

    def take_typing(self) -> bool:
        """A cell still being typed in the main window goes in first. False if it is refused."""
        is_taken = self._commit_pending()
        if not is_taken:
            self.message.show_fault("The value being typed in the main window was refused.")
        return is_taken

    def calculate(self) -> None:
        if not self.take_typing():
            return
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
