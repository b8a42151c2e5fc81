"""Lettering for crowded charts."""

from PySide6.QtGui import QFont, QFontMetrics

_SMALLEST = 0.72


def fitted(font: QFont, height: float) -> QFont:
    """The font, made smaller if its lines would overlap at this spacing, but still legible."""
    smaller = QFont(font)
    share = 1.1 * height / QFontMetrics(font).height()
    smaller.setPointSizeF(font.pointSizeF() * min(max(share, _SMALLEST), 1))
    return smaller
