import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from ltc_engine.notes import InputError
from ltc_engine.transitions.exponential import exponential_and_integral
from tests.engine.builders import at, build, notes, run


def constant(settings=None, **rates):
    rows = [(*move.split("_"), math.log(rate)) for move, rate in rates.items()]
    return build(settings, intensities=("from to intercept", rows))


@pytest.mark.parametrize("size", [1, 2, 12])
def test_the_batched_exponential_agrees_with_scipy(size):
    random = np.random.default_rng(size)
    moves = random.random((40, size, size + 1)) * np.geomspace(1e-9, 1e4, 40)[:, None, None]
    moves *= random.random(moves.shape) < 0.6
    generators = moves[..., :-1] - moves.sum(axis=-1, keepdims=True) * np.eye(size)
    block = np.zeros((40, 2 * size, 2 * size))
    block[:, :size, :size], block[:, :size, size:] = generators, np.eye(size)
    together = np.concatenate(exponential_and_integral(generators), axis=-1)
    assert_allclose(together, expm(block)[:, :size], atol=1e-10)


def test_a_rate_above_one_is_valid():
    result = run(constant(well_dead=1.5, ill_dead=1.5), "life_table")
    assert_allclose(1 - at(result, "life_table", "qx", age=65), 0.223130, atol=5e-7)


def test_exact_years_under_constant_rates():
    project = constant({"time_counting": "exact"}, well_ill=0.1, well_dead=0.05, ill_dead=0.25)
    well, ill = 1 / 0.15, 0.1 / 0.15 / 0.25
    years = at(run(project, "expectancy"), "expectancy", "years", age=65, start_state="well")
    assert_allclose(years, [[well, ill]] * 2)
    assert_allclose(at(run(project, "life_table"), "life_table", "ex", age=65), well + ill)


@pytest.mark.parametrize("rates", ["period", "cohort"])
def test_age_sex_and_wave_terms(rates):
    chosen = {
        "lifetime.rates": rates,
        "lifetime.year": 2024,
        "last_age": "stop",
        "transitions.first_wave_year": 1998,
        "transitions.wave_years": 2,
        "time_counting": "exact",
    }
    rows = [("well", "dead", -9, 0.09, -0.4, -0.03)]
    project = build(chosen, intensities=("from to intercept age female wave", rows))
    alive, expected = 1, 0
    for age in range(65, 110):
        year = 2024 + (age - 65) * (rates == "cohort")
        rate = math.exp(-9 + 0.09 * age - 0.4 - 0.03 * (1 + (year - 1998) / 2))
        expected += alive * -math.expm1(-rate) / rate
        alive *= math.exp(-rate)
    assert run(project, "expectancy").headline("life_female").value == pytest.approx(expected)


def test_a_huge_rate_is_held_with_a_note():
    result = run(constant(well_ill=1e9, ill_dead=0.5), "expectancy")
    assert "a rate passes 10,000" in notes(result)


def test_rates_that_nobody_dies_of_cannot_be_extended():
    with pytest.raises(InputError, match="some people never die"):
        run(constant(well_ill=0.1), "expectancy")
