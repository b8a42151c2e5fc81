import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.linalg import expm, expm_frechet

from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.states import State
from ltc_engine.assumptions.table import Source
from ltc_engine.estimation.intensities.applying import estimate_of
from ltc_engine.estimation.intensities.display import result_of
from ltc_engine.estimation.intensities.fit import fit_panel
from ltc_engine.estimation.intensities.intervals import intervals_of
from ltc_engine.estimation.intensities.likelihood import Likelihood
from ltc_engine.estimation.intensities.series import Step
from ltc_engine.notes import InputError
from ltc_engine.project.resolve import resolve
from ltc_engine.project.state_edits import with_states
from tests.engine.builders import WELL_ILL, build, run, village
from tests.engine.estimation.simulated_panels import (
    fitted,
    generator,
    model_of,
    quiet,
    records_of,
    simulated,
)

ROWS = simulated()
FULL = {"age": "age", "sex": ("female", "1")}
WEIGHTED = "id time state age female weight"
COVARIANCE = "from to term other_from other_to other_term covariance"


def estimate(fit):
    return estimate_of(fit, WELL_ILL, Source(), Result(()))


def said(fit):
    return " ".join(note.text for note in fit.notes)


def lives(ends):
    """People alive at time 0, and then in a state at a time."""
    return [row for who, end in enumerate(ends) for row in ((who, 0, 1), (who, *end))]


@given(st.integers(0, 10_000), st.integers(2, 13), st.sampled_from([1e-3, 0.3, 5, 300]))
def test_a_step_and_its_slopes_match_scipy(seed, size, scale):
    random = np.random.default_rng(seed)
    moves = random.random((size, size, 3)) * (1 - np.eye(size))[..., None] * scale * [1, 0.1, 0.01]
    v, u = random.random((2, size, 3))
    step = Step(moves.copy(), v, 1)
    start, slopes = step.backward(u)
    for at in range(3):
        a = generator(moves[..., at])
        assert step.end[:, at] == pytest.approx(v[:, at] @ expm(a), rel=1e-8)
        assert start[:, at] == pytest.approx(expm(a) @ u[:, at], rel=1e-8)
        expected = expm_frechet(a.T, np.outer(v[:, at], u[:, at]))[1]
        assert slopes[..., at] == pytest.approx(expected, rel=1e-7, abs=1e-9)


def test_exact_deaths_give_deaths_over_exposure():
    fit = fitted(lives([(1, 2), (2, 2), (3, 1), (4, 2), (5, 1)]), living=1, exact_death=True)
    assert np.ravel(fit.rates()) == pytest.approx([3 / 15, math.sqrt(3) / 15], rel=1e-3)
    assert fit.minus2loglik == pytest.approx(-2 * (3 * math.log(0.2) - 3))


@pytest.mark.parametrize("time", [1e-3, 2, 5000])
def test_deaths_at_a_wave_give_the_binomial_answer(time):
    fit = fitted(lives([(time, 2)] * 30 + [(time, 1)] * 70), living=1)
    expected = np.array([-math.log(0.7), math.sqrt(0.3 / 0.7 / 100)]) / time
    assert np.ravel(fit.rates()) == pytest.approx(expected, rel=1e-3)


def test_advancing_age_follows_the_forward_equations():
    model = model_of(age="age")
    data = intervals_of(records_of([(1, 0, 1, 80), (1, 7.5, 2, 87.5)]), model)
    levels, slopes = np.log([0.1, 0.04, 0.15, 0.2]), np.array([0.07, 0.09, -0.04, 0.06])

    def change(t, p):
        rates = np.zeros((3, 3))
        rates[tuple(zip(*model.moves, strict=True))] = np.exp(levels + slopes * t)
        return p @ generator(rates)

    exact = solve_ivp(change, (0, 7.5), [1, 0, 0], rtol=1e-10, atol=1e-12).y[:, -1]
    ours = Likelihood(data, model, lambda: None).end_chances(np.c_[levels, slopes * data.spreads])
    assert ours[:, 0] == pytest.approx(exact, abs=0.001)


@pytest.mark.parametrize("exact_death", [False, True])
def test_slope_and_information_are_the_likelihoods_derivatives(exact_death):
    model = model_of(exact_death=exact_death, **FULL)
    likelihood = Likelihood(intervals_of(records_of(ROWS), model), model, lambda: None)
    at = np.random.default_rng(0).normal([-2, 0, 0], 0.3, (4, 3))
    nudges = np.eye(12).reshape(12, 4, 3) * 1e-4
    pairs = [(likelihood.at(at + nudge), likelihood.at(at - nudge)) for nudge in nudges]
    slope = [(up.loglik - down.loglik) / 2e-4 for up, down in pairs]
    assert likelihood.at(at).slope == pytest.approx(slope, abs=1e-4)
    curvature = np.array([(down.slope - up.slope) / 2e-4 for up, down in pairs])
    assert likelihood.information(at) == pytest.approx(curvature, abs=0.01)


def test_weights_count_as_copies_but_add_no_information():
    weighted = [(*row, 1 + row[0] % 3) for row in ROWS]
    copies = [(row[0] + 1000 * n, *row[1:]) for row in ROWS for n in range(1 + row[0] % 3)]
    fit = fitted(weighted, WEIGHTED, weight="weight")
    assert fit.minus2loglik == pytest.approx(fitted(copies).minus2loglik, abs=1e-4)
    scaled = fitted([(*row[:-1], row[-1] * 1e4) for row in weighted], WEIGHTED, weight="weight")
    assert np.array(scaled.rates()) == pytest.approx(np.array(fit.rates()), rel=1e-4)


def test_the_sandwich_sums_scores_by_person():
    times, deaths, weights = np.array([[2, 4, 6, 3], [1, 0, 1, 1], [1, 2, 3, 4]])
    rows = [
        row
        for who, (t, d, w) in enumerate(zip(times, deaths, weights, strict=True))
        for row in ((who, 0, 1, w), (who, t / 2, 1, w), (who, t, 1 + d, w))
    ]
    fit = fitted(rows, "id time state weight", living=1, weight="weight", exact_death=True)
    rate = weights @ deaths / (weights @ times)
    error = rate * np.linalg.norm(weights * (deaths - rate * times)) / (weights @ deaths)
    assert np.ravel(fit.rates()) == pytest.approx([rate, error], rel=1e-3)


@pytest.mark.parametrize("units", [12, 365.25, 0.5])
def test_the_unit_of_time_does_not_change_what_is_applied(units):
    other = [(who, time * units, *rest) for who, time, *rest in ROWS]
    ours, expected = (estimate(fitted(rows, **FULL)).tables[0].rows for rows in (other, ROWS))
    for move, row in expected.items():
        assert ours[move][:3] == pytest.approx(row[:3], abs=1e-3)


def test_days_without_ages_are_not_applied_as_years():
    days = [(who, time * 365, state) for who, time, state, *_ in ROWS]
    assert "in years" in estimate(fitted(days)).refusal


def test_a_steep_effect_of_age_is_pointed_out():
    # A tenth die within a year at 70, and half at 74: the rate grows by 0.47 a year.
    rows = [
        row
        for age, deaths in ((70, 10), (74, 50))
        for who in range(100)
        for row in ((age * 100 + who, 0, 1, age), (age * 100 + who, 1, 1 + (who < deaths), age + 1))
    ]
    fit = fitted(rows, living=1, age="age")
    notes = estimate_of(fit, WELL_ILL[:1], Source(), Result(())).result.notes
    assert any("double or halve" in note.text for note in notes)


def test_age_at_entry_advances():
    entry = [(who, time, state, round(age - time, 6)) for who, time, state, age, _ in ROWS]
    assert fitted(entry, age="age").minus2loglik == pytest.approx(
        fitted(ROWS, age="age").minus2loglik, abs=1e-3
    )


def test_words_large_numbers_and_twins_as_covariates():
    rows = [(*row, "AB"[row[4]], 1e9 + 1e7 * row[4]) for row in ROWS]
    header, plain = "id time state age female group pay", fitted(ROWS, covariates=("female",))
    for covariates in (("group",), ("pay",), ("group", "pay")):
        fit = fitted(rows, header, covariates=covariates)
        assert np.array(fit.rates()) == pytest.approx(np.array(plain.rates()), rel=1e-3)
        assert len(fit.unidentified) == 8 * (len(covariates) - 1)


def test_an_observation_without_its_covariate_is_left_out():
    at = next(at for at in range(1, 99) if ROWS[at - 1][0] == ROWS[at + 1][0])
    fit = fitted([*ROWS[:at], (*ROWS[at][:4], None), *ROWS[at + 1 :]], **FULL)
    assert fit.minus2loglik == pytest.approx(
        fitted(ROWS[:at] + ROWS[at + 1 :], **FULL).minus2loglik
    )
    assert f"missing: 1. The first is row {at + 2}" in said(fit)


def test_a_move_never_made_has_rate_zero_and_no_row():
    fit = fitted(simulated(np.array([[0, 0.2, 0.1], [0, 0, 0.3], [0, 0, 0]])), **FULL)
    assert fit.converged
    assert fit.rates()[0][2] == 0
    assert "rate of 0 for: 2 to 1" in said(fit)
    assert ("ill", "well") not in estimate(fit).tables[0].rows


def test_moves_too_fast_to_see_have_no_standard_error():
    fit = fitted(lives([(1, 2)] * 20), living=1)
    assert fit.unidentified == [(0, 0)]


def test_the_table_takes_the_line_at_mid_year_with_its_covariance():
    fit = fitted(ROWS, **FULL)
    table, covariance = estimate(fit).tables
    logs, errors = fit.combined(np.r_[1, ([80.5, 1] - fit.data.means) / fit.data.spreads][None])
    mix = {"intercept": 1, "age": 80, "female": 1}
    assert np.dot(table.rows["well", "ill"][:3], [*mix.values()]) == pytest.approx(logs[0, 0])
    variance = sum(
        value * mix[key[2]] * mix[key[5]] * (1 + (key[2] != key[5]))
        for key, (value,) in covariance.rows.items()
        if key[:2] == key[3:5] == ("well", "ill")
    )
    assert math.sqrt(variance) == pytest.approx(errors[0, 0])
    assert len(covariance.rows) == 12 * 13 / 2


def test_an_applied_fit_calculates_and_follows_a_renamed_state():
    project = estimate(fitted(ROWS, **FULL)).applied(village(), "Base")
    assert run(project, "expectancy").tables
    renamed = with_states(
        project, [(WELL_ILL[0], WELL_ILL[0]), (WELL_ILL[1], State("frail", True))]
    )
    assumptions = resolve(renamed, "Base")
    assert not assumptions.problems()
    assert set(assumptions.table("intensity_covariance").labels("other_from")) == {"well", "frail"}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["well ill age ill ill age 1"], "staying"),
        (["well ill age well ill slope 1"], "a term is"),
        (["well ill age well ill age -1"], "negative"),
        (["well ill age ill dead age 1", "ill dead age well ill age 1"], "other way round"),
    ],
)
def test_faults_in_a_covariance_are_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        build(intensity_covariance=(COVARIANCE, [row.split() for row in rows]))


def test_the_chart_of_a_saturated_model_passes_through_its_points():
    fit = fitted(lives([(2, 2)] * 30 + [(2, 1)] * 70), living=1)
    shares = result_of(fit, WELL_ILL[:1], quiet).table("shares").measure("share").values
    assert shares.ravel() == pytest.approx([0.7, 0.3, 0.7, 0.3], abs=1e-4)


def test_a_fit_can_be_cancelled():
    def cancel(fraction, words):
        if words.startswith("Step 2"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit_panel(records_of(ROWS), model_of(), cancel)
