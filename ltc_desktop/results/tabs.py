"""Tabs that wrap into rows, where Qt's own would hide some behind scroll arrows."""

from collections.abc import Collection, Iterable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QButtonGroup, QMenu, QWidget

from ltc_desktop.theme import colours
from ltc_desktop.widgets.flow import FlowLayout
from ltc_desktop.widgets.text import menu_text, tooltip

_PADDING, GAP = 12, 3


class Tab(QAbstractButton):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.setText(menu_text(title))
        self.is_muted = False
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        self.setFont(font)
        self.setCheckable(True)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def mute(self, is_muted: bool) -> None:
        """A muted tab can still be opened, to see what it lacks."""
        self.is_muted = is_muted
        self.setAccessibleDescription("Cannot be calculated yet" * is_muted)
        self.update()

    def sizeHint(self) -> QSize:
        return self.fontMetrics().size(Qt.TextFlag.TextShowMnemonic, self.text()) + QSize(
            _PADDING, 9
        )

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        by_keyboard = self.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.text if self.hasFocus() and by_keyboard else theme.line))
            idle = theme.window if self.is_muted else theme.surface
            idle = theme.selection if self.underMouse() else idle
            painter.setBrush(QColor(theme.accent if self.isChecked() else idle))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            ink = QColor(theme.text)
            if self.is_muted or not self.isEnabled():
                ink.setAlpha(115)
            painter.setPen(QColor(theme.surface) if self.isChecked() else ink)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextShowMnemonic
            painter.drawText(self.rect(), flags, self.text())


class Tabs(QWidget):
    """Made from (name, title, help). The arrow keys move between them."""

    chosen = Signal(str)

    def __init__(self, entries: Iterable[tuple[str, str, str]]) -> None:
        super().__init__()
        self.buttons: dict[str, Tab] = {}
        self._flow, group = FlowLayout(self, (GAP, GAP)), QButtonGroup(self)
        for at, (name, title, help_text) in enumerate(entries):
            tab = self.buttons[name] = Tab(title)
            tab.setToolTip(tooltip(help_text))
            tab.setChecked(at == 0)
            self._flow.addWidget(tab)
            group.addButton(tab, at)
        group.idToggled.connect(self._toggled)

    def _toggled(self, at: int, is_on: bool) -> None:
        if is_on:
            self.chosen.emit(list(self.buttons)[at])


class FoldingTabs(Tabs):
    """Spare tabs go under More, where that leaves another row for the chart."""

    def __init__(self, entries: Iterable[tuple[str, str, str]]) -> None:
        super().__init__(entries)
        self._spare: Collection[str] = ()
        self.more, self.menu = Tab("More…"), QMenu(self)
        self.more.setCheckable(False)
        self.more.setToolTip("Analyses that need more assumptions")
        self.more.hide()
        self._flow.addWidget(self.more)
        self.more.clicked.connect(self._offer)
        self.chosen.connect(self._fold)

    def set_spare(self, names: Collection[str]) -> None:
        if names != self._spare:
            self._spare = names
            self._fold()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fold()

    def _fold(self) -> None:
        every = list(self.buttons.values())
        kept = [t for name, t in self.buttons.items() if name not in self._spare or t.isChecked()]
        saves_a_row = self._rows([*kept, self.more]) < self._rows(every)
        # With nothing to show yet, the tabs are the guide to what can be had.
        shown = [*kept, self.more] if saves_a_row and len(self._spare) < len(every) else every
        for tab in (*every, self.more):
            tab.setVisible(tab in shown)

    def _rows(self, tabs: list[Tab]) -> int:
        rows, x = 1, 0
        for width in (tab.sizeHint().width() for tab in tabs):
            if x and x + width > self.width():
                rows, x = rows + 1, 0
            x += width + GAP
        return rows

    def _offer(self) -> None:
        self.menu.clear()
        for tab in self.buttons.values():
            if tab.isHidden():
                self.menu.addAction(tab.text(), tab.click)
        self.menu.popup(self.more.mapToGlobal(self.more.rect().bottomLeft()))
