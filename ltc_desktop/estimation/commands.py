"""The Estimate menu's commands. Each dialog loads on first use, so as not to slow the start."""

from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from ltc_desktop.document.document import Document
from ltc_desktop.document.preferences import Preferences
from ltc_desktop.grids.editor import AssumptionEditor
from ltc_engine.notes import Place

if TYPE_CHECKING:
    from ltc_desktop.estimation.dialog import EstimateDialog
    from ltc_desktop.estimation.survey import Survey

ESTIMATORS = {
    "prevalence": "&Prevalence from survey answers…",
    "matrices": "&Transitions from survey waves…",
    "intensities": "&Intensities from panel records…",
    "stays": "Length of &stay…",
    "smoothing": "S&mooth prevalence…",
    "calibration": "&Calibrate the laws to prevalence…",
}
"""Each is a module of this package, whose `DIALOG` is its dialog."""


class Estimators(QObject):
    def __init__(
        self, document: Document, editor: AssumptionEditor, preferences: Preferences
    ) -> None:
        super().__init__(editor)
        self._document, self._editor, self._preferences = document, editor, preferences
        self._survey: Survey | None = None
        document.replaced.connect(self._forget_records)

    def dialog(self, name: str) -> "EstimateDialog":
        from ltc_desktop.estimation.survey import Survey

        self._survey = self._survey or Survey(self._preferences)
        module = import_module(f"ltc_desktop.estimation.{name}")
        dialog: EstimateDialog = module.DIALOG(self._editor, self._document, self._survey)
        return dialog

    def run(self, name: str) -> None:
        dialog = self.dialog(name)
        if dialog.exec() and dialog.estimate and dialog.estimate.tables:
            self._editor.show_place(Place(dialog.estimate.tables[0].name))
        dialog.deleteLater()

    def _forget_records(self) -> None:
        self._survey = None
