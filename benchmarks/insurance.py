"""Time the two insurance analyses: one recalculation, and a batch of draws.

Run with `python benchmarks/insurance.py [DRAWS]`. Draws scale every rate or chance of moving, the
slowest case, since each has its own monthly matrices and its own lives.
"""

import statistics
import sys
import time

import numpy as np

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.inputs import Draws, Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.table import column_values
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve

REPEATS = 11
BATCH = 100
CASES = (
    ("usa", "Illustrative base", ("transitions", "probability")),
    ("usa-hrs", "Static", ("intensities", "multiplier")),
    ("usa-hrs", "Trend, continuing", ("intensities", "multiplier")),
)


def seconds(name: str, assumptions: Assumptions, draws: Draws | None = None) -> np.ndarray:
    """Wall time and CPU time."""
    wall, cpu = time.perf_counter(), time.process_time()
    ANALYSES[name].run(Inputs(assumptions, draws))
    return np.array([time.perf_counter() - wall, time.process_time() - cpu])


def main(count: int) -> None:
    generator = np.random.default_rng(1)
    for example, scenario, (table, column) in CASES:
        assumptions = resolve(open_example(example), scenario)
        values = column_values(assumptions.table(table), column)
        for name in ("insurance", "insured_cost"):
            if ANALYSES[name].unmet(assumptions):
                continue
            times = [seconds(name, assumptions) * 1000 for _ in range(REPEATS)]
            wall, cpu = map(statistics.median, zip(*times, strict=True))
            batches = np.zeros(2)
            for done in range(0, count, BATCH):
                cells = np.outer(generator.uniform(0.9, 1, min(BATCH, count - done)), values)
                batches += seconds(name, assumptions, Draws({(table, column): cells}))
            print(
                f"{example:<8}{scenario:<19}{name:<13}{wall:4.0f} ms (CPU {cpu:.0f}); "
                f"{count:,} draws {batches[0]:.1f} s (CPU {batches[1]:.1f})",
                flush=True,
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
