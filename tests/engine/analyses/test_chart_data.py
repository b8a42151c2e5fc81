from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ltc_engine.analyses.chart_data import Comparison, chart_data, table_against, tallest_pile
from ltc_engine.analyses.results import (
    PERSONS,
    SHARE,
    Axis,
    Chart,
    Measure,
    Result,
    ResultTable,
    age_axis,
    sex_axis,
    year_axis,
)

VALUES = np.arange(48.0).reshape(2, 2, 4, 3)
AXES = (
    year_axis([2020, 2021]),
    sex_axis(["male", "female"]),
    age_axis(range(4)),
    Axis("state", "State", ("a", "b", "c")),
)
TABLE = ResultTable("t", "T", AXES, (Measure("n", "N", PERSONS, VALUES[None]),))
TOTAL = Chart("c", "C", "lines", "t", "n", "year", summed=("sex", "age", "state"))
PYRAMID = Chart("p", "P", "pyramid", "t", "n", "age", "state", chosen={"year": 2020})


def by_year(years, values, unit=PERSONS):
    measure = Measure("n", "N", unit, np.array([values], dtype=float))
    return ResultTable("t", "T", (year_axis(years),), (measure,))


@given(st.sets(st.integers(0, 3), min_size=1), st.sets(st.sampled_from("abc"), min_size=1))
def test_filters_add_up_the_selected_cells(ages, states):
    data = chart_data(TOTAL, Result((TABLE,)), {"age": ages, "state": states})
    expected = sum(VALUES[:, :, a, "abc".index(s)].sum(axis=1) for a in ages for s in states)
    assert data.values[0, 0].tolist() == expected.tolist()


def test_a_pyramid_is_by_sex_state_and_age_and_reaches_its_largest_year():
    result = Result((TABLE,))
    assert (chart_data(PYRAMID, result).values == VALUES[0].transpose(0, 2, 1)).all()
    assert tallest_pile(PYRAMID, result, {"year": [2020]}) == 45 + 46 + 47


def test_there_is_no_data_past_the_end_or_without_the_table():
    assert chart_data(PYRAMID, Result((TABLE,)), {"year": [2022]}) is None
    assert chart_data(PYRAMID, Result(())) is None


def test_absent_cells_are_gaps_rather_than_zeros():
    present = np.zeros(VALUES.shape, dtype=bool)
    present[0, 0, 0] = True
    data = chart_data(TOTAL, Result((replace(TABLE, present=present),)))
    np.testing.assert_equal(data.values[0, 0], [0 + 1 + 2, np.nan])


@pytest.mark.parametrize(
    ("mode", "unit", "expected"),
    [
        ("difference", PERSONS, [np.nan, 6, 3]),
        ("difference", SHARE, [np.nan, 600, 300]),
        ("percentage", PERSONS, [np.nan, np.nan, 0.75]),
    ],
)
def test_comparisons_match_years_by_label(mode, unit, expected):
    ours, theirs = by_year([1, 2, 3], [5, 6, 7], unit), by_year([2, 3, 4], [0, 4, 9], unit)
    compared = table_against(ours, theirs, Comparison(mode, "Base"))
    np.testing.assert_equal(compared.measures[0].values[0], expected)
