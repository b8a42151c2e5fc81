"""The charts of the studies: fans, tornadoes, waterfalls and heat maps."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainterPath

from ltc_desktop.charts.figure import Figure
from ltc_desktop.charts.kinds import Kind, Room, fill, line_pen
from ltc_desktop.charts.palette import FALL, LEVEL, RISE, heat_colours
from ltc_desktop.charts.scales import (
    Scale,
    key_scale,
    key_texts,
    positions,
    short_texts,
    value_scale,
)
from ltc_engine.assumptions.arrays import Array


class Fan(Kind):
    """The series are rising quantiles: the outer pairs are bands, and the middle one a line."""

    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        values = figure.values
        known = np.isfinite(values).all(axis=0)
        x, y, middle = positions(figure.x)[known], values[:, known], len(values) // 2
        *bands, line = self.paths(middle + 1)
        for at, band in enumerate(bands):
            fill(band, np.r_[x, x[::-1]], np.r_[y[at], y[-1 - at, ::-1]], figure.series[at].colour)
        line.setPath(pg.arrayToQPath(x, y[middle]))
        line.stroke = line_pen(figure.series[middle].colour, (), emphasised=True)
        return key_scale(figure.x, room[0]), value_scale(figure, values, room[1])


class _Listed(Kind):
    """Names run down the side."""

    is_upright = False

    def places(self, figure: Figure) -> Array:
        return -np.arange(len(figure.x.values), dtype=np.float64)

    def names(self, figure: Figure) -> Scale:
        ticks = list(zip(self.places(figure).tolist(), figure.x.texts, strict=True))
        return Scale("", 0.4 - len(ticks), 0.6, ticks)

    def paint_bars(self, bars: dict[str, list[QRectF]]) -> None:
        for path, (colour, boxes) in zip(self.paths(len(bars)), bars.items(), strict=True):
            shape = QPainterPath()
            for box in boxes:
                shape.addRect(box.normalized())
            path.setPath(shape)
            path.setBrush(QColor(colour))


class Tornado(_Listed):
    """Bars from zero. Two on the same side share their row, so that neither is hidden."""

    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        values = np.nan_to_num(figure.values)
        shared = (values[0] * values[-1] > 0) & (len(values) > 1)
        self.paint_bars(
            {
                series.colour: [
                    QRectF(0, place - 0.36 * (not halved or at), value, 0.36 if halved else 0.72)
                    for place, value, halved in zip(
                        self.places(figure), values[at], shared, strict=True
                    )
                ]
                for at, series in enumerate(figure.series)
            }
        )
        return value_scale(figure, values, room[0]), self.names(figure)


class Waterfall(_Listed):
    """The first and last values are levels; those between are the steps from one to the other."""

    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        values, ends = figure.series[0].values, figure.running_totals
        bars: dict[str, list[QRectF]] = {LEVEL: [], RISE: [], FALL: []}
        for at, place in enumerate(self.places(figure)):
            colour = LEVEL if at in (0, len(values) - 1) else RISE if values[at] >= 0 else FALL
            bars[colour].append(QRectF(ends[at] - values[at], place - 0.33, values[at], 0.66))
        self.paint_bars(bars)
        amounts = value_scale(figure, ends, room[0])
        high = amounts.high + (amounts.high - amounts.low) * 0.9 / room[0]
        return replace(amounts, high=high), self.names(figure)

    def annotate(self, figure: Figure, font: QFont, ink: str) -> None:
        values, ends = figure.series[0].values, figure.running_totals
        texts = short_texts(figure.unit, values, float(np.abs(ends).max()))
        signed = [
            "+" * bool(0 < at < len(texts) - 1 and values[at] > 0) + t for at, t in enumerate(texts)
        ]
        rights = np.maximum(ends, ends - values)
        self.label(
            list(zip(signed, rights, self.places(figure), strict=True)), font, [ink], (0, 0.5)
        )


class HeatMap(Kind):
    """One row for each series, and one column for each value of `x`, evenly spaced."""

    def places(self, figure: Figure) -> Array:
        return np.arange(len(figure.x.values), dtype=np.float64)

    def draw(self, figure: Figure, room: Room) -> tuple[Scale, Scale]:
        values = figure.values
        cells = zip(
            self.paths(values.size), np.ndindex(values.shape), heat_colours(values), strict=True
        )
        for path, (row, column), colour in cells:
            shape = QPainterPath()
            shape.addRect(QRectF(column - 0.49, row - 0.48, 0.98, 0.96))
            path.setPath(shape)
            path.setBrush(QColor(colour))
        rows, columns = values.shape
        across = list(zip(self.places(figure).tolist(), key_texts(figure.x), strict=True))
        up = [(float(at), series.name) for at, series in enumerate(figure.series)]
        every = -(-columns // (room[0] + 1))
        return (
            Scale(figure.x.title, -0.5, columns - 0.5, across[::every]),
            Scale(figure.split_title, -0.5, rows - 0.5, up),
        )

    def annotate(self, figure: Figure, font: QFont, ink: str) -> None:
        """The figures stand in for a colour key, so they shrink to fit."""
        values = figure.values
        texts = short_texts(figure.unit, values.ravel(), float(np.abs(np.nan_to_num(values)).max()))
        widest = max(map(QFontMetrics(font).horizontalAdvance, texts)) + 6
        small = QFont(font)
        small.setPointSizeF(
            font.pointSizeF() * max(min(self._box.width() / values.shape[1] / widest, 1), 0.5)
        )
        inks = [
            "#FFFFFF" if QColor(c).lightness() < 125 else "#1A1A1A" for c in heat_colours(values)
        ]
        cells = zip(texts, np.ndindex(values.shape), strict=True)
        self.label([(text, column, row) for text, (row, column) in cells], small, inks, (0.5, 0.5))
