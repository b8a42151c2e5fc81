"""A drop-down list of values."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox


class Chooser(QComboBox):
    """Shows words for values, and does not grow with a long name."""

    def __init__(self, name: str, letters: int = 10) -> None:
        super().__init__()
        self._options: list[tuple[Any, str]] = []
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMaxVisibleItems(20)

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][0] if self._options else None

    def choose(self, value: Any) -> None:
        values = [each for each, _ in self._options]
        if value in values:
            self.setCurrentIndex(values.index(value))

    def offer(self, options: Sequence[tuple[Any, str]], wanted: Any) -> None:
        """Emits nothing. Selects `wanted`, or else the first option."""
        with QSignalBlocker(self):
            if list(options) != self._options:
                self._options = list(options)
                self.clear()
                self.addItems([text for _, text in options])
                self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 500))
            values = [value for value, _ in options]
            self.setCurrentIndex(values.index(wanted) if wanted in values else 0)
