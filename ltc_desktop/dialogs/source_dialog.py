"""Where a table's figures come from."""

from PySide6.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from ltc_desktop.dialogs.form import Form
from ltc_desktop.document.document import Document
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.table import STANDINGS, Source
from ltc_engine.project.edits import set_source
from ltc_engine.project.model import Project


class SourceDialog(Form):
    def __init__(self, parent: QWidget, document: Document, table: str) -> None:
        super().__init__(parent, f"Source of {TABLES[table].title}", document.project)
        self._scenario, self._table = document.current, table
        source = document.assumptions().sources.get(table, Source())
        self.text, self.standing = QPlainTextEdit(source.text), QComboBox()
        self.text.setTabChangesFocus(True)
        for standing, words in STANDINGS.items():
            self.standing.addItem(words, standing)
        self.standing.setCurrentIndex(self.standing.findData(source.standing))
        self.standing.currentIndexChanged.connect(self.preview)
        self.fields.addRow("&Source", self.text)
        self.fields.addRow("S&tanding", self.standing)
        self.preview()

    def build(self) -> tuple[Project, str]:
        source = Source(self.text.toPlainText().strip(), self.standing.currentData())
        remark = "Every result that rests on this table will be marked as illustrative."
        project = set_source(self.project, self._scenario, self._table, source)
        return project, remark if source.standing == "illustrative" else ""
