"""`ltc-desktop [PROJECT]`: open the window."""

import argparse
import gc
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from ltc_desktop.document.preferences import Preferences, usual_folder
from ltc_desktop.theme import choose_theme
from ltc_desktop.window.faults import FaultReporter
from ltc_desktop.window.main_window import MainWindow
from ltc_engine.project.reading import example_names
from ltc_engine.version import VERSION


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="ltc-desktop", description="Open the LTC Desktop window.")
    parser.add_argument("project", nargs="?", help="a project file, or the name of an example")
    source = parser.parse_args(arguments).project
    application = QApplication(sys.argv[:1])
    application.setApplicationName("LTC Desktop")
    application.setApplicationVersion(VERSION)
    preferences = Preferences(usual_folder())
    choose_theme(preferences.text("theme", "system"))
    window = MainWindow(preferences)
    FaultReporter(window, window.autosave).install()
    window.show()
    QTimer.singleShot(0, window, lambda: open_at_start(window, source))
    collect_garbage_on_this_thread(application)
    return application.exec()


def open_at_start(window: MainWindow, source: str | None) -> None:
    """Recovered work comes first; with neither that nor a source, the start page stays."""
    window.files.offer_recovery()
    if source and not window.has_project:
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
