"""The first screen: a new project, recent files and the examples."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPainter, QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from ltc_desktop.document.preferences import Preferences
from ltc_desktop.grids.sheet_model import Index
from ltc_desktop.theme import colours
from ltc_desktop.widgets.icons import icon
from ltc_desktop.widgets.text import plain_label, tooltip
from ltc_engine.project.reading import example_names, example_summary

_TARGET = Qt.ItemDataRole.UserRole


class StartPage(QWidget):
    new_wanted = Signal()
    open_wanted = Signal()
    file_wanted = Signal(Path)
    example_wanted = Signal(str)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.examples, self.recent = _list("Examples"), _list("Recent projects")
        for name in example_names():
            title, description = example_summary(name)
            _add(
                self.examples,
                "book-open-outline",
                title,
                description.split(". ")[0].rstrip("."),
                name,
            )
        self.examples.setCurrentRow(0)
        self.new, self.open = QPushButton("New &project…"), QPushButton("&Open…")
        self.new.setIcon(icon("file-plus-outline"))
        self.open.setIcon(icon("folder-open-outline"))
        self.new.clicked.connect(self.new_wanted)
        self.open.clicked.connect(self.open_wanted)
        for listed in (self.examples, self.recent):
            listed.itemClicked.connect(self._choose)
            listed.itemActivated.connect(self._choose)
        self._lay_out()
        self.setFocusProxy(self.new)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)

    def refresh(self) -> None:
        self.recent.clear()
        for path in self._preferences.recent:
            _add(self.recent, "file-outline", path.stem, str(path.parent), path)
        if not self.recent.count():
            hint = "Projects that you save appear here. You can also drop a file on this window."
            QListWidgetItem(hint, self.recent).setFlags(Qt.ItemFlag.NoItemFlags)

    def _choose(self, item: QListWidgetItem) -> None:
        # A click can be both a click and an activation; the first has already left this page.
        if self.isVisible() and (target := item.data(_TARGET)):
            (self.file_wanted if isinstance(target, Path) else self.example_wanted).emit(target)

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        buttons.setSpacing(10)
        for button in (self.new, self.open):
            button.setMinimumSize(150, 36)
            buttons.addWidget(button)
        buttons.addStretch()
        about = "How many people will need long-term care, for how long, and what it will cost."
        column = QWidget()
        column.setMaximumSize(1080, 560)
        grid = QGridLayout(column)
        grid.setHorizontalSpacing(24)
        grid.addWidget(plain_label("LTC Desktop", scale=2.2, bold=True), 0, 0, 1, 2)
        grid.addWidget(plain_label(about, scale=1.15, muted=True), 1, 0, 1, 2)
        grid.addLayout(buttons, 2, 0, 1, 2)
        grid.setRowMinimumHeight(2, 68)
        for at, listed in enumerate((self.examples, self.recent)):
            grid.addWidget(plain_label(listed.accessibleName(), scale=1.15, bold=True), 3, at)
            grid.addWidget(listed, 4, at)
            grid.setColumnStretch(at, 5 - 2 * at)
        QHBoxLayout(self).addWidget(column)


class _TitleAndDetail(QStyledItemDelegate):
    """An item's first line in bold, and its second muted."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        title, _, detail = index.data().partition("\n")
        if not detail:
            super().paint(painter, option, index)
            return
        self.initStyleOption(option, index)
        option.text = ""
        option.widget.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, option, painter)
        box, font = option.rect.adjusted(42, 2, -4, -2), QFont(option.font)
        painter.save()
        for text, is_bold, ink, side in (
            (title, True, colours().text, Qt.AlignmentFlag.AlignTop),
            (detail, False, colours().muted, Qt.AlignmentFlag.AlignBottom),
        ):
            font.setBold(is_bold)
            painter.setFont(font)
            painter.setPen(QColor(ink))
            fitted = painter.fontMetrics().elidedText(
                text, Qt.TextElideMode.ElideRight, box.width()
            )
            painter.drawText(box, side, fitted)
        painter.restore()

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 8)


def _list(name: str) -> QListWidget:
    listed = QListWidget()
    listed.setWordWrap(True)
    listed.setSpacing(7)
    listed.setIconSize(QSize(28, 28))
    listed.setAccessibleName(name)
    listed.setResizeMode(QListWidget.ResizeMode.Adjust)
    listed.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    listed.setItemDelegate(_TitleAndDetail(listed))
    listed.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
    return listed


def _add(listed: QListWidget, picture: str, title: str, detail: str, target: str | Path) -> None:
    item = QListWidgetItem(icon(picture), f"{title}\n{detail}", listed)
    item.setData(_TARGET, target)
    item.setToolTip(tooltip(title, detail))
