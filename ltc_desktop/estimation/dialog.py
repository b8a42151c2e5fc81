"""What the estimators' dialogs share: run, look, and apply as one undo step."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from ltc_desktop.dialogs.guided import GuidedDialog
from ltc_desktop.document.document import Document
from ltc_desktop.estimation.survey import Survey
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.notes import InputError, Place
from ltc_engine.progress import Progress


class EstimateDialog(GuidedDialog):
    """A subclass names itself, and defines `add_steps` and `prepare`."""

    TITLE = PURPOSE = ""

    def __init__(self, parent: QWidget, document: Document, survey: Survey) -> None:
        super().__init__(parent, document, self.TITLE, self.PURPOSE, "Estimate")
        self.survey, self.assumptions = survey, document.assumptions()
        self.estimate: Estimate | None = None
        role = QDialogButtonBox.ButtonRole.ActionRole
        self.apply_button = self.buttons.addButton("&Apply to this scenario", role)
        self.apply_button.setEnabled(False)
        self.apply_button.clicked.connect(self._apply)
        self.add_steps()

    def add_steps(self) -> None:
        raise NotImplementedError

    def prepare(self) -> Callable[[Progress], Estimate]:
        """Reads the inputs, and returns work that touches no widget. May raise InputError."""
        raise NotImplementedError

    def mark_stale(self, *_: object) -> None:
        super().mark_stale()
        self.apply_button.setEnabled(False)

    def calculate(self) -> None:
        self.estimate = estimate = self.attempt(self.prepare)
        if estimate is None:
            return
        is_illustrative = estimate.source.standing == "illustrative"
        result = replace(estimate.result, illustrative=("Data",) * is_illustrative)
        self.show_result(result, estimate.warnings(self.assumptions))
        self.apply_button.setEnabled(not estimate.refusal)
        if estimate.refusal:
            self.message.show_fault(estimate.refusal)
        else:
            self.message.show_remark(f"If applied to “{self.document.current}”: {estimate.effect}")

    def _apply(self) -> None:
        document, estimate = self.document, self.estimate
        assert estimate is not None
        try:
            project = estimate.applied(document.project, document.current)
        except InputError as error:
            self.message.show_refusal(error)
            return
        document.apply(self.TITLE, project, Place(next((t.name for t in estimate.tables), None)))
        self.accept()
