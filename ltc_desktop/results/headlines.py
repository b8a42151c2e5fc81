"""The headline figures of one scenario, each with its change against the parent."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from ltc_desktop.theme import colours
from ltc_desktop.widgets.flow import FlowLayout
from ltc_desktop.widgets.text import plain_label, tooltip
from ltc_engine.analyses.results import Headline, Result

_MOST_CARDS = 6
_NARROWEST_LETTERS, _LEFT, _RIGHT = 22, 7, 3


def change_text(headline: Headline, parent: Result | None) -> str:
    theirs = parent.headlines if parent else ()
    base = next((each for each in theirs if each.title == headline.title), None)
    if base is None:
        return "No figure to compare"
    if math.isclose(headline.value, base.value, rel_tol=1e-12):
        return "No change"
    unit, change = headline.unit, headline.value - base.value
    sign = "+" if change > 0 else "−"
    if unit.kind == "percent":
        return f"{sign}{abs(change) * 100:,.{unit.decimals + 1}f} points"
    share = f" ({sign}{abs(change / base.value):,.1%})" if base.value else ""
    return f"{sign}{unit.brief(abs(change)).removesuffix(' years')}{share}"


class Card(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title = plain_label(muted=True, wrap=True, scale=0.92)
        self.title.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.value = plain_label(scale=1.25, bold=True)
        self.change = plain_label(scale=0.92)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(_LEFT, 3, _RIGHT, 3)
        layout.setSpacing(0)
        layout.addWidget(self.title, 1)
        figures = QWidget()
        row = FlowLayout(figures, (6, 0))
        row.addWidget(self.value)
        row.addWidget(self.change)
        layout.addWidget(figures)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours().line))
            painter.setBrush(QColor(colours().surface))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)


class Headlines(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.cards = [Card() for _ in range(_MOST_CARDS)]
        self._flow = FlowLayout(self, (4, 4))
        for card in self.cards:
            self._flow.addWidget(card)

    def display(self, result: Result, has_parent: bool, parent: Result | None) -> None:
        for at, card in enumerate(self.cards):
            card.setVisible(at < len(result.headlines))
        for card, headline in zip(self.cards, result.headlines, strict=False):
            card.title.setText(headline.title)
            card.value.setText(headline.unit.brief(headline.value))
            card.change.setText(change_text(headline, parent) if has_parent else "")
            if headline.interval:
                low, high = map(headline.unit.brief, headline.interval)
                card.change.setText(f"{low.removesuffix(' years')} to {high}")
            card.setToolTip(tooltip(headline.title, headline.unit.number(headline.value)))
        self._align(self.cards[: len(result.headlines)])

    def _align(self, cards: list[Card]) -> None:
        """No figure is clipped, and the changes go under the values in all cards or in none."""
        widths = [(_text_width(card.value), _text_width(card.change)) for card in cards]
        widest_pair = max(map(sum, widths), default=0)
        has_changes = any(card.change.text() for card in cards)
        for card, (value, _) in zip(cards, widths, strict=True):
            card.value.setFixedWidth(value)
            card.change.setFixedWidth(widest_pair - value)
            card.change.setVisible(has_changes)
        needed = max(map(max, widths), default=0) + _LEFT + _RIGHT
        self._flow.set_cell(max(needed, self.fontMetrics().averageCharWidth() * _NARROWEST_LETTERS))


def _text_width(label: QLabel) -> int:
    return label.fontMetrics().horizontalAdvance(label.text()) + 1
