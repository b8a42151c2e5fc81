"""The Studies menu's commands. Each window loads on first use, so as not to slow the start."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from ltc_desktop.document.document import Document
from ltc_desktop.widgets.windows import bring_forward

if TYPE_CHECKING:
    from ltc_desktop.studies.window import StudyWindow
    from ltc_engine.studies.study import Study

STUDIES = {
    "uncertainty": "&Uncertainty…",
    "tornado": "What matters &most (tornado)…",
    "two_way": "&Two assumptions together (heat map)…",
    "goal_seek": "&Goal seek…",
    "change_over_time": "Why it changes between &years…",
    "scenario_gap": "Why two &scenarios differ…",
}
"""Each is a module of this package, whose `WINDOW` is its window."""


class Studies(QObject):
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        commit_pending: Callable[[], bool],
        on_screen: Callable[[], str],
    ) -> None:
        """`on_screen` gives the name of the analysis that the main window shows."""
        super().__init__(parent)
        self._parent, self._document = parent, document
        self._commit_pending, self._on_screen = commit_pending, on_screen
        self._windows: dict[str, StudyWindow] = {}
        document.replaced.connect(self._close_all)

    @property
    def asked(self) -> list["Study"]:
        """The last question put to each study, which a report can put again."""
        names = set(self._document.project.names)
        last = (self._windows[name].last for name in STUDIES if name in self._windows)
        return [study for study in last if study and set(study.scenarios) <= names]

    def open(self, name: str) -> "StudyWindow":
        if name not in self._windows:
            module = import_module(f"ltc_desktop.studies.{name}")
            self._windows[name] = module.WINDOW(self._parent, self._document, self._commit_pending)
        window = self._windows[name]
        if not window.isVisible():
            window.start_on(self._on_screen())
        bring_forward(window)
        return window

    def _close_all(self) -> None:
        for window in self._windows.values():
            window.close()
            window.deleteLater()
        self._windows = {}
