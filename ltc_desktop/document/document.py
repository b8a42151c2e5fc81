"""The open project: one undo stack, the scenario being edited, and those ticked to compare."""

from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.notes import Place
from ltc_engine.project.model import Project, Scenario
from ltc_engine.project.resolve import apply_scenario, inherited

_TICKED_AT_FIRST = 6
_UNDO_STEPS = 1000


@dataclass(frozen=True)
class _Snapshot:
    """Projects are immutable and share their unchanged parts, so a whole one is cheap to keep."""

    project: Project
    current: str
    ticked: frozenset[str]


class Document(QObject):
    """changed: the project, the current scenario or the ticks differ.

    replaced: another project was opened; `changed` follows.
    revisited: an undo or redo altered this Place, which the window should show.
    """

    changed = Signal()
    replaced = Signal()
    revisited = Signal(object)

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_STEPS)
        self.path: Path | None = None
        self.digest = ""
        self._resolved: dict[str, tuple[Assumptions, Scenario, Assumptions]] = {}
        self._state = _first_view(project)
        self._defaults = inherited(project, project.root.name)

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def current(self) -> str:
        """The name of the scenario being edited."""
        return self._state.current

    @property
    def ticked(self) -> frozenset[str]:
        return self._state.ticked

    @property
    def compared(self) -> list[str]:
        """The scenarios that charts show: those ticked, and always the one being edited."""
        return [n for n in self.project.names if n in self.ticked or n == self.current]

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def load(self, project: Project, path: Path | None, digest: str = "") -> None:
        """`digest` is that of the file as read, by which a change made elsewhere is noticed."""
        self.path, self.digest = path, digest
        self._put(_first_view(project))
        self.undo_stack.clear()
        self.replaced.emit()
        self.changed.emit()

    def assumptions(self, name: str | None = None) -> Assumptions:
        """The same object for as long as the scenario assumes the same, so results can be kept."""
        scenario = self.project.scenario(name or self.current)
        parent = self.inherited(scenario.name)
        known = self._resolved.get(scenario.name)
        if known and known[0] is parent and known[1] is scenario:
            return known[2]
        resolved = apply_scenario(parent, scenario)
        if known and known[2] == resolved:
            resolved = known[2]
        self._resolved[scenario.name] = (parent, scenario, resolved)
        return resolved

    def inherited(self, name: str | None = None) -> Assumptions:
        parent = self.project.scenario(name or self.current).parent
        return self._defaults if parent is None else self.assumptions(parent)

    def apply(
        self, text: str, project: Project, place: Place | None = None, select: str | None = None
    ) -> None:
        """Make `project` the open one, as one undo step named `text`.

        Scenarios that the step adds are ticked; one that it renames keeps its tick.
        """
        if project == self.project:
            return
        old, new = set(self.project.names), set(project.names)
        is_rename = len(old) == len(new) and old != new
        added = new - old if not is_rename or (old - new) & self.ticked else set()
        current = select or (self.current if self.current in new else project.root.name)
        after = _Snapshot(project, current, frozenset((self.ticked & new) | added))
        self.undo_stack.push(_Step(self, text, self._state, after, place))

    def select(self, name: str) -> None:
        if name != self.current:
            self._put(replace(self._state, current=self.project.scenario(name).name))
            self.changed.emit()

    def tick(self, name: str, ticked: bool) -> None:
        names = self.ticked | {name} if ticked else self.ticked - {name}
        self._put(replace(self._state, ticked=names))
        self.changed.emit()

    def restore(self, state: _Snapshot) -> None:
        """Ticks are not edits, so they stay as they are wherever the scenario does."""
        old, new = set(self.project.names), set(state.project.names)
        self._put(replace(state, ticked=(self.ticked & new) | (state.ticked - old)))
        self.changed.emit()

    def _put(self, state: _Snapshot) -> None:
        project = state.project
        if project is not self.project:
            kept = {id(table) for each in project.scenarios for table in each.tables.values()}
            for table in (t for each in self.project.scenarios for t in each.tables.values()):
                if id(table) not in kept:
                    table.forget()
        self._state = state
        defaults = inherited(project, project.root.name)
        if defaults != self._defaults:
            self._defaults = defaults
        self._resolved = {n: self._resolved[n] for n in project.names if n in self._resolved}


def _first_view(project: Project) -> _Snapshot:
    return _Snapshot(project, project.root.name, frozenset(project.names[:_TICKED_AT_FIRST]))


class _Step(QUndoCommand):
    def __init__(
        self,
        document: Document,
        text: str,
        before: _Snapshot,
        after: _Snapshot,
        place: Place | None,
    ) -> None:
        # Menus read "&" as a shortcut marker, and Qt cuts an undo text at a new line.
        super().__init__(text.replace("&", "&&").replace("\n", " "))
        self._document, self._before, self._after, self._place = document, before, after, place
        self._is_new = True

    def redo(self) -> None:
        self._go_to(self._after)
        self._is_new = False

    def undo(self) -> None:
        self._go_to(self._before)

    def _go_to(self, state: _Snapshot) -> None:
        self._document.restore(state)
        if self._place and not self._is_new:
            self._document.revisited.emit(self._place)
