"""Users' text passes through these, so that it is never read as markup."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget


def plain_label(
    text: str = "",
    parent: QWidget | None = None,
    *,
    scale: float = 1.0,
    bold: bool = False,
    muted: bool = False,
    wrap: bool = False,
) -> QLabel:
    label = QLabel(parent)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    font = label.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    label.setFont(font)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def tooltip(*lines: str) -> str:
    """Qt guesses whether a tooltip is rich text, so make it so and escape the words."""
    return "<qt>" + "<br>".join(html.escape(line).replace("\n", "<br>") for line in lines if line)


def menu_text(text: str) -> str:
    """For menus, buttons and tabs, where "&" would mark a shortcut."""
    return text.replace("&", "&&")


class ElidedLabel(QLabel):
    """One muted line that gives way when space is short. Its tooltip has the whole text."""

    def __init__(self) -> None:
        super().__init__()
        self.whole = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def set_text(self, text: str) -> None:
        self.whole = text
        self.setToolTip(tooltip(text))
        line = " ".join(text.split())
        self.setText(self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_text(self.whole)
        super().resizeEvent(event)
