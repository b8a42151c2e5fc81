"""A cell's look as Qt asks for it, role by role."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont

from ltc_desktop.grids.cell_looks import Look
from ltc_desktop.grids.sheet_model import Role
from ltc_desktop.widgets import tooltip

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _italic() -> QFont:
    font = QFont()
    font.setItalic(True)
    return font


# Keyed by plain integers: Qt asks thousands of times in each repaint, and enums compare slowly.
_ANSWERS: dict[int, Any] = {
    int(Role.DisplayRole): lambda look: look.text,
    int(Role.EditRole): lambda look: look.exact,
    int(Role.ToolTipRole): lambda look: tooltip(*look.remarks) if look.remarks else None,
    int(Role.AccessibleDescriptionRole): lambda look: " ".join(look.remarks),
    int(Role.ForegroundRole): lambda look: QColor(look.ink) if look.ink else None,
    int(Role.BackgroundRole): lambda look: QColor(look.fill) if look.fill else None,
    int(Role.FontRole): lambda look: _italic() if look.italic else None,
    int(Role.TextAlignmentRole): lambda look: _RIGHT if look.is_number else _LEFT,
}


def role_of(look: Look, role: int) -> Any:
    answer = _ANSWERS.get(role)
    return answer(look) if answer else None
