import numpy as np
import pytest

from ltc_engine.assumptions.states import State
from ltc_engine.notes import InputError
from ltc_engine.project.differences import differences
from ltc_engine.project.reading import open_example
from ltc_engine.project.recipes import RECIPES, Choices, add_planned
from ltc_engine.project.resolve import resolve
from ltc_engine.project.state_edits import with_states
from tests.engine.builders import notes, run, values, village


def cooked(project, recipe, *choices):
    root = project.root.name
    project = add_planned(
        project, root, RECIPES[recipe].plan(resolve(project, root), Choices(*choices))
    )
    return project, project.names[-1]


@pytest.mark.parametrize(
    ("example", "recipe", "analysis", "headline", "direction"),
    [
        ("australia", "less_onset", "projection", "needing_care", -1),
        ("australia", "longer_life", "projection", "population", 1),
        ("australia", "high_migration", "projection", "population", 1),
        ("australia", "low_migration", "projection", "population", -1),
        ("australia", "low_fertility", "projection", "population", -1),
        ("china", "less_onset", "projection", "needing_care", -1),
        ("china", "longer_life", "projection", "population", 1),
    ],
)
def test_each_recipe_moves_its_result_the_right_way(example, recipe, analysis, headline, direction):
    project, name = cooked(open_example(example), recipe, 0.1, 2020)
    before, after = (run(project, analysis, s).headline(headline).value for s in (None, name))
    assert np.sign(after - before) == direction


def test_high_migration_means_fewer_leaving_where_more_leave_than_arrive():
    project = village(migration=("sex age persons", [("all", 70, -100)]))
    project, name = cooked(project, "high_migration", 0.25, 2020)
    assert values(run(project, "projection", name), "population_balance", "migrants")[
        0
    ] == pytest.approx(-75)


@pytest.mark.parametrize("target", ["Home and community care", "Robots"])
def test_a_shift_between_services_saves_just_the_difference_in_cost(australia, target):
    project, name = cooked(australia, "service_shift", 0.2, 2030, "Residential care", target, 0.5)
    before, after = (run(project, "projected_cost", s) for s in (None, name))
    residential = values(before, "cost_by_service", "cost")[-1, 0]
    saving = before.headline("cost").value - after.headline("cost").value
    assert saving == pytest.approx(0.2 * 0.5 * residential)


def test_a_shift_from_paid_hours_at_the_same_cost_changes_no_total():
    project, name = cooked(
        open_example("spain"), "service_shift", 0.5, 2008, "Home care", "Family", 1.0
    )
    before, after = (
        values(run(project, "lifetime_cost", s), "lifetime_cost", "mean") for s in (None, name)
    )
    assert after == pytest.approx(before)


def test_healthy_ageing_shifts_prevalence_by_its_share_of_the_gain():
    """With q held at every age, e = 1/q - 1/2: from q = 0.1 to 0.05 the gain is 10 years."""
    project = village(
        population=(
            "sex age persons",
            [("all", "60", 0), ("all", "61-79", 0), ("all", "80", 1000)],
        ),
        mortality=("sex age year qx", [("all", "60+", 2020, 0.1), ("all", "60+", 2022, 0.05)]),
        prevalence=(
            "sex age state prevalence",
            [("all", x, "ill", x / 200) for x in range(60, 111)],
        ),
    )
    project, name = cooked(project, "healthy_ageing", 0.25)
    share = values(run(project, "projection", name), "needing_care", "share")
    assert share[[0, 2]] == pytest.approx([80 / 200, (82 - 2.5) / 200])


def test_healthy_ageing_says_when_it_can_do_nothing():
    project, name = cooked(village(), "healthy_ageing", 0.5)
    assert "changes nothing" in notes(run(project, "projection", name))


def test_a_recipe_names_the_table_that_it_lacks():
    with pytest.raises(InputError, match="Migration"):
        cooked(village(), "low_migration", 0.3, 2030)


def test_differences_are_in_plain_words(australia):
    def lines(project, name):
        return [
            n.text for n in differences(resolve(project, name), resolve(project, project.root.name))
        ]

    assert (
        lines(australia, "A Low improvement")[0]
        == "Disability trend: long-run level (c) is 0.625, not 1."
    )
    assert lines(australia, australia.root.name) == []
    assert "48 of 144 values are 10% lower" in lines(open_example("china"), "10% fewer deaths")[0]


@pytest.mark.parametrize("example", ["australia", "china", "usa"])
def test_renaming_every_state_changes_no_figure(example):
    project = open_example(example)
    names = [state.name for state in project.states][::-1]
    pairs = [(s, State(name, s.needs_care)) for s, name in zip(project.states, names, strict=True)]
    renamed = with_states(project, pairs)
    for name in project.names:
        before, after = (
            values(run(p, "expectancy", name), "expectancy", "years") for p in (project, renamed)
        )
        assert np.array_equal(before, after)


def test_a_removed_states_people_join_the_first():
    china = open_example("china")
    healthy, _, disabled = china.states
    fewer = with_states(china, [(healthy, healthy), (disabled, disabled)])
    before, after = (
        values(run(p, "projection"), "persons_by_state", "persons")[0] for p in (china, fewer)
    )
    assert after == pytest.approx([before[0] + before[1], before[2]])


def test_a_new_state_is_empty_and_asks_for_its_transitions():
    china = open_example("china")
    more = with_states(china, [*((s, s) for s in china.states), (None, State("bedridden", True))])
    problems = resolve(more, more.root.name).problems()
    assert problems
    assert all("from bedridden" in problem.text and problem.unfinished for problem in problems)


def test_the_first_state_cannot_be_removed(australia):
    with pytest.raises(InputError, match="must stay the first"):
        with_states(australia, [(state, state) for state in australia.states[1:]])
