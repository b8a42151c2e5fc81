"""A legend in rows under the plot, where it cannot cover data. Names are painted as typed."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from ltc_desktop.charts.figure import LegendEntry
from ltc_desktop.charts.kinds import line_pen
from ltc_desktop.theme import Colours

_GAP = 14


class Legend:
    """Shortens long names until the rows fit, and then counts the entries that still do not."""

    def __init__(
        self,
        entries: Sequence[LegendEntry],
        is_filled: bool,
        font: QFont,
        room: tuple[int, int],
        theme: Colours,
    ) -> None:
        self._is_filled, self._font, self._theme = is_filled, font, theme
        self._swatch = 17 if is_filled else 30
        self._row = QFontMetrics(font).height() + 3
        width, height = room[0], max(room[1], self._row)
        for columns in range(1, max(width // 120, 1) + 1):
            self._arrange(entries, width, width // columns)
            if self.height <= height:
                return
        shown = sum(box.bottom() < height for _, _, box in self.placed)
        while self.height > height and shown:
            shown -= 1
            rest = LegendEntry(f"and {len(entries) - shown} more", theme.surface)
            self._arrange([*entries[:shown], rest], width, width // columns)

    @property
    def height(self) -> int:
        return self.placed[-1][2].bottom() + 1 if self.placed else 0

    def paint(self, painter: QPainter, corner: QPoint) -> None:
        for entry, text, place in self.placed:
            box = place.translated(corner)
            left, middle = box.left(), box.center().y() + 1
            if self._is_filled:
                painter.fillRect(left, middle - 6, 12, 12, QColor(entry.colour))
            else:
                painter.setPen(line_pen(entry.colour, entry.dashes, entry.emphasised))
                painter.drawLine(left, middle, left + self._swatch - 6, middle)
            painter.setPen(QColor(self._theme.text))
            painter.setFont(self._font_of(entry))
            painter.drawText(
                box.adjusted(self._swatch, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text
            )

    def _font_of(self, entry: LegendEntry) -> QFont:
        font = QFont(self._font)
        font.setBold(entry.emphasised)
        return font

    def _arrange(self, entries: Sequence[LegendEntry], width: int, widest: int) -> None:
        self.placed: list[tuple[LegendEntry, str, QRect]] = []
        x = y = 0
        for entry in entries:
            metrics = QFontMetrics(self._font_of(entry))
            room = widest - self._swatch - _GAP
            text = metrics.elidedText(entry.text, Qt.TextElideMode.ElideMiddle, room)
            needed = self._swatch + metrics.horizontalAdvance(text) + _GAP
            if x and x + needed > width:
                x, y = 0, y + self._row
            self.placed.append((entry, text, QRect(x, y, needed, self._row)))
            x += needed
