"""The `china` example beside Cui and Zheng (2018)."""

from collections.abc import Iterator
from functools import partial

from ltc_desktop.validation.checks import Check, Example, Figure, beside, example_values, published

_NAME = "china"
_values = partial(example_values, _NAME, "Observed 2008-2011", "cohort_forecast")
_check = partial(Check, standing="independent", decimals=4)
_COUNT_TOLERANCE = 0.005


def _ten_years(measure: str, repaired: bool | None = None) -> Iterator[Figure]:
    """Men who start at 70 or 75 pass through the one root that is repaired."""
    rows = [
        row
        for row in published(_NAME, "ten_year")
        if repaired in (None, row["sex"] == "male" and row["age"] in ("70", "75"))
    ]
    ours = _values("cohort_forecast", measure)
    return beside(rows, measure, ours, "sex", "age", "start_state", "state")


def _counts(small: bool) -> Iterator[Figure]:
    """A count is small if one person is more than the relative tolerance."""
    rows = published(_NAME, "population_after_ten_years")
    figures = beside(
        rows, "persons", _values("cohort_population", "persons"), "sex", "age", "state"
    )
    return (each for each in figures if (each.published * _COUNT_TOLERANCE < 1) == small)


def _ratio() -> Iterator[Figure]:
    persons = _values("cohort_population", "persons")
    women, men = (
        sum(count for key, count in persons.items() if key[::2] == (sex, "disabled"))
        for sex in ("female", "male")
    )
    yield Figure("Women to men", 2.06, women / men)


CHINA = Example(
    _NAME,
    "Cui, X. and Zheng, Y. (2018), Forecasting demand for long-term care based on multistate "
    "piecewise constant Markov process, Economic Journal of Emerging Markets 10(1)",
    checks=(
        _check(
            "Table 2: chances after ten years",
            partial(_ten_years, "probability"),
            0.002,
            gap_unit="",
        ),
        _check(
            "Table 4: durations, but for men of 70 and 75",
            partial(_ten_years, "years", False),
            0.005,
            gap_unit="years",
        ),
        _check(
            "Table 4: durations for men of 70 and 75",
            partial(_ten_years, "years", True),
            0.05,
            gap_unit="years",
        ),
        _check(
            "Table 3: counts of 200 or more", partial(_counts, False), _COUNT_TOLERANCE, decimals=0
        ),
        _check(
            "Table 3: counts under 200", partial(_counts, True), 1, decimals=1, gap_unit="persons"
        ),
        _check("Disabled women to men (to the printed rounding)", _ratio, 0.005, gap_unit=""),
    ),
    errors=(
        "Its one-year matrix for men of 75-79 holds a chance of -0.014, which it uses unchanged.",
        "The appendix misprints the one-year matrices for both sexes at 70-74 and for men at "
        "75-89. Its results agree with the true roots.",
        "Its counts are said to be in thousands, which would make 3.4 billion people.",
    ),
    departures=(
        "For men of 75-79 we use the closest valid one-year matrix. Men who start at 70 or 75 "
        "pass through it, so their durations have a wider tolerance.",
        "We read the counts as persons in a sample.",
    ),
)
