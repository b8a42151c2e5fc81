"""Choosing what goes into a report, beside a preview of its pages."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import cast

from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.dialogs.report_preview import ReportPreview
from ltc_desktop.document.document import Document
from ltc_desktop.document.preferences import Preferences
from ltc_desktop.reports.compose import SECTIONS, Choices, compose
from ltc_desktop.reports.formats import FORMATS, write_report
from ltc_desktop.reports.model import Paper
from ltc_desktop.reports.outcomes import Outcome
from ltc_desktop.reports.studies import USUAL_STUDIES
from ltc_desktop.widgets.message_bar import MessageBar
from ltc_desktop.widgets.text import plain_label
from ltc_desktop.widgets.windows import fit_to_screen
from ltc_desktop.window.project_files import ProjectFiles
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.progress import Progress, part_of
from ltc_engine.studies.study import Study

_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada)


class Checklist(QListWidget):
    def __init__(self, name: str, titles: Mapping[str, str], ticked: Iterable[str]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.entries = {key: QListWidgetItem(title, self) for key, title in titles.items()}
        for item in self.entries.values():
            item.setCheckState(Qt.CheckState.Unchecked)
        for key in ticked:
            self.entries[key].setCheckState(Qt.CheckState.Checked)

    @property
    def ticked(self) -> tuple[str, ...]:
        return tuple(k for k, i in self.entries.items() if i.checkState() == Qt.CheckState.Checked)


class ReportDialog(QDialog):
    """It stays open after an export, so that the same report can be had in another format."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        files: ProjectFiles,
        preferences: Preferences,
        studies: Sequence[Study] = (),
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self._project, self._files, self._preferences = document.project, files, preferences
        names = self._project.names
        self.title, self.author = QLineEdit(self._project.title), QLineEdit()
        self.author.setText(preferences.text("report/author"))
        self.date = QDateEdit(QDate.currentDate())
        self.date.setCalendarPopup(True)
        self.date.setDisplayFormat("d MMMM yyyy")
        self.paper, self.lead = QComboBox(), QComboBox()
        self.paper.addItems(["A4", "Letter"])
        usual = "Letter" if QLocale.system().territory() in _LETTER_COUNTRIES else "A4"
        self.paper.setCurrentText(preferences.text("report/paper", usual))
        self.lead.addItems(names)
        self.lead.setCurrentText(document.current)
        self.lead.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.scenarios = Checklist("Scenarios", {name: name for name in names}, document.compared)
        offered = {
            name: title
            for name, title in SECTIONS.items()
            if name not in ANALYSES
            or any(not ANALYSES[name].unmet(document.assumptions(each)) for each in names)
        }
        self._studies, self._done = (
            {study.HEADING: study for study in studies},
            dict[str, Outcome](),
        )
        asked = {heading: f"{heading}, as last run" for heading in self._studies}
        usual_ones = {
            name: f"{title}, with the usual choices" for name, title in USUAL_STUDIES.items()
        }
        self.sections = Checklist("Sections", offered | asked | usual_ones, offered | asked)
        self.preview, self.message = ReportPreview(), MessageBar()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.exports = {
            suffix: self.buttons.addButton(f"Save as {name}…", self.buttons.ButtonRole.ActionRole)
            for suffix, name in FORMATS.items()
        }
        self._lay_out()
        self._connect()
        self._refresh()

    @property
    def choices(self) -> Choices:
        return Choices(
            tuple(dict.fromkeys((self.lead.currentText(), *self.scenarios.ticked))),
            self.sections.ticked,
            self.title.text(),
            self.author.text(),
            cast("datetime.date", self.date.date().toPython()),
            cast("Paper", self.paper.currentText()),
            tuple(study for name, study in self._studies.items() if name in self.sections.ticked),
        )

    def done(self, result: int) -> None:
        self.preview.stop()
        self._preferences.put("report/author", self.author.text())
        self._preferences.put("report/paper", self.paper.currentText())
        super().done(result)

    def _lay_out(self) -> None:
        fields, side = QFormLayout(), QWidget()
        for label, field in (
            ("&Title", self.title),
            ("&Author", self.author),
            ("&Date", self.date),
            ("&Paper", self.paper),
            ("&Main scenario", self.lead),
        ):
            fields.addRow(label, field)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(fields)
        for checklist, stretch in ((self.scenarios, 2), (self.sections, 5)):
            column.addWidget(plain_label(checklist.accessibleName(), bold=True))
            column.addWidget(checklist, stretch)
        side.setFixedWidth(self.fontMetrics().averageCharWidth() * 58)
        self.title.setCursorPosition(0)
        body, layout = QHBoxLayout(), QVBoxLayout(self)
        body.addWidget(side)
        body.addWidget(self.preview, 1)
        layout.addLayout(body, 1)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)
        fit_to_screen(self, 1150, 820)

    def _connect(self) -> None:
        for changed in (
            self.title.textChanged,
            self.author.textChanged,
            self.date.dateChanged,
            self.paper.currentIndexChanged,
            self.lead.currentIndexChanged,
            self.scenarios.itemChanged,
            self.sections.itemChanged,
        ):
            changed.connect(self._refresh)
        for suffix, button in self.exports.items():
            button.clicked.connect(partial(self._export, suffix))
        self.exports[".pdf"].setDefault(True)
        self.buttons.rejected.connect(self.reject)

    def _refresh(self) -> None:
        self.scenarios.entries[self.lead.currentText()].setCheckState(Qt.CheckState.Checked)
        self.message.clear_message()
        self.preview.show_report(partial(compose, self._project, self.choices, done=self._done))

    def _export(self, suffix: str) -> None:
        project, choices = self._project, self.choices
        kinds = f"{FORMATS[suffix]} files (*{suffix})"
        if not (path := self._files.choose_target("Save report", kinds, suffix, "report")):
            return

        def write(progress: Progress) -> None:
            report = compose(project, choices, part_of(progress, 0, 0.3), self._done)
            write_report(report, path, part_of(progress, 0.3, 1))

        self.message.show_remark(f"Saved “{path}”." * self._files.export(path, write))
