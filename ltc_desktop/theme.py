"""The light and dark looks. Widgets read `colours()` when they paint."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    text: str
    muted: str
    line: str
    accent: str
    selection: str
    override: str
    error: str
    error_fill: str
    warning: str


LIGHT = Colours(
    window="#F3F4F6",
    surface="#FFFFFF",
    text="#1B1F24",
    muted="#656D78",
    line="#D8DCE2",
    accent="#0B63B6",
    selection="#CFE4FA",
    override="#FFF1C7",
    error="#B42318",
    error_fill="#FDE3E0",
    warning="#8A5A00",
)
DARK = Colours(
    window="#23262B",
    surface="#191B1F",
    text="#E6E8EB",
    muted="#9AA3AE",
    line="#3A3F47",
    accent="#6CB2F5",
    selection="#27486B",
    override="#4A3F17",
    error="#FF9B90",
    error_fill="#552622",
    warning="#F2C25B",
)
_DARK_OUTLINES = {
    "QCheckBox": "#B4BCC6",
    "QListWidget": "#8A929D",
    "QTreeWidget": "#8A929D",
    "QTableWidget": "#8A929D",
    "QTableView": "#454B54",
}


def colours() -> Colours:
    """Those of the theme in force. A change of theme reaches widgets as a PaletteChange event."""
    return DARK if QApplication.palette().base().color().lightness() < 128 else LIGHT


THEME_CHOICES = {"system": "Theme as the &system", "light": "&Light theme", "dark": "&Dark theme"}


def choose_theme(choice: str) -> None:
    """Qt is told too, so that title bars and tick boxes follow."""
    hints, schemes = (
        QApplication.styleHints(),
        {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark},
    )
    hints.setColorScheme(schemes.get(choice, Qt.ColorScheme.Unknown))
    system_is_dark = hints.colorScheme() == Qt.ColorScheme.Dark
    apply_theme(DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT)


def apply_theme(theme: Colours) -> None:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.surface),
        ((role.Window, role.Button, role.AlternateBase), theme.window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.text),
        ((role.HighlightedText,), theme.text),
        ((role.Highlight,), theme.selection),
        ((role.PlaceholderText,), theme.muted),
        ((role.Mid,), theme.line),
        ((role.Link, role.Accent), theme.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faint = QColor(theme.muted)
    faint.setAlpha(150)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faint)
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    if theme is DARK:
        # Fusion draws tick boxes and grid lines darker than the window's colour: black on black.
        for kind, colour in _DARK_OUTLINES.items():
            outlined = QPalette(palette)
            outlined.setColor(role.Window, QColor(colour))
            QApplication.setPalette(outlined, kind)  # type: ignore[arg-type]
