"""Choosing where a file goes."""

import re
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from ltc_desktop.dialogs.messages import Button, ask

_RESERVED_ON_WINDOWS = re.compile(
    r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE
)
_MOST_LETTERS, _MOST_BYTES = 80, 200


def file_name(title: str) -> str:
    """A title as a file name that every system accepts."""
    name = " ".join(re.sub(r'[<>:"/\\|?*\x00-\x1f\x7f]', " ", title).split())[:_MOST_LETTERS]
    name = name.encode("utf-8", "ignore")[:_MOST_BYTES].decode("utf-8", "ignore").strip(". ")
    if name and not _RESERVED_ON_WINDOWS.fullmatch(name):
        return name
    # Windows looks only at what comes before the first full stop.
    return f"{name.replace('.', ' ')} project".strip()


def ask_target(parent: QWidget, title: str, kinds: str, suggested: Path) -> Path | None:
    """A path with the suggested suffix, or None if the user thinks better of it."""
    chosen, _ = QFileDialog.getSaveFileName(parent, title, str(suggested), kinds)
    if not chosen or chosen.lower().endswith(suggested.suffix):
        return Path(chosen) if chosen else None
    # The file dialog asked about the name as typed, not about this one.
    path = Path(chosen + suggested.suffix)
    buttons = [(Button.Cancel, ""), (Button.Yes, "Replace")]
    question = f"“{path.name}” already exists. Replace it?"
    return None if path.exists() and ask(parent, question, buttons) != Button.Yes else path
