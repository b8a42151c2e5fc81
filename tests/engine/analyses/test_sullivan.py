import pytest
from numpy.testing import assert_allclose

from ltc_engine.notes import InputError
from tests.engine.builders import ILL_COSTS, at, build, followed, notes, read_csv, run, village

PREVALENCE = "sex age state prevalence"


def column(rows, name):
    return [float(row[name]) for row in rows]


def test_the_guides_banded_table_and_standard_errors(outside):
    rows = read_csv(outside / "sullivan" / "ex3_ex4_abridged_with_se.csv")
    lx = column(rows, "lx")
    deaths = [1 - after / before for before, after in zip(lx, [*lx[1:], 0], strict=True)]
    life = [("female", r["age_group"], q, r["nLx"]) for r, q in zip(rows, deaths, strict=True)]
    survey = [("female", r["age_group"], "ill", r["prevalence"], r["survey_n"]) for r in rows]
    project = build(
        mortality=("sex age qx Lx", life), prevalence=(f"{PREVALENCE} sample_size", survey)
    )
    result, firsts = run(project, "sullivan"), [int(r["age"].rstrip("+")) for r in rows]
    years = at(result, "sullivan_care", "years", group="no_care")[firsts]
    errors = at(result, "sullivan_care", "standard_error", group="no_care")[firsts]
    assert (round(years[0], 3), round(errors[0], 3)) == (66.542, 0.355)
    assert_allclose(years, column(rows, "dfle"), atol=5e-4)
    assert_allclose(errors, column(rows, "se_prevalence"), atol=5e-4)


def test_the_guides_single_ages(outside):
    rows = read_csv(outside / "sullivan" / "ex1_unabridged.csv")
    ages = [*range(len(rows) - 1), f"{len(rows) - 1}+"]
    deaths = [*column(rows[:-1], "qx"), 1]
    life = [("female", *cells) for cells in zip(ages, deaths, column(rows, "Lx"), strict=True)]
    survey = [("female", age, "ill", r["prevalence"]) for age, r in zip(ages, rows, strict=True)]
    project = build(mortality=("sex age qx Lx", life), prevalence=(PREVALENCE, survey))
    years = at(run(project, "sullivan"), "sullivan", "years", state="well")
    assert_allclose(years[: len(rows)], column(rows, "dfle"), atol=5e-4)


@pytest.mark.parametrize(("counting", "life"), [("start", 10), ("mid_year", 9.5), ("end", 9)])
def test_constant_rates(counting, life):
    survey = (f"{PREVALENCE} sample_size", [("all", "70+", "ill", 0.2, 400)])
    result = run(village({"time_counting": counting}, prevalence=survey), "sullivan")
    assert_allclose(at(result, "sullivan", "years", age=70), [0.8 * life, 0.2 * life])
    assert_allclose(at(result, "sullivan_care", "standard_error", age=70), 0.02 * life)


def test_cohort_rates_follow_the_trend():
    chosen = {"lifetime.rates": "cohort", "mortality.improvement": 0.02, "lifetime.year": 2025}
    project = village(chosen | {"lifetime.discount": 0.04}, costs=ILL_COSTS)
    alive, cost = 1, 0
    for lived in range(900):
        qx = 0.1 * 0.98 ** (5 + min(lived, 40))
        cost += alive * (1 - qx / 2) * 200 / 1.04**lived
        alive *= 1 - qx
    assert run(project, "lifetime_cost").headline("mean_all").value == pytest.approx(cost)


def test_prevalence_that_starts_late_and_ends_early():
    result = run(village(prevalence=(PREVALENCE, [("all", "75-79", "ill", 0.3)])), "sullivan")
    assert result.table("sullivan").axis("age").values[0] == 75
    assert result.headline("care_all").value == pytest.approx(0.3 * 9.5)
    assert "Prevalence ends at age 79" in notes(result)


@pytest.mark.parametrize("analysis", ["sullivan", "lifetime_cost", "cost_distribution"])
@pytest.mark.parametrize(("ages", "is_implied"), [(None, True), (70, True), ("70+", False)])
def test_implied_prevalence_is_noted(analysis, ages, is_implied):
    given = {"prevalence": (PREVALENCE, [("all", ages, "ill", 0.1)])} if ages else {}
    result = run(followed({"70+": [[0.8, 0.1], [0, 0.7]]}, **given), analysis)
    assert ("implied by" in notes(result)) == is_implied


def test_an_empty_band_of_the_population_is_noted():
    counts = {"70-79": 50, "80+": 0}
    rows = [("all", age, state, n) for age, n in counts.items() for state in ("well", "ill")]
    life = ("sex age qx", [("all", "70+", 0.1)])
    result = run(build(mortality=life, population=("sex age state persons", rows)), "sullivan")
    assert "has nobody from whom to take prevalence" in notes(result)


def test_counting_is_called_exact_only_where_it_is():
    assert "mid-year" in run(village({"time_counting": "exact"}), "sullivan").basis


def test_head_counts_in_unlike_bands_give_no_prevalence():
    rows = [("all", "70-79", "well", 80), ("all", "70-74", "ill", 10), ("all", "75-79", "ill", 10)]
    life = ("sex age qx", [("all", "70+", 0.1)])
    with pytest.raises(InputError, match="only if every state has this age band"):
        run(build(mortality=life, population=("sex age state persons", rows)), "sullivan")
