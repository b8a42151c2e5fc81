import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from ltc_engine.assumptions.states import State
from ltc_engine.notes import InputError, MissingInputError
from tests.engine.builders import BOTH, build, notes, run, values, village

EXACT = {"projection.survival": "exact_age"}


def persons(project):
    """[year, sex, age], whatever the state."""
    return values(run(project, "projection"), "projection", "persons").sum(axis=-1)


def random_country(seed, count, sexes, migrants, chosen):
    draw = np.random.default_rng(seed).uniform
    states = tuple(State(f"s{n}", n > 0) for n in range(count))
    later = [state.name for state in states[1:]]
    cells = list(itertools.product(sexes, ["0", "1-14", "15-49", "50-84", "85-94"]))
    law = (draw(0, 30), 0.001, 1.1, 90, 0.12, 69, 0.5, 1.3, 85, draw(0.5, 2))
    return build(
        {"projection.end_year": 2032, "mortality.improvement": draw(-0.05, 0.05)} | chosen,
        states,
        population=("sex age persons", [(*cell, draw(0, 1e4)) for cell in cells]),
        mortality=("sex age qx", [(*cell, draw(0.01, 0.99)) for cell in cells]),
        migration=(
            "sex age persons",
            [(*cell, migrants * draw(-0.2 * (migrants < 0), 1)) for cell in cells],
        ),
        fertility=("age rate", [("15-49", draw(0, 0.2))]),
        prevalence=(
            "sex age state prevalence",
            [(*cell, state, draw(0, 1 / count)) for cell in cells for state in later],
        ),
        laws=("sex alpha A B C D E P Q R F", [("all", *law)]),
        law_states=(
            "sex state W recovery extra_share",
            [("all", state, draw(0, 3), draw(), draw(0, 5)) for state in later],
        ),
    )


@pytest.mark.parametrize("method", ["transitions", "prevalence"])
@pytest.mark.parametrize("survival", ["cohort", "exact_age"])
@pytest.mark.parametrize("last_age", ["extend", "stop"])
@pytest.mark.parametrize(("count", "sexes"), [(2, BOTH), (12, BOTH), (3, ("all",))])
@settings(max_examples=6)
@given(seed=st.integers(0, 2**32), migrants=st.sampled_from([-3000, -50, 500]))
def test_people_balance_each_year(method, survival, last_age, count, sexes, seed, migrants):
    chosen = {"projection.method": method, "projection.survival": survival, "last_age": last_age}
    result = run(random_country(seed, count, sexes, migrants, chosen), "projection")
    start, births, moved, deaths, end = (
        measure.values[0] for measure in result.table("population_balance").measures
    )
    assert_allclose(start + births + moved, end + deaths, rtol=1e-9, atol=1e-9)
    assert values(result, "projection", "persons").min() >= 0
    assert min(deaths.min(), births.min()) >= -1e-9


def test_half_the_migrants_face_the_year_and_all_grow_older():
    people = persons(village(migration=("sex age persons", [("all", 70, 100)])))
    assert people[1, 0, :3] == pytest.approx([0, 1050 * 0.9 + 50, 0])


def test_emigration_stops_at_zero_with_a_note():
    result = run(village(migration=("sex age persons", [("all", 70, -5000)])), "projection")
    assert values(result, "population_balance", "migrants") == pytest.approx([-1000, 0])
    assert "Migration (all, age 70): more people would leave" in notes(result)


def test_cohort_survival_is_the_ratio_of_person_years():
    mortality = ("sex age qx", [("all", 70, 0.1), ("all", "71+", 0.3)])
    assert persons(village(mortality=mortality))[1].sum() == pytest.approx(900 * 0.85 / 0.95)
    assert persons(village(EXACT, mortality=mortality))[1].sum() == pytest.approx(900)


@pytest.mark.parametrize(("last_age", "left"), [("extend", 810), ("stop", 0)])
def test_the_last_age(last_age, left):
    project = village({"last_age": last_age}, mortality=("sex age qx", [("all", "70-71", 0.19)]))
    assert persons(project).sum(axis=(1, 2)) == pytest.approx([1000, 900, left])


def mothers(chosen, fertility, age=30, **tables):
    return village(
        {"projection.boys_per_girl": 1.5} | chosen,
        population=(
            "sex age persons",
            [(sex, a, 1000 * (a == age)) for sex in BOTH for a in range(age + 1)],
        ),
        mortality=("sex age qx", [("all", "0+", 0.1)]),
        fertility=("age rate", fertility),
        **tables,
    )


@pytest.mark.parametrize(("chosen", "infants"), [(EXACT, 100), ({}, 950 * 0.1 * 0.95)])
def test_births(chosen, infants):
    born = persons(mothers(chosen, [("25-34", 0.1)]))[1, :, 0]
    assert born == pytest.approx([0.6 * infants, 0.4 * infants])


def test_the_migrants_who_join_first_bear_children():
    migration = ("sex age persons", [(sex, 30, 200) for sex in BOTH])
    result = run(mothers(EXACT, [("25-34", 0.1)], migration=migration), "projection")
    assert values(result, "population_balance", "births")[0] == pytest.approx(110)


def test_total_fertility_sets_the_level_year_by_year():
    level = ("year rate", [(2020, 2), (2022, 1)])
    result = run(mothers(EXACT, [("25-34", 0.7)], total_fertility=level), "projection")
    assert values(result, "population_balance", "births") == pytest.approx([200, 900 * 0.15])


@pytest.mark.parametrize(("age", "births"), [(14, 0), (15, 20), (49, 10), (50, 0), (80, 0)])
def test_wide_outer_bands_of_fertility_hold_only_childbearing_ages(age, births):
    result = run(mothers(EXACT, [("0-19", 0.02), ("20-44", 0.1), ("45+", 0.01)], age), "projection")
    assert values(result, "population_balance", "births")[0] == pytest.approx(births)
    assert "(age 45+): the rate is applied up to age 49" in notes(result)


def test_bands_are_spread_by_person_years():
    counts = ("sex age persons", [("all", "70-72", 271), ("all", "73+", 500)])
    start = persons(village(population=counts))[0, 0]
    assert start[:5] == pytest.approx([100, 90, 81, 50, 45])
    assert start.sum() == pytest.approx(771)


def test_people_at_ages_that_nobody_reaches_are_kept():
    project = village(
        population=("sex age persons", [("all", "70-74", 10), ("all", "75+", 5)]),
        mortality=("sex age qx", [("all", 70, 0.5), ("all", 71, 1)]),
    )
    assert persons(project)[0].sum() == pytest.approx(15)


def test_a_population_by_state_gives_its_own_prevalence():
    project = build(
        population=(
            "sex age state persons",
            [("all", "70+", "well", 30), ("all", "70+", "ill", 10)],
        ),
        mortality=("sex age qx", [("all", "70+", 0.1)]),
    )
    result = run(project, "projection")
    assert values(result, "needing_care", "needing_care") == pytest.approx([10, 9, 8.1])
    assert "nobody enters from below" in notes(result)


def test_a_sex_without_rates_is_refused():
    project = village(
        population=("sex age persons", [(sex, 70, 1) for sex in BOTH]),
        mortality=("sex age qx", [("male", "70+", 0.1)]),
    )
    with pytest.raises(InputError, match="Population has rows for female"):
        run(project, "projection")


def test_missing_tables_are_named():
    with pytest.raises(MissingInputError, match="For Need, fill in: Population; Mortality"):
        run(build(), "projection")
