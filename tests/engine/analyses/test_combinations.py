"""Every basis with every analysis: results agree with each other and with their working."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.inputs import Draws
from ltc_engine.assumptions.table import column_values
from ltc_engine.notes import MissingInputError, Place
from ltc_engine.project.edits import adjust, set_cells, set_settings
from ltc_engine.project.resolve import resolve
from tests.engine.builders import BOTH, at, build, followed, inputs_of, ladder, moves, run, village

BASES = ("none", "laws", "observed", "roots", "straight", "intensities")
NEED_A_BASIS = {"expectancy", "cohort_forecast", "onset", "insurance", "insured_cost"}
LIFETIME = [name for name in ANALYSES if not name.startswith(("project", "public_budget"))]
COUNTINGS = ("start", "mid_year", "end", "exact")
RULES = {"financing.co_payment": 0.9, "financing.yearly_cap": 900, "financing.lifetime_cap": 400}


def basis_tables(basis, states, sexes):
    names, count = [state.name for state in states], len(states)
    if basis == "laws":
        law = (1, 0.01, 1.1, 90, 0.4, 66, 0.5, 1.1, 85, 1.1)
        by_state = [(sex, name, 1, 0.1, 0.5) for sex in sexes for name in names[1:]]
        return {
            "laws": ("sex alpha A B C D E P Q R F", [(sex, *law) for sex in sexes]),
            "law_states": ("sex state W recovery extra_share", by_state),
        }
    if basis == "intensities":
        rows = [(a, b, -4, 0.02, 0.1, -0.01) for a, b in itertools.pairwise(names)]
        rows += [(name, "dead", -7 + 0.1 * n, 0.07, -0.2, -0.01) for n, name in enumerate(names)]
        return {"intensities": ("from to intercept age female wave", rows)}
    yearly = np.diag(np.linspace(0.8, 0.55, count)) + 0.1 / count
    power = np.linalg.matrix_power(yearly, 1 if basis == "observed" else 3)
    bands = {"80-85": power, "86-91": 0.8 * power}
    return {} if basis == "none" else {"transitions": moves(bands, states, sexes)}


def full(basis, count=2, sexes=BOTH, settings=None):
    """Every table that a lifetime analysis reads, with costs that rise over the years."""
    states = ladder(count)
    ill = [state.name for state in states[1:]]
    people = list(itertools.product(sexes, ("80-84", "85-89")))
    chosen = {
        "transitions.first_age": 80,
        "transitions.last_age": 91,
        "lifetime.age": 81,
        "transitions.step_years": 3 if basis in ("roots", "straight") else 1,
        "transitions.within_step": "linear" if basis == "straight" else "root",
        "lifetime.discount": 0.03,
        "mortality.improvement": 0.01,
        "lifetime.threshold": 2000,
        "insurance.waiting_months": 2,
        "insurance.benefit_years": 2,
        "insurance.lives": 1000,
    }
    project = build(
        chosen | (settings or {}),
        states,
        population=("sex age persons", [(*who, 500) for who in people]),
        mortality=("sex age qx", [(s, a, 0.015 * (a - 72)) for s in sexes for a in range(80, 92)]),
        prevalence=(
            "sex age state prevalence sample_size",
            [(*who, name, 0.4 / count, 300) for who in people for name in ill],
        ),
        costs=("state service cost", [(name, "care", 900 * n) for n, name in enumerate(ill, 1)]),
        allowances=("state allowance", [(name, 700) for name in ill]),
        benefits=("state benefit", [(name, 150) for name in ill]),
        measures=("age state measure amount", [(a, "s1", "hours", a) for a in range(80, 92)]),
        admissions=(
            "sex age first_admissions population resident_qx",
            [(*who, 10, 500, 0.7) for who in people],
        ),
        **basis_tables(basis, states, sexes),
    )
    return adjust(project, "Base", Adjustment("costs", "cost", "grow", 0.02, {}, (2020, 2060)))


def run_all(project, draws=None, names=LIFETIME):
    inputs, results = inputs_of(project, draws=draws), {}
    for name in names:
        try:
            results[name] = ANALYSES[name].run(inputs)
        except MissingInputError:
            continue
    for table in (table for result in results.values() for table in result.tables):
        # A reserve can be negative, and so can a private cost net of cash benefits.
        signed = {"reserve"} | ({"cost", "mean", "private"} if "insured" in table.name else set())
        for measure in (m for m in table.measures if m.name not in signed):
            assert np.broadcast_to(measure.values[0], table.shape).min() >= -1e-12, measure.name
    return results


def assert_working_adds_up(results, age):
    cost, spread, sullivan = (
        results[n] for n in ("lifetime_cost", "cost_distribution", "sullivan")
    )
    for sex in cost.table("lifetime_cost").axis("sex").values:
        who = {"sex": sex, "age": age}
        total, public, private = at(cost, "lifetime_cost", "mean", **who)
        assert public + private == pytest.approx(total)
        years, yearly, factor, value = (
            at(cost, "lifetime_cost_working", name, sex=sex)
            for name in ("years", "cost", "factor", "value")
        )
        assert_allclose(years * yearly * factor, value)
        assert value.sum() == pytest.approx(total)
        by_year = at(spread, "cost_range_working", "value", sex=sex).reshape(-1, 3)
        assert_allclose(by_year.sum(axis=0), at(spread, "cost_summary", "mean", **who), atol=1e-4)
        assert_allclose(
            at(sullivan, "sullivan_working", "years", **who),
            at(sullivan, "sullivan", "years", **who),
        )
        if "expectancy" in results:
            table, onset = results["expectancy"], results["onset"]
            last = {"sex": sex, "age": table.table("expectancy").axis("age").values[-1]}
            so_far = at(table, "expectancy_working", "so_far", **last)
            assert_allclose(so_far, at(table, "expectancy", "years", **who), atol=1e-12)
            ever = at(onset, "onset", "ever", sex=sex)
            assert_allclose(at(onset, "onset_working", "so_far", **last), ever)


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("counting", COUNTINGS)
@pytest.mark.parametrize("last_age", ["stop", "extend"])
@pytest.mark.parametrize(("rates", "rules"), [("period", {}), ("cohort", {}), ("cohort", RULES)])
def test_conventions(basis, counting, last_age, rates, rules):
    chosen = {"time_counting": counting, "last_age": last_age, "lifetime.rates": rates} | rules
    results = run_all(full(basis, sexes=("female",), settings=chosen))
    assert_working_adds_up(results, 81)
    whole_years = basis == "none" and counting != "start"
    differs = whole_years or basis == "straight" or (basis, counting) == ("intensities", "exact")
    spread = results["cost_distribution"]
    assert differs == any("expected lifetime cost" in note.text for note in spread.notes)
    if not differs:
        expected = at(results["lifetime_cost"], "lifetime_cost", "mean", age=81)
        assert_allclose(at(spread, "cost_summary", "mean"), expected, rtol=1e-3)
    if rates == "period":
        life = at(results["life_table"], "life_table", "ex")
        assert_allclose(at(results["sullivan"], "sullivan", "years").sum(axis=-1), life)


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize(("count", "sexes"), [(2, BOTH), (2, ("all",)), (12, ("male",))])
def test_every_basis_runs_every_analysis(basis, count, sexes):
    results = run_all(full(basis, count, sexes), names=ANALYSES)
    assert set(ANALYSES) - set(results) == (NEED_A_BASIS if basis == "none" else set())
    assert_working_adds_up(results, 81)


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("last_age", ["stop", "extend"])
def test_starting_at_the_last_age(basis, last_age):
    project = full(basis, settings={"lifetime.age": 91, "last_age": last_age})
    assert_working_adds_up(run_all(project), 91)


def dying(*qx):
    return {"mortality": ("sex age qx", [("all", 70 + n, q) for n, q in enumerate(qx)])}


COSTS = {"costs": ("state service cost", [("ill", "care", 1000)])}
FREE = {"costs": ("state service cost", [("ill", "care", 0)])}
NOBODY_ILL = {"prevalence": ("sex age state prevalence", [("all", 70, "ill", 0)])}


@pytest.mark.parametrize(
    ("project", "cost"),
    [
        (village(**dying(1), **COSTS), 100),
        (village({"last_age": "stop"}, **dying(0), **COSTS), 200),
        (village(**dying(0, 1, 0.5), **COSTS), 300),
        (village(**COSTS, **NOBODY_ILL), 0),
        (village(**FREE), 0),
        (followed({70: [[0, 0], [0, 0]]}), 0),
        (followed({70: [[0, 0], [0, 0]]}, {"transitions.step_years": 2}), 0),
        (followed({70: [[0, 1], [0, 1]]}, {"last_age": "stop"}), 500),
        (followed({70: [[0, 1], [0, 0]]}), 1000),
        (followed({"70+": [[0.9, 0], [0, 0.5]]}), 0),
        (followed({"70+": [[0.8, 0.1], [0, 0.5]]}, **FREE), 0),
    ],
)
def test_odd_but_legal_tables(project, cost):
    for rules in ({}, RULES):
        results = run_all(set_settings(project, "Base", rules))
        assert results["lifetime_cost"].headline("mean_all").value == pytest.approx(cost)
        assert_working_adds_up(results, 70)


def assert_batch_equals(singles, project, draws):
    batch = run_all(project, draws)
    for draw, single in enumerate(singles):
        for name, result in run_all(single).items():
            for together, alone in zip(batch[name].tables, result.tables, strict=True):
                # The first draw chooses the amounts along an exceedance curve.
                if together.axes == alone.axes:
                    for many, one in zip(together.measures, alone.measures, strict=True):
                        found = many.values[draw % len(many.values)]
                        assert_allclose(found, one.values[0], rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize(
    ("basis", "cell"),
    [
        *(("none", cell) for cell in ("mortality.qx", "prevalence.prevalence", "costs.cost")),
        *(("none", cell) for cell in ("admissions.first_admissions", "prevalence.sample_size")),
        *(("straight", cell) for cell in ("transitions.probability", "prevalence.prevalence")),
        *(("observed", cell) for cell in ("allowances.allowance", "measures.amount")),
        *(("intensities", "intensities.multiplier"), ("laws", "laws.alpha")),
    ],
)
def test_a_batch_of_cells_equals_the_single_runs(basis, cell):
    project = full(basis, settings={"lifetime.rates": "cohort", "time_counting": "exact"})
    name, column = cell.split(".")
    table = resolve(project, "Base").table(name)
    batch = np.outer((0.9, 0.95, 1), column_values(table, column))
    cells = [(key, column) for key in table.rows]
    singles = [set_cells(project, "Base", name, dict(zip(cells, r, strict=True))) for r in batch]
    assert_batch_equals(singles, project, Draws({(name, column): batch}))


@pytest.mark.parametrize("basis", ["none", "straight"])
@pytest.mark.parametrize(
    ("setting", "batch"),
    [
        ("lifetime.discount", [0.01, 0.02, 0.05]),
        ("cost.real_growth", [0, 0.01, 0.02]),
        ("lifetime.threshold", [0, 500, 3000]),
        ("lifetime.tail", [0.01, 0.1, 1]),
    ],
)
def test_a_batch_of_settings_equals_the_single_runs(basis, setting, batch):
    project = full(basis)
    singles = [set_settings(project, "Base", {setting: value}) for value in batch]
    assert_batch_equals(singles, project, Draws(settings={setting: np.array(batch)}))


@pytest.mark.parametrize("basis", ["none", "straight"])
@pytest.mark.parametrize("setting", [*RULES, "lifetime.discount", "cost.real_growth"])
def test_a_batch_under_the_caps_equals_the_single_runs(basis, setting):
    project = full(basis, settings=RULES | {"lifetime.year": 2024})
    batch = RULES.get(setting, 0.03) * np.array([0.1, 0, 1])
    singles = [set_settings(project, "Base", {setting: value}) for value in batch]
    assert_batch_equals(singles, project, Draws(settings={setting: batch}))


def test_an_unmet_need_points_at_its_table_or_setting():
    with pytest.raises(MissingInputError) as caught:
        run(village(), "admission_risk")
    assert caught.value.place == Place("admissions")
    with pytest.raises(MissingInputError) as caught:
        replace(ANALYSES["sullivan"], needs=(("cost.per_person",),)).run(inputs_of(village()))
    assert caught.value.place == Place(setting="cost.per_person")
