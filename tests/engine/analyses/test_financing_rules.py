"""The co-payment and caps, against closed forms and lives simulated one by one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from ltc_engine.analyses.amounts import PRIVATE, PUBLIC
from ltc_engine.analyses.lifetime import life_costs, life_for_costs
from ltc_engine.analyses.spread.financing_meter import capped_by_prevalence, capped_by_transitions
from ltc_engine.project.edits import set_settings
from ltc_engine.project.reading import open_example
from tests.engine.builders import ILL_COSTS, at, followed, inputs_of, notes, run, village

LIVES = 200_000
ALLOWANCE = ("state allowance", [("ill", 200)])


def rules(**values):
    return {f"financing.{name}": value for name, value in values.items()}


@pytest.mark.parametrize(
    ("given_rules", "private"),
    [
        (rules(co_payment=0.25), 200),
        (rules(yearly_cap=300), 300),
        (rules(co_payment=0.5, yearly_cap=300), 300),
        (rules(co_payment=0.25, yearly_cap=300), 200),
        (rules(co_payment=0), 0),
        (rules(lifetime_cap=0), 0),
        (rules(lifetime_cap=1e12), 800),
    ],
)
def test_the_allowance_comes_first_then_the_co_payment_then_the_caps(given_rules, private):
    project = village(given_rules, costs=ILL_COSTS, allowances=ALLOWANCE)
    found = at(run(project, "lifetime_cost"), "lifetime_cost", "mean", age=70)
    assert_allclose(found, 0.2 * 9.5 * np.array([1000, 1000 - private, private]), atol=1e-4)


@pytest.mark.parametrize("by_transitions", [True, False])
@pytest.mark.parametrize(("discount", "inflation"), [(0, 0), (0.05, 0), (0.05, 0.02)])
def test_a_cap_of_two_and_a_half_years_for_someone_always_ill(by_transitions, discount, inflation):
    chosen = rules(lifetime_cap=2500) | {
        "time_counting": "start",
        "lifetime.discount": discount,
        "lifetime.inflation": inflation,
        "cost.real_growth": 0.01,
        "lifetime.year": 2030,
    }
    ill = {"prevalence": ("sex age state prevalence", [("all", "70+", "ill", 1)])}
    if by_transitions:
        project = followed({"70+": [[0.9, 0], [0, 0.9]]}, chosen, **ill)
    else:
        project = village(chosen, costs=ILL_COSTS, **ill)
    v, cost = 1.01 * (1 + inflation) / (1 + discount), 1000 * 1.01**10
    total, private = cost / (1 - 0.9 * v), cost * (1 + 0.9 * v + 0.5 * (0.9 * v) ** 2)
    expected = (total, total - private, private)
    spread = run(project, "cost_distribution")
    assert_allclose(at(spread, "cost_summary", "mean"), expected, rtol=1e-6)
    assert_allclose(
        at(run(project, "lifetime_cost"), "lifetime_cost", "mean", age=70), expected, 1e-6
    )
    assert spread.headline("reach_cap_all").value == pytest.approx(0.81)
    most = at(spread, "cost_quantiles", "cost", payer="private", quantile=0.99)
    assert most == pytest.approx(cost * (1 + v + 0.5 * v**2))


def test_under_a_lifetime_cap_other_ages_give_only_the_total():
    project = set_settings(open_example("spain"), "2008", rules(lifetime_cap=50_000))
    result = run(project, "lifetime_cost")
    rows = result.table("lifetime_cost").tidy()
    pairs = set(zip(rows["age"], rows["payer"], strict=True))
    assert {age for age, payer in pairs if payer != "total"} == {65}
    assert {age for age, payer in pairs if payer == "total"} == set(range(65, 106))
    assert "for age 65 only" in notes(result)
    assert result.table(result.charts[-1].table).axis("age").values == (65,)


def transition_paths(random, start, matrices, count):
    """[birthday, life]: the state, with the dead one past the last."""
    dead = len(start)
    paths = [random.choice(dead, count, p=start / start.sum())]
    for matrix in matrices:
        ends = np.vstack([matrix.cumsum(axis=1), np.zeros(dead)])
        alive = np.flatnonzero(paths[-1] < dead)
        paths.append(np.full(count, dead))
        paths[-1][alive] = (random.random((len(alive), 1)) >= ends[paths[-2][alive]]).sum(axis=1)
    return np.array(paths)


def line_paths(random, qx, mix, order, count):
    dead = mix.shape[1]
    paths, line = np.full((len(qx) + 1, count), dead), np.arange(count)
    for year, (q, shares) in enumerate(zip(qx, mix, strict=True)):
        ends = shares.cumsum()
        place = (np.arange(len(line)) + random.random()) / max(len(line), 1)
        paths[year, line] = state = np.searchsorted(ends[:-1], place)
        frailest = place >= (ends - q * shares)[state]
        line = line[~(frailest if order == "frailest" else random.random(len(line)) < q)]
    return paths


def bills(before, after, moment, charges, factor, cap):
    """Each life's total, public and private present values, and whether it reached the cap."""
    paid, meter = np.zeros((3, before.shape[1])), np.zeros(before.shape[1])
    for year, charge in enumerate(np.pad(charges, ((0, 0), (0, 1), (0, 0)))):
        cost, support, due = (
            (1 - moment) * column[before[year]] + moment * column[after[year]]
            for column in charge.T
        )
        excess = np.maximum(meter + due - cap, 0) - np.maximum(meter - cap, 0)
        paid += factor[year] * np.array([cost, support + excess, due - excess])
        meter += due
    return paid, meter >= cap - 1e-6


def simulated(project, sex, cap, count):
    inputs, random = inputs_of(project), np.random.default_rng(8)
    life = life_for_costs(inputs, yearly=True)
    years = life.years_until_nobody_is_left(65)
    charges = life.path(life_costs(inputs, life)[2], 65, years)[0, sex]
    matrices, mix = (
        life.path(values, 65, years)[0, sex] for values in (life.chain.matrices, life.mix)
    )
    factor = (1 + inputs.number("lifetime.discount")[0]) ** -np.arange(years)
    if life.by_transitions:
        paths = transition_paths(random, mix[0], matrices, count)
        return bills(paths[:-1], paths[1:], life.chain.moment, charges, factor, cap)
    order = inputs.choice("lifetime.death_order")
    paths = line_paths(random, 1 - matrices[:, 0, 0], mix, order, count)
    return bills(paths[:-1], paths[1:], 0, charges, factor, cap)


@pytest.mark.parametrize("discount", [0, 0.04])
@pytest.mark.parametrize(
    ("example", "chosen"),
    [
        ("usa", rules(co_payment=0.8, yearly_cap=30_000)),
        (
            "usa",
            {"time_counting": "end", "lifetime.rates": "cohort", "mortality.improvement": 0.01},
        ),
        ("spain", rules(co_payment=0.8, yearly_cap=9000)),
        ("spain", {"lifetime.death_order": "random"}),
    ],
)
def test_the_distribution_by_payer_agrees_with_simulated_lives(example, chosen, discount):
    project, cap = open_example(example), 50_000
    chosen = chosen | rules(lifetime_cap=cap) | {"lifetime.discount": discount}
    project = set_settings(project, project.root.name, chosen)
    paid, reached = simulated(project, 1, cap, LIVES)
    result = run(project, "cost_distribution")
    assert_allclose(paid[PUBLIC] + paid[PRIVATE], paid[0], atol=1e-6)
    # Four standard errors of the simulation; quantiles also have the 2% width of a cell.
    error, chance_error = 4 * paid.std(axis=1) / LIVES**0.5, 2 / LIVES**0.5
    assert (abs(at(result, "cost_summary", "mean", sex="female") - paid.mean(axis=1)) < error).all()
    assert abs(result.headline("reach_cap_female").value - reached.mean()) < chance_error
    levels = np.array(result.table("cost_quantiles").axis("quantile").values)
    errors = 4 * np.sqrt(levels * (1 - levels) / LIVES)
    for payer in (PUBLIC, PRIVATE):
        found = at(result, "cost_quantiles", "cost", sex="female")[payer]
        assert (found >= 0.98 * np.quantile(paid[payer], levels - errors) - 1e-6).all()
        assert (found <= 1.02 * np.quantile(paid[payer], levels + errors) + 1e-6).all()


@pytest.mark.parametrize(("counting", "moment"), [("mid_year", 0.5), ("end", 1)])
def test_the_expected_cost_from_prevalence_follows_the_time_counting(counting, moment):
    """A fifth are always ill, and reach the cap after two years."""
    chosen = rules(lifetime_cap=2000) | {"time_counting": counting}
    result = run(village(chosen, costs=ILL_COSTS), "lifetime_cost")
    part = 1000 * (1 - moment)
    private = 0.2 * (0.1 * part + 0.09 * (1000 + part) + 0.81 * 2000)
    assert result.headline("private_all").value == pytest.approx(private)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.integers(0, 10**6), st.sampled_from([0, 0.5, 1]), st.floats(0, 30_000), st.floats(0.8, 1.2)
)
def test_the_payers_shares_sum_to_the_total_on_every_path(seed, moment, cap, v):
    """Each case is one certain path, which both methods must bill as the simulation does."""
    random, years = np.random.default_rng(seed), 12
    path = random.integers(0, 3, years + 1)
    total = random.uniform(0, 5000, (years, 3))
    private = total * random.random((years, 3)).round(1)
    charges, factor = np.stack([total, total - private, private], -1), v ** np.arange(years)
    certain = np.eye(3)[path]
    matrices = np.repeat(certain[1:, None], 3, axis=1)
    line = (np.zeros(years), certain[:-1], np.ones(years))
    for follow, given_first, when in (
        (capped_by_transitions, (certain[0], matrices, moment), moment),
        (capped_by_prevalence, (*line, "random"), 0),
        (capped_by_prevalence, (*line, "frailest"), 0),
    ):
        expected = bills(path[:-1, None], path[1:, None], when, charges, factor, cap)[0][:, 0]
        shares = [
            follow(*given_first, charges, factor, cap, payer).distribution.mean
            for payer in (PUBLIC, PRIVATE)
        ]
        assert sum(shares) == pytest.approx(expected[0])
        assert_allclose(shares, expected[1:], atol=1e-6)
