"""Write resources/samples/panel.dta, the simulated Stata file that the self-test reads and fits."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.linalg import expm

from ltc_desktop.self_test.estimates import PANEL_RATES

SAMPLE = Path(__file__).parents[1] / "resources" / "samples" / "panel.dta"
STATES = ("independent", "dependent", "dead")
PERSONS, YEARS = 1500, 5

if __name__ == "__main__":
    rates = np.array([[PANEL_RATES.get((start, end), 0) for end in STATES] for start in STATES])
    yearly = expm(rates - np.diag(rates.sum(axis=1)))
    random, rows = np.random.default_rng(1), []
    for person in range(PERSONS):
        state = person % 2
        for year in range(YEARS):
            rows.append((person, year, state))
            if STATES[state] == "dead":
                break
            state = random.choice(len(STATES), p=yearly[state])
    pd.DataFrame(rows, columns=["id", "time", "state"], dtype="int16").to_stata(
        SAMPLE,
        write_index=False,
        time_stamp=datetime.datetime(2026, 1, 1),
        data_label="Simulated panel: not real people",
        value_labels={"state": dict(enumerate(STATES))},
    )
