"""Recalculation on one worker thread. The latest request wins and stale results are dropped."""

import threading
import traceback
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from ltc_desktop.document.document import Document
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.notes import InputError

Task = tuple[str, str]
"""A scenario's name and an analysis's name."""

_QUIET_MS = 200
"""What is off screen waits this long after a result, so that it never delays a repaint."""


@dataclass(frozen=True)
class Outcome:
    """A result, or the reason why there is none."""

    assumptions: Assumptions
    result: Result | None = None
    error: InputError | None = None


class Calculator(QObject):
    """Keeps up to date what is on screen, then every analysis of the scenario being edited.

    ready:   everything passed to `show` is up to date.
    settled: so is the rest.
    busy:    a recalculation has started.
    """

    ready = Signal()
    settled = Signal()
    busy = Signal()
    _finished = Signal(int, object)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._on_screen: list[Task] = []
        self._outcomes: dict[Task, Outcome] = {}
        self._job = 0
        self._superseded = threading.Event()
        self._worker = ThreadPoolExecutor(max_workers=1, thread_name_prefix="calculator")
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._later = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._soon.timeout.connect(self._start_on_screen)
        self._later.timeout.connect(self._start_off_screen)
        self._finished.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self._is_ready = False
        document.changed.connect(self._invalidate)

    def show(self, tasks: Iterable[Task]) -> None:
        """Say what is on screen. `ready` always follows."""
        self._on_screen = list(dict.fromkeys(tasks))
        self._invalidate()

    def outcome(self, scenario: str, analysis: str) -> Outcome | None:
        """None until it has been calculated from the present assumptions."""
        known = self._outcomes.get((scenario, analysis))
        if known is None or scenario not in self._document.project.names:
            return None
        return known if known.assumptions is self._document.assumptions(scenario) else None

    @property
    def is_ready(self) -> bool:
        return self._is_ready

    @property
    def is_settled(self) -> bool:
        return self._is_ready and not self._lacking(self._off_screen())

    def shut_down(self) -> None:
        self._supersede()
        self._soon.blockSignals(True)
        self._worker.shutdown(cancel_futures=True)

    def _supersede(self) -> None:
        self._superseded.set()
        self._job += 1
        self._is_ready = False
        self._later.stop()

    def _invalidate(self) -> None:
        self._supersede()
        self._soon.start()

    def _off_screen(self) -> list[Task]:
        return [(self._document.current, analysis) for analysis in ANALYSES]

    def _lacking(self, tasks: list[Task]) -> list[Task]:
        names = self._document.project.names
        return [task for task in tasks if task[0] in names and self.outcome(*task) is None]

    def _start_on_screen(self) -> None:
        self._outcomes = {task: o for task, o in self._outcomes.items() if self.outcome(*task)}
        if tasks := self._lacking(self._on_screen):
            self.busy.emit()
            self._submit(tasks)
        else:
            self._receive(self._job, {})

    def _start_off_screen(self) -> None:
        self._submit(self._lacking(self._off_screen()))

    def _submit(self, tasks: list[Task]) -> None:
        self._superseded = threading.Event()
        work = [(task, self._document.assumptions(task[0])) for task in tasks]
        self._worker.submit(self._work, self._job, work, self._superseded)

    def _work(
        self, job: int, work: list[tuple[Task, Assumptions]], superseded: threading.Event
    ) -> None:
        outcomes: dict[Task, Outcome] = {}
        inputs: Inputs | None = None
        for task, assumptions in work:
            if superseded.is_set():
                break
            if inputs is None or inputs.assumptions is not assumptions:
                inputs = Inputs(assumptions)
            outcomes[task] = _calculate(task[1], inputs)
        self._finished.emit(job, outcomes)

    def _receive(self, job: int, outcomes: dict[Task, Outcome]) -> None:
        # A superseded job's outcomes are kept only if their assumptions still stand.
        self._outcomes |= {t: o for t, o in outcomes.items() if self.outcome(*t) is None}
        if job != self._job:
            return
        if not self._is_ready:
            self._is_ready = True
            self.ready.emit()
        if self.is_settled:
            self.settled.emit()
        elif self._is_ready:
            self._later.start()


def _calculate(analysis: str, inputs: Inputs) -> Outcome:
    try:
        return Outcome(inputs.assumptions, result=ANALYSES[analysis].run(inputs))
    except InputError as error:
        # Without its traceback, the error does not keep the calculation's arrays alive.
        return Outcome(inputs.assumptions, error=error.with_traceback(None))
    except Exception as error:
        cause = traceback.format_exception_only(error)[-1].strip()
        message = f"{ANALYSES[analysis].title} met an unexpected fault: {cause}"
        return Outcome(inputs.assumptions, error=InputError(message))
