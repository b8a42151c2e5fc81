"""The states as boxes, with an arrow for each move between them."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPainterPath, QPen

from ltc_desktop.charts.figure import Figure
from ltc_desktop.charts.fonts import fitted
from ltc_desktop.theme import Colours

_MOST_IN_A_ROW = 6
_NARROWEST_PLACE = 84
_MOST_ARROWS_IN_A_ROW, _MOST_ARROWS_IN_A_COLUMN = 20, 14
_HEAD = 7
_CENTRED = Qt.AlignmentFlag.AlignCenter
_ELIDED = Qt.TextElideMode.ElideMiddle

Move = tuple[int, int]
"""The positions of the state left and the state entered."""


@dataclass(frozen=True)
class Arrow:
    move: Move
    path: QPainterPath
    text: str
    spot: QPointF


def chance_text(figure: Figure, value: float) -> str:
    if math.isnan(value):
        return "–"
    text = f"{abs(value) * 100:,.{1 if abs(value) >= 0.01 or not value else 2}f}"
    if value and text == "0.00":
        text = "<0.01"
    sign = "−" if value < 0 else "+" * bool(figure.is_difference and value)
    in_points = figure.is_difference and figure.unit.kind != "percent"
    return f"{sign}{text}{' pts' if in_points else '%'}"


class Diagram:
    """The figure's `x` is the state left. Its series are those entered, in order, and then death.

    A few states lie in a row and many in a column. Moves to more severe states arch over one
    side; recoveries and deaths take the other. Places are worked out as (along, across) that line.
    """

    def __init__(self, figure: Figure, area: QRect, font: QFont, theme: Colours) -> None:
        self._figure, self._area, self._theme = figure, area, theme
        self._values = np.array([series.values for series in figure.series]).T
        self._count = count = len(self._values)
        self._in_row = count <= min(_MOST_IN_A_ROW, area.width() // _NARROWEST_PLACE)
        font = fitted(font, area.height() / (1 if self._in_row else count + 1) - 4)
        self._font, self._bold = font, QFont(font)
        self._bold.setBold(True)
        self._line = QFontMetrics(font).height()
        most = _MOST_ARROWS_IN_A_ROW if self._in_row else _MOST_ARROWS_IN_A_COLUMN
        narrowest = self._line * (0.8 if self._in_row else 1.8)
        for limit in range(most, -1, -1):
            moves, self.note = self._likeliest(limit)
            self._body = area.adjusted(0, 0, 0, -self._line * bool(self.note)).toRectF()
            if self._arrange(moves) >= narrowest:
                break

    def state_at(self, point: QPoint) -> int | None:
        return next((at for at, box in enumerate(self.boxes[:-1]) if box.contains(point)), None)

    def paint(self, painter: QPainter, picked: int | None) -> None:
        """The arrows that leave the `picked` state stand out."""
        theme = self._theme
        arrows = sorted(self.arrows, key=lambda arrow: arrow.move[0] == picked)
        for arrow in arrows:
            ink = theme.accent if arrow.move[0] == picked else theme.muted
            self._paint_arrow(
                painter, arrow, QColor(ink if self._is_lit(arrow, picked) else theme.line)
            )
        painter.setFont(self._font)
        for arrow in arrows:
            box = QRectF(
                0, 0, painter.fontMetrics().horizontalAdvance(arrow.text) + 4, self._line - 3
            )
            box.moveCenter(arrow.spot)
            painter.fillRect(box, QColor(theme.surface))
            painter.setPen(QColor(theme.text if self._is_lit(arrow, picked) else theme.line))
            painter.drawText(box, _CENTRED | Qt.TextFlag.TextDontClip, arrow.text)
        painter.setPen(QColor(theme.muted))
        painter.drawText(self._area, Qt.AlignmentFlag.AlignBottom, self.note)
        for at in range(self._count + 1):
            self._paint_box(painter, at)

    def _is_lit(self, arrow: Arrow, picked: int | None) -> bool:
        return picked in (None, arrow.move[0])

    def _likeliest(self, most: int) -> tuple[list[Move], str]:
        """The moves between living states that there is room for, and a word on the rest."""
        sizes = np.abs(np.nan_to_num(self._values[:, :-1]))
        moves = [(a, b) for a, b in np.argwhere(sizes).tolist() if a != b]
        moves.sort(key=lambda move: -sizes[move])
        if len(moves) <= most:
            return moves, ""
        which = "smallest changes" if self._figure.is_difference else "least likely moves"
        largest = chance_text(self._figure, sizes[moves[most]]).lstrip("+")
        return moves[
            :most
        ], f"The {which} are not drawn: {len(moves) - most}, up to {largest} each."

    def _point(self, along: float, across: float) -> QPointF:
        offset = QPointF(along, across) if self._in_row else QPointF(across, along)
        return self._body.topLeft() + offset

    def _arrange(self, moves: list[Move]) -> float:
        """Returns the width of a lane. Arrows that span as many states share one."""
        length, breadth = self._body.width(), self._body.height()
        if not self._in_row:
            length, breadth = breadth, length
        pitch = length / self._count
        size = min(pitch - 14, 190) if self._in_row else min(pitch - 3, 2.5 * self._line)
        widest = max(QFontMetrics(self._bold).horizontalAdvance(t) for t in self._figure.x.texts)
        depth = (2 + (widest > size - 8)) * self._line + 8.0
        if not self._in_row:
            depth = min(widest + 6.5 * self._line, breadth * 0.42)
        dead = self._line + 10 if self._in_row else 3 * self._line
        fall = 2.2 * self._line if self._in_row else 4.0 * self._line
        spans = [sorted({abs(b - a) for a, b in moves if (b > a) == on}) for on in (True, False)]
        lanes = len(spans[0]) + len(spans[1])
        spare = breadth - depth - dead - fall - self._line
        lane = max(min(spare / max(lanes, 1), 3.2 * self._line), 2)
        near = (spare - lane * lanes) / 2 + lane * len(spans[0]) + self._line / 2
        far = near + depth
        end = far + lane * len(spans[1]) + fall
        middles = [(at + 0.5) * pitch for at in range(self._count)]
        corners = [(m - size / 2, near, m + size / 2, far) for m in middles]
        corners.append((middles[0] - size / 2, end, middles[-1] + size / 2, end + dead))
        self.boxes = [QRectF(self._point(a, b), self._point(c, d)) for a, b, c, d in corners]
        self.arrows: list[Arrow] = []
        for at, middle in enumerate(middles):
            if np.nan_to_num(self._values[at, -1]):
                path = QPainterPath(self._point(middle, far))
                path.lineTo(self._point(middle, end))
                self._add((at, self._count), path, self._point(middle, end - fall / 2 - 2))
        for a, b in moves:
            own, way = spans[b < a], 1 if b > a else -1
            rank = own.index(abs(b - a)) + 1
            # Longer arrows start nearer the middle of a box, so that they enclose shorter ones.
            inset = way * size * 0.46 * (1 - (rank - 0.5) / len(own))
            start, stop = middles[a] + inset, middles[b] - inset
            edge = near if b > a else far
            top = edge - way * lane * rank
            bend = way * min(abs(stop - start) / 2, lane * rank)
            path = QPainterPath(self._point(start, edge))
            path.quadTo(self._point(start, top), self._point(start + bend, top))
            path.lineTo(self._point(stop - bend, top))
            path.quadTo(self._point(stop, top), self._point(stop, edge))
            # A recovery's label keeps off the arrows to death, which leave the middles.
            aside = pitch / 2 if b < a and (a - b) % 2 == 0 else 0
            self._add((a, b), path, self._point((start + stop) / 2 + aside, top))
        return lane

    def _add(self, move: Move, path: QPainterPath, spot: QPointF) -> None:
        self.arrows.append(Arrow(move, path, chance_text(self._figure, self._values[move]), spot))

    def _paint_arrow(self, painter: QPainter, arrow: Arrow, ink: QColor) -> None:
        path = arrow.path
        weight = 1 + 2 * math.sqrt(min(abs(self._values[arrow.move]), 0.5))
        painter.strokePath(path, QPen(ink, weight, c=Qt.PenCapStyle.FlatCap))
        tip = path.pointAtPercent(1)
        base = path.pointAtPercent(path.percentAtLength(max(path.length() - _HEAD, 0)))
        wing = QPointF(base.y() - tip.y(), tip.x() - base.x()) * 0.55
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ink)
        painter.drawPolygon([tip, base + wing, base - wing])

    def _paint_box(self, painter: QPainter, at: int) -> None:
        series, box = self._figure.series[at], self.boxes[at]
        tint = QColor(series.colour)
        tint.setAlpha(50)
        painter.setPen(QPen(QColor(series.colour), 1.5))
        painter.setBrush(tint)
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(QColor(self._theme.text))
        box = box.adjusted(4, 0, -4, 0)
        flags, lines = _CENTRED | Qt.TextFlag.TextDontClip, 1.0
        if at < self._count:
            stays = f"stays {chance_text(self._figure, self._values[at, at])}"
            painter.setFont(self._font)
            if self._in_row:
                below = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
                painter.drawText(box.adjusted(-4, 0, 4, -4), below, stays)
                box.adjust(0, 2, 0, -self._line - 3)
                flags = _CENTRED | Qt.TextFlag.TextWordWrap
                lines = 1.6 if box.height() >= 2 * self._line else 1
            else:
                flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
                painter.drawText(box, flags | Qt.AlignmentFlag.AlignRight, stays)
                box.adjust(0, 0, -painter.fontMetrics().horizontalAdvance(stays) - 6, 0)
        painter.setFont(self._bold)
        metrics = painter.fontMetrics()
        if max(map(metrics.horizontalAdvance, series.name.split()), default=0) > box.width():
            lines = 1
        room = int(box.width() * lines) + 8 * (at == self._count)
        painter.drawText(box, flags, metrics.elidedText(series.name, _ELIDED, room))
