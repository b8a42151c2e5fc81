"""The line under a grid or a dialog that says what happened, or why it was refused."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from ltc_desktop.theme import colours
from ltc_engine.notes import InputError


class MessageBar(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.hide()

    def show_refusal(self, error: InputError) -> None:
        self.show_fault(f"{error} Nothing was changed.")

    def show_fault(self, text: str) -> None:
        self._show(text, colours().error, colours().error_fill)

    def clear_message(self) -> None:
        self.show_remark("")

    def show_remark(self, text: str) -> None:
        self._show(text, colours().text, colours().selection)

    def _show(self, text: str, ink: str, fill: str) -> None:
        self.setText(text)
        if text:
            self.setStyleSheet(
                f"color: {ink}; background: {fill}; padding: 6px; border-radius: 4px"
            )
        self.setVisible(bool(text))
