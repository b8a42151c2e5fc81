"""Small building blocks. Users' text passes through these so that it is never read as markup."""

import html

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPalette
from PySide6.QtWidgets import QLabel, QWidget

from ltc_desktop.theme import colours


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


def icon(name: str, colour: str | None = None) -> QIcon:
    """A Material Design icon. The default grey reads on both themes."""
    drawn: QIcon = qtawesome.icon(
        f"mdi6.{name}", color=colour or "#7C8591", color_disabled=colours().line
    )
    return drawn
