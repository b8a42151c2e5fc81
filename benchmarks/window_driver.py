"""What the window's benchmarks share: a real window, and a timed edit."""

import contextlib
import tempfile
import time
from pathlib import Path

import psutil
from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ltc_desktop.document.preferences import Preferences
from ltc_desktop.launch import collect_garbage_on_this_thread
from ltc_desktop.theme import LIGHT, apply_theme
from ltc_desktop.window.main_window import MainWindow
from ltc_engine.notes import Place


@contextlib.contextmanager
def open_window(project):
    application = QApplication([])
    apply_theme(LIGHT)
    with tempfile.TemporaryDirectory() as folder:
        window = MainWindow(Preferences(Path(folder)))
        window.resize(1440, 880)
        window.show()
        window.document.load(project, None)
        collect_garbage_on_this_thread(application)
        wait_for(window.calculator.settled)
        yield window
        window.document.undo_stack.setClean()
        window.close()


def megabytes():
    return psutil.Process().memory_info().rss / 1e6


def wait_for(signal):
    loop = QEventLoop()
    signal.connect(loop.quit)
    loop.exec()
    signal.disconnect(loop.quit)


def timed_edit(window, text):
    """Milliseconds from Enter in a cell of Mortality to the repainted results."""
    window.bench.jump_to(Place("mortality", ("male", "80"), "qx"))
    QTest.keyClicks(window.bench.editor.view, text[0])
    field = window.bench.editor.view.indexWidget(window.bench.editor.view.currentIndex())
    QTest.keyClicks(field, text[1:])
    QApplication.processEvents()
    start = time.perf_counter()
    QTest.keyClick(field, Qt.Key.Key_Return)
    wait_for(window.bench.results.shown)
    # Painting is a posted event.
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - start)
