"""Windows beside the main one."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QWidget


def bring_forward(window: QWidget) -> None:
    """Even if it is minimised or, as on macOS, has gone behind the main window."""
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.raise_()
    window.activateWindow()


def fit_to_screen(window: QWidget, width: int, height: int) -> None:
    """That size, or as much of it as the screen has room for with the window's frame."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(30, 70)))
