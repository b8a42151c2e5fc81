"""One small class for each kind of chart. A new kind is a class and an entry in the canvas."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import (
    QGraphicsPathItem,
    QGraphicsSimpleTextItem,
    QStyleOptionGraphicsItem,
    QWidget,
)

from ltc_desktop.charts.figure import Figure
from ltc_desktop.charts.palette import Dashes
from ltc_desktop.charts.scales import (
    Scale,
    key_scale,
    log_scale,
    logarithms,
    positions,
    total_texts,
    value_scale,
)
from ltc_engine.assumptions.arrays import Array

Room = tuple[int, int]
"""About how many ticks fit across and up."""


def line_pen(colour: str, dashes: Dashes, emphasised: bool) -> QPen:
    pen = QPen(QColor(colour), 2.75 if emphasised else 1.5)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if dashes:
        pen.setDashPattern(list(dashes))
    return pen


class _Path(QGraphicsPathItem):
    """Strokes in the window's units. Qt's cosmetic pens come out thin at high resolution."""

    def __init__(self) -> None:
        super().__init__()
        self.stroke, self.is_points = QPen(Qt.PenStyle.NoPen), False

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, /, widget: QWidget | None = None
    ) -> None:
        path = painter.worldTransform().map(self.path())
        painter.setWorldTransform(QTransform())
        painter.setPen(self.stroke)
        painter.setBrush(self.brush())
        if not self.is_points:
            painter.drawPath(path)
            return
        for element in map(path.elementAt, range(path.elementCount())):
            painter.drawEllipse(QPointF(element.x, element.y), 3, 3)


class Kind(ABC):
    """Draws figures in a view box, one path for each series, reusing the paths.

    is_filled:  the legend shows patches rather than lines.
    is_upright: the figure's `x` runs across rather than up.
    """

    is_filled = True
    is_upright = True

    def __init__(self, box: Any) -> None:
        self._box = box
        self._paths: list[_Path] = []
        self._labels: list[QGraphicsSimpleTextItem] = []

    @abstractmethod
    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        """Returns the scales of the bottom and left axes."""

    def places(self, figure: Figure) -> Array:
        """Where each value of the figure's `x` lies on its axis."""
        return positions(figure.x)

    def annotate(self, figure: Figure, font: QFont, ink: str) -> None:  # noqa: B027
        """Adds any words to the plot, once its size and scales are known."""

    def hide(self) -> None:
        self.paths(0)
        self.label([], QFont(), [], (0, 0))

    def label(
        self,
        texts: Sequence[tuple[str, float, float]],
        font: QFont,
        inks: Sequence[str],
        anchor: tuple[float, float],
    ) -> None:
        """Each text at its x and y. `anchor` is the share of its width and height before them."""
        while len(self._labels) < len(texts):
            label = QGraphicsSimpleTextItem()
            label.setFlag(label.GraphicsItemFlag.ItemIgnoresTransformations)
            label.setZValue(1)
            self._box.addItem(label, ignoreBounds=True)
            self._labels.append(label)
        for at, label in enumerate(self._labels):
            label.setVisible(at < len(texts))
        for label, (text, x, y), ink in zip(self._labels, texts, cycle(inks), strict=False):
            label.setText(text)
            label.setFont(font)
            label.setBrush(QColor(ink))
            label.setPos(x, y)
            size = label.boundingRect()
            left = -size.width() * anchor[0] if anchor[0] else 5
            label.setTransform(QTransform.fromTranslate(left, -size.height() * anchor[1]))

    def paths(self, count: int) -> list[_Path]:
        while len(self._paths) < count:
            self._paths.append(_Path())
            self._box.addItem(self._paths[-1], ignoreBounds=True)
        for at, path in enumerate(self._paths):
            path.setVisible(at < count)
        return self._paths[:count]


class Lines(Kind):
    is_filled = False

    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        values = figure.values
        x, values = _with_width(figure, logarithms(values) if figure.log_scale else values)
        for path, series, y in zip(self.paths(len(values)), figure.series, values, strict=True):
            # Scenarios may read a continuous axis, such as cost, at different points.
            own = np.isfinite(y) if isinstance(figure.x.values[0], float) else slice(None)
            path.setPath(pg.arrayToQPath(x[own], y[own], connect="finite"))
            path.stroke = line_pen(series.colour, series.dashes, series.emphasised)
            path.setZValue(series.emphasised)
        scale = log_scale if figure.log_scale else value_scale
        return key_scale(figure.x, room[0]), scale(figure, values, room[1])


class Fit(Kind):
    """The first panel's series are points, and the second's are lines."""

    is_filled = False

    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        values = figure.values
        x, values = positions(figure.x), logarithms(values) if figure.log_scale else values
        for path, series, y in zip(self.paths(len(values)), figure.series, values, strict=True):
            known = np.isfinite(y)
            path.setPath(pg.arrayToQPath(x[known], y[known]))
            path.is_points = series.panel == 0 or known.sum() == 1
            path.stroke = line_pen(series.colour, (), emphasised=False)
        scale = log_scale if figure.log_scale else value_scale
        margin = float(x.max() - x.min()) / 60
        return key_scale(figure.x, room[0], margin), scale(figure, values, room[1])


class Stack(Kind):
    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        x, values = _with_width(figure, np.nan_to_num(figure.values))
        tops = values.cumsum(axis=0)
        for at, path in enumerate(self.paths(len(values))):
            outline = np.r_[tops[at], (tops[at] - values[at])[::-1]]
            fill(path, np.r_[x, x[::-1]], outline, figure.series[at].colour)
        return key_scale(figure.x, room[0]), value_scale(figure, tops, room[1])


class Pyramid(Kind):
    """Each series is one stepped outline, as a thousand separate bars would be slow."""

    is_upright = False

    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        ages = positions(figure.x)
        edges = np.r_[ages, ages[-1] + (ages[-1] - ages[-2] if len(ages) > 1 else 1)] - 0.5
        y = edges.repeat(2)[1:-1]
        mirrored = len(figure.panels) == 2
        piles = np.zeros((max(len(figure.panels), 1), len(y)))
        # The most severe state lies on the centre line, where its shape is easiest to read.
        for path, series in zip(self.paths(len(figure.series)), figure.series[::-1], strict=True):
            inner = piles[series.panel].copy()
            piles[series.panel] += np.nan_to_num(series.values).repeat(2)
            side = -1 if mirrored and series.panel == 0 else 1
            outline = side * np.r_[piles[series.panel], inner[::-1]]
            fill(path, outline, np.r_[y, y[::-1]], series.colour)
        across = value_scale(figure, piles, room[0], mirrored)
        return across, key_scale(figure.x, room[1], margin=edges[-1] - ages[-1])


class Bars(Kind):
    """Names run down the side, where long ones fit. Differences stand side by side."""

    def places(self, figure: Figure) -> Array:
        return np.arange(len(figure.x.values), dtype=np.float64) * (
            1 if figure.x.is_numeric else -1
        )

    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        self.is_upright = figure.x.is_numeric
        values = np.nan_to_num(figure.values)
        ends = values if figure.is_difference else values.cumsum(axis=0)
        places = self.places(figure)
        whole = 0.72 if len(places) > 2 else 0.5
        width = whole / len(values) if figure.is_difference else whole
        for at, path in enumerate(self.paths(len(values))):
            slot = at if self.is_upright else len(values) - 1 - at
            sides, shape = places - whole / 2 + slot * width * figure.is_difference, QPainterPath()
            for side, end, value in zip(sides, ends[at], values[at], strict=True):
                bar = QRectF(side, end - value, width, value)
                if not self.is_upright:
                    bar = QRectF(end - value, side, value, width)
                shape.addRect(bar.normalized())
            path.setPath(shape)
            path.setBrush(QColor(figure.series[at].colour))
        ticks = list(zip(places.tolist(), figure.x.texts, strict=True))
        every = -(-len(ticks) // (2 * room[0])) if self.is_upright else 1
        keys = Scale(figure.x.title, places.min() - 0.5, places.max() + 0.5, ticks[::every])
        amounts = value_scale(figure, ends, room[self.is_upright])
        if not figure.is_difference:
            amounts = replace(
                amounts,
                high=amounts.high * (1 + (0.45 / room[1] if self.is_upright else 1.1 / room[0])),
            )
        return (keys, amounts) if self.is_upright else (amounts, replace(keys, title=""))

    def annotate(self, figure: Figure, font: QFont, ink: str) -> None:
        """Totals, unless they would run into one another."""
        texts, metrics = [] if figure.is_difference else total_texts(figure), QFontMetrics(font)
        widest = max(map(metrics.horizontalAdvance, texts), default=0)
        if self.is_upright and (widest + 2) * len(texts) > self._box.width():
            texts = []
        ends = zip(texts, self.places(figure), figure.totals, strict=False)
        if self.is_upright:
            self.label(list(ends), font, [ink], (0.5, 1))
        else:
            self.label(
                [(text, max(total, 0), place) for text, place, total in ends], font, [ink], (0, 0.5)
            )


def _with_width(figure: Figure, values: Array) -> tuple[Array, Array]:
    """A single year would otherwise be invisible."""
    x = positions(figure.x)
    return (x, values) if len(x) > 1 else (x + np.array([-0.25, 0.25]), values.repeat(2, axis=1))


def fill(path: QGraphicsPathItem, x: Array, y: Array, colour: str) -> None:
    path.setPath(pg.arrayToQPath(x, y))
    path.setBrush(QColor(colour))
