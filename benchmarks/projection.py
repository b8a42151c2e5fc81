"""Time one scenario of `australia`, from resolved assumptions to result arrays.

Run with `python benchmarks/projection.py`. A table remembers its checks and array layout, so
"warm" is a recalculation, "one table edited" follows an edit, and "cold" follows opening a file.
"""

import statistics
import time
from collections.abc import Collection
from dataclasses import replace

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve

SCENARIO = "B Medium improvement"
TARGET_MS = 10
REPEATS = 200


def milliseconds(assumptions: Assumptions, forgotten: Collection[str]) -> float:
    fresh = {
        name: t.with_rows(t.rows) for name, t in assumptions.tables.items() if name in forgotten
    }
    assumptions = replace(assumptions, tables={**assumptions.tables, **fresh})
    start = time.perf_counter()
    inputs = Inputs(assumptions)
    for name in ("projection", "projected_cost"):
        ANALYSES[name].run(inputs)
    return (time.perf_counter() - start) * 1000


def main() -> None:
    assumptions = resolve(open_example("australia"), SCENARIO)
    milliseconds(assumptions, ())
    print(f"Need and cost of {SCENARIO}, {REPEATS} runs each; target {TARGET_MS} ms")
    cases = {"warm": (), "one table edited": ("mortality",), "cold": tuple(assumptions.tables)}
    for case, forgotten in cases.items():
        times = [milliseconds(assumptions, forgotten) for _ in range(REPEATS)]
        print(
            f"{case:<17} best {min(times):5.1f} ms, median {statistics.median(times):5.1f} ms, "
            f"worst {max(times):5.1f} ms"
        )


if __name__ == "__main__":
    main()
