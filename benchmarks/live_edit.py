"""From pressing Enter in a cell to repainted charts, with five scenarios ticked; and memory."""

import statistics

from PySide6.QtTest import QTest
from window_driver import megabytes, open_window, timed_edit

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.project.reading import open_example

EDITS = 30

if __name__ == "__main__":
    with open_window(open_example("australia")) as window:
        print(
            f"{len(window.document.compared)} scenarios ticked, {EDITS} edits each; target 100 ms"
        )
        for analysis in ANALYSES.values():
            if not analysis.unmet(window.document.assumptions()):
                window.bench.results.show_analysis(analysis.name)
                QTest.qWait(500)
                times = [timed_edit(window, f"0.{700 + edit}") for edit in range(EDITS)]
                median, worst = statistics.median(times), max(times)
                print(f"{analysis.title:<16} median {median:5.1f} ms   worst {worst:5.1f} ms")
        print(f"Memory: {megabytes():.0f} MB; target 400 MB")
