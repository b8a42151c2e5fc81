import numpy as np
import pytest

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import InputError
from ltc_engine.project.edits import adjust, replace_table, set_settings
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve
from ltc_engine.project.tree import add_scenario
from ltc_engine.studies import scenario_gap
from ltc_engine.studies.mixing import list_differences, mixed
from ltc_engine.studies.scenario_gap import ScenarioGap
from ltc_engine.studies.study import Target
from tests.engine.builders import ILL_COSTS, moves, notes, run, table, values, village

COST, NEED = Target("projected_cost", "cost"), Target("projection", "needing_care")
YEARS = (2020, 2022)


def family(settings=None, **tables):
    project = village(
        {"projection.survival": "exact_age"} | (settings or {}), costs=ILL_COSTS, **tables
    )
    return add_scenario(add_scenario(project, "A", "Base"), "B", "Base")


def changed(project, name, *rules):
    for rule in rules:
        project = adjust(project, name, Adjustment(*rule))
    return project


def gap(project, target=COST, scenarios=("A", "B")):
    return ScenarioGap(scenarios, target).run(project, lambda *_: None)


def parts(result):
    tidy = result.table("parts").tidy()
    return dict(zip(tidy["part"], tidy["amount"], strict=True))


def test_das_gupta_between_siblings():
    project = changed(family(), "A", ("population", "persons", "scale", 2))
    project = changed(project, "B", ("prevalence", "prevalence", "scale", 1.5, {}, YEARS))
    project = set_settings(project, "B", {"cost.real_growth": 0.1, "lifetime.discount": 0.03})

    def effect(a, b, c):
        return (a[1] - a[0]) * ((b[0] * c[0] + b[1] * c[1]) / 3 + (b[0] * c[1] + b[1] * c[0]) / 6)

    size, rate, cost = (1620, 810), (0.2, 0.3), (1000, 1210)
    result = gap(project)
    assert parts(result) == pytest.approx(
        {
            "population": effect(size, rate, cost),
            "prevalence/prevalence/phased/0": effect(rate, size, cost),
            "cost.real_growth": effect(cost, size, rate),
        }
    )
    assert "no part in the gap: Discount rate (0% to 3% a year)" in notes(result)


def test_a_percentage_changes_in_points():
    project = changed(family(), "B", ("prevalence", "prevalence", "scale", 1.5))
    result = gap(project, Target("projection", "share"))
    assert parts(result) == pytest.approx({"prevalence": 10})
    assert values(result, "waterfall", "amount") == pytest.approx([0.2, 0.1, 0.3])
    assert result.headlines[0].said("10").endswith("a change of 10 percentage points.")


def test_phased_rules_are_parts_of_their_own_and_keep_their_order():
    project = changed(
        family(),
        "B",
        ("costs", "cost", "shift", 100, {}, YEARS),
        ("costs", "cost", "scale", 2, {}, YEARS),
    )
    expected = {"costs/cost/phased/0": 162 * 150, "costs/cost/phased/1": 162 * 1050}
    assert parts(gap(project)) == pytest.approx(expected)


def test_a_rule_moves_with_the_only_table_that_it_fits():
    costs = table("costs", "state service cost", [("ill", "home", 1000)])
    project = replace_table(family(), "B", costs)
    project = changed(project, "B", ("costs", "cost", "scale", 2, {"service": ("home",)}, YEARS))
    assert parts(gap(project)) == pytest.approx({"costs": 162_000})


def test_columns_of_a_parameter_table_are_parts():
    hours = ("state service hours_per_day hourly_price", [("ill", "help", 2, 10)])
    project = changed(
        family(care_hours=hours),
        "B",
        ("care_hours", "hours_per_day", "scale", 2),
        ("care_hours", "hourly_price", "scale", 3),
    )
    days = 162 * 365
    assert parts(gap(project)) == pytest.approx(
        {"care_hours/hours_per_day": days * 2 * 20, "care_hours/hourly_price": days * 20 * 3}
    )


def test_a_basis_moves_with_its_table():
    project = family({"projection.method": "transitions", "transitions.basis": "none"})
    observed = table("transitions", *moves({"70+": [[0.9, 0], [0, 0.5]]}))
    project = set_settings(
        replace_table(project, "B", observed), "B", {"transitions.basis": "observed"}
    )
    result = gap(changed(project, "B", ("population", "persons", "scale", 2)), NEED)
    assert parts(result) == pytest.approx(
        {"transitions+transitions.basis": (50 - 162) * 1.5, "population": (50 + 162) / 2}
    )
    assert "“Observed transitions” and “Transitions: Basis” are one part" in notes(result)


def test_another_meaning_is_said():
    result = gap(set_settings(family(), "B", {"projection.end_year": 2023}), NEED)
    assert parts(result) == pytest.approx({"projection.end_year": -16.2})
    assert "does not mean the same" in result.notes[0].text


def test_no_gap_has_no_shares():
    assert "same assumptions" in notes(gap(family()))
    rules = ("population", "persons", "scale", 2), ("costs", "cost", "scale", 0.5)
    result = gap(changed(family(), "B", *rules))
    assert [measure.name for measure in result.table("parts").measures] == ["amount"]
    assert "cancel out" in notes(result)


def test_refusals_name_the_scenario():
    with pytest.raises(InputError, match="two different"):
        gap(family(), scenarios=("A", "A"))
    with pytest.raises(InputError, match="“B”: Setting End year"):
        gap(set_settings(family(), "B", {"projection.end_year": 2000}))
    with pytest.raises(InputError, match="“A” does not give"):
        gap(family(), Target("projected_cost", "gdp_share"))


def random_family(seed):
    random, project = np.random.default_rng(seed), family()
    columns = [
        ("population", "persons"),
        ("mortality", "qx"),
        ("prevalence", "prevalence"),
        ("costs", "cost"),
    ]
    for _ in range(5):
        name, column = columns[random.integers(4)]
        years = YEARS if name != "population" and random.random() < 0.6 else None
        operation, amount = (("scale", 0.6), ("shift", 0.01))[random.integers(2)]
        rule = (name, column, operation, amount * (1 + random.random()), {}, years)
        project = changed(project, str(random.choice(["Base", "A", "B", "B"])), rule)
    return set_settings(project, "A", {"cost.real_growth": random.random() / 10})


@pytest.mark.parametrize("seed", range(12))
def test_parts_sum_reverse_and_ignore_order(seed, monkeypatch):
    project = random_family(seed)
    start, end = (COST.of(run(project, COST.analysis, name)).value for name in "AB")
    found = parts(gap(project))
    assert sum(found.values()) == pytest.approx(end - start, rel=1e-10)
    backwards = parts(gap(project, scenarios=("B", "A")))
    assert backwards == pytest.approx({name: -part for name, part in found.items()})
    monkeypatch.setattr(scenario_gap, "list_differences", lambda *a: list_differences(*a)[::-1])
    assert parts(gap(project)) == pytest.approx(found)
    first, second = resolve(project, "A"), resolve(project, "B")
    every = mixed(first, second, list_differences(first, second))
    assert COST.of(ANALYSES[COST.analysis].run(Inputs(every))).value == end


def test_many_differences_are_grouped_by_table():
    rules = [("costs", "cost", "shift", 10 * n, {}, YEARS) for n in range(1, 11)]
    result = gap(changed(family(), "B", *rules, ("population", "persons", "scale", 2)))
    assert result.table("parts").axes[0].labels == ("Population", "Costs")
    assert values(result, "parts", "amount") == pytest.approx([162 * 1275, 243 * 550])
    assert "11 differences are grouped into 2 parts" in notes(result)


@pytest.mark.parametrize("example", ["australia", "china", "spain", "usa", "usa-hrs"])
def test_moving_every_difference_gives_the_other_scenario(example):
    project = open_example(example)
    first, second = resolve(project, project.names[1]), resolve(project, project.names[-1])
    every = mixed(first, second, list_differences(first, second))
    for analysis in ANALYSES.values():
        if not analysis.unmet(second):
            ours, theirs = (analysis.run(Inputs(a)).headlines for a in (every, second))
            assert [h.value for h in ours] == pytest.approx([h.value for h in theirs], rel=1e-12)
