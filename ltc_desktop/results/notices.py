"""What the pane says when it has no figures, or only some."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QPushButton, QVBoxLayout, QWidget

from ltc_desktop.theme import colours
from ltc_desktop.widgets.text import menu_text, plain_label
from ltc_engine.analyses.analysis import Analysis, describe_need
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.notes import InputError, Place


class Explanation(QWidget):
    """Stands in for the results of an analysis that cannot run."""

    place_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._place = Place()
        self.heading = plain_label(scale=1.25, bold=True, wrap=True)
        self.text = plain_label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.button = QPushButton()
        self.button.clicked.connect(self._go)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(48, 0, 48, 0)
        layout.setSpacing(12)
        layout.addStretch(2)
        layout.addWidget(self.heading)
        layout.addWidget(self.text)
        layout.addWidget(self.button, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addStretch(3)

    def explain(
        self, analysis: Analysis, scenario: str, assumptions: Assumptions, error: InputError
    ) -> None:
        if unmet := analysis.unmet(assumptions):
            self.heading.setText("More assumptions are needed")
            lines = [f"•  {describe_need(need)}" for need in unmet]
            self.text.setText("\n".join([analysis.help, "", "To see it, fill in:", *lines]))
        else:
            self.heading.setText(f"{analysis.title} cannot be calculated for “{scenario}”")
            self.text.setText(str(error))
        name = error.place.setting or error.place.table or ""
        self._place = error.place
        if name in SETTINGS and name not in TABLES:
            self._place = Place(setting=name)
        target = TABLES.get(name) or SETTINGS.get(name)
        self.button.setText(menu_text(f"Go to {target.title}") if target else "")
        self.button.setVisible(target is not None)

    def _go(self) -> None:
        self.place_requested.emit(self._place)


class Caution(QLabel):
    """Plain text in the theme's warning colour."""

    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.recolour()

    def recolour(self) -> None:
        theme = colours()
        self.setStyleSheet(
            f"Caution {{ color: {theme.warning}; background: {theme.override};"
            " border-radius: 4px; padding: 2px 6px }"
        )


class Veil(QWidget):
    """Fades the figures under it while they are out of date."""

    def __init__(self, parent: QWidget, words: str = "Calculating…") -> None:
        super().__init__(parent)
        self._words = words
        parent.installEventFilter(self)
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.setGeometry(watched.rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        fade = QColor(colours().window)
        fade.setAlpha(215)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), fade)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self._words)
