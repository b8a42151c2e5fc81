"""Draws a Figure. It has no controls, so it also serves for charts that are never on screen."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QHelpEvent,
    QImage,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from ltc_desktop.charts.diagram import Diagram
from ltc_desktop.charts.figure import ILLUSTRATIVE, Figure
from ltc_desktop.charts.fonts import fitted
from ltc_desktop.charts.kinds import Bars, Fit, Kind, Lines, Pyramid, Stack
from ltc_desktop.charts.legend import Legend
from ltc_desktop.charts.scales import Scale, cell_words
from ltc_desktop.charts.study_kinds import Fan, HeatMap, Tornado, Waterfall
from ltc_desktop.theme import LIGHT, Colours
from ltc_desktop.widgets.text import tooltip

KINDS: dict[str, Callable[[Any], Kind]] = {
    "lines": Lines,
    "fit": Fit,
    "stack": Stack,
    "pyramid": Pyramid,
    "bars": Bars,
    "fan": Fan,
    "tornado": Tornado,
    "waterfall": Waterfall,
    "heat_map": HeatMap,
}
"""The kinds that have axes. A `diagram` is painted without any."""
_MARGIN = 12
_WRAP = Qt.TextFlag.TextWordWrap
_CENTRED = Qt.AlignmentFlag.AlignCenter | _WRAP


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def boundingRect(self) -> QRectF:
        """With a grid, pyqtgraph drops the labels at the ends, such as zero, for lack of room."""
        bounds: QRectF = super().boundingRect()
        return bounds.adjusted(-20, -10, 20, 10)


class ChartCanvas(QWidget):
    """A title, a plot and a legend. Users' words are painted here: pyqtgraph would read HTML."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.figure: Figure | None = None
        self.theme = LIGHT
        self.legend: Legend | None = None
        self.diagram: Diagram | None = None
        self.picked: int | None = None
        self._legend_top = 0
        self.scales: dict[str, Scale] = {}
        self.plot = pg.PlotWidget(
            self, enableMenu=False, axisItems={side: _Axis(side) for side in ("bottom", "left")}
        )
        self.plot.setAntialiasing(True)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.plot.hideButtons()
        self.plot.getPlotItem().layout.setContentsMargins(0, 8, 26, 0)
        self._box = self.plot.getViewBox()
        self._box.disableAutoRange()
        self._kinds = {name: kind(self._box) for name, kind in KINDS.items()}
        self._texts: list[tuple[QRect, int, QFont, str, str]] = []
        for side in ("bottom", "left"):
            axis = self.plot.getAxis(side)
            axis.setStyle(
                tickLength=0, tickTextOffset=6, hideOverlappingLabels=False, tickAlpha=170
            )
            axis.setZValue(-1000)
        self._side_title = QRect()
        self._colour_axes()
        self.plot.hide()
        self.setMinimumSize(280, 200)

    @property
    def kind(self) -> Kind:
        return self._kinds.get(self.figure.kind if self.figure else "", self._kinds["lines"])

    def draw(self, figure: Figure, theme: Colours) -> None:
        if self.figure and self.figure.kind != figure.kind:
            self.kind.hide()
        self.figure = figure
        if theme != self.theme:
            self.theme = theme
            self._colour_axes()
        self.setAccessibleName(figure.title)
        self.setAccessibleDescription(figure.subtitle)
        self._arrange()

    def plot_area(self) -> QRect:
        area: QRect = self._box.sceneBoundingRect().toRect()
        return area.translated(self.plot.pos())

    def nearest(self, point: QPoint) -> int | None:
        """The position on the figure's `x` axis that is nearest to a point in the plot."""
        if self.diagram:
            return self.diagram.state_at(point)
        if not self.figure or not self.figure.series or not self.plot_area().contains(point):
            return None
        spot = self._box.mapSceneToView(QPointF(point - self.plot.pos()))
        along = spot.x() if self.kind.is_upright else spot.y()
        return int(np.abs(self.kind.places(self.figure) - along).argmin())

    def guide(self, along: float) -> QRect:
        """A line across the plot at this value of the figure's `x` axis."""
        area = self.plot_area()
        spot = self._box.mapViewToScene(QPointF(along, along)).toPoint() + self.plot.pos()
        if self.kind.is_upright:
            return QRect(spot.x(), area.top(), 1, area.height())
        return QRect(area.left(), spot.y(), area.width(), 1)

    def event(self, event: QEvent) -> bool:
        """The legend's tooltip gives in full the names that it had to shorten or leave out."""
        if isinstance(event, QHelpEvent) and self.figure and self.legend:
            is_over = event.pos().y() >= self._legend_top
            names = [entry.text for entry in self.figure.legend]
            if is_over and names != [text for _, text, _ in self.legend.placed]:
                QToolTip.showText(event.globalPos(), tooltip(*names), self)
                return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint_surround(painter)

    def paint_all(self, painter: QPainter) -> None:
        """The whole chart as strokes and text, whatever the screen."""
        painter.save()
        self._paint_surround(painter)
        painter.restore()
        if not self.plot.isHidden():
            box = QRectF(self.plot.geometry())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.plot.scene().render(painter, box, box.translated(-box.topLeft()))

    def _paint_surround(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), QColor(self.theme.surface))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for box, flags, font, colour, text in self._texts:
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(box, flags, text)
        if self.diagram:
            self.diagram.paint(painter, self.picked)
        if self.legend:
            self.legend.paint(painter, QPoint(_MARGIN, self._legend_top))
            painter.setFont(self.font())
            painter.setPen(QColor(self.theme.muted))
            painter.rotate(-90)
            painter.drawText(self._side_title, _CENTRED, self.scales["left"].title)

    def _arrange(self) -> None:
        figure = self.figure
        if figure is None:
            return
        self.update()
        self.plot.viewport().update()
        top, width = self._arrange_heading(figure), self.width() - 2 * _MARGIN
        self.plot.setVisible(bool(figure.series) and figure.kind in KINDS)
        self.legend = self.diagram = None
        if not figure.series:
            box = QRect(_MARGIN, top, width, self.height() - top)
            self._texts.append((box, _CENTRED, self.font(), self.theme.muted, figure.remark))
            return
        bottom = self.height() - 4
        if figure.kind == "diagram":
            area = QRect(_MARGIN, top + 4, width, bottom - top - 6)
            self.diagram = Diagram(figure, area, self.font(), self.theme)
        else:
            self._arrange_plot(figure, top, bottom)

    def _arrange_plot(self, figure: Figure, top: int, bottom: int) -> None:
        width = self.width() - 2 * _MARGIN
        room = (width, (bottom - top) // 3)
        self.legend = Legend(figure.legend, self.kind.is_filled, self.font(), room, self.theme)
        line = self.fontMetrics().height()
        sides = figure.panels if figure.kind == "pyramid" else ()
        plot_top = top + line * bool(sides)
        self._legend_top = bottom - self.legend.height
        height = self._legend_top - plot_top - line - 6
        across, up = self.kind.draw(figure, (max(width // 80, 2), max(height // 42, 3)))
        left = 8 + line * (1 if self.fontMetrics().horizontalAdvance(up.title) < height else 2)
        font = self.font()
        if not up.title:
            font = fitted(font, (height - 2 * line) / len(up.ticks))
            left, shorten = 8, QFontMetrics(font).elidedText
            names = [
                (at, shorten(t, Qt.TextElideMode.ElideMiddle, width * 2 // 5)) for at, t in up.ticks
            ]
            up = replace(up, ticks=names)
        self._side_title = QRect(-plot_top - height, 8, height, left - 8)
        self.plot.setGeometry(left, plot_top, self.width() - left, height)
        # A widget that is not on screen hears of its new size only when it is painted.
        self.plot.resizeEvent(None)
        self._set_axes(across, up, font)
        self.kind.annotate(figure, font, self.theme.text)
        area = self.plot_area()
        box = QRect(area.left(), plot_top + height, area.width(), line)
        self._texts.append((box, _CENTRED, self.font(), self.theme.muted, across.title))
        for at, side in enumerate(sides):
            share = area.width() // len(sides)
            box = QRect(area.left() + at * share, top, share, line)
            self._texts.append((box, _CENTRED, self._bold(), self.theme.muted, side))

    def _arrange_heading(self, figure: Figure) -> int:
        """Returns where the heading ends."""
        self._texts = []
        width, top = self.width() - 2 * _MARGIN, 8
        mark = 0
        if figure.illustrative:
            metrics = QFontMetrics(self._bold())
            mark = metrics.horizontalAdvance(ILLUSTRATIVE) + _MARGIN
            box = QRect(_MARGIN, top + 1, width, metrics.height())
            right = Qt.AlignmentFlag.AlignRight
            self._texts.append((box, right, self._bold(), self.theme.warning, ILLUSTRATIVE))
            top += 0 if figure.title else metrics.height()
        for text, font, colour, room in (
            (figure.title, self._bold(1.15), self.theme.text, width - mark),
            (
                " · ".join(filter(None, (cell_words(figure), figure.subtitle, figure.basis))),
                self.font(),
                self.theme.muted,
                width,
            ),
            (figure.remark if figure.series else "", self.font(), self.theme.warning, width),
        ):
            if text:
                metrics = QFontMetrics(font)
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(room * 2.7))
                height = metrics.boundingRect(QRect(0, 0, room, 0), _WRAP, text).height()
                self._texts.append((QRect(_MARGIN, top, room, height), _WRAP, font, colour, text))
                top += height + 1
        return top + 2

    def _bold(self, scale: float = 1.0) -> QFont:
        font = QFont(self.font())
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * scale)
        return font

    def _colour_axes(self) -> None:
        self.plot.setBackground(self.theme.surface)
        for side in ("bottom", "left"):
            self.plot.getAxis(side).setPen(pg.mkPen(self.theme.line, cosmetic=False))
            self.plot.getAxis(side).setTextPen(self.theme.muted)

    def _set_axes(self, across: Scale, up: Scale, side_font: QFont) -> None:
        metrics = self.fontMetrics()
        for side, scale in (("bottom", across), ("left", up)):
            axis, known = self.plot.getAxis(side), self.scales.get(side)
            grid = 255 if (side == "left") == self.kind.is_upright else False
            if axis.grid != grid:
                axis.setGrid(grid)
            if known != scale:
                axis.setTicks([scale.ticks])
            self.scales[side] = scale
        if self.plot.getAxis("left").style["tickFont"] != side_font:
            self.plot.getAxis("left").setTickFont(side_font)
        if self.plot.getAxis("bottom").style["tickFont"] != self.font():
            self.plot.getAxis("bottom").setTickFont(self.font())
        widest = max(
            (QFontMetrics(side_font).horizontalAdvance(text) for _, text in up.ticks), default=0
        )
        self.plot.getAxis("left").setWidth(widest + 14)
        self.plot.getAxis("bottom").setHeight(metrics.height() + 8)
        self.plot.getPlotItem().layout.activate()
        # With no padding, rounding can put the tick at either end out of range.
        self._box.setRange(xRange=(across.low, across.high), yRange=(up.low, up.high), padding=1e-9)


def render_image(figure: Figure, size: QSize, theme: Colours = LIGHT, scale: float = 2.0) -> QImage:
    """The figure at `size`, with `scale` pixels to each of a screen's. It needs no display."""
    canvas = ChartCanvas()
    canvas.resize(size)
    canvas.draw(figure, theme)
    image = QImage(canvas.size() * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    canvas.render(image)
    canvas.deleteLater()
    return image
