"""Icons, and the dots that stand for scenarios."""

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap


def icon(name: str, colour: str | None = None) -> QIcon:
    """A Material Design icon. The default grey reads on both themes."""
    faint = QColor(124, 133, 145, 90)
    drawn: QIcon = qtawesome.icon(f"mdi6.{name}", color=colour or "#7C8591", color_disabled=faint)
    return drawn


def swatch(colour: str) -> QIcon:
    image = QPixmap(48, 48)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(8, 8, 32, 32)
    dot = QIcon(image)
    dot.addPixmap(image, QIcon.Mode.Selected)
    return dot
