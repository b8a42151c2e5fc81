"""A chart as recorded strokes, which any thread can replay at any size, on paper or in a file."""

import re
import threading
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPicture
from PySide6.QtSvg import QSvgGenerator

from ltc_desktop.charts.canvas import ChartCanvas
from ltc_desktop.charts.figure import ILLUSTRATIVE, Figure
from ltc_desktop.charts.fonts import paper_font
from ltc_desktop.theme import LIGHT
from ltc_engine.files import write_bytes

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_LETTER_PIXELS = 12
_INCH = 96
_QUICK_COMPRESSION = 70
FILE_SIZE = QSize(800, 480)


def printable(text: str) -> str:
    """With a space for each character that XML cannot hold and no font can show."""
    return _UNPRINTABLE.sub(" ", text)


class Drawing:
    """Made on the UI thread. It looks the same whatever the window's theme, font and screen."""

    def __init__(self, figure: Figure, size: QSize = FILE_SIZE) -> None:
        self.figure, self.size = figure, size
        self._picture, self._replaying = QPicture(), threading.Lock()
        canvas, font = ChartCanvas(), paper_font()
        font.setPointSizeF(_LETTER_PIXELS * 72 / self._picture.logicalDpiY())
        canvas.setFont(font)
        canvas.resize(size)
        canvas.draw(figure, LIGHT)
        with QPainter(self._picture) as painter:
            canvas.paint_all(painter)
        canvas.deleteLater()

    def paint(self, painter: QPainter, box: QRectF) -> None:
        # Qt itself scales a picture by the ratio of the two resolutions.
        device, picture = painter.device(), self._picture
        painter.save()
        painter.translate(box.topLeft())
        painter.scale(
            box.width() / self.size.width() * picture.logicalDpiX() / device.logicalDpiX(),
            box.height() / self.size.height() * picture.logicalDpiY() / device.logicalDpiY(),
        )
        with self._replaying:
            picture.play(painter)
        painter.restore()

    def png(self, scale: float = 3.0) -> bytes:
        image = QImage(self.size * scale, QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            self.paint(painter, QRectF(image.rect()))
        dots_a_metre = round(scale * _INCH / 0.0254)
        image.setDotsPerMeterX(dots_a_metre)
        image.setDotsPerMeterY(dots_a_metre)
        file = QBuffer()
        image.save(file, "PNG", _QUICK_COMPRESSION)  # type: ignore[call-overload]
        return bytes(file.data().data())

    def svg(self) -> bytes:
        file, svg = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        box = QRect(0, 0, self.size.width(), self.size.height())
        svg.setOutputDevice(file)
        svg.setResolution(self._picture.logicalDpiX())
        svg.setSize(self.size)
        svg.setViewBox(box)
        svg.setTitle(self.figure.title)
        svg.setDescription(description(self.figure))
        with QPainter(svg) as painter:
            self.paint(painter, QRectF(box))
        return printable(bytes(file.data().data()).decode("utf-8", "replace")).encode("utf-8")


def description(figure: Figure) -> str:
    """For a reader who cannot see the chart."""
    axes = f"{figure.value_title()} by {figure.x.title.lower()}" if figure.value_title() else ""
    names = ", ".join(entry.text for entry in figure.legend)
    mark = ILLUSTRATIVE * figure.illustrative
    return ". ".join(
        filter(None, (figure.title, axes, names, figure.subtitle, figure.remark, mark))
    )


def save_chart(drawing: Drawing, path: Path) -> None:
    """As SVG or PNG, by the path's suffix."""
    write_bytes(path, drawing.svg() if path.suffix.lower() == ".svg" else drawing.png())
