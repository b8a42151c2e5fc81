"""Time the calibration of the laws, and give the errors that it reaches.

Run with `python benchmarks/calibration.py`. It exits 1 if `australia` misses a target.
"""

import time
from dataclasses import replace

from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.estimation.calibration.calibrate import calibrate
from ltc_engine.estimation.calibration.parameters import LAW_TABLES
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve

TARGET_SECONDS = 2
TARGET_ERRORS = {"male": 1.85, "female": 1.60}


def example(name: str) -> Assumptions:
    project = open_example(name)
    return resolve(project, project.root.name)


def measure(case: str, assumptions: Assumptions) -> bool:
    wall, cpu = time.perf_counter(), time.process_time()
    estimate = calibrate(assumptions)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    figures = {headline.name: headline.value for headline in estimate.result.headlines}
    print(f"{case}: {wall:.2f} s, {cpu:.2f} CPU s. {estimate.refusal}")
    for sex in TARGET_ERRORS:
        print(
            f"  {sex:<7}error {figures[f'rmse_before_{sex}']:.3f} -> {figures[f'rmse_{sex}']:.3f} "
            f"points, worst cell {figures[f'worst_{sex}']:.2f}"
        )
    is_close = all(figures[f"rmse_{sex}"] <= most for sex, most in TARGET_ERRORS.items())
    return is_close and wall <= TARGET_SECONDS and not estimate.refusal


def main() -> int:
    australia = example("australia")
    is_met = measure("australia", australia)
    without = {name: table for name, table in australia.tables.items() if name not in LAW_TABLES}
    measure("australia without its laws", replace(australia, tables=without))
    measure("spain, which has no laws", example("spain"))
    print(f"australia within {TARGET_SECONDS} s and {TARGET_ERRORS}:", "yes" if is_met else "NO")
    return 0 if is_met else 1


if __name__ == "__main__":
    raise SystemExit(main())
