"""Writes the simulated survey that ships as a sample: python scripts/simulate_survey.py

Every figure here is invented. People move between three states and death by the intensities
below, in a stationary population, and give answers that the CLHLS rules turn back into the state.
"""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

Array = NDArray[np.float64]

SAMPLE = Path(__file__).parents[1] / "resources" / "samples" / "survey.csv"
SEED, PEOPLE, YEARS = 2018, 2500, (2018, 2020, 2022)
HEALTHY, IMPAIRED, DISABLED, DEAD = range(4)
STEP = 0.1
AGES = np.arange(650, 1100) / 10
OLDEST_RECRUITED = 100
MIX_AT_65 = (0.84, 0.13, 0.03, 0)
INTENSITIES = {  # a year for a man of 80, log slope by year of age, log ratio for a woman
    (HEALTHY, IMPAIRED): (0.110, 0.06, 0.15),
    (HEALTHY, DISABLED): (0.015, 0.08, 0.10),
    (HEALTHY, DEAD): (0.035, 0.09, -0.45),
    (IMPAIRED, HEALTHY): (0.120, -0.04, 0.00),
    (IMPAIRED, DISABLED): (0.090, 0.06, 0.10),
    (IMPAIRED, DEAD): (0.075, 0.07, -0.40),
    (DISABLED, IMPAIRED): (0.090, -0.04, 0.00),
    (DISABLED, DEAD): (0.220, 0.05, -0.30),
}
DROP_OUT, NO_ANSWER = 0.05, 0.002
DAILY = ("bathing", "dressing", "toileting", "transferring", "continence", "eating")
INSTRUMENTAL = (
    "visiting", "shopping", "cooking", "laundry", "walking", "lifting", "crouching", "transport",
)  # fmt: skip


@cache
def steps() -> Array:
    """[sex, age, from, to] over a tenth of a year; men first."""
    rates = np.zeros((2, len(AGES), 4, 4))
    for (start, end), (rate, slope, female) in INTENSITIES.items():
        by_age = rate * np.exp(slope * (AGES + STEP / 2 - 80))
        rates[:, :, start, end] = np.outer([1, np.exp(female)], by_age)
    rates -= np.eye(4) * rates.sum(axis=-1, keepdims=True)
    return np.asarray(expm(rates * STEP))


def population() -> Array:
    """[sex, age, living state]: those from whom the first wave is drawn, for each one aged 65."""
    alive = np.zeros((2, len(AGES), 4))
    alive[:, 0] = MIX_AT_65
    for at in range(1, len(AGES)):
        alive[:, at] = np.einsum("sf,sft->st", alive[:, at - 1], steps()[:, at - 1])
    alive[:, AGES >= OLDEST_RECRUITED] = 0
    return alive[..., :DEAD]


def true_prevalence(is_female: bool, first: int, last: int) -> Array:
    """[living state] at the first wave, between two ages last birthday."""
    persons = population()[int(is_female), (first <= AGES) & (last + 1 > AGES)].sum(axis=0)
    return np.asarray(persons / persons.sum())


def answers(state: int, random: np.random.Generator) -> list[int]:
    """The daily and instrumental activities, 1 where limited, and the cognitive score."""

    def between(lowest: int, highest: int) -> int:
        return int(random.integers(lowest, highest + 1))

    daily, tasks, score = 0, 0, between(24, 30)
    if state == IMPAIRED:
        daily, score = random.choice(3, p=(0.6, 0.25, 0.15)), between(16, 30)
        tasks = between(0 if daily or score < 24 else 1, 4)
    elif state == DISABLED:
        daily, tasks = between(1, 6), between(3, 8)
        score = between(4, 15 if daily < 3 else 27)
    return [*(random.permutation(6) < daily) * 1, *(random.permutation(8) < tasks) * 1, score]


def survey() -> str:
    random = np.random.default_rng(SEED)
    # The old are oversampled, as in real surveys of ageing, and the weights undo it.
    sampling = np.exp(0.07 * (AGES - 65))
    chances = population() * sampling[:, None]
    drawn = random.choice(chances.size, PEOPLE, p=(chances / chances.sum()).ravel())
    columns = ("id", "year", "age", "sex", "weight", "died", *DAILY, *INSTRUMENTAL)
    lines = ["Simulated survey: not real people", ",".join([*columns, "cognitive_score"])]
    for person, cell in enumerate(drawn, start=1):
        sex, at, state = map(int, np.unravel_index(cell, chances.shape))
        weight = round(300 / sampling[at] * random.uniform(0.7, 1.3))
        for year in YEARS:
            given = [""] * 15
            if state != DEAD:
                given = [
                    str(-9 if random.random() < NO_ANSWER else a) for a in answers(state, random)
                ]
            facts = f"{person},{year},{AGES[at]:g},{'MF'[sex]},{weight},{int(state == DEAD)}"
            lines.append(",".join([facts, *given]))
            if state == DEAD or random.random() < DROP_OUT:
                break
            chance = np.eye(4)[state]
            for _ in range(20):
                chance, at = chance @ steps()[sex, at], at + 1
            state = int(random.choice(4, p=chance))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    SAMPLE.write_text(survey(), encoding="utf-8", newline="\n")
