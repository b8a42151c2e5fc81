"""Every study must give what the same edit, made in the project and run alone, gives."""

import numpy as np
import pytest

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.financing import CO_PAYMENT, LIFETIME_CAP, YEARLY_CAP
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.progress import unwatched
from ltc_engine.project.edits import adjust, set_cells, set_settings, set_uncertain
from ltc_engine.project.resolve import resolve
from ltc_engine.project.tree import add_scenario
from ltc_engine.studies.ranges import Range
from ltc_engine.studies.scenario_gap import ScenarioGap
from ltc_engine.studies.study import Target, names_read
from ltc_engine.studies.two_way import TwoWay
from ltc_engine.studies.uncertainty import Uncertainty
from ltc_engine.studies.uncertainty.drawing import Drawer
from ltc_engine.studies.uncertainty.simulation import Plan, Sample, simulate
from tests.engine.builders import ILL_COSTS, at, followed, inputs_of, notes, run, values, village

INTEREST = "insurance.interest"
RULES = {CO_PAYMENT: 0.6, YEARLY_CAP: 450, LIFETIME_CAP: 1200, "lifetime.discount": 0.03}
SHARED = {"allowances": ("state allowance", [("ill", 200)]), "costs": ILL_COSTS}


def by_transitions():
    return followed(
        {"70-79": [[0.8, 0.12], [0.1, 0.65]]},
        RULES | {"last_age": "stop", "insurance.lives": 1000, "transitions.step_years": 2},
        population=("sex age persons", [("all", "70-79", 1000)]),
        benefits=("state benefit", [("ill", 300)]),
        **SHARED,
    )


def by_prevalence():
    return village(
        RULES | {"last_age": "stop"},
        mortality=("sex age qx", [("all", age, 0.1) for age in range(70, 80)]),
        **SHARED,
    )


FINANCING = [
    ("public_budget", "public"),
    ("lifetime_cost", "private_all"),
    ("cost_distribution", "reach_cap_all"),
]
INSURANCE = [("insurance", "gross_all"), ("insured_cost", "with_all")]
CASES = [(by_prevalence, *each) for each in FINANCING]
CASES += [(by_transitions, *each) for each in FINANCING + INSURANCE]
every_case = pytest.mark.parametrize(("make", "analysis", "headline"), CASES)
SOURCES = [
    *(Selection(setting=name) for name in (*RULES, INTEREST, "insurance.loss_ratio")),
    Selection("allowances", "allowance"),
    Selection("costs", "cost"),
    Selection("benefits", "benefit"),
    Selection("transitions", "probability"),
    Selection("prevalence", "prevalence"),
]


def with_draw(project, draws, number):
    project = set_settings(
        project, "Base", {name: float(each[number]) for name, each in draws.settings.items()}
    )
    for (name, column), cells in draws.cells.items():
        keys = resolve(project, "Base").table(name).rows
        edits = {(key, column): float(v) for key, v in zip(keys, cells[number], strict=True)}
        project = set_cells(project, "Base", name, edits)
    return project


@every_case
def test_draws_equal_edited_single_runs(make, analysis, headline):
    plain, plan = make(), Plan(draws=2)
    read = names_read(run(plain, analysis))
    sources = [each for each in SOURCES if (each.setting or each.table) in read]
    # One source at a time too, as the other arrays then have a single draw.
    for drawn in (*([each] for each in sources), sources):
        project = plain
        for selection in drawn:
            project = set_uncertain(project, "Base", Uncertain(selection, "lognormal", 0.1))
        assumptions = resolve(project, "Base")
        sample = Sample(ANALYSES[analysis], inputs_of(project), plan)
        simulate(assumptions, [sample], plan)
        draws = Drawer(assumptions, plan.seed, True, read).draws(np.array([1, 2]))
        for number in (1, 2):
            for alone in run(with_draw(plain, draws, number), analysis).headlines:
                found = sample.headlines[alone.name][number - 1]
                assert found == pytest.approx(alone.value, rel=1e-9), (drawn, alone.name)
    result = Uncertainty(("Base",), analysis, draws=10).run(project, unwatched)
    low, high = result.headline(headline).interval
    assert low < high


@every_case
def test_a_heat_map_equals_edited_single_runs(make, analysis, headline):
    project, name = make(), INTEREST if analysis == "insurance" else CO_PAYMENT
    other, ends = (
        (YEARLY_CAP, (0, 700)) if name == CO_PAYMENT else ("insurance.indexation", (0, 0.1))
    )
    across, up = Range(Selection(setting=name), 0, 0.5), Range(Selection(setting=other), *ends)
    result = TwoWay(("Base",), Target(analysis, headline), across, up, (2, 2)).run(
        project, unwatched
    )
    expected = [
        [
            run(set_settings(project, "Base", {name: x, other: y}), analysis)
            .headline(headline)
            .value
            for x in (0, 0.5)
        ]
        for y in ends
    ]
    assert values(result, "two_way", "figure") == pytest.approx(np.array(expected), rel=1e-9)


@every_case
def test_a_gap_is_split_as_the_mean_of_both_orders(make, analysis, headline):
    table = ("benefits", "benefit") if analysis == "insurance" else ("allowances", "allowance")
    setting = INTEREST if analysis == "insurance" else CO_PAYMENT

    def reformed(has_setting, has_table):
        project = add_scenario(make(), "Reform", "Base")
        project = set_settings(project, "Reform", {setting: 0.4} if has_setting else {})
        return adjust(project, "Reform", Adjustment(*table, "scale", 2)) if has_table else project

    neither, only_table, only_setting, both = (
        run(reformed(one, other), analysis, "Reform").headline(headline).value
        for one in (False, True)
        for other in (False, True)
    )
    study = ScenarioGap(("Base", "Reform"), Target(analysis, headline))
    result = study.run(reformed(True, True), unwatched)
    part = (only_setting - neither + both - only_table) / 2
    assert at(result, "waterfall", "amount", step=setting) == pytest.approx(part)
    assert at(result, "waterfall", "amount", step=table[0]) == pytest.approx(both - neither - part)


def test_a_move_that_empties_a_working_age_does_not_give_another_years_contribution():
    project = village(
        {CO_PAYMENT: 0.5, "financing.first_working_age": 70, "financing.last_working_age": 70}
        | {"projection.survival": "exact_age"},
        population=("sex age persons", [("all", age, 100) for age in range(68, 72)]),
        mortality=("sex age qx", [("all", 68, 0.5), ("all", "69-70", 0), ("all", "71+", 0.1)]),
        costs=ILL_COSTS,
    )
    dying = Range(Selection("mortality", "qx", {"age": ("68",)}), 0.5, 1)
    share = Range(Selection(setting=CO_PAYMENT), 0.5, 1)
    study = TwoWay(("Base",), Target("public_budget", "contribution"), dying, share, (2, 2))
    result = study.run(project, unwatched)
    assert result.table("two_way").present.tolist() == [[True, False]] * 2
    alone = run(project, "public_budget").headline("contribution")
    assert values(result, "two_way", "figure")[0, 0] == pytest.approx(alone.value)
    assert f"no figure for “{alone.title}”" in notes(result)
