"""The matrices against Leung's (2003) formulas and parameters, one number at a time."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ltc_engine.project.edits import set_cells
from ltc_engine.transitions.basis import yearly_matrices
from tests.engine.builders import BOTH, inputs_of, notes, run, values

LAWS = {
    "male": (7.95952, 0.000959, 1.0959238, 93.47352, 0.119353, 68.873716, 0.5129, 1.4268, 85.0082),
    "female": (7.95978, 0.000927, 1.102981, 93.4994, 0.11935, 68.87697, 0.3453, 1.2513, 85.4748),
}
WEIGHTS = {"male": (1, 0.6684, 0.6732, 1.1445), "female": (1, 0.7671, 1.6180, 4.6020)}
WORSENING = {"male": 1.195, "female": 1.25}
MORTALITY_TREND = {"male": (0.163, 0.403, 0.303), "female": (0.149, 0.355, 0.293)}
SERIES = {
    "A": (0.625, 0.106, 0.3, 0.999, 0.99),
    "B": (0.6, 0.197, 0.3, 0.998, 0.98),
    "C": (0.566, 0.272, 0.3, 0.997, 0.97),
    "D": (1, 0, 0, 1, 1),
}
RECOVERY = (0, 0.15, 0.15, 0.1, 0.05)
YEARS, AGES = range(1998, 2052), range(110)


def reduction(x, t, c, h, k, top, span):
    a = c if x <= 65 else 1 + (1 - c) * (x - top) / span
    g = h if x <= 65 else ((top - x) * h + (x - 65) * k) / span
    return a + (1 - a) * (1 - g) ** (t / 20)


def by_hand(series, sex, x, t, qx):
    alpha, A, B, C, D, E, P, Q, R = LAWS[sex]
    c, h, k, beta, gamma = SERIES[series]
    onset = alpha * (A + (D - A) / (1 + B ** (C - x))) * (1 - math.exp(-(((x - E) / 4) ** 2)) / 3)
    onset *= reduction(x, t, c, h, k, 110, 65)
    f = (P + (1 - P) / (1 + Q ** (R - x))) * beta**t
    shares = [0] + [w * f**n for n, w in enumerate(WEIGHTS[sex])]
    F = 1 + (WORSENING[sex] - 1) * gamma**t
    matrix = []
    for m in range(5):
        row = [onset * shares[n] / sum(shares) * F**m * (n > m) for n in range(5)]
        row = [p / max(sum(row), 1) for p in row]
        neither = 1 - sum(row)
        row[m] = neither * (1 - RECOVERY[m])
        row[m - 1] += neither * RECOVERY[m]
        death = qx + 0.15 / (1 + 1.1 ** (50 - x)) * max(m - 2, 0) / 5
        death = min(1, death * reduction(x, t, *MORTALITY_TREND[sex], 125, 60))
        matrix.append([p * (1 - death) for p in row])
    return matrix


@pytest.mark.parametrize("series", SERIES)
def test_matrices_follow_the_formulas(australia, series):
    inputs = inputs_of(australia, next(name for name in australia.names if name[0] == series))
    ours = yearly_matrices(inputs, YEARS, AGES)[0]
    for t in (0, 1, 53):
        for at, sex in enumerate(BOTH):
            qx = [inputs.table("mortality").get((sex, str(x)), "qx") for x in AGES]
            expected = np.array([by_hand(series, sex, x, t, qx[x]) for x in AGES])
            np.testing.assert_allclose(ours[t, at], expected, atol=1e-12)


def test_a_years_step_is_the_population_times_the_matrix(australia):
    name = australia.root.name
    migrants = australia.root.tables["migration"].rows
    project = set_cells(australia, name, "migration", {(key, "persons"): 0 for key in migrants})
    persons = values(run(project, "projection"), "projection", "persons")
    matrix = by_hand(
        "D", "female", 80, 10, project.root.tables["mortality"].get(("female", "80"), "qx")
    )
    assert persons[11, 1, 81] == pytest.approx(persons[10, 1, 80] @ matrix)


@given(
    alpha=st.floats(0, 1000), factor=st.floats(0, 10), extra=st.floats(0, 1), cohort=st.booleans()
)
def test_rows_are_probabilities(australia, alpha, factor, extra, cohort):
    changed = {"alpha": alpha, "F": factor, "extra_limit": extra}
    cells = {(("male",), column): value for column, value in changed.items()}
    inputs = inputs_of(set_cells(australia, australia.root.name, "laws", cells), australia.names[3])
    matrices = yearly_matrices(inputs, range(2050, 2052), AGES, cohort)
    assert matrices.min() >= 0
    assert matrices.sum(axis=-1).max() <= 1 + 1e-12


@pytest.mark.parametrize(
    ("table", "cell", "value", "words"),
    [
        ("laws", (("male",), "alpha"), 1000, "worsening sum past 1, so are scaled down"),
        ("law_states", (("male", "profound"), "extra_share"), 100, "dying passes 1, so is held"),
    ],
)
def test_caps_are_noted_with_their_place(australia, table, cell, value, words):
    result = run(set_cells(australia, australia.root.name, table, {cell: value}), "projection")
    assert words in notes(result)
    assert next(note.text for note in result.notes if words in note.text).startswith(
        "Laws (male, age"
    )
