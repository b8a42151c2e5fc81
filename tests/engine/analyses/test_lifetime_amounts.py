"""Costs, allowances and measures, and the range of costs where it has a closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.engine.builders import at, build, followed, ladder, moves, notes, run, village

STAY = [[0.9, 0], [0, 0.5]]


@pytest.mark.parametrize("between", ["interpolate", "hold"])
def test_measures_between_midpoints(between):
    bands = {"70-74": 100, "75-84": 250, "85+": 50}
    project = followed(
        {"70+": STAY},
        {"lifetime.between_bands": between, "time_counting": "start", "lifetime.discount": 0.25},
        measures=("age state measure amount", [(a, "well", "hours", n) for a, n in bands.items()]),
        measure_prices=("measure price", [("hours", 9)]),
    )

    def amount(age):
        if between == "hold":
            return 100 if age < 75 else 250 if age < 85 else 50
        if age < 80:
            return 100 + 150 * max(age + 0.5 - 72.5, 0) / 7.5
        return 250 - 200 * min(age + 0.5 - 80, 10) / 10

    result = run(project, "lifetime_measures")
    shown = at(result, "lifetime_measures_working", "amount", state="well")
    assert_allclose(shown, [amount(age) for age in range(70, 111)])
    total = sum(amount(70 + year) * (0.9 * 0.8) ** year for year in range(200))
    for name, expected in (("total", total), ("value", 9 * total), ("share_in_care", 0)):
        assert_allclose(at(result, "lifetime_measures", name, age=70, start_state="all"), expected)


@pytest.mark.parametrize(("allowance", "paid"), [(5000, 5000), (90_000, 12_512.47)])
def test_costs_from_units_and_an_allowance(allowance, paid):
    project = village(
        costs=("state service cost", [("ill", "day centre", 7873.32)]),
        care_hours=("state service hours_per_day hourly_price", [("ill", "home", 1, 12.71)]),
        allowances=("state allowance", [("ill", allowance), ("well", 100)]),
    )
    by_payer = at(run(project, "lifetime_cost"), "lifetime_cost", "mean", age=70)
    assert_allclose(by_payer, 0.2 * 9.5 * np.array([12_512.47, paid, 12_512.47 - paid]), atol=1e-6)


@pytest.mark.parametrize("cost", [10_000, 0.1, 1234.56])
def test_a_total_that_equals_the_threshold_does_not_pass_it(cost):
    chosen = {"time_counting": "start", "lifetime.threshold": 3 * cost}
    project = followed({"70+": STAY}, chosen, costs=("state service cost", [("well", "x", cost)]))
    result = run(project, "cost_distribution")
    assert_allclose(at(result, "cost_summary", "over_threshold", payer="total"), 0.9**3)
    assert_allclose(at(result, "cost_quantiles", "cost", payer="total", quantile=0.5), 7 * cost)


def test_a_small_cost_beside_a_large_one_is_still_a_cost():
    states = ladder(3)
    project = build(
        {"lifetime.discount": 0.03},
        states,
        transitions=moves({"70+": [[0.8, 0.1, 0], [0, 0.5, 0.01], [0, 0, 0.5]]}, states),
        costs=("state service cost", [("s1", "alarm", 20), ("s2", "home", 100_000)]),
    )
    result = run(project, "cost_distribution")
    assert at(result, "cost_summary", "any_cost", payer="total") == pytest.approx(0.5)


@pytest.mark.parametrize("order", ["random", "frailest"])
def test_the_range_from_prevalence_agrees_with_a_line_of_people(order):
    states, charges, ages = ladder(3), np.array([0, 1300, 4700]), range(70, 85)
    qx = {age: 0.05 * 1.15 ** (age - 70) for age in ages}
    shares = {age: (0.1 + 0.01 * (age - 70), 0.03 * 1.18 ** (age - 70)) for age in ages}
    project = build(
        {
            "lifetime.death_order": order,
            "last_age": "stop",
            "time_counting": "start",
            "lifetime.threshold": 9000,
            "lifetime.discount": 0.02,
        },
        states,
        mortality=("sex age qx", [("all", age, qx[age]) for age in ages]),
        prevalence=(
            "sex age state prevalence",
            [("all", age, f"s{s + 1}", shares[age][s]) for age in ages for s in (0, 1)],
        ),
        costs=("state service cost", [("s1", "x", 1300), ("s2", "x", 4700)]),
    )
    random, costs = np.random.default_rng(3), np.zeros(400_000)
    line = np.arange(len(costs))
    for age in ages:
        cuts = len(line) * (1 - np.array([sum(shares[age]), shares[age][1]]))
        left = []
        for block, charge in zip(np.split(line, cuts.round().astype(int)), charges, strict=True):
            costs[block] += charge / 1.02 ** (age - 70)
            place = np.linspace(1, 0, len(block))
            left.append(
                block[(random.random(len(block)) if order == "random" else place) > qx[age]]
            )
        line = np.concatenate(left)
    result = run(project, "cost_distribution")
    levels = np.array(result.table("cost_quantiles").axis("quantile").values)
    quantiles = at(result, "cost_quantiles", "cost", payer="total")
    assert (np.quantile(costs, levels - 0.003) <= quantiles + 1e-6).all()
    assert (np.quantile(costs, levels + 0.003) >= quantiles - 1e-6).all()
    mean, passing, tail = (
        at(result, "cost_summary", name, payer="total")
        for name in ("mean", "over_threshold", "tail_mean")
    )
    assert mean == pytest.approx(run(project, "lifetime_cost").headline("mean_all").value)
    assert passing == pytest.approx((costs > 9000).mean(), abs=0.003)
    assert tail == pytest.approx(np.sort(costs)[-20_000:].mean(), rel=0.01)
    assert "Prevalence does not say who dies" in notes(result)
