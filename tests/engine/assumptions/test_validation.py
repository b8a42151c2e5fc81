import pytest

from ltc_engine.assumptions.settings import checked_setting
from ltc_engine.assumptions.states import State
from ltc_engine.notes import InputError, Place
from ltc_engine.project.edits import edit_table, set_cells
from tests.engine.builders import run, table, village

THREE = (State("a"), State("b", True), State("c", True))


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (("male", 61, 1.2), r"row 3 \(male, 61\): qx 1.2 is above"),
        (("male", 61, "abc"), r"row 3 \(male, 61\): qx “abc” is not a number"),
        (("male", 61, "nan"), "row 3 .* is not a number"),
        (("male", 61, ""), "row 3 .* is empty"),
        (("male", 63, 0.1), r"\(male, age 63\).* 61-62 is missing"),
        (("male", "60-64", 0.1), "overlaps age 60"),
        (("male", 60, 0.2), "row 3 .* row 2 gives it another value"),
        (("male", "sixty", 0.1), "row 3: “sixty” is not an age"),
        (("men", 61, 0.1), "row 3: “men” is not a sex"),
        (("all", 60, 0.1), "beside rows for male or female"),
    ],
)
def test_a_bad_row_is_named(second, message):
    with pytest.raises(InputError, match=f"^Mortality.*{message}"):
        table("mortality", "sex age qx", [("male", 60, 0.1), second])


def test_shares_must_sum_to_one():
    def prevalence(*shares):
        rows = [("all", 70, state, share) for state, share in zip("abc", shares, strict=True)]
        return table("prevalence", "sex age state prevalence", rows, THREE)

    assert [row[0] for row in prevalence(0.7, 0.2, 0.1).rows.values()] == [0.2, 0.1]
    with pytest.raises(InputError, match=r"\(all, age 70\): the shares sum to 1.1"):
        prevalence(0.7, 0.2, 0.2)


def test_an_edit_out_of_bounds_is_refused_with_its_cell():
    with pytest.raises(InputError, match=r"1\.2 is above") as refusal:
        set_cells(village(), "Base", "mortality", {(("all", "70+"), "qx"): 1.2})
    assert refusal.value.place == Place("mortality", ("all", "70+"), "qx")


def test_a_gap_may_be_typed_but_stops_the_analysis(australia):
    gapped = australia.root.tables["mortality"].without([("male", "67")])
    project = edit_table(australia, australia.root.name, gapped)
    with pytest.raises(InputError, match=r"Mortality \(male, age 68\).* 67 is missing"):
        run(project, "projection")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("cost.real_growth", 2),
        ("cost.real_growth", "nan"),
        ("projection.base_year", 2020.5),
        ("projection.base_year", ""),
        ("projection.method", "guess"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(InputError, match=name) as refusal:
        checked_setting(name, value)
    assert refusal.value.place == Place(setting=name)


def test_an_end_before_the_start_is_named():
    with pytest.raises(InputError, match=r"End year.*2019 must be"):
        run(village({"projection.end_year": 2019}), "projection")
