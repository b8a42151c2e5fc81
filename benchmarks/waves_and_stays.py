"""Times the two tabulating estimators on simulated records already in memory."""

import time
from collections.abc import Callable

import numpy as np

from ltc_engine.assumptions.arrays import Array
from ltc_engine.estimation.banding import bands_from
from ltc_engine.estimation.matrices.pairs import Pairing
from ltc_engine.estimation.matrices.tabulate import tabulate_matrices
from ltc_engine.estimation.panel import PanelColumns, panel_of
from ltc_engine.estimation.records import Column, Records
from ltc_engine.estimation.stays.fit import StayChoices, estimate_stays
from ltc_engine.estimation.stays.lengths import StayColumns
from ltc_engine.estimation.stays.scaling import StayTarget
from ltc_engine.progress import unwatched
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve

PEOPLE, WAVES, STAYS = 160_000, 4, 100_000


def records(**columns: Array) -> Records:
    made = {name: Column.of(values.astype(float).tolist()) for name, values in columns.items()}
    return Records("simulated", made, np.arange(len(next(iter(columns.values())))))


def timed(title: str, work: Callable[[], object]) -> None:
    work()
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    print(f"{title}: {time.perf_counter() - wall:.2f} s, {time.process_time() - cpu:.2f} CPU s")


def main() -> None:
    random, project = np.random.default_rng(1), open_example("china")
    scenario = resolve(project, project.root.name)
    person, wave = np.divmod(np.arange(PEOPLE * WAVES, dtype=float), WAVES)
    state = np.floor(random.random(len(wave)) * (3 + (wave == WAVES - 1)))
    waves = records(id=person, year=3 * wave, age=65 + person % 30 + 3 * wave, state=state)
    columns = PanelColumns("id", "year", "state", {str(code): code for code in range(4)}, 3)
    bands = bands_from("65, 75, 85")
    timed(
        f"Matrices, {PEOPLE:,} people",
        lambda: tabulate_matrices(
            scenario, panel_of(waves, columns), "age", None, bands, Pairing(), unwatched
        ),
    )
    stays = records(days=np.ceil(random.exponential(random.choice([90, 1200], STAYS))))
    choices = StayChoices("days", target=StayTarget("disabled", 80))
    timed(
        f"Curves, {STAYS:,} stays",
        lambda: estimate_stays(scenario, stays, StayColumns("days"), choices, unwatched),
    )


if __name__ == "__main__":
    main()
