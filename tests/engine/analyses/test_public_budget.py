"""The public budget, on a population small enough to work by formula."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ltc_engine.assumptions.inputs import Draws
from ltc_engine.notes import InputError, MissingInputError
from ltc_engine.project.edits import set_settings
from ltc_engine.project.reading import open_example
from tests.engine.builders import ILL_COSTS, at, notes, run, values, village

HALF = {"financing.co_payment": 0.5, "projection.survival": "exact_age"}
ALLOWANCE = ("state allowance", [("ill", 200)])
ILL = 200 * 0.9 ** np.arange(3)


def town(settings, **tables):
    """100 people at each age from 60 to 70. Nobody dies before 70, or is ill."""
    usual = {
        "population": ("sex age persons", [("all", age, 100) for age in range(60, 71)]),
        "mortality": ("sex age qx", [("all", "60-69", 0), ("all", "70+", 0.1)]),
        "prevalence": (
            "sex age state prevalence",
            [("all", "60-69", "ill", 0), ("all", "70+", "ill", 0.2)],
        ),
        "costs": ILL_COSTS,
    }
    return village(HALF | settings, **usual | tables)


def test_rules_rise_with_costs():
    chosen = HALF | {"financing.yearly_cap": 300, "cost.real_growth": 0.1}
    gdp = ("year gdp", [(2021, 1e7), (2030, 1e7)])
    result = run(village(chosen, costs=ILL_COSTS, allowances=ALLOWANCE, gdp=gdp), "public_budget")
    expected = np.outer(ILL * 1.1 ** np.arange(3), [1000, 700, 300])
    assert_allclose(at(result, "public_budget", "cost"), expected)
    assert_allclose(at(result, "public_budget_share_of_gdp", "share"), expected[1:] / 1e7)
    persons, each, share = (
        at(result, "public_budget_working", name) for name in ("persons", "each", "public_share")
    )
    assert_allclose((persons * each * share).sum(axis=1), expected[:, 1])


def test_top_down_cost_meets_the_allowance_in_base_year_prices():
    chosen = {"cost.per_person": 1100, "cost.spending_year": 2021, "cost.real_growth": 0.1}
    result = run(village(HALF | chosen, allowances=ALLOWANCE), "public_budget")
    expected = np.outer(ILL * 1.1 ** np.arange(3), [1000, 600, 400])
    assert_allclose(at(result, "public_budget", "cost"), expected)
    assert "set against that average" in notes(result)


def test_the_contribution_stops_when_a_working_age_empties():
    result = run(town({"financing.first_working_age": 61}), "public_budget")
    public = 500 * 0.2 * np.array([100, 190])
    assert_allclose(at(result, "public_contribution", "contribution"), public / 400)
    assert "From 2022 the projection does not have people at every age" in notes(result)


def test_nobody_of_working_age():
    result = run(town({}), "public_budget")
    assert [headline.name for headline in result.headlines] == ["public", "private"]
    assert "no contribution per person" in notes(result)


def test_working_ages_in_the_wrong_order():
    with pytest.raises(InputError, match="65 is above the last working age, 64"):
        run(town({"financing.first_working_age": 65}), "public_budget")


def test_a_lifetime_cap_is_left_out_and_is_not_enough():
    cap = {"financing.lifetime_cap": 1}
    result = run(town(cap), "public_budget")
    assert "leaves out the lifetime cap" in notes(result)
    assert "leaving out the lifetime cap" in result.headline("public").sentence
    assert result.headline("public").value == result.headline("private").value
    with pytest.raises(MissingInputError, match="Co-payment"):
        run(village(cap, costs=ILL_COSTS), "public_budget")


@pytest.mark.parametrize("method", ["top_down", "bottom_up"])
def test_the_total_is_the_projected_cost_in_every_draw(method):
    project = open_example("australia")
    project = set_settings(project, project.root.name, {"cost.method": method} | HALF)
    shares = np.array([0, 0.25, 1])
    result = run(project, "public_budget", draws=Draws(settings={"financing.co_payment": shares}))
    total = values(run(project, "projected_cost"), "projected_cost", "cost")
    expected = total[:, None] * np.stack([np.ones(3), 1 - shares, shares], axis=-1)[:, None]
    assert_allclose(result.table("public_budget").measure("cost").values, expected, atol=1e-3)
