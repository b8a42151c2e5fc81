"""Time and memory to import a download of 1 MB, and one of 10 MB.

Run `python benchmarks/importing.py`. The downloads are generated: death rates by region, sex,
single age and year, once with a figure a row and once with the years across.
"""

import math
import time
import tracemalloc
from collections.abc import Iterator
from itertools import count, product

from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.importing.formats.open import read_content
from ltc_engine.importing.interpret import interpret
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve

YEARS = range(1995, 2025)
ANSWERS = {"region": "Region 1", "year": "2020"}
REPEATS = 3


def lines(layout: str) -> Iterator[str]:
    yield "Death rates per 1,000"
    yield "Region;Sex;Age;" + ("Year;Value" if layout == "long" else ";".join(map(str, YEARS)))
    for region in count(1):
        for (at, sex), age in product(enumerate(("Males", "Females")), range(100)):
            labels = f"Region {region};{sex};{age} years"
            level = 0.03 * math.exp(0.095 * age - 0.3 * at + math.sin(region) / 10)
            rates = [f"{level * 0.99 ** (y - YEARS[0]):.6f}".replace(".", ",") for y in YEARS]
            if layout == "long":
                yield from (f"{labels};{y};{rate}" for y, rate in zip(YEARS, rates, strict=True))
            else:
                yield ";".join([labels, *rates])


def download(layout: str, size: int) -> bytes:
    content = bytearray()
    for line in lines(layout):
        content += f"{line}\r\n".encode()
        if len(content) >= size:
            break
    return bytes(content)


def run(content: bytes, assumptions: Assumptions) -> float:
    start = time.perf_counter()
    reading = interpret(read_content(content, "rates.csv"), "mortality", assumptions, ANSWERS)
    if reading.table is None:
        raise SystemExit(reading.fault)
    return time.perf_counter() - start


def measure(content: bytes, assumptions: Assumptions) -> tuple[float, float]:
    """The best of a few times in seconds, and the peak of memory allocated in MB."""
    seconds = min(run(content, assumptions) for _ in range(REPEATS))
    tracemalloc.start()
    run(content, assumptions)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    project = open_example("australia")
    assumptions = resolve(project, project.root.name)
    for layout in ("long", "wide"):
        small, large = (measure(download(layout, size), assumptions) for size in (10**6, 10**7))
        print(
            f"{layout}: 1 MB in {small[0]:.2f} s and {small[1]:.0f} MB (target 1 s); "
            f"10 MB in {large[0]:.2f} s and {large[1]:.0f} MB, which is {large[0] / small[0]:.1f} "
            f"and {large[1] / small[1]:.1f} times as much (target 12)"
        )


if __name__ == "__main__":
    main()
