"""How many draws to run at once: enough for speed, and few enough for memory and for Cancel.

The size follows the work and never the clock, so that a study gives the same figures each time.
"""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.financing import LIFETIME_CAP
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.transitions.basis import BASIS_TABLES

_FIGURES_IN_A_BATCH = 1_500_000
_QUICK, _SLOW, _SLOWEST = 250, 20, 6
_MOST_THREADS = 4
Batch = TypeVar("Batch")
Outcome = TypeVar("Outcome")


def batch_size(inputs: Inputs, single: Result) -> int:
    """`single` is the result of the run just made with `inputs`."""
    return min(max(_FIGURES_IN_A_BATCH // inputs.largest_array, 1), _most_at_once(inputs, single))


def is_array_work(inputs: Inputs, single: Result) -> bool:
    """Other work loops over the draws in Python, where threads only get in each other's way."""
    return _most_at_once(inputs, single) == _QUICK


def _most_at_once(inputs: Inputs, single: Result) -> int:
    is_capped = LIFETIME_CAP in single.settings_read
    has_monthly_steps = "benefits" in single.tables_read
    has_cost_curves = any(chart.x == "cost" for chart in single.charts)
    may_fit_roots = (
        BASIS_TABLES["observed"] in single.tables_read
        and inputs.assumptions.settings["transitions.step_years"] != 1
    )
    if is_capped or has_monthly_steps:
        return _SLOWEST
    return _SLOW if has_cost_curves or may_fit_roots else _QUICK


def side_by_side(
    work: Callable[[Batch], Outcome], batches: Iterable[Batch], threaded: bool
) -> Generator[Outcome, None, None]:
    """`map` on a few threads, which numpy lets run at once. Few outcomes wait, to spare memory."""
    if not threaded:
        yield from map(work, batches)
        return
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    pool, pending = ThreadPoolExecutor(threads, "draws"), deque[Future[Outcome]]()
    try:
        for batch in batches:
            pending.append(pool.submit(work, batch))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
