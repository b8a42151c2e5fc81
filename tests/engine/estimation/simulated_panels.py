"""Panels drawn from known rates, by scipy's matrix exponential."""

import numpy as np
from scipy.linalg import expm

from ltc_engine.estimation.intensities.fit import fit_panel
from ltc_engine.estimation.intensities.model import PanelModel, every_move
from ltc_engine.estimation.panel import PanelColumns
from ltc_engine.estimation.records import Column, Records

ILLNESS = np.array([[0, 0.2, 0.05], [0.15, 0, 0.25], [0, 0, 0]])


def quiet(fraction, words):
    pass


def generator(rates):
    return rates - np.diag(rates.sum(axis=1))


def simulated(rates=ILLNESS, persons=300, gap=2.0, seed=1, waves=3):
    """Rows of id, time, state, age and female. States count from 1. Age and sex have no effect."""
    random, rows = np.random.default_rng(seed), []
    gaps = gap * np.linspace(0.5, 1.5, 9)
    chances = [expm(generator(rates) * each).clip(0) for each in gaps]
    for person in range(persons):
        time, state, age = 0.0, random.integers(len(rates) - 1), random.uniform(65, 90)
        for _ in range(waves + 1):
            rows.append((person, time, state + 1, age + time, person % 2))
            if state == len(rates) - 1:
                break
            at = random.integers(len(gaps))
            time, state = time + gaps[at], random.choice(len(rates), p=chances[at][state])
    return rows


def records_of(rows, header="id time state age female"):
    cells = [[c if c is None or isinstance(c, str) else float(c) for c in row] for row in rows]
    columns = dict(zip(header.split(), map(Column.of, zip(*cells, strict=True)), strict=False))
    return Records("panel.csv", columns, np.arange(len(rows)) + 2)


def model_of(living=2, weight=None, person="id", time="time", moves=None, **choices):
    names = tuple(str(at + 1) for at in range(living + 1))
    states = {name: at for at, name in enumerate(names)}
    columns = PanelColumns(person, time, "state", states, living, weight)
    return PanelModel(columns, names, moves or every_move(living), **choices)


def fitted(rows, header="id time state age female", **choices):
    return fit_panel(records_of(rows, header), model_of(**choices), quiet)


def write_csv(path, rows, header="id time state age female"):
    lines = [header.split(), *rows]
    path.write_text("\n".join(",".join(map(str, row)) for row in lines), encoding="utf-8")
    return path
