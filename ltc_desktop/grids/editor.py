"""The middle pane: the overview, the settings or one table of the scenario being edited."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QStackedWidget, QVBoxLayout, QWidget

from ltc_desktop.document.document import Document
from ltc_desktop.grids.overview import Overview
from ltc_desktop.grids.settings_model import SettingsModel
from ltc_desktop.grids.sheet_view import SheetView
from ltc_desktop.grids.table_page import TablePage
from ltc_desktop.widgets.message_bar import MessageBar
from ltc_desktop.widgets.text import ElidedLabel, plain_label
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.notes import Place

OVERVIEW, SETTINGS = "overview", "settings"
PAGES = {
    OVERVIEW: ("Overview", "What this project can tell you, and what it still needs."),
    SETTINGS: ("Settings", "The years, methods and conventions of this scenario."),
    **{name: (spec.title, spec.help) for name, spec in TABLES.items()},
}
"""Name -> title and help."""


class AssumptionEditor(QWidget):
    """page_shown: the name of the page now on screen."""

    page_shown = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self.page = document, OVERVIEW
        self._table_message, self._settings_message = MessageBar(), MessageBar()
        self.overview, self.tables = Overview(document), TablePage(document, self._table_message)
        self.settings_model = SettingsModel(document)
        self.settings_view = SheetView(self.settings_model)
        self._title, self._scenario = plain_label(scale=1.3, bold=True), ElidedLabel()
        self._help, self._setting_help = (plain_label(muted=True, wrap=True) for _ in range(2))
        self._pages = QStackedWidget()
        self._lay_out()
        for model, bar in (
            (self.tables.model, self._table_message),
            (self.settings_model, self._settings_message),
        ):
            model.refused.connect(bar.show_refusal)
            model.told.connect(bar.show_remark)
        self.settings_view.selectionModel().currentChanged.connect(self._describe)
        document.changed.connect(self._describe)
        document.replaced.connect(self._table_message.clear_message)

    @property
    def view(self) -> SheetView:
        return self.settings_view if self.page == SETTINGS else self.tables.view

    @property
    def message(self) -> MessageBar:
        return self._settings_message if self.page == SETTINGS else self._table_message

    def show_page(self, page: str) -> None:
        self.view.commit_pending()
        if page != self.page:
            self.message.clear_message()
        self.page = page
        self._pages.setCurrentIndex({OVERVIEW: 0, SETTINGS: 1}.get(page, 2))
        if page in TABLES:
            self.tables.show_table(page)
        self.setFocusProxy(self.overview if page == OVERVIEW else self.view)
        self._describe()
        self.page_shown.emit(page)

    def show_place(self, place: Place) -> None:
        self.show_page(place.table or (SETTINGS if place.setting else self.page))
        if place.table and (position := self.tables.model.position_of(place)):
            self.view.go_to(position)
        elif place.setting and not place.table:
            self.view.go_to(self.settings_model.position_of(place.setting))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.message.clear_message()
            for part in (self.tables.model, self.settings_model, self.overview):
                part.refresh()
        super().changeEvent(event)

    def _lay_out(self) -> None:
        self.settings_view.setAccessibleName("Settings")
        self.settings_view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.settings_view.horizontalHeader().hide()
        settings = QWidget()
        column = QVBoxLayout(settings)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.settings_view, stretch=1)
        column.addWidget(self._settings_message)
        column.addWidget(self._setting_help)
        for page in (self.overview, settings, self.tables):
            self._pages.addWidget(page)
        self._scenario.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        heading, layout = QHBoxLayout(), QVBoxLayout(self)
        heading.addWidget(self._title)
        heading.addWidget(self._scenario, stretch=1)
        layout.setContentsMargins(6, 9, 2, 4)
        layout.addLayout(heading)
        layout.addWidget(self._help)
        layout.addWidget(self._pages, stretch=1)

    def _describe(self) -> None:
        title, about = PAGES[self.page]
        pivot = self.tables.model.pivot
        if self.page in TABLES and len(pivot.values) == 1:
            about += f" Unit: {pivot.unit(pivot.values[0])}."
        self._title.setText(title)
        self._help.setText(about)
        self._scenario.set_text(self._document.current)
        spec = self.settings_model.spec_at(self.settings_view.currentIndex().row())
        self._setting_help.setText(spec.help if spec else "")
