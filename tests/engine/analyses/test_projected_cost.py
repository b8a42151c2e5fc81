"""In the village 200, 180 and 162 people need care in 2020, 2021 and 2022."""

import pytest

from ltc_engine.notes import InputError
from tests.engine.builders import notes, run, values, village

SPENDING = ("service amount", [("home", 600), ("residential", 1200)])


def total(project):
    return values(run(project, "projected_cost"), "projected_cost", "cost")


@pytest.mark.parametrize(
    ("chosen", "expected"),
    [
        ({}, [1800, 1620, 1458]),
        ({"cost.spending_year": 2021}, [2000, 1800, 1620]),
        ({"cost.spending_year": 2021, "cost.real_growth": "25%"}, [1600, 1800, 2025]),
        ({"cost.per_person": 5}, [1000, 900, 810]),
    ],
)
def test_top_down(chosen, expected):
    assert total(village(chosen, spending=SPENDING)) == pytest.approx(expected)


def test_bottom_up_by_age_state_and_service_with_growth():
    rows = [("70+", "well", "home", 1), ("70", "ill", "bed", 10), ("71+", "ill", "bed", 20)]
    project = village({"cost.real_growth": 0.1}, costs=("age state service cost", rows))
    result = run(project, "projected_cost")
    assert values(result, "cost_by_service", "cost")[1] == pytest.approx([792, 3960])
    assert total(project) == pytest.approx([2800, 4320 * 1.1, 3888 * 1.21])


def test_a_service_that_ends_before_another_is_not_extended():
    rows = [("0+", "well", "home", 1), ("65-70", "ill", "rehabilitation", 10)]
    assert total(village(costs=("age state service cost", rows))) == pytest.approx([2800, 720, 648])


def test_the_last_costs_hold_at_older_ages_with_a_note():
    project = village(costs=("age state service cost", [("65-70", "ill", "bed", 10)]))
    assert total(project) == pytest.approx([2000, 1800, 1620])
    assert "Costs end at age 70" in notes(run(project, "projected_cost"))


def test_gdp_grows_geometrically_and_is_not_extended():
    gdp = ("year gdp", [(2019, 10_000), (2021, 40_000)])
    result = run(village(spending=SPENDING, gdp=gdp), "projected_cost")
    assert values(result, "cost_share_of_gdp", "share") == pytest.approx([0.09, 0.0405])


def test_spending_needs_a_projected_year_and_someone_to_share_it():
    with pytest.raises(InputError, match="2019 is outside the projection"):
        total(village({"cost.spending_year": 2019}, spending=SPENDING))
    nobody = ("sex age state prevalence", [("all", "70+", "ill", 0)])
    with pytest.raises(InputError, match="Nobody needs care in 2020"):
        total(village(spending=SPENDING, prevalence=nobody))
