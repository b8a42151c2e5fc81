"""The rules that scale, shift or phase a table in this scenario."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QToolButton, QVBoxLayout, QWidget

from ltc_desktop.document.document import Document
from ltc_desktop.widgets.icons import icon
from ltc_desktop.widgets.text import plain_label
from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.notes import Place
from ltc_engine.project.differences import describe_rule
from ltc_engine.project.edits import remove_change

_LINES_IN_VIEW = 5


class RuleList(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self._document, self._table = document, ""
        self.lines: list[tuple[str, int | None]] = []
        self.hide()

    def show_rules(self, table: str) -> None:
        """Each line has its place among the scenario's changes, or None if it is inherited."""
        document = self._document
        scenario = document.project.scenario(document.current)
        rules: list[tuple[Adjustment, int | None]] = [
            (rule, None) for rule in document.inherited().phased if table not in scenario.tables
        ]
        rules += [(c, at) for at, c in enumerate(scenario.changes) if isinstance(c, Adjustment)]
        states = document.project.states
        lines = [(describe_rule(rule, states), at) for rule, at in rules if rule.table == table]
        self._table = table
        if lines == self.lines:
            return
        self.lines = lines
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for text, at in lines:
            layout.addLayout(self._line(text, at))
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(content)
        self.setFixedHeight(min(2 * len(lines), _LINES_IN_VIEW) * (self.fontMetrics().height() + 3))
        self.setVisible(bool(lines))

    def _line(self, text: str, at: int | None) -> QHBoxLayout:
        line = QHBoxLayout()
        words = f"Inherited rule: {text}" if at is None else f"Rule: {text}"
        line.addWidget(plain_label(words, muted=at is None, wrap=True), stretch=1)
        if at is not None:
            remove = QToolButton(autoRaise=True)
            remove.setIcon(icon("close"))
            remove.setToolTip("Remove this rule")
            remove.setAccessibleName("Remove this rule")
            remove.clicked.connect(partial(self._remove, at))
            line.addWidget(remove)
        return line

    def _remove(self, at: int) -> None:
        project = remove_change(self._document.project, self._document.current, at)
        self._document.apply("Remove rule", project, Place(self._table))
