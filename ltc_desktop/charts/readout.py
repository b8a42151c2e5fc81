"""The figures under the pointer, or at the place reached with the arrow keys."""

import html
import math

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QLabel, QWidget

from ltc_desktop.charts.canvas import ChartCanvas
from ltc_desktop.charts.figure import Figure
from ltc_desktop.charts.scales import key_texts

_STEPS: dict[int, int] = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Down: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Up: 1,
    Qt.Key.Key_PageDown: -10,
    Qt.Key.Key_PageUp: 10,
    Qt.Key.Key_Home: -(10**6),
    Qt.Key.Key_End: 10**6,
}
_LONGEST_NAME = 180


class Readout(QObject):
    def __init__(self, canvas: ChartCanvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._at: int | None = None
        self._guide = QWidget(canvas)
        self.label = QLabel(canvas)
        self.label.setTextFormat(Qt.TextFormat.RichText)
        for widget in (self._guide, self.label):
            widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            widget.hide()
        canvas.setMouseTracking(True)
        canvas.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            self.show_at(self._canvas.nearest(event.position().toPoint()))
        elif event.type() in (QEvent.Type.Leave, QEvent.Type.FocusOut, QEvent.Type.Resize):
            self.show_at(None)
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() in _STEPS:
                step, figure = _STEPS[event.key()], self._canvas.figure
                # Names are listed from the top down, where numbers rise from the bottom.
                is_listed = figure is not None and not figure.x.is_numeric
                if is_listed and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
                    step = -step
                self.show_at((-1 if self._at is None else self._at) + step)
                return True
            if event.key() == Qt.Key.Key_Escape:
                self.show_at(None)
        return False

    def refresh(self) -> None:
        self.show_at(self._at)

    def show_at(self, at: int | None) -> None:
        canvas, figure = self._canvas, self._canvas.figure
        if at is None or figure is None or not figure.series:
            self._at = None
            self._pick(None)
            self._guide.hide()
            self.label.hide()
            return
        self._at = at = min(max(at, 0), len(figure.x.values) - 1)
        theme = canvas.theme
        style = f"background: {theme.surface}; border: 1px solid {theme.line}; padding: 4px"
        if style != self.label.styleSheet():
            self.label.setStyleSheet(style)
            self._guide.setStyleSheet(f"background: {theme.muted}")
        self.label.setText(self._text(figure, at))
        self.label.adjustSize()
        self._pick(at if canvas.diagram else None)
        size = self.label.size()
        if canvas.diagram:
            guide = canvas.diagram.boxes[at].toRect()
            is_left = guide.center().x() < canvas.width() / 2
            x, y = canvas.width() - size.width() if is_left else 0, canvas.height()
        elif (guide := canvas.guide(canvas.kind.places(figure)[at])).width() == 1:
            fits = guide.x() + 10 + size.width() < canvas.width()
            x, y = guide.x() + (10 if fits else -10 - size.width()), guide.top()
        else:
            fits = guide.y() - 10 - size.height() > 0
            x, y = guide.right() - size.width(), guide.y() + (-10 - size.height() if fits else 10)
        self.label.move(max(x, 0), max(min(y, canvas.height() - size.height()), 0))
        self._guide.setGeometry(guide)
        self._guide.setVisible(canvas.diagram is None)
        self.label.show()

    def _pick(self, state: int | None) -> None:
        if state != self._canvas.picked:
            self._canvas.picked = state
            self._canvas.update()

    def _text(self, figure: Figure, at: int) -> str:
        metrics = self.label.fontMetrics()
        known = [series for series in figure.series if not math.isnan(series.values[at])]
        rows = [(series.colour, series.name, series.values[at]) for series in known]
        if figure.kind in ("stack", "fan", "heat_map"):
            rows.reverse()
        if figure.has_total:
            rows.append(("transparent", "Total", figure.totals[at]))
        most = max(self._canvas.height() // metrics.lineSpacing() - 4, 1)
        cells = "".join(
            f'<tr><td style="color: {colour}">■&nbsp;</td><td style="white-space: pre">'
            f"{html.escape(metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME))}"
            f'</td><td align="right">&nbsp;&nbsp;{figure.unit.number(value)}</td></tr>'
            for colour, name, value in rows[:most]
        )
        if len(rows) > most:
            cells += f"<tr><td></td><td>and {len(rows) - most} more</td></tr>"
        name = key_texts(figure.x)[at]
        name = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, 2 * _LONGEST_NAME)
        is_named = not figure.x.is_numeric and figure.kind != "diagram"
        heading = html.escape(name if is_named else f"{figure.x.title} {name}")
        return f"<b>{heading}</b> · {html.escape(figure.value_title())}<table>{cells}</table>"
