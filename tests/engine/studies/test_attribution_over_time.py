from itertools import permutations

import numpy as np
import pytest

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.notes import InputError
from ltc_engine.project.edits import adjust, set_settings
from ltc_engine.studies.change_over_time import ChangeOverTime, split_change
from ltc_engine.studies.shapley import mixtures, shapley_values
from tests.engine.builders import ILL_COSTS, at, moves, notes, run, values, village

EXACT_AGE = {"projection.survival": "exact_age"}


def study(project, *choices):
    return ChangeOverTime((project.root.name,), *choices).run(project, lambda *_: None)


def das_gupta(a, b, c):
    """The effect of a in the product abc. Each is (before, after)."""
    return (a[1] - a[0]) * ((b[0] * c[0] + b[1] * c[1]) / 3 + (b[0] * c[1] + b[1] * c[0]) / 6)


@pytest.mark.parametrize("count", range(1, 6))
def test_shapley_values_are_the_mean_step_over_every_order(count):
    game = dict(zip(mixtures(count), np.random.default_rng(count).random(2**count), strict=True))
    orders, expected = list(permutations(range(count))), np.zeros(count)
    for order in orders:
        for step, cause in enumerate(order):
            expected[cause] += game[frozenset(order[: step + 1])] - game[frozenset(order[:step])]
    assert shapley_values(count, game.get) == pytest.approx(expected / len(orders))
    order = orders[len(orders) // 2]
    relabelled = shapley_values(count, lambda moved: game[frozenset(order[at] for at in moved)])
    assert relabelled == [shapley_values(count, game.get)[at] for at in order]


def test_kitagawa_by_hand():
    # 1,000 people go from 80:20 to 60:40, and their rates from (10%, 30%) to (5%, 40%).
    persons = np.array([[[[720, 80], [140, 60]]], [[[570, 30], [240, 160]]]], dtype=float)
    ageing = 1000 * (-0.2 * 0.075 + 0.2 * 0.35)
    rates = 1000 * (-0.05 * 0.7 + 0.1 * 0.3)
    each = np.broadcast_to([0.0, 1.0], persons.shape)
    assert split_change(persons, each) == pytest.approx([0, ageing, rates, 0])


@pytest.mark.parametrize(
    ("settings", "tables"),
    [
        ({}, {"costs": ILL_COSTS}),
        ({"cost.per_person": 1000}, {}),
        ({}, {"spending": ("service amount", [("care", 200_000)])}),
    ],
)
def test_das_gupta_for_each_way_of_costing(settings, tables):
    project = village(EXACT_AGE | {"cost.real_growth": 0.1} | settings, **tables)
    rise = Adjustment("prevalence", "prevalence", "scale", 1.5, {}, (2020, 2022))
    size, rate, cost = (1000, 810), (0.2, 0.3), (1000, 1210)
    expected = [
        das_gupta(size, rate, cost),
        0,
        das_gupta(rate, size, cost),
        das_gupta(cost, size, rate),
    ]
    assert values(study(adjust(project, "Base", rise)), "parts", "amount") == pytest.approx(
        expected
    )


def test_under_transitions_an_age_with_nobody_takes_the_other_years_rates():
    staying = moves({"70+": [[0.9, 0], [0, 0.9]]})
    result = study(village(EXACT_AGE | {"projection.method": "transitions"}, transitions=staying))
    assert values(result, "parts", "amount") == pytest.approx([-190 * 0.2, 0, 0])
    assert "nobody in 2020" in notes(result)


def test_a_cohort_that_reaches_higher_rates_is_ageing():
    prevalence = (
        "sex age state prevalence",
        [("all", "70-71", "ill", 0.2), ("all", "72+", "ill", 0.5)],
    )
    result = study(village(EXACT_AGE, prevalence=prevalence))
    assert values(result, "waterfall", "amount") == pytest.approx(
        [200, -190 * 0.35, 0.3 * 905, 0, 405]
    )
    assert result.headline("ageing").said("272") == (
        "The part due to “Ageing” is 272, or 132% of the change."
    )


def test_a_population_that_dies_out_is_all_size():
    project = village(EXACT_AGE, mortality=("sex age qx", [("all", "70+", 1)]), costs=ILL_COSTS)
    assert values(study(project), "parts", "amount") == pytest.approx([-200_000, 0, 0, 0])


@pytest.mark.parametrize("seed", range(20))
def test_parts_sum_and_reverse_with_empty_cells(seed):
    random = np.random.default_rng(seed)
    persons = random.random((2, 2, 5, 3)) * 1000 * (random.random((2, 2, 5, 1)) > 0.3)
    each = random.random(persons.shape)
    parts, totals = split_change(persons, each), (persons * each).sum(axis=(1, 2, 3))
    assert sum(parts) == pytest.approx(totals[1] - totals[0], rel=1e-11)
    assert split_change(persons[::-1], each[::-1]) == pytest.approx([-part for part in parts])


@pytest.mark.parametrize("method", ["top_down", "bottom_up"])
def test_the_ends_are_the_analyses_own(australia, method):
    settings = {"cost.method": method, "cost.real_growth": 0.01}
    project = set_settings(australia, australia.root.name, settings)
    for figure, analysis, table, measure in (
        ("cost", "projected_cost", "projected_cost", "cost"),
        ("need", "projection", "needing_care", "needing_care"),
    ):
        result, own = study(project, figure, 2005, 2040), run(project, analysis)
        start, *parts, end = values(result, "waterfall", "amount")
        assert [start, end] == [at(own, table, measure, year=year) for year in (2005, 2040)]
        assert sum(parts) == pytest.approx(end - start, rel=1e-12)
        assert values(result, "parts", "share").sum() == pytest.approx(1)
        assert (result.illustrative, result.tables_read) == (own.illustrative, own.tables_read)


@pytest.mark.parametrize(
    ("choices", "words"),
    [(("need", 2019), "outside"), (("need", 2022), "different years"), (("cost",), "fill in")],
)
def test_refusals(choices, words):
    with pytest.raises(InputError, match=words):
        study(village(), *choices)
