"""Lettering for crowded charts and for paper."""

from PySide6.QtGui import QFont, QFontDatabase, QFontMetrics

_SMALLEST = 0.72
_PAPER_FAMILIES = ("Arial", "Liberation Sans", "Helvetica", "DejaVu Sans")


def paper_font() -> QFont:
    """A common font that scales evenly. It joins no letters, so that a search finds them."""
    font = QFont(next(filter(QFontDatabase.hasFamily, _PAPER_FAMILIES), "sans-serif"))
    font.setWeight(QFont.Weight.Normal)
    font.setItalic(False)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    font.setFeature(QFont.Tag("liga"), 0)
    return font


def fitted(font: QFont, height: float) -> QFont:
    """The font, made smaller if its lines would overlap at this spacing, but still legible."""
    smaller = QFont(font)
    share = 1.1 * height / QFontMetrics(font).height()
    smaller.setPointSizeF(font.pointSizeF() * min(max(share, _SMALLEST), 1))
    return smaller
