"""Qt without a window, for drawing reports from the command line."""

import os
import sys
from pathlib import Path

from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication

from ltc_engine.notes import InputError

_kept: list[QApplication] = []


def ensure_application() -> None:
    """Start Qt, unless it is running. The first call must be on the main thread."""
    if QApplication.instance() is not None:
        return
    arguments = ["ltc"]
    if sys.platform == "win32":
        # The native platform needs no display. If the user asks for offscreen, it needs fonts.
        fonts = Path(os.environ.get("SYSTEMROOT", "C:/Windows")) / "Fonts"
        os.environ.setdefault("QT_QPA_FONTDIR", str(fonts))
    else:
        arguments += ["-platform", "offscreen"]
    _kept.append(QApplication(arguments))
    if not QFontMetrics(QApplication.font()).inFont("A"):
        raise InputError("No font is installed, so the report would have no text. Install one.")
