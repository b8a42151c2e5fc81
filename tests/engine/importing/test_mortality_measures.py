import itertools
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ltc_engine.assumptions.validation import table_problems
from ltc_engine.importing.formats.open import read_file
from ltc_engine.importing.mortality_measures import mortality_table
from ltc_engine.notes import InputError
from ltc_engine.project.edits import replace_table
from tests.engine.builders import WELL_ILL, at, build, run


def convert(header, *rows):
    named = {("all", age): dict(zip(header.split(), rest, strict=True)) for age, *rest in rows}
    table, notes = mortality_table(("sex", "age"), named)
    return table, " ".join(note.text for note in notes)


def expectancy(table, age):
    result = run(replace_table(build(), "Base", table), "life_table")
    return float(at(result, "life_table", "ex", age=age))


def qx(table, age):
    return table.get(("all", age), "qx")


def test_rates_for_old_ages_take_no_infant_rule():
    table, notes = convert("mx", ("80-84", 0.02), ("85+", 0.2))
    assert qx(table, "80-84") == pytest.approx(0.095238, abs=1e-6)
    assert [expectancy(table, age) for age in (80, 85)] == pytest.approx([9.285714, 5], abs=1e-6)
    assert "(mx) were turned" in notes


def test_a_high_rate_stays_under_one():
    table, _ = convert("mx", ("85-89", 0.6), ("90+", 0.8))
    assert qx(table, "85-89") == pytest.approx(0.950213, abs=1e-6)
    assert expectancy(table, 85) == pytest.approx(0.950213 / 0.6 + 0.049787 / 0.8, abs=1e-5)


@pytest.mark.parametrize("tail", [[], [("101", 0)], [("101", 0), ("102+", None)]])
def test_survivors(tail):
    table, _ = convert("lx", ("98", 100), ("99", 60), ("100", 20), *tail)
    assert expectancy(table, 98) == pytest.approx(1.3)


def test_life_table_deaths_alone():
    table, _ = convert("dx", ("98", 40), ("99", 40), ("100", 20))
    assert expectancy(table, 98) == pytest.approx(1.3)


def test_no_deaths_is_a_chance_of_zero():
    table, _ = convert("deaths exposure", ("80-84", 0, 500), ("85+", 20, 100))
    assert (qx(table, "80-84"), expectancy(table, 80)) == pytest.approx((0, 10))


@pytest.mark.parametrize(
    ("header", "rows", "cause"),
    [
        ("deaths exposure", [("84", 0, 0), ("85+", 2, 9)], r"age 84\).*missing, not 0"),
        ("deaths exposure", [("84", 1, 9), ("85+", 0, 9)], r"age 85\+\).*Merge"),
        ("qx", [("84", 0.1), ("85+", 0)], "Merge"),
        ("qx", [("84", 12), ("85+", 1)], "Check the unit"),
        ("mx", [("83", 0.1), ("84", None), ("85+", 1)], r"age 84\): mx is missing"),
        ("lx", [("84", 10), ("85", 11)], "rises"),
        ("ex", [("84", 10), ("85", 9)], "needs qx"),
        ("qx lx Lx", [("80-84", 0.1, 1000, 900), ("85+", 1, 900, 4000)], "does not agree"),
    ],
)
def test_refusals_name_the_row_and_cause(header, rows, cause):
    with pytest.raises(InputError, match=cause):
        convert(header, *rows)


@pytest.mark.parametrize(("name", "value"), [("ex", 4), ("Lx", 3200), ("Tx", 3200), ("mx", 0.25)])
@pytest.mark.parametrize(("label", "chance"), [("85+", 1), ("85+", None), ("85", 1)])
def test_an_open_group_is_closed_by_any_column(name, value, label, chance):
    table, notes = convert(f"qx lx {name}", ("84", 0.2, 1000, None), (label, chance, 800, value))
    assert expectancy(table, 84) == pytest.approx(0.9 + 0.8 * 4)
    assert f"{name} at 85+" in notes


def test_a_one_year_chance_beside_open_ended_years():
    table, _ = convert("qx lx Lx", ("99", 0.2, 1000, 900), ("100", 0.3, 800, 1600))
    assert (qx(table, "100+"), expectancy(table, 100)) == pytest.approx((0.3, 2))


def test_an_unexplained_ending_is_noted():
    assert "stops at age 85" in convert("qx", ("84", 0.1), ("85", 0.2))[1]
    assert "too low" in convert("qx", ("84", 0.1), ("85+", 1))[1]


def test_infants_die_early_in_the_year():
    table, _ = convert("mx", ("0", 0.1), ("1+", 0.02))
    assert qx(table, "0") == pytest.approx(0.1 / (1 + 0.76 * 0.1))


@given(st.lists(st.floats(1e-6, 5), min_size=3, max_size=3))
def test_rates_give_a_valid_table_with_those_rates(rates):
    table, _ = convert("mx", *zip(("60-64", "65-69", "70+"), [*rates[:2], 0.2], strict=True))
    assert not table_problems(table, WELL_ILL)
    chance, ax = table.rows["all", "60-64"]
    assert chance / (5 * (1 - chance) + ax * chance) == pytest.approx(rates[0])


def published(outside, name, sex):
    expected = json.loads((outside / "files" / "expected.json").read_text(encoding="utf-8"))
    figures = expected[name]["published_life_expectancy"][sex]
    return pytest.approx([figures["e0"], figures["e65"]], abs=0.05)


def at_birth_and_65(table):
    return [expectancy(table, 0), expectancy(table, 65)]


@pytest.mark.parametrize(
    "names", ["mx qx ax lx dx Lx Tx ex", "qx lx Lx", "qx Lx", "qx ex", "qx mx", "lx Tx", "mx ax"]
)
def test_printed_tables_of_every_year_are_accepted_and_agree(outside, names):
    sheet = read_file(outside / "files" / "hmd_usa_female_life_table_5x1.txt").sheets[0]
    header = sheet.rows[2]
    for year, group in itertools.groupby(sheet.rows[3:], key=lambda row: row[0]):
        rows = {row[1]: row for row in group}
        picked = [[a, *(float(r[header.index(n)]) for n in names.split())] for a, r in rows.items()]
        table, _ = convert(names, *picked)
        assert not table_problems(table, WELL_ILL)
        if year in ("1933", "2013"):
            printed = [float(rows[age][-1]) for age in ("0", "65-69")]
            assert at_birth_and_65(table) == pytest.approx(printed, abs=0.05)


@pytest.mark.parametrize(("sex", "word"), [("male", "Hombres"), ("female", "Mujeres")])
def test_single_year_rates_that_just_stop(outside, sex, word):
    name = "ine_spain_death_rates_per_1000.csv"
    rows = [
        (age, float(value.replace(",", ".")) / 1000)
        for measure, who, age, year, value in read_file(outside / "files" / name).sheets[0].rows
        if (measure, who, year) == ("Tasa de mortalidad", word, "2020")
    ]
    assert at_birth_and_65(convert("mx", *rows)[0]) == published(outside, name, sex)


@pytest.mark.parametrize(("sex", "column"), [("total", 2), ("male", 3), ("female", 4)])
def test_expectancy_closes_a_table_whose_last_rate_disagrees(outside, sex, column):
    name, rows = "who_gho_life_table_sweden_2019.csv", {}
    names = {"nMx": "mx", "nqx": "qx", "lx": "lx", "ndx": "dx", "nLx": "Lx", "Tx": "Tx", "ex": "ex"}
    for row in read_file(outside / "files" / name).sheets[0].rows[2:]:
        key = ("all", row[1].split()[0].replace("<1", "0"))
        rows.setdefault(key, {})[names[row[0].split()[0]]] = float(row[column])
    assert at_birth_and_65(mortality_table(("sex", "age"), rows)[0]) == published(
        outside, name, sex
    )


@pytest.mark.parametrize(("sex", "start"), [("male", 1), ("female", 5)])
def test_a_real_table_with_an_unlabelled_open_group(outside, sex, start):
    name = "abs_life_tables_2021_2023.xlsx"
    sheet = next(s for s in read_file(outside / "files" / name).sheets if s.name == "Table 9")
    rows = [(f"{row[0]:g}", *row[start : start + 4]) for row in sheet.rows[7:108]]
    assert at_birth_and_65(convert("lx qx Lx ex", *rows)[0]) == published(outside, name, sex)


def test_a_real_table_with_unrounded_figures(outside):
    name = "cdc_us_life_table_total_2021.xlsx"
    lines = read_file(outside / "files" / name).sheets[0].rows[3:104]
    rows = [(str(age) + "+" * (age == 100), *row[1:7]) for age, row in enumerate(lines)]
    table, _ = convert("qx lx dx Lx Tx ex", *rows)
    assert at_birth_and_65(table) == published(outside, name, "total")
