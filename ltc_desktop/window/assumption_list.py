"""The list of tables, showing which are filled in, changed or faulty in this scenario."""

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from ltc_desktop.document.document import Document
from ltc_desktop.grids.editor import OVERVIEW, PAGES, SETTINGS
from ltc_desktop.theme import colours
from ltc_desktop.widgets.icons import icon
from ltc_desktop.widgets.text import tooltip
from ltc_engine.assumptions.catalogue import TABLES

_STATUS = Qt.ItemDataRole.UserRole
_STATUS_WORDS = {
    "faulty": "It has a problem.",
    "changed": "Changed in this scenario.",
    "filled": "",
    "empty": "Empty.",
}


class AssumptionList(QListWidget):
    """chosen: the name of the editor's page to show."""

    chosen = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.setAccessibleName("Assumptions")
        self.setIconSize(QSize(16, 16))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items = {page: QListWidgetItem(PAGES[page][0], self) for page in (OVERVIEW, SETTINGS)}
        for group in dict.fromkeys(spec.group for spec in TABLES.values()):
            heading = QListWidgetItem(group, self)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
            for spec in (spec for spec in TABLES.values() if spec.group == group):
                self._items[spec.name] = QListWidgetItem(spec.title, self)
        self.currentItemChanged.connect(self._choose)
        document.changed.connect(self._show)
        self._show()

    def item_of(self, table: str) -> QListWidgetItem:
        return self._items[table]

    def mark(self, table: str) -> None:
        with QSignalBlocker(self):
            self.setCurrentItem(self._items[table])

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._show(redraw=True)
        super().changeEvent(event)

    def _choose(self, item: QListWidgetItem) -> None:
        for table, known in self._items.items():
            if known is item:
                self.chosen.emit(table)

    def _show(self, redraw: bool = False) -> None:
        assumptions = self._document.assumptions()
        scenario = self._document.project.scenario(self._document.current)
        faulty = {problem.place.table or SETTINGS for problem in assumptions.problems()}
        changed = {*scenario.tables, *(c.table for c in scenario.changes)}
        changed |= {SETTINGS} if scenario.settings else set()
        for table, item in self._items.items():
            status = "filled" if table not in TABLES or assumptions.has(table) else "empty"
            if table in changed and scenario.parent is not None:
                status = "changed"
            if table in faulty:
                status = "faulty"
            if redraw or item.data(_STATUS) != status:
                item.setData(_STATUS, status)
                item.setIcon(_status_icon(status, table))
                item.setForeground(QColor(colours().muted if status == "empty" else colours().text))
                item.setToolTip(tooltip(PAGES[table][1], _STATUS_WORDS[status]))


def _status_icon(status: str, table: str) -> QIcon:
    theme = colours()
    name, colour = {
        "faulty": ("alert-circle", theme.error),
        "changed": ("pencil", theme.warning),
        "filled": (
            {OVERVIEW: "compass-outline", SETTINGS: "tune-variant"}.get(table, "table"),
            theme.accent,
        ),
        "empty": ("checkbox-blank-outline", theme.muted),
    }[status]
    return icon(name, colour)
