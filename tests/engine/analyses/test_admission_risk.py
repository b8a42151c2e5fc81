import pytest
from numpy.testing import assert_allclose

from ltc_engine.notes import InputError
from tests.engine.builders import at, build, notes, run

HEADER = "sex age first_admissions population resident_qx"
ROWS = [
    ("all", "0-69", 1, 1000, 0.5, 1000, 60_000),
    ("all", "70-79", 10, 1000, 0.6, 800, 6000),
    ("all", "80+", 50, 1000, 1, 400, 2000),
]


def risk(rows=ROWS, **tables):
    header = HEADER + " lx Lx" * (len(rows[0]) > 5)
    return run(build(admissions=(header, rows), **tables), "admission_risk")


def test_the_recursion_by_hand():
    result = risk()
    # Died outside: (1000 - 30) x 0.2 = 194; 400 - (800 - 746 + 30) x 0.6 = 349.6; 336.4 - 100.
    assert_allclose(at(result, "admission_working", "admitted"), [60, 60, 100])
    assert_allclose(at(result, "admission_working", "never"), [1000, 746, 336.4])
    assert_allclose(at(result, "admission_working", "died_outside"), [194, 349.6, 236.4])
    assert_allclose(at(result, "admission_risk", "lifetime_risk"), [0.22, 160 / 746, 100 / 336.4])
    assert_allclose(at(result, "admission_risk", "ever_resident"), [0.22, 214 / 800, 163.6 / 400])
    assert_allclose(at(result, "admission_risk_between_ages", "risk", age=70, to_age=80), 60 / 746)
    assert not result.notes


@pytest.mark.parametrize(("last", "reach"), [("75+", 1), ("75-79", 1 - 0.9**5)])
def test_the_life_table_can_come_from_mortality(last, reach):
    rows = [("all", "70-74", 10, 1000, 0.6), ("all", last, 20, 1000, 1)]
    result = risk(rows, mortality=("sex age qx", [("all", 70, 0.1)]))
    assert_allclose(at(result, "admission_working", "lx"), [1e5, 1e5 * 0.9**5])
    years = [9.5e5 * (1 - 0.9**5), 9.5e5 * 0.9**5 * reach]
    assert_allclose(at(result, "admission_working", "Lx"), years)
    assert_allclose(result.headline("risk_all").value, (years[0] * 0.01 + years[1] * 0.02) / 1e5)
    assert "nobody is taken to have been a resident before" in notes(result)


def test_admissions_are_capped_at_those_never_admitted():
    result = risk([*ROWS[:2], ("all", "80+", 900, 1000, 1, 400, 2000)])
    assert at(result, "admission_risk", "lifetime_risk", age=80) == pytest.approx(1)
    assert "(all, age 80+): admissions or residents' deaths" in notes(result)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([*ROWS[:2], ("all", "80+", 5, 1000, 1, 900, 2000)], r"80\+\): lx is higher"),
        ([*ROWS[:2], ("all", "80+", 5, 1000, 1, "", "")], "at every age, or at none"),
        ([row[:5] for row in ROWS], "fill in: Mortality, or lx and Lx"),
        (
            [("male", *row[1:]) for row in ROWS] + [("female", "0+", *ROWS[0][2:])],
            "the same age bands",
        ),
    ],
)
def test_faults_are_named(rows, cause):
    with pytest.raises(InputError, match=cause):
        risk(rows)


def test_the_life_table_must_cover_the_bands():
    with pytest.raises(InputError, match="the life table has only 70 to 110"):
        risk([row[:5] for row in ROWS], mortality=("sex age qx", [("all", "70+", 0.1)]))
