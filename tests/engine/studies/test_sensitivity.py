from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.results import YEARS, Headline, Result
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.selection import Selection
from ltc_engine.notes import InputError
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.goal_seek import ANSWER, GoalSeek
from ltc_engine.studies.levers import Sizes, selections_read, usual_move
from ltc_engine.studies.ranges import Range
from ltc_engine.studies.study import Target
from ltc_engine.studies.tornado import Tornado
from ltc_engine.studies.two_way import TwoWay
from ltc_engine.studies.variation import Variation
from tests.engine.builders import ILL_COSTS, at, notes, run, values, village

BASE, COST = ("Base",), Target("projected_cost", "cost")
GROWTH, PRICE = Selection(setting="cost.real_growth"), Selection("costs", "cost")
DEATHS = Selection("mortality", "qx")
VILLAGE = village(costs=ILL_COSTS)


def quietly(*_):
    pass


def cost(price=1000, growth=0.0, q=0.1):
    """Of the village, two years on."""
    return 1000 * (1 - q) ** 2 * 0.2 * price * (1 + growth) ** 2


def answer(result):
    return next((h.value for h in result.headlines if h.name == ANSWER), None)


@pytest.fixture
def shaped(monkeypatch):
    """A target that is any function of real cost growth."""

    def register(formula):
        def compute(inputs):
            figure = formula(inputs.number("cost.real_growth"))
            return Result((), (Headline("y", "Figure", YEARS, figure),))

        monkeypatch.setitem(ANALYSES, "shaped", Analysis("shaped", "Shaped", "", "", (), compute))
        return Target("shaped", "y")

    return register


def test_tornado_matches_closed_forms_and_ranks_by_swing():
    result = Tornado(BASE, COST).run(VILLAGE, quietly)
    expected = {
        "Costs ±10%": [cost(price=900), cost(price=1100)],
        "Mortality ±10%": [cost(q=0.09), cost(q=0.11)],
        "Real cost growth ±0.5 points": [cost(growth=-0.005), cost(growth=0.005)],
    }
    for label, figures in expected.items():
        assert at(result, "all", "figure", assumption=label) == pytest.approx(figures)
    swings = values(result, "ranking", "swing")
    assert swings[0] == pytest.approx(0.2 * cost())
    assert list(swings) == sorted(swings, reverse=True)
    assert "depends on the moves chosen" in notes(result)


def test_tornado_gives_a_change_of_a_share_in_points():
    result = Tornado(BASE, Target("projection", "share")).run(VILLAGE, quietly)
    assert at(result, "all", "change", assumption="Prevalence ±10%") == pytest.approx([-2, 2])


def test_tornado_names_what_was_capped():
    ill = ("sex age state prevalence", [("all", "70+", "ill", 0.95)])
    result = Tornado(BASE, COST).run(village(costs=ILL_COSTS, prevalence=ill), quietly)
    assert "moved less than stated: Prevalence +10%" in notes(result)
    top = at(result, "all", "figure", assumption="Prevalence ±10%", move="up")
    assert top == pytest.approx(cost() / 0.2)


def test_a_refused_move_loses_only_its_own_figure(shaped):
    target = shaped(np.sqrt)
    result = Tornado(BASE, target).run(VILLAGE, quietly)
    assert result.table("all").present.tolist() == [[False, True]]
    assert "Real cost growth −0.5 points has no bar" in notes(result)
    grid = TwoWay(BASE, target, Range(GROWTH), Range(PRICE)).run(VILLAGE, quietly)
    assert grid.table("two_way").present.tolist() == [[False, False, True, True, True]] * 5
    assert "10 of the 25 pairs" in notes(grid)
    assert "has no effect" in notes(grid)


@pytest.mark.parametrize(
    ("example", "position"),
    [
        *(("australia", 2), ("australia", 4), ("australia-admissions", 0), ("china", 1)),
        *(("spain", 0), ("usa", 0), ("usa-hrs", 2)),
    ],
)
def test_every_lever_in_a_batch_equals_a_run_of_the_edited_project(example, position):
    project = open_example(example)
    name = project.names[position]
    assumptions, edited, compared = resolve(project, name), {}, 0
    for analysis in (each for each in ANALYSES.values() if not each.unmet(assumptions)):
        try:
            read = selections_read(assumptions, analysis.run(Inputs(assumptions)))
        except InputError:
            continue
        # Small moves keep matrices near those with a valid root; others are slow to fit.
        sizes = Sizes(level=1e-4) if example == "usa" else Sizes()
        moves = [usual_move(selection, sizes) for selection in read]
        variation = Variation(assumptions, len(moves) + 1)
        for draw, (lever, size) in enumerate(moves, start=1):
            cells = variation.get(lever.selection)
            cells[draw] = lever.moved(cells[draw], size)
            variation.put(lever.selection, cells)
        batch = analysis.run(Inputs(assumptions, variation.draws()))
        for draw, (lever, size) in enumerate(moves, start=1):
            if repr(lever) not in edited:
                edited[repr(lever)] = Inputs(resolve(lever.applied(project, name, size), name))
            for alone in analysis.run(edited[repr(lever)]).headlines:
                drawn = np.broadcast_to(batch.headline(alone.name).values, variation.count)[draw]
                assert drawn == pytest.approx(alone.value, rel=1e-8), (analysis.name, lever)
                compared += 1
    assert compared


def test_heat_map_matches_the_closed_form():
    study = TwoWay(BASE, COST, Range(GROWTH, 0, 0.02), Range(PRICE, 500, 2000), (3, 4))
    result = study.run(VILLAGE, quietly)
    expected = [[cost(p, g) for g in (0, 0.01, 0.02)] for p in (500, 1000, 1500, 2000)]
    assert values(result, "two_way", "figure") == pytest.approx(np.array(expected))
    assert result.table("two_way").axis("across").texts == ("0%", "1%", "2%")


@pytest.mark.parametrize(
    ("across", "message"),
    [
        (Range(PRICE), "same values"),
        (Range(GROWTH, 0.02, 0.01), "must end above"),
        (Range(DEATHS, 0, 2), "highest value allowed"),
        (Range(Selection("mortality", "qx", {"age": ("20",)})), "no values to change"),
    ],
)
def test_bad_ranges_are_refused(across, message):
    with pytest.raises(InputError, match=message):
        TwoWay(BASE, COST, across, Range(PRICE)).run(VILLAGE, quietly)


@settings(max_examples=10)
@given(st.floats(-0.09, 0.09), st.floats(0.02, 0.29))
def test_goal_seek_inverts_the_closed_form(growth, q):
    for by, goal, expected in ((GROWTH, cost(growth=growth), growth), (DEATHS, cost(q=q), q)):
        result = GoalSeek(BASE, COST, goal, Range(by)).run(VILLAGE, quietly)
        assert answer(result) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("example", "position", "target", "by"),
    [
        ("australia", 2, COST, Selection("laws", "B")),
        ("australia", 0, COST, Selection("laws", "C")),
        ("australia", 0, Target("life_table", "e65_male"), DEATHS),
        ("spain", 0, Target("lifetime_cost", "mean_male"), DEATHS),
        ("usa", 0, Target("life_table", "e65_male"), None),
        ("usa-hrs", 1, Target("life_table", "e65_male"), None),
    ],
)
def test_the_scenario_gives_the_target_once_the_answer_is_applied(example, position, target, by):
    project = open_example(example)
    name = project.names[position]
    goal = 0.99 * target.of(run(project, target.analysis, name)).value
    study = GoalSeek((name,), target, goal, by and Range(by))
    edited = study.applied(project, answer(study.run(project, quietly)))
    assert target.of(run(edited, target.analysis, name)).value == pytest.approx(goal, rel=1e-9)


@pytest.mark.parametrize(
    ("formula", "goal", "expected", "words"),
    [
        (lambda g: (g - 0.02) ** 2, 0.0009, -0.01, "more than once"),
        (lambda g: np.minimum(g, 0.03), 0.03, 0.03, "whole stretch"),
        (lambda g: 1.0 + (g > 0.0123), 1.5, None, "jumps over"),
        (lambda g: g, 5.0, None, "out of reach"),
        (lambda g: g * 0 + 1, 5.0, None, "no effect"),
    ],
)
def test_goal_seek_says_when_there_is_not_one_answer(shaped, formula, goal, expected, words):
    result = GoalSeek(BASE, shaped(formula), goal, Range(GROWTH)).run(VILLAGE, quietly)
    assert words in notes(result)
    if words == "whole stretch":
        assert formula(answer(result)) == goal
    else:
        assert answer(result) == (expected and pytest.approx(expected))


@pytest.mark.parametrize("kind", [Tornado, TwoWay, GoalSeek])
def test_defaults_run_and_keep_the_illustrative_mark(kind):
    project = open_example("usa")
    study = kind((project.root.name,), Target("lifetime_cost", "mean_female"))
    result = study.run(project, quietly)
    assert result.illustrative == run(project, "lifetime_cost").illustrative != ()
    assert all(np.isfinite(m.values).all() for table in result.tables for m in table.measures)
    with pytest.raises(InputError, match="no scenario"):
        replace(study, scenarios=("Gone",)).run(project, quietly)
