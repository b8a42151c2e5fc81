"""With 50 scenarios, all ticked: what an edit recalculates, event-loop stalls, and memory."""

import itertools
import time

from PySide6.QtCore import Qt, QTimer
from window_driver import megabytes, open_window, timed_edit, wait_for

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.project.edits import adjust
from ltc_engine.project.reading import open_example
from ltc_engine.project.tree import add_scenario

SCENARIOS, EDITS = 50, 2000


def large_project():
    project = open_example("australia")
    for number in range(len(project.names), SCENARIOS):
        name = f"Onset {number}"
        rule = Adjustment("laws", "alpha", "scale", 1 - number / 200, years=(2000, 2040))
        project = adjust(add_scenario(project, name, project.names[number % 4]), name, rule)
    return project


def outcomes(window):
    return [window.calculator.outcome(n, "projection") for n in window.document.project.names]


def report_edits(window, scenario):
    window.document.select(scenario)
    wait_for(window.calculator.settled)
    ticks, timer = [], QTimer(timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start(1)
    for edit in range(10):
        before = outcomes(window)
        took = timed_edit(window, f"0.{700 + edit}")
        wait_for(window.calculator.settled)
    timer.stop()
    redone = sum(old is not new for old, new in zip(before, outcomes(window), strict=True))
    stall = 1000 * max(later - earlier for earlier, later in itertools.pairwise(ticks))
    print(
        f"Edit in {scenario}: {redone} recalculated in {took:.0f} ms; longest stall {stall:.0f} ms"
    )


if __name__ == "__main__":
    with open_window(large_project()) as window:
        names = window.document.project.names
        for name in names:
            window.document.tick(name, True)
        for name in (names[0], names[1], names[-1]):
            report_edits(window, name)
        print(f"Memory: {megabytes():.0f} MB")
        for name in names:
            window.document.tick(name, False)
        window.document.select(names[0])
        for edit in range(1, EDITS + 1):
            timed_edit(window, f"0.{10_000 + edit}")
            if edit % 250 == 0:
                print(f"After {edit:,} edits: {megabytes():.0f} MB")
