"""Time the two attribution studies on the `australia` example."""

import time

from ltc_engine.progress import unwatched
from ltc_engine.project.edits import set_settings
from ltc_engine.project.reading import open_example
from ltc_engine.studies.change_over_time import ChangeOverTime
from ltc_engine.studies.scenario_gap import ScenarioGap
from ltc_engine.studies.study import Target


def main() -> None:
    project = open_example("australia")
    pair = (project.root.name, "C High improvement")
    gap = ScenarioGap(pair, Target("projected_cost", "cost"))
    more = {
        "cost.real_growth": 0.01,
        "cost.spending_year": 2000,
        "mortality.improvement": 0.002,
        "projection.boys_per_girl": 1.0,
    }
    for study, subject in (
        (ChangeOverTime(pair[:1]), project),
        (gap, project),
        (gap, set_settings(project, pair[1], more)),
    ):
        wall, cpu = time.perf_counter(), time.process_time()
        parts = study.run(subject, unwatched).table("parts").shape[0]
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        print(f"{study.HEADING}, {parts} parts: {wall:.2f} s, {cpu:.2f} s of processor time")


if __name__ == "__main__":
    main()
