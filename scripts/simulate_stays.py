"""Writes the sample of simulated stays: `python scripts/simulate_stays.py`."""

from pathlib import Path

import numpy as np

SAMPLE = Path(__file__).parent.parent / "resources" / "samples" / "stays.csv"
STAYS, SHORT_SHARE, SHORT_MONTHS, LONG_MONTHS = 1500, 0.45, 3.0, 40.0
FOLLOWED_MONTHS = (24, 96)


def simulated() -> str:
    random = np.random.default_rng(1)
    means = np.where(random.random(STAYS) < SHORT_SHARE, SHORT_MONTHS, LONG_MONTHS)
    lengths, followed = random.exponential(means), random.uniform(*FOLLOWED_MONTHS, STAYS)
    rows = [
        f"{max(min(length, limit), 0.01):.2f},{'yes' if length <= limit else 'no'}"
        for length, limit in zip(lengths, followed, strict=True)
    ]
    return "\n".join(["Simulated stays: not real people", "Months,Ended", *rows, ""])


if __name__ == "__main__":
    SAMPLE.write_text(simulated(), encoding="utf-8", newline="\n")
