"""Draw ltc.png, ltc.ico and ltc.icns from resources/icons/ltc.svg.

Qt writes an icon file with one size only, so the two containers are packed here.
"""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from ltc_desktop.headless import ensure_application

ICONS = Path(__file__).resolve().parents[1] / "resources" / "icons"
WINDOWS_SIZES = (16, 20, 24, 32, 40, 48, 64, 256)
MACOS_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}
MACOS_MARGIN = 0.07
"""Icons in the Dock fill about 80% of their square."""


def png(size: int, margin: float = 0) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(0)
    inset, side = size * margin, size * (1 - 2 * margin)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICONS / "ltc.svg")).render(painter, QRectF(inset, inset, side, side))
    buffer = QBuffer()
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())


def ico() -> bytes:
    images = {size: png(size) for size in WINDOWS_SIZES}
    directory, offset = struct.pack("<3H", 0, 1, len(images)), 6 + 16 * len(images)
    for size, image in images.items():
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    return directory + b"".join(images.values())


def icns() -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return kind + struct.pack(">I", 8 + len(content)) + content

    images = (chunk(kind, png(size, MACOS_MARGIN)) for kind, size in MACOS_SIZES.items())
    return chunk(b"icns", b"".join(images))


if __name__ == "__main__":
    ensure_application()
    for name, content in {"ltc.png": png(256), "ltc.ico": ico(), "ltc.icns": icns()}.items():
        (ICONS / name).write_bytes(content)
