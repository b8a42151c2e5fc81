"""`ltc-desktop [PROJECT]`: open the window."""

import argparse
import contextlib
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from ltc_desktop.dialogs.messages import inform
from ltc_desktop.document.preferences import Preferences, usual_folder
from ltc_desktop.theme import choose_theme
from ltc_engine.version import VERSION

if TYPE_CHECKING:
    from ltc_desktop.window.main_window import MainWindow

_RETRY_MS = 200


class Application(QApplication):
    """file_wanted: macOS asks for a double-clicked file by an event, not by an argument."""

    file_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__(sys.argv[:1])
        self.setApplicationName("LTC Desktop")
        self.setApplicationVersion(VERSION)
        # The Dock already has the bundle's icon, with the margin that macOS expects.
        if not (sys.platform == "darwin" and getattr(sys, "frozen", False)):
            self.setWindowIcon(QIcon(str(files("ltc_resources") / "icons" / "ltc.png")))
        self._arguments = set(sys.argv)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        # macOS repeats the arguments as events, once.
        if (name := event.file()) in self._arguments:
            self._arguments.remove(name)
        elif name:
            QTimer.singleShot(0, self, lambda: self._ask_for(Path(name)))
        return True

    def _ask_for(self, path: Path) -> None:
        """The project must not be replaced under a dialog that is working on it."""
        if self.activeModalWidget():
            QTimer.singleShot(_RETRY_MS, self, lambda: self._ask_for(path))
        else:
            self.file_wanted.emit(path)


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parse(arguments)
    # The window's modules load after this: collecting while they do only slows the start.
    gc.disable()
    application = Application()
    if options.self_test is None:
        return _run_window(application, options.project)
    from ltc_desktop.self_test.runner import run_self_test

    collect_garbage_on_this_thread(application)
    return run_self_test(options.self_test)


def _run_window(application: Application, source: str | None) -> int:
    from ltc_desktop.window.faults import FaultReporter
    from ltc_desktop.window.main_window import MainWindow

    # benchmarks/bundle.py names a folder, for the timings and for preferences of its own.
    timings = os.environ.get("LTC_TIME_START")
    preferences = Preferences(Path(timings) if timings else usual_folder())
    choose_theme(preferences.text("theme", "system"))
    window = MainWindow(preferences)
    FaultReporter(window, window.autosave).install()
    if timings:
        from ltc_desktop.self_test.stopwatch import Stopwatch

        Stopwatch(window, Path(timings))
    application.file_wanted.connect(window.files.open)
    window.show()
    QTimer.singleShot(0, window, lambda: open_at_start(window, source))
    collect_garbage_on_this_thread(application)
    return application.exec()


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="ltc-desktop", description="Open the LTC Desktop window.", allow_abbrev=False
    )
    either = parser.add_mutually_exclusive_group()
    either.add_argument(
        "project", metavar="PROJECT", nargs="?", help="a project file, or the name of an example"
    )
    either.add_argument(
        "--self-test",
        metavar="DIR",
        type=Path,
        help="try every part of the application, write a log and the exports to DIR, and exit",
    )
    if sys.stdout and sys.stderr:
        return parser.parse_args(arguments)
    # A windowed program on Windows has no console, so help and errors go in a message box.
    said = io.StringIO()
    try:
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            return parser.parse_args(arguments)
    except SystemExit:
        _kept = QApplication.instance() or Application()
        inform(None, said.getvalue())
        raise


def open_at_start(window: "MainWindow", source: str | None) -> None:
    """Recovered work comes first; with neither that nor a source, the start page stays."""
    from ltc_engine.project.reading import example_names

    window.files.offer_recovery()
    if source and window.has_project:
        window.files.done.emit(f"The recovered work is open, in place of “{Path(source).name}”")
    elif source:
        if source in example_names() and not Path(source).is_file():
            window.files.open_example(source)
        else:
            window.files.open(Path(source))


def collect_garbage_on_this_thread(owner: QObject) -> None:
    """Python may collect on any thread, and a widget destroyed on a worker's crashes Qt."""

    def collect() -> None:
        counts, limits = gc.get_count(), gc.get_threshold()
        due = [age for age in range(3) if counts[age] > limits[age]]
        if due:
            gc.collect(max(due))

    gc.disable()
    # What is loaded by now lives for ever; leaving it out keeps full collections short.
    gc.freeze()
    timer = QTimer(owner)
    timer.timeout.connect(collect)
    timer.start(500)
