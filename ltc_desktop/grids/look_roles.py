"""A cell's look as Qt asks for it, role by role."""

from typing import Any

from PySide6.QtGui import QColor

from ltc_desktop.grids.cell_looks import Look
from ltc_desktop.grids.sheet_model import Role
from ltc_desktop.widgets.text import tooltip

# Keyed by plain integers: enums compare slowly.
_ANSWERS: dict[int, Any] = {
    int(Role.DisplayRole): lambda look: look.text,
    int(Role.EditRole): lambda look: look.exact,
    int(Role.ToolTipRole): lambda look: tooltip(*look.remarks) if look.remarks else None,
    int(Role.AccessibleDescriptionRole): lambda look: " ".join(look.remarks),
    int(Role.BackgroundRole): lambda look: QColor(look.fill) if look.fill else None,
}


def role_of(look: Look, role: int) -> Any:
    answer = _ANSWERS.get(role)
    return answer(look) if answer else None
