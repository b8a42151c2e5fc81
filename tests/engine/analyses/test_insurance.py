"""Premiums and reserves against closed forms, and against a simulation in continuous time."""

from math import exp, log

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from ltc_engine.analyses.insurance.payers import simulated_bills
from ltc_engine.analyses.insurance.policy import read_policy
from ltc_engine.analyses.lifetime import life_by_transitions
from ltc_engine.assumptions.inputs import Draws
from ltc_engine.assumptions.table import column_values
from ltc_engine.notes import InputError
from ltc_engine.project.edits import set_cells, set_settings
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve
from ltc_engine.transitions.monthly import twelfth_roots
from ltc_engine.transitions.roots import valid_roots
from tests.engine.builders import at, build, followed, inputs_of, ladder, moves, notes, run

ONSET, WELL_DEATH, ILL_DEATH, BENEFIT, INTEREST = 0.05, 0.04, 0.3, 1000, 0.04
BENEFITS = ("state benefit", [("ill", BENEFIT)])
COSTS = ("state service cost", [("ill", "care", 3000)])
TOLERANCE = 0.005


def constant(recovery=0.0, basis="intensities", terms=None, **tables):
    settings = {"insurance.interest": INTEREST, "transitions.last_age": 70} | (terms or {})
    if basis == "observed":
        generator = [[-ONSET - WELL_DEATH, ONSET], [recovery, -recovery - ILL_DEATH]]
        tables["transitions"] = moves({"65+": expm(np.array(generator))})
    else:
        rates = [("well", "ill", ONSET), ("well", "dead", WELL_DEATH), ("ill", "dead", ILL_DEATH)]
        rates += [("ill", "well", recovery)] * bool(recovery)
        tables["intensities"] = ("from to intercept", [(a, b, log(r)) for a, b, r in rates])
    return build(settings, **{"benefits": BENEFITS} | tables)


def one(result, table, measure, **labels):
    return at(result, table, measure, sex=result.table(table).axis("sex").values[0], **labels)


def closed_form(per_spell, recovery, force):
    """From well and from the start of a spell, the value of `per_spell` at each spell's start.

    well = onset / (onset + death + force) ill;  ill = per_spell + recovery / (exits + force) well
    """
    falls_ill = ONSET / (ONSET + WELL_DEATH + force)
    recovers = recovery / (recovery + ILL_DEATH + force)
    return np.array([falls_ill, 1]) * per_spell / (1 - falls_ill * recovers)


def claim_annuity(recovery, force, wait, limit):
    """Each spell is worth the integral of exp(-(exits + force) u) over its benefit period."""
    k = recovery + ILL_DEATH + force
    per_spell = exp(-k * wait) * (1 - (exp(-k * limit) if limit else 0)) / k
    return closed_form(per_spell, recovery, force)


def life_annuity(recovery, force):
    leaving = [[ONSET + WELL_DEATH + force, -ONSET], [-recovery, recovery + ILL_DEATH + force]]
    return np.linalg.solve(leaving, np.ones(2))


@pytest.mark.parametrize("basis", ["intensities", "observed"])
@pytest.mark.parametrize("recovery", [0, 0.6])
@pytest.mark.parametrize(("months", "limit"), [(0, None), (3, None), (0, 1), (14, 3)])
@pytest.mark.parametrize(
    ("indexation", "waiver"), [(0, "waived"), (0.03, "waived"), (0, "payable")]
)
def test_closed_forms(basis, recovery, months, limit, indexation, waiver):
    terms = {
        "insurance.waiting_months": months,
        "insurance.benefit_years": limit,
        "insurance.indexation": indexation,
        "insurance.waiver": waiver,
        "insurance.loss_ratio": 0.8,
    }
    result, force = run(constant(recovery, basis, terms), "insurance"), log(1 + INTEREST)
    benefits = BENEFIT * claim_annuity(recovery, force - log(1 + indexation), months / 12, limit)
    annuity = life_annuity(recovery, force)
    annuity -= (waiver == "waived") * claim_annuity(recovery, force, months / 12, limit)
    level = benefits[0] / annuity[0]
    expected = {"net_single": benefits[0], "net_level": level, "gross_level": level / 0.8}
    for name, value in expected.items():
        assert_allclose(one(result, "premiums", name), value, rtol=TOLERANCE)
    reserves = one(result, "reserves", "reserve").reshape(-1, 3)
    for year, reserve in enumerate(reserves):
        by_state = benefits * (1 + indexation) ** year - level * annuity
        assert_allclose(reserve[1:], by_state, rtol=TOLERANCE, atol=1e-3)


@pytest.mark.parametrize(("months", "limit"), [(0, None), (6, None), (0, 2), (6, 2)])
def test_reserve_per_policy_in_force(months, limit):
    """With no recovery, the fund is the premiums less the benefits so far, with interest."""
    terms = {"insurance.waiting_months": months, "insurance.benefit_years": limit}
    result = run(constant(terms=terms | {"transitions.last_age": 90}), "insurance")
    force, wait, leaving = log(1 + INTEREST), months / 12, ONSET + WELL_DEATH
    claims = claim_annuity(0, force, wait, limit)[0]
    level = BENEFIT * claims / (life_annuity(0, force)[0] - claims)

    def annuity(rate, t):
        return (1 - exp(-(rate + force) * max(t, 0))) / (rate + force)

    def ill_for(d, t):
        """The value of 1 a year, up to t, while ill for at least d."""
        ill = ONSET / (ILL_DEATH - leaving) * (annuity(leaving, t - d) - annuity(ILL_DEATH, t - d))
        return exp(-(ILL_DEATH + force) * d) * ill

    for t in (1, 2, 3, 10, 25):
        claimed = ill_for(wait, t) - (ill_for(wait + limit, t) if limit else 0)
        fund = level * (annuity(leaving, t) + ill_for(0, t) - claimed) - BENEFIT * claimed
        ill = ONSET / (ILL_DEATH - leaving) * (exp(-leaving * t) - exp(-ILL_DEATH * t))
        expected = fund * exp(force * t) / (exp(-leaving * t) + ill)
        found = one(result, "reserves", "reserve", duration=t, state="all")
        assert found == pytest.approx(expected, rel=TOLERANCE)


def test_rates_that_vary_with_age_against_continuous_time():
    """Two covered states, recovery, a wait, a limit, indexation and a stop at 100."""
    laws = {(0, 1): (-8, 0.07), (1, 0): (1, -0.03), (1, 2): (-4, 0.04), (2, 1): (-1, 0)}
    laws |= {(0, 3): (-10, 0.09), (1, 3): (-6.5, 0.06), (2, 3): (-5, 0.05)}
    names, amounts, lives = ("s0", "s1", "s2", "dead"), np.array([0, 500, 1000]), 400_000
    terms = {"insurance.waiting_months": 5, "insurance.benefit_years": 2, "last_age": "stop"}
    project = build(
        terms | {"insurance.indexation": 0.01, "transitions.last_age": 99, "lifetime.age": 80},
        ladder(3),
        intensities=(
            "from to intercept age",
            [(names[a], names[b], *c) for (a, b), c in laws.items()],
        ),
        benefits=("state benefit", [("s1", 500), ("s2", 1000)]),
    )
    generator, force = np.random.default_rng(8), log(1.03)
    state, began, (paid, annuity) = np.zeros(lives, int), np.zeros(lives), np.zeros((2, lives))

    def certain(start, end, rate):
        return (np.exp(-rate * start) - np.exp(-rate * np.maximum(start, end))) / rate

    for year in range(20):
        rates = np.zeros((3, 4))
        for move, (intercept, slope) in laws.items():
            rates[move] = exp(intercept + slope * (80 + year))
        who = np.flatnonzero(state < 3)
        now = np.full(len(who), float(year))
        while len(who):
            held = state[who]
            onward = rates.cumsum(axis=1)[held]
            end = np.minimum(now + generator.exponential(1 / onward[:, -1]), year + 1)
            claim = np.maximum(now, began[who] + 5 / 12), np.minimum(end, began[who] + 29 / 12)
            paid[who] += amounts[held] * certain(*claim, force - log(1.01))
            annuity[who] += certain(now, end, force) - (held > 0) * certain(*claim, force)
            after = (onward < generator.random((len(who), 1)) * onward[:, -1:]).sum(axis=1)
            moved = end < year + 1
            state[who] = np.where(moved, after, held)
            began[who] = np.where(held == 0, end, began[who])
            who, now = who[moved & (after < 3)], end[moved & (after < 3)]
    result = run(project, "insurance")
    single, level = (one(result, "premiums", name, age=80) for name in ("net_single", "net_level"))
    for found, sample in ((single, paid), (single / level, annuity)):
        assert found == pytest.approx(sample.mean(), abs=3 * sample.std() / lives**0.5)


@pytest.fixture(scope="module")
def usa():
    return open_example("usa")


@pytest.mark.parametrize("scenario", ["Static", "Trend, continuing"])
def test_the_working_adds_up_and_each_issue_age_stands_alone(scenario):
    project = open_example("usa-hrs")
    result = run(project, "insurance", scenario)
    rows = {m.name: m.values[0, 0] for m in result.table("insurance_working").measures}
    single, level = (one(result, "premiums", name, age=65) for name in ("net_single", "net_level"))
    assert rows["benefits"].sum() == pytest.approx(single)
    assert rows["premiums"].sum() == pytest.approx(single)
    assert_allclose(level * (rows["alive"] - rows["waived"]), rows["premiums"])
    fund = np.cumsum(rows["premiums"] - rows["benefits"])[:-1]
    assert_allclose((rows["reserve"] * rows["in_force"] * rows["factor"])[1:], fund, atol=1e-6)
    older = run(set_settings(project, scenario, {"lifetime.age": 75}), "insurance", scenario)
    premiums = one(older, "insurance_working", "benefits").sum()
    assert premiums == pytest.approx(one(result, "premiums", "net_single", age=75))


def test_simulated_means_agree_with_the_premiums(usa):
    terms = {"insurance.lives": 200_000, "insurance.indexation": 0.02}
    project = set_settings(usa, usa.root.name, terms)
    spread, premiums = run(project, "insured_cost"), run(project, "insurance")
    for payer, name in (("insurer", "net_single"), ("premiums", "gross_single")):
        found = at(spread, "insured_cost", "mean", payer=payer)
        assert_allclose(found, at(premiums, "premiums", name, age=65), rtol=TOLERANCE)


@pytest.mark.parametrize("cap", [None, 0, 4000])
def test_payers_on_every_life_and_under_a_lifetime_cap(cap):
    terms = {"financing.lifetime_cap": cap, "lifetime.inflation": 0.02, "insurance.lives": 100_000}
    project = constant(terms=terms, costs=COSTS, allowances=("state allowance", [("ill", 1000)]))
    inputs = inputs_of(project)
    life = life_by_transitions(inputs, yearly=True)
    bills = next(simulated_bills(inputs, life, read_policy(inputs, life), 65))[0]
    assert_allclose(bills.public + bills.insurer + bills.private, bills.total, atol=1e-8)
    force = log((1 + INTEREST) / 1.02)
    total = 3000 * claim_annuity(0, force, 0, None)[0]
    assert bills.total.mean() == pytest.approx(total, rel=TOLERANCE)
    # With no recovery, the cap is a limit of cap / 2,000 years on the one spell.
    private = 0 if cap == 0 else 2000 * claim_annuity(0, force, 0, cap and cap / 2000)[0]
    assert bills.uninsured.mean() == pytest.approx(private, rel=TOLERANCE)
    assert ("below zero" in notes(run(project, "insured_cost"))) == (cap is not None)


def test_the_curves_without_interest_are_exponential():
    """One spell at most, which costs 3,000 a year, or 2,000 with the policy."""
    project = constant(terms={"insurance.interest": 0, "insurance.lives": 50_000}, costs=COSTS)
    result = run(project, "insured_cost")
    amounts = np.array(result.table("insured_cost_exceedance").axis("cost").values)
    for cover, yearly in (("without", 3000), ("with", 2000)):
        expected = ONSET / (ONSET + WELL_DEATH) * np.exp(-ILL_DEATH * amounts / yearly)
        found = one(result, "insured_cost_exceedance", "probability", cover=cover)
        # Spells last whole months, and 1.4% of lives end a spell in its first.
        assert_allclose(found, expected, atol=0.01)


@pytest.mark.parametrize("analysis", ["insurance", "insured_cost"])
@pytest.mark.parametrize(
    "what",
    ["insurance.interest", "insurance.indexation", "insurance.loss_ratio", "financing.lifetime_cap",
     "benefits.benefit", "transitions.probability"],
)  # fmt: skip
def test_a_batch_equals_the_single_runs(usa, analysis, what):
    root, (name, column) = usa.root.name, what.split(".")
    usa = set_settings(usa, root, {"insurance.lives": 1000, "financing.lifetime_cap": 50_000})
    if name in ("insurance", "financing"):
        batch = np.array([0.05, 0.1]) * (1e6 if name == "financing" else 1)
        singles = [set_settings(usa, root, {what: value}) for value in batch]
        draws = Draws(settings={what: batch})
    else:
        table = resolve(usa, root).table(name)
        batch = np.outer((0.9, 0.95), column_values(table, column))
        batch[1, 0] *= name != "benefits"
        cells = [(key, column) for key in table.rows]
        singles = [set_cells(usa, root, name, dict(zip(cells, row, strict=True))) for row in batch]
        draws = Draws({(name, column): batch})
    together = run(usa, analysis, draws=draws)
    for draw, single in enumerate(singles):
        for many, alone in zip(together.tables, run(single, analysis).tables, strict=True):
            if many.shape == alone.shape:
                for a, b in zip(many.measures, alone.measures, strict=True):
                    assert_allclose(a.values[draw % len(a.values)], b.values[0], atol=1e-6)


def test_a_matrix_with_no_monthly_root_is_repaired_with_a_note():
    result = run(followed({"70+": [[0.8, 0.2], [0, 0.7]]}, benefits=BENEFITS), "insurance")
    assert "No valid monthly matrix" in notes(result)
    assert "monthly" not in notes(run(constant(basis="observed"), "insurance"))


@pytest.mark.parametrize("size", [2, 3, 6])
def test_twelfth_roots_are_valid_and_nearly_as_close_as_a_full_fit(size):
    generator = np.random.default_rng(size)
    rows = generator.dirichlet(np.full(size + 1, 0.3), (15, size))[..., :-1]
    yearly = 0.7 * np.eye(size) + 0.3 * rows
    roots, misses = twelfth_roots(yearly)
    assert roots.min() >= 0
    assert roots.sum(axis=-1).max() <= 1 + 1e-12
    assert (
        np.abs(np.linalg.matrix_power(roots, 12) - yearly).max(axis=(1, 2)) <= misses + 1e-12
    ).all()
    assert (misses <= 1.1 * valid_roots(yearly, 12).errors + 1e-4).all()


def test_a_wait_longer_than_life_costs_nothing():
    terms = {"last_age": "stop", "insurance.waiting_months": 120}
    assert not one(run(constant(terms=terms), "insurance"), "premiums", "net_single").any()


def test_benefits_that_outgrow_interest_and_deaths_are_refused():
    with pytest.raises(InputError, match="cannot be extended"):
        run(constant(terms={"insurance.indexation": 0.15}), "insurance")
