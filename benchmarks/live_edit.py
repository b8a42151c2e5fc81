"""From pressing Enter in a cell to repainted charts, with five scenarios ticked; and memory."""

import statistics
import time

import psutil
from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ltc_desktop.launch import collect_garbage_on_this_thread
from ltc_desktop.theme import LIGHT, apply_theme
from ltc_desktop.window.main_window import MainWindow
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.notes import Place
from ltc_engine.project.reading import open_example

EDITS = 30


def wait_for(signal):
    loop = QEventLoop()
    signal.connect(loop.quit)
    loop.exec()
    signal.disconnect(loop.quit)


def timed_edit(window, text):
    window.jump_to(Place("mortality", ("male", "80"), "qx"))
    QTest.keyClicks(window.editor.view, text[0])
    field = window.editor.view.indexWidget(window.editor.view.currentIndex())
    QTest.keyClicks(field, text[1:])
    QApplication.processEvents()
    start = time.perf_counter()
    QTest.keyClick(field, Qt.Key.Key_Return)
    wait_for(window.results.shown)
    window.results.repaint()
    return 1000 * (time.perf_counter() - start)


def main():
    application = QApplication([])
    apply_theme(LIGHT)
    window = MainWindow(open_example("australia"))
    window.show()
    collect_garbage_on_this_thread(application)
    wait_for(window.calculator.settled)
    print(f"{len(window.document.compared)} scenarios ticked, {EDITS} edits each; target 100 ms")
    for analysis in ANALYSES.values():
        if analysis.unmet(window.document.assumptions()):
            continue
        window.results.show_analysis(analysis.name)
        QTest.qWait(500)
        times = [timed_edit(window, f"0.{700 + edit}") for edit in range(EDITS)]
        median, worst = statistics.median(times), max(times)
        print(f"{analysis.title:<16} median {median:5.1f} ms   worst {worst:5.1f} ms")
    print(f"Memory: {psutil.Process().memory_info().rss / 1e6:.0f} MB; target 400 MB")
    window.calculator.shut_down()


if __name__ == "__main__":
    main()
