"""The life table, cohort forecast and onset, against loops, closed forms and simulation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import inv, matrix_power
from numpy.testing import assert_allclose

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.project.edits import adjust
from tests.engine.builders import at, followed, notes, run

YOUNG, OLD = np.array([[0.85, 0.1], [0.2, 0.6]]), np.array([[0.6, 0.2], [0.05, 0.55]])
BANDS = {"70-74": YOUNG, "75-79": OLD}
MOMENTS = {"start": 0, "mid_year": 0.5, "end": 1}
STRAIGHT = {"transitions.step_years": 5, "transitions.within_step": "linear"}
MIXED = ("sex age state prevalence", [("all", "70+", "ill", 0.2)])


def matrix_at(age):
    return YOUNG if age < 75 else OLD


@pytest.mark.parametrize("counting", MOMENTS)
@pytest.mark.parametrize("last_age", ["stop", "extend"])
@pytest.mark.parametrize("rates", ["period", "cohort"])
def test_discounted_cost_under_a_phased_change(counting, last_age, rates):
    chosen = {
        "time_counting": counting,
        "last_age": last_age,
        "lifetime.rates": rates,
        "lifetime.year": 2021,
        "lifetime.discount": 0.05,
        "lifetime.inflation": 0.02,
        "cost.real_growth": 0.01,
    }
    halved = Adjustment("transitions", "probability", "scale", 0.5, {"to": ("ill",)}, (2020, 2026))
    result = run(adjust(followed(BANDS, chosen), "Base", halved), "lifetime_cost")
    for start in (70, 73, 79):
        alive, cost = np.eye(2), 0
        for lived, age in enumerate(range(start, 80 if last_age == "stop" else 300)):
            elapsed = 1 + min(lived, 79 - start) * (rates == "cohort")
            matrix = matrix_at(age).copy()
            matrix[0] += np.array([1, -1]) * matrix[0, 1] * 0.5 * min(elapsed / 6, 1)
            counted = alive + MOMENTS[counting] * (alive @ matrix - alive)
            cost += counted[:, 1] * 1000 * 1.01 * (1.01 * 1.02 / 1.05) ** lived
            alive = alive @ matrix
        assert_allclose(at(result, "lifetime_cost_by_service", "mean", age=start)[1:], cost)


@pytest.mark.parametrize("last_age", ["stop", "extend"])
def test_straight_lines_are_trapezia(last_age):
    result = run(followed(BANDS, STRAIGHT | {"last_age": last_age}), "expectancy")
    one = np.eye(2)
    from_75 = 2.5 * (one + OLD) @ (inv(one - OLD) if last_age == "extend" else one)
    for age in (70, 72, 74):
        left = 75 - age
        reached = one + left / 5 * (YOUNG - one)
        expected = left * (one + reached) / 2 + reached @ from_75
        assert_allclose(at(result, "expectancy", "years", age=age)[1:], expected)


def test_the_last_working_row_holds_costs_that_begin_after_it():
    chosen = {"time_counting": "start", "lifetime.discount": 0.25}
    result = run(followed({70: OLD}, chosen), "lifetime_cost")
    years = inv(np.eye(2) - 0.8 * OLD)[0]
    assert_allclose(at(result, "lifetime_cost_working", "years"), years)
    assert_allclose(at(result, "lifetime_cost_working", "value"), years * [0, 1000])


@pytest.mark.parametrize("steps", [{}, STRAIGHT])
def test_implied_survival_gives_the_multi_state_life_expectancy(steps):
    project = followed({70: [[0.8, 0.2], [0, 0.7]]}, steps)
    expected = (5 + 1 / 0.3 - 0.5) * (5 if steps else 1)
    for analysis in ("expectancy", "sullivan"):
        assert run(project, analysis).headline("life_all").value == pytest.approx(expected)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(st.integers(0, 5), min_size=6, max_size=6),
    st.sampled_from(list(MOMENTS)),
    st.integers(1, 30),
)
def test_chances_and_years_add_up(counts, counting, horizon):
    counts = np.reshape(counts, (2, 3)) + np.array([0, 0, 1])
    matrix = (counts / counts.sum(axis=1, keepdims=True))[:, :2]
    project = followed({"70-72": matrix}, {"time_counting": counting, "cohort.horizon": horizon})
    forecast = run(project, "cohort_forecast")
    chances = at(forecast, "cohort_forecast", "probability", age=70)
    assert_allclose(chances[:, :2], matrix_power(matrix, horizon), atol=1e-12)
    assert_allclose(chances.sum(axis=-1), 1)
    years = at(forecast, "cohort_forecast", "years", age=70)
    whole_life = inv(np.eye(2) - matrix) - MOMENTS[counting] * np.eye(2)
    assert_allclose(years[:, :2], whole_life - chances[:, :2] @ whole_life, atol=1e-9)
    assert_allclose(years.sum(axis=-1), horizon)
    lifelong = at(run(project, "expectancy"), "expectancy", "years", age=70)
    assert_allclose(lifelong[1:], whole_life, atol=1e-9)


def test_a_cohort_population_of_another_year_is_noted():
    people = ("sex age state persons", [("all", "70-74", "well", 90), ("all", "70-74", "ill", 10)])
    chosen = {"cohort.horizon": 6, "cohort.start": "first_age", "lifetime.year": 2030}
    result = run(followed(BANDS, chosen, population=people), "cohort_forecast")
    living = np.array([90, 10]) @ matrix_power(YOUNG, 5) @ OLD
    assert_allclose(at(result, "cohort_population", "persons"), [*living, 100 - living.sum()])
    assert "The population is that of the base year, 2020" in notes(result)


def test_a_horizon_past_the_stop_is_noted():
    result = run(followed(BANDS, {"last_age": "stop", "cohort.horizon": 12}), "cohort_forecast")
    assert result.headline("dead_all").value == 1
    assert "everyone who reaches 80" in notes(result)


def simulated_states(count=200_000, years=50):
    """[birthday, life] from age 70: 0 is well, 1 ill and 2 dead."""
    random = np.random.default_rng(7)
    states = [(random.random(count) < 0.2).astype(np.int8)]
    for age in range(70, 70 + years):
        edges = np.vstack([matrix_at(age).cumsum(axis=1), [0, 0]])
        luck = random.random(count)
        states.append(sum((luck >= edge[states[-1]]).astype(np.int8) for edge in edges.T))
    return np.array(states)


@pytest.fixture(scope="module")
def ill():
    return simulated_states() == 1


def test_onset_agrees_with_simulation(ill):
    result = run(followed(BANDS, prevalence=MIXED), "onset")
    ever, years = ill.any(axis=0), (ill[:-1].sum(axis=0) + ill[1:].sum(axis=0)) / 2
    began = 69.5 + ill.argmax(axis=0)[ever & ~ill[0]]
    for name, sample in (("ever", ever), ("age_at_onset", began), ("years", years[ever])):
        error = sample.std() / len(sample) ** 0.5
        assert at(result, "onset", name) == pytest.approx(sample.mean(), abs=4 * error)
    longer = [(years > length).mean() for length in range(31)]
    assert_allclose(at(result, "years_in_care", "probability"), longer, atol=0.004)


@pytest.mark.parametrize("discount", [0, 0.03])
def test_the_cost_distribution_agrees_with_simulation(ill, discount):
    chosen = {"lifetime.discount": discount, "lifetime.threshold": 3000}
    result = run(followed(BANDS, chosen, prevalence=MIXED), "cost_distribution")
    yearly = 500 * (1 + discount) ** -np.arange(50.0)
    costs = np.sort(sum(cost * (1.0 * ill[t] + ill[t + 1]) for t, cost in enumerate(yearly)))
    levels = result.table("cost_quantiles").axis("quantile").values
    quantiles = at(result, "cost_quantiles", "cost", payer="total")
    # Four standard errors of the level, and the grid's blur.
    assert (np.quantile(costs, np.array(levels) - 0.004) * 0.998 <= quantiles).all()
    assert (np.quantile(costs, np.array(levels) + 0.004) * 1.002 >= quantiles).all()
    for name, sample in (("over_threshold", costs > 3000), ("any_cost", costs > 0)):
        chance = at(result, "cost_summary", name, payer="total")
        assert chance == pytest.approx(sample.mean(), abs=0.004)
    tail = at(result, "cost_summary", "tail_mean", payer="total")
    assert tail == pytest.approx(costs[-10_000:].mean(), rel=0.015)


def test_no_onset_is_noted():
    result = run(followed({"70+": [[0.9, 0], [0, 0.5]]}), "onset")
    assert result.headline("ever_all").value == 0
    assert "there is no mean age at onset" in notes(result)
