import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.notes import InputError
from ltc_engine.project.edits import adjust
from ltc_engine.project.tree import add_scenario
from tests.engine.builders import build, notes, read_csv, run, values


def life_table(header, rows, chosen=None):
    project = build(chosen, mortality=(f"sex {header}", [("all", *row) for row in rows]))
    table = run(project, "life_table").table("life_table")
    return {measure.name: measure.values[0, 0] for measure in table.measures}


@pytest.mark.parametrize(("counting", "credit"), [("start", 1), ("mid_year", 0.9), ("end", 0.8)])
@pytest.mark.parametrize(("last_age", "years"), [("extend", 5), ("stop", 1 + 0.8 + 0.64)])
def test_a_constant_rate_gives_a_geometric_series(counting, credit, last_age, years):
    chosen = {"time_counting": counting, "last_age": last_age}
    table = life_table("age qx", [(age, 0.2) for age in (60, 61, 62)], chosen)
    assert table["ex"][0] == pytest.approx(credit * years)
    assert table["Lx"].sum() == pytest.approx(100_000 * credit * years)


def test_de_moivre():
    table = life_table("age qx", [(age, 1 / (100 - age)) for age in range(100)])
    assert table["ex"] == pytest.approx((100 - np.arange(100)) / 2)


def test_a_table_that_nobody_outlives():
    table = life_table("age qx", [(98, 0.4), (99, 2 / 3), (100, 1)])
    assert table["ex"][0] == pytest.approx(1.3)


@pytest.mark.parametrize(("column", "given"), [("ax", (2.5, 5)), ("ex", (9.285714, 5))])
def test_a_band_and_an_open_band(column, given):
    table = life_table(f"age qx {column}", [("80-84", 0.1 / 1.05, given[0]), ("85+", 1, given[1])])
    assert table["ex"][[0, 5]] == pytest.approx([9.285714, 5])
    assert table["lx"][5] == pytest.approx(100_000 * (1 - 0.095238))


def test_a_band_without_person_years_has_a_constant_hazard():
    table = life_table("age qx", [("85-89", 1 - math.exp(-3)), ("90+", 1 - math.exp(-0.8))])
    assert table["qx"][:5] == pytest.approx([1 - math.exp(-0.6)] * 5)


@given(width=st.integers(2, 20), qx=st.floats(0.001, 0.999), part=st.floats(0.01, 0.99))
def test_single_years_keep_a_bands_survival_and_person_years(width, qx, part):
    rows = [(f"0-{width - 1}", qx, part * width), (f"{width}+", 1, 3)]
    table = life_table("age qx ax", rows)
    assert table["lx"][width] == pytest.approx(100_000 * (1 - qx))
    assert table["Lx"][:width].sum() == pytest.approx(100_000 * width * (1 - qx + qx * part))


@pytest.mark.parametrize("columns", ["lx Lx", "Lx", "ex"])
def test_the_ehleis_guides_abridged_table(outside, columns):
    rows = read_csv(outside / "sullivan" / "ex3_ex4_abridged_with_se.csv")
    names = ["age_group", "qx", *columns.replace("Lx", "nLx").split()]
    table = life_table(f"age qx {columns}", [[row[name] for name in names] for row in rows])
    ages = [int(row["age"].rstrip("+")) for row in rows]
    assert table["ex"][ages] == pytest.approx([float(row["ex"]) for row in rows], abs=0.005)


def test_a_one_year_qx_beside_an_open_ended_lx():
    table = life_table("age qx lx Lx", [(99, 0.3, 1000, 850), (100, 0.35, 700, 1750)])
    assert table["ex"][:2] == pytest.approx([2.6, 2.5])


def test_person_years_from_another_table_are_refused():
    with pytest.raises(InputError, match=r"age 80-84\): Lx or ex does not agree"):
        life_table("age qx ex", [("80-84", 0.1, 20), ("85+", 1, 5)])


def test_no_deaths_at_the_last_age_is_refused_but_earlier_is_not():
    assert life_table("age qx", [("80-84", 0), ("85+", 0.5)])["ex"][0] == pytest.approx(6.5)
    with pytest.raises(InputError, match="Merge the oldest groups"):
        life_table("age qx", [("80-84", 0.1), ("85+", 0)])


def test_an_open_band_that_dies_in_a_year_is_noted():
    project = build(mortality=("sex age qx", [("all", "80-84", 0.1), ("all", "85+", 1)]))
    assert "everyone who reaches 85" in notes(run(project, "life_table"))


@pytest.mark.parametrize("scenario", ["Base", "Child"])
def test_scaling_mortality_reaches_an_open_band_with_its_own_expectancy(scenario):
    project = build(mortality=("sex age qx ax", [("all", "85+", 1, 4.5)]))
    project = add_scenario(project, "Child", "Base")
    project = adjust(project, scenario, Adjustment("mortality", "qx", "scale", 0.5))
    assert values(run(project, "life_table", scenario), "life_table", "ex")[0, 0] == pytest.approx(
        9.5
    )
