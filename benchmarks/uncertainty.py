"""Time the study of uncertainty, from a project to its intervals and fans.

Run with `python benchmarks/uncertainty.py`. Times leave out loading scipy, which is done once.
"""

import time
import tracemalloc

from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.states import DEAD, State
from ltc_engine.assumptions.table import Row, Table
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.notes import Key
from ltc_engine.progress import unwatched
from ltc_engine.project import edits
from ltc_engine.project.model import Project
from ltc_engine.project.reading import open_example
from ltc_engine.studies.uncertainty import Uncertainty

SCENARIO = "B Medium improvement"


def cohort() -> Project:
    """Five living states from 65 for 45 years. Every matrix and cost is drawn."""
    names = [f"s{at}" for at in range(5)]
    project = Project(tuple(State(name, at > 1) for at, name in enumerate(names)))
    moves: dict[Key, Row] = {
        ("all", f"{age}-{age + 4}", start, end): (
            0.01 * (age - 60) / 5 * (1 + (end == DEAD)),
            500.0,
        )
        for age in range(65, 110, 5)
        for start in names
        for end in (*names, DEAD)
        if start != end
    }
    costs: dict[Key, Row] = {(name, "care"): (10_000.0 * at,) for at, name in enumerate(names)}
    for table in (
        Table.empty("transitions").with_rows(moves),
        Table.empty("costs").with_rows(costs),
    ):
        project = edits.replace_table(project, "Base", table)
    project = edits.set_settings(project, "Base", {"cohort.horizon": 45, "last_age": "stop"})
    return edits.set_uncertain(
        project, "Base", Uncertain(Selection("costs", "cost"), "lognormal", 0.2)
    )


def measure(title: str, project: Project, study: Uncertainty, target: float, runs: int) -> None:
    times = []
    for _ in range(runs):
        wall, cpu = time.perf_counter(), time.process_time()
        study.run(project, unwatched)
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    best = min(wall for wall, _ in times), min(cpu for _, cpu in times)
    print(
        f"{title}, {study.draws:,} draws: {best[0]:.3f} s, CPU {best[1]:.3f} s; target {target} s"
    )


def main() -> None:
    australia, small = open_example("australia"), cohort()
    for analysis in ("lifetime_cost", "expectancy", "cohort_forecast"):
        measure(f"Five states, {analysis}", small, Uncertainty(("Base",), analysis), 0.14, 3)
    measure("australia, need", australia, Uncertainty((SCENARIO,), "projection"), 3, 3)
    measure("australia, cost", australia, Uncertainty((SCENARIO,), "projected_cost"), 3, 1)
    many = Uncertainty((SCENARIO,), "projection", 10_000)
    measure("australia, need", australia, many, 30, 1)
    # Tracing slows the work, so it has a run of its own.
    tracemalloc.start()
    many.run(australia, unwatched)
    print(f"Most memory allocated at once: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
