"""The middle pane: one table, or the settings, of the scenario being edited."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QStackedWidget, QVBoxLayout, QWidget

from ltc_desktop.document.document import Document
from ltc_desktop.grids.message_bar import MessageBar
from ltc_desktop.grids.settings_model import SettingsModel
from ltc_desktop.grids.sheet_view import SheetView
from ltc_desktop.grids.table_model import TableModel
from ltc_desktop.widgets import plain_label
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.notes import Place


class AssumptionEditor(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.table_model = TableModel(document, next(iter(TABLES)))
        self.settings_model = SettingsModel(document)
        self.table_view = SheetView(self.table_model)
        self.settings_view = SheetView(self.settings_model)
        self.settings_view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.settings_view.horizontalHeader().hide()
        self.message = MessageBar()
        self._title = plain_label(scale=1.3, bold=True)
        self._scenario = plain_label(muted=True)
        self._scenario.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._scenario.setMinimumWidth(1)
        self._help = plain_label(muted=True, wrap=True)
        self._footer = plain_label(muted=True, wrap=True)
        self._pages = QStackedWidget()
        for view in (self.table_view, self.settings_view):
            self._pages.addWidget(view)
            view.sheet.refused.connect(self.message.show_refusal)
            view.sheet.told.connect(self.message.show_remark)
        heading = QHBoxLayout()
        heading.addWidget(self._title)
        heading.addWidget(self._scenario, stretch=1)
        layout = QVBoxLayout(self)
        layout.addLayout(heading)
        layout.addWidget(self._help)
        layout.addWidget(self._pages, stretch=1)
        layout.addWidget(self.message)
        layout.addWidget(self._footer)
        self.settings_view.selectionModel().currentChanged.connect(self._describe)
        document.changed.connect(self._describe)
        self.show_place(Place(self.table_model.name))

    @property
    def view(self) -> SheetView:
        return self.table_view if self.table else self.settings_view

    @property
    def table(self) -> str | None:
        """The table on screen, or None for the settings."""
        return self.table_model.name if self._pages.currentWidget() is self.table_view else None

    def show_place(self, place: Place) -> None:
        """A place that names no table is the settings."""
        self.view.commit_pending()
        if place.table != self.table:
            self.message.show_remark("")
        if place.table is None:
            self._pages.setCurrentWidget(self.settings_view)
            if place.setting:
                self.settings_view.go_to(self.settings_model.position_of(place.setting))
        else:
            self._show_table(place.table)
            if position := self.table_model.position_of(place):
                self.table_view.go_to(position)
        self.setFocusProxy(self.view)
        self._describe()

    def insert_row(self) -> None:
        row = self.table_model.insert_row(max(self.table_view.currentIndex().row(), 0))
        self.table_view.go_to((row, 0))

    def remove_rows(self) -> None:
        rows = sorted({row for row, _ in self.table_view.selected})
        self.table_model.attempt(lambda: self.table_model.remove_rows(rows))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.table_model.refresh()
            self.settings_model.refresh()
        super().changeEvent(event)

    def _show_table(self, name: str) -> None:
        is_other = name != self.table_model.name or not self.table_view.currentIndex().isValid()
        self._pages.setCurrentWidget(self.table_view)
        if is_other:
            self.table_model.show_table(name)
            self.table_view.resizeColumnsToContents()
            pivot = self.table_model.pivot
            self.table_view.go_to((0, pivot.leading if pivot.rows else 0))

    def _describe(self) -> None:
        self._scenario.setText(self._document.current)
        if self.table is None:
            spec = self.settings_model.spec_at(self.settings_view.currentIndex().row())
            self._title.setText("Settings")
            self._help.setText("The years, methods and conventions of this scenario.")
            self._footer.setText(spec.help if spec else "")
            return
        pivot = self.table_model.pivot
        unit = "" if len(pivot.values) > 1 else f" Unit: {pivot.unit(pivot.values[0])}."
        source = self._document.assumptions().sources.get(self.table)
        self._title.setText(pivot.spec.title)
        self._help.setText(pivot.spec.help + unit)
        self._footer.setText(f"Source: {source.text}" if source and source.text else "")
