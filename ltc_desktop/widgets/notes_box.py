"""Notes under a result."""

import math

from PySide6.QtWidgets import QTextEdit

_MOST_LINES, _MARGIN = 6, 4


class NotesBox(QTextEdit):
    """As tall as its text, up to a few lines, and always a whole number of them."""

    def __init__(self) -> None:
        super().__init__(readOnly=True)
        self.setAccessibleName("Notes")
        self.setTabChangesFocus(True)
        self.setViewportMargins(_MARGIN, _MARGIN, _MARGIN, _MARGIN)
        self.document().setDocumentMargin(0)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)

    def _fit(self) -> None:
        first = self.document().firstBlock().layout()
        if first.lineCount():
            most = _MOST_LINES * math.ceil(first.lineAt(0).height())
            height = min(math.ceil(self.document().size().height()), most)
            self.setFixedHeight(height + 2 * (_MARGIN + self.frameWidth()))
