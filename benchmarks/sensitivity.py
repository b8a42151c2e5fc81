"""Time the sensitivity studies on the full `australia` projection of cost.

Run with `python benchmarks/sensitivity.py`. Each run opens the project afresh.
"""

import statistics
import time

from ltc_engine.progress import unwatched
from ltc_engine.project.reading import open_example
from ltc_engine.studies.goal_seek import GoalSeek
from ltc_engine.studies.study import Target
from ltc_engine.studies.tornado import Tornado
from ltc_engine.studies.two_way import TwoWay

SCENARIO = "B Medium improvement"
REPEATS = 5


def main() -> None:
    print(f"Cost of {SCENARIO}, median of {REPEATS} runs; the tornado's target is 1 s")
    for kind in (Tornado, TwoWay, GoalSeek):
        study, wall, cpu = kind((SCENARIO,), Target("projected_cost", "cost")), [], []
        for _ in range(REPEATS):
            project = open_example("australia")
            start, used = time.perf_counter(), time.process_time()
            result = study.run(project, unwatched)
            wall.append(time.perf_counter() - start)
            cpu.append(time.process_time() - used)
        size = f", {result.table('all').shape[0]} assumptions" if kind is Tornado else ""
        print(
            f"{kind.HEADING:<25} {statistics.median(wall):.2f} s, "
            f"CPU {statistics.median(cpu):.2f} s{size}"
        )


if __name__ == "__main__":
    main()
