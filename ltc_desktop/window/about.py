"""Help > About: the version, and the licences of the libraries in a built application."""

import sys
from pathlib import Path

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from ltc_desktop.dialogs.messages import Button, Icon, ask, inform
from ltc_desktop.widgets.windows import fit_to_screen
from ltc_engine.version import VERSION

_NOTICES = "THIRD-PARTY-NOTICES.txt"


def notices_file() -> Path | None:
    """None when run from Python, where each library is installed with its own licence."""
    if not getattr(sys, "frozen", False):
        return None
    folder = Path(sys.executable).parent
    places = (folder / _NOTICES, folder.parent / "Resources" / _NOTICES)
    return next(filter(Path.is_file, places), None)


def show_about(parent: QWidget) -> None:
    text = f"LTC Desktop {VERSION}\n\nIt works offline, and sends nothing anywhere."
    if (notices := notices_file()) is None:
        inform(parent, f"{text} The libraries that it uses are installed with their own licences.")
        return
    buttons = [(Button.Close, ""), (Button.Open, "Third-party notices…")]
    if ask(parent, text, buttons, Icon.Information) == Button.Open:
        _show_notices(parent, notices.read_text(encoding="utf-8", errors="replace"))


def _show_notices(parent: QWidget, text: str) -> None:
    dialog, page = QDialog(parent), QPlainTextEdit(text, readOnly=True)
    dialog.setWindowTitle("Third-party notices")
    page.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addWidget(page)
    layout.addWidget(buttons)
    fit_to_screen(dialog, 820, 620)
    dialog.exec()
    dialog.deleteLater()
