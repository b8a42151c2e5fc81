"""Time all the lifetime analyses of each scenario of each example, for both sexes.

Run with `python benchmarks/lifetime.py`. Each time is a recalculation, from resolved assumptions
to result arrays. Roots are remembered between recalculations, so their first cost is given apart.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.inputs import Inputs, one_year
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.notes import MissingInputError
from ltc_engine.project.reading import example_names, open_example
from ltc_engine.project.resolve import resolve
from ltc_engine.transitions.basis import basis_span, yearly_matrices
from ltc_engine.transitions.roots import remembered_roots

TARGET_MS = 100
REPEATS = 11
LIFETIME = [
    a
    for name, a in ANALYSES.items()
    if name not in ("projection", "projected_cost", "public_budget")
]


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return (time.perf_counter() - start) * 1000


def run_all(assumptions: Assumptions) -> int:
    inputs, count = Inputs(assumptions), 0
    for analysis in LIFETIME:
        try:
            analysis.run(inputs)
        except MissingInputError:
            continue
        count += 1
    return count


def find_roots(assumptions: Assumptions) -> None:
    remembered_roots.cache_clear()
    inputs = Inputs(assumptions)
    yearly_matrices(inputs, one_year(inputs.base_year), basis_span(inputs).ages)


def summary(work: Callable[[], object]) -> str:
    times = [milliseconds(work) for _ in range(REPEATS)]
    return f"best {min(times):6.1f} ms, median {statistics.median(times):6.1f} ms"


def main() -> None:
    for example in ("china", "usa"):
        project = open_example(example)
        work = partial(find_roots, resolve(project, project.root.name))
        first = milliseconds(work)
        print(f"Uncached roots of {example}: first, with imports, {first:.0f} ms; {summary(work)}")
    print(f"Lifetime analyses, {REPEATS} runs each; target {TARGET_MS} ms")
    for example in example_names():
        project = open_example(example)
        for scenario in project.names:
            recalculate = partial(run_all, resolve(project, scenario))
            count = recalculate()
            print(f"{example:<21}{scenario:<36}{count} analyses, {summary(recalculate)}")


if __name__ == "__main__":
    main()
