"""Runs the checks in a real window with preferences of its own, and keeps the log."""

import contextlib
import faulthandler
import platform
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TextIO

from PySide6.QtCore import QSettings, Qt, QTimer, qInstallMessageHandler, qVersion
from PySide6.QtWidgets import QApplication

from ltc_desktop.document.preferences import Preferences
from ltc_desktop.estimation.commands import ESTIMATORS
from ltc_desktop.self_test import estimates, exports, projects
from ltc_desktop.self_test.robot import Robot, described
from ltc_desktop.studies.commands import STUDIES
from ltc_desktop.theme import choose_theme
from ltc_desktop.window.main_window import MainWindow
from ltc_engine.project.reading import example_names
from ltc_engine.version import VERSION

Check = Callable[[Robot], None]

LOG_NAME = "self-test.log"
FAILED, UNWRITABLE = 1, 2
STUCK_SECONDS = 180
"""A check that takes this long is hung: the log gets every thread's stack, and the process ends."""


def checks() -> Iterator[tuple[str, Check]]:
    yield "Show the window", projects.show_window
    for name in example_names():
        yield f"Open the example {name}", partial(projects.open_example, name)
    yield "Run every analysis", projects.run_every_analysis
    yield "Match the published figures", projects.match_published_figures
    yield "Save and reopen a project", projects.save_and_reopen
    yield "Import a workbook", projects.import_workbook
    yield "Read the manual", projects.read_manual
    for name in ESTIMATORS:
        yield f"Open the estimator {name}", partial(estimates.open_estimator, name)
    yield "Fit a panel from a Stata file", estimates.fit_panel
    yield "Fit lengths of stay", estimates.fit_stays
    for name in STUDIES:
        yield f"Open the study {name}", partial(estimates.open_study, name)
    yield "Draw for uncertainty", estimates.draw
    yield "Save a chart as PNG and SVG", exports.save_chart
    yield "Save a table as CSV", exports.save_table
    yield "Export the results and assumptions to Excel", exports.save_workbooks
    yield "Save a report as PDF, Word and Excel", exports.save_report


def run_self_test(folder: Path) -> int:
    """The exit status. It takes over the process's error hooks, so nothing should run after it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # A new folder each time, so that no file is overwritten, or mistaken for this run's.
        files = Path(tempfile.mkdtemp(prefix="files-", dir=folder)).resolve()
        log = (folder / LOG_NAME).open("w", encoding="utf-8", errors="replace", buffering=1)
    except OSError as error:
        _echo(f"ltc-desktop: “{folder}” cannot be written: {error.strerror}.", sys.stderr)
        return UNWRITABLE
    session = _Session(log, files)
    QTimer.singleShot(0, session.run)
    return QApplication.exec()


class _Session:
    def __init__(self, log: TextIO, files: Path) -> None:
        self._log, self._files = log, files
        self._faults: list[str] = []
        self._failures = 0
        faulthandler.enable(log)
        sys.excepthook = lambda _kind, error, _trace: self._faults.append(described(error))
        sys.unraisablehook = lambda event: self._faults.append(described(event.exc_value))
        threading.excepthook = lambda event: self._faults.append(described(event.exc_value))
        qInstallMessageHandler(lambda _kind, _where, text: print(f"  Qt: {text}", file=log))
        # The system's own file dialogs cannot be driven, and Qt's would remember this folder.
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        QSettings.setPath(QSettings.Format.NativeFormat, QSettings.Scope.UserScope, str(files))
        QApplication.setQuitOnLastWindowClosed(False)

    def run(self) -> None:
        self._say(f"LTC Desktop {VERSION} on {platform.platform()}, from {sys.executable}")
        qt = f"Qt {qVersion()} ({QApplication.platformName()})"
        self._say(f"Python {platform.python_version()}, {qt}. Files are in {self._files}")
        with self._step("Start"):
            choose_theme("system")
            window = MainWindow(Preferences(self._files / "preferences"))
            robot = Robot(window, self._files, self._faults)
        if not self._failures:
            for title, check in checks():
                with self._step(title):
                    check(robot)
                    robot.pause()
            with self._step("Close the window"):
                projects.close_window(robot)
        self._say(f"FAILED: {self._failures} of the checks." if self._failures else "PASSED")
        qInstallMessageHandler(None)
        QApplication.exit(FAILED if self._failures else 0)

    @contextlib.contextmanager
    def _step(self, title: str) -> Iterator[None]:
        # Never cancelled, so that a thread that hangs at exit is caught too.
        faulthandler.dump_traceback_later(STUCK_SECONDS, exit=True, file=self._log)
        start = time.monotonic()
        try:
            yield
        except Exception as error:
            self._faults.append(described(error))
        self._say(
            f"{'FAIL' if self._faults else 'ok':4} {time.monotonic() - start:5.1f} s  {title}"
        )
        for fault in dict.fromkeys(self._faults):
            self._say(fault)
        self._failures += bool(self._faults)
        self._faults.clear()

    def _say(self, line: str) -> None:
        print(line, file=self._log)
        _echo(line, sys.stdout)


def _echo(line: str, console: TextIO | None) -> None:
    """There may be no console, or one that lacks some of the characters."""
    if console:
        encoding = console.encoding or "ascii"
        with contextlib.suppress(OSError):
            print(line.encode(encoding, "replace").decode(encoding), file=console, flush=True)
