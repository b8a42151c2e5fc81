"""Tabs that wrap into rows, where Qt's own would hide some behind scroll arrows."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QButtonGroup, QWidget

from ltc_desktop.theme import colours
from ltc_desktop.widgets.flow import FlowLayout
from ltc_desktop.widgets.text import menu_text, tooltip


class Tab(QAbstractButton):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.setText(menu_text(title))
        self.is_muted = False
        self.setCheckable(True)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def mute(self, is_muted: bool) -> None:
        """A muted tab can still be opened, to see what it lacks."""
        self.is_muted = is_muted
        self.setAccessibleDescription("Cannot be calculated yet" * is_muted)
        self.update()

    def sizeHint(self) -> QSize:
        return self.fontMetrics().size(Qt.TextFlag.TextShowMnemonic, self.text()) + QSize(20, 8)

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
        flow, group = FlowLayout(self, (4, 4)), QButtonGroup(self)
        for at, (name, title, help_text) in enumerate(entries):
            tab = self.buttons[name] = Tab(title)
            tab.setToolTip(tooltip(help_text))
            tab.setChecked(at == 0)
            flow.addWidget(tab)
            group.addButton(tab, at)
        group.idToggled.connect(self._toggled)

    def _toggled(self, at: int, is_on: bool) -> None:
        if is_on:
            self.chosen.emit(list(self.buttons)[at])
