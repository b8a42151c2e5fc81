"""Message boxes. Their text is never read as markup."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

Button = QMessageBox.StandardButton
Icon = QMessageBox.Icon


def _box(parent: QWidget | None, icon: Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "LTC Desktop", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def warn(parent: QWidget | None, text: str, details: str = "") -> None:
    box = _box(parent, Icon.Warning, text)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def inform(parent: QWidget | None, text: str) -> None:
    box = _box(parent, Icon.Information, text)
    box.exec()
    box.deleteLater()


def ask(
    parent: QWidget | None,
    text: str,
    buttons: Sequence[tuple[Button, str]],
    icon: Icon = Icon.Question,
) -> Button:
    """Each button has its own words, or Qt's if they are empty. The first is the default."""
    box = _box(parent, icon, text)
    for standard, words in buttons:
        button = box.addButton(standard)
        if words:
            button.setText(words)
    box.setDefaultButton(buttons[0][0])
    answer = Button(box.exec())
    box.deleteLater()
    return answer
