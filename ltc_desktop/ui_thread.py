"""Lets a worker have something done on the only thread that may touch widgets."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, QThread, Signal, Slot

T = TypeVar("T")
_POLL_SECONDS = 0.1


class _Courier(QObject):
    sent = Signal(object)

    @Slot(object)
    def run(self, job: Callable[[], None]) -> None:
        job()


@cache
def _courier() -> _Courier:
    courier, application = _Courier(), QCoreApplication.instance()
    assert application is not None
    courier.moveToThread(application.thread())
    courier.sent.connect(courier.run, Qt.ConnectionType.QueuedConnection)
    return courier


def on_ui_thread(work: Callable[[], T], while_waiting: Callable[[], None] = lambda: None) -> T:
    """The result of `work`, or what it raised. `while_waiting` may raise to give up.

    From a worker, the UI thread must be running its event loop, not waiting for that worker.
    """
    if QThread.isMainThread():
        return work()
    future: Future[T] = Future()

    def job() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(work())
            except Exception as error:
                future.set_exception(error)

    _courier().sent.emit(job)
    try:
        while not wait([future], _POLL_SECONDS).done:
            while_waiting()
    finally:
        future.cancel()
    return future.result()
