"""The `australia-admissions` example beside Mason, Liu and Braun (2001)."""

from collections.abc import Iterator
from functools import partial

from ltc_desktop.validation.checks import Check, Example, Figure, beside, example_values, published

_NAME = "australia-admissions"
_values = partial(example_values, _NAME, "Permanent care", "admission_risk")
_check = partial(Check, standing="independent", decimals=4, gap_unit="")


def _risk(measure: str) -> Iterator[Figure]:
    return beside(
        published(_NAME, "risk"), measure, _values("admission_risk", measure), "sex", "age"
    )


def _between_ages() -> Iterator[Figure]:
    """The paper's figure is the true risk less (l(x) - never(x)) / never(x)."""
    lx, never = _values("admission_working", "lx"), _values("admission_working", "never")
    as_printed = {
        key: risk - (lx[key[:2]] - never[key[:2]]) / never[key[:2]]
        for key, risk in _values("admission_risk_between_ages", "risk").items()
    }
    return beside(published(_NAME, "between_ages"), "risk", as_printed, "sex", "age", "to_age")


def _true_risk() -> Iterator[Figure]:
    """What the paper's own columns give: 0.012, to the three decimals of its Table 2."""
    men = {row["age"]: row for row in published(_NAME, "risk") if row["sex"] == "male"}
    admitted = sum(float(men[str(age)]["expected_admissions"]) for age in range(65, 70))
    ours = _values("admission_risk_between_ages", "risk")["male", 65, 70]
    yield Figure("male, 65, 70", admitted / float(men["65"]["never_admitted"]), ours)


AUSTRALIA_ADMISSIONS = Example(
    _NAME,
    "Mason, F., Liu, Z. and Braun, P. (2001), The probability of using an aged care home over a "
    "lifetime (1999–00), Working Paper 36, Australian Institute of Health and Welfare",
    checks=(
        _check("Tables A1 and A2: risk of first entry", partial(_risk, "lifetime_risk"), 0.005),
        _check("Tables A1 and A2: ever a resident", partial(_risk, "ever_resident"), 0.005),
        _check("Table 2: risk between ages, with the paper's error put back", _between_ages, 0.006),
        _check("Table A1: a man's risk from 65 to 70 (to Table 2's rounding)", _true_risk, 0.0005),
    ),
    errors=(
        "Equation 11, behind Table 2, takes away people who entered before the starting age, "
        "though they were never among those at risk. It gives a man of 65 a chance of 0.004 of "
        "entering by 70, where the paper's own admissions give 0.012.",
        "The men's lx column is cut short, and their population under 65 lacks its last digit.",
        "Lx at 95+ is printed as 143,867 and 245,406, which do not give the printed admissions.",
        "Its count of women never admitted is out by up to 30 lives.",
        "It prints no inputs for respite care, so those results are not compared.",
    ),
    departures=(
        "We report the true risk between ages. Only the check against Table 2 subtracts "
        "(l(x) - never(x)) / never(x) from it.",
        "The men's lx is rebuilt from the columns of deaths, and the lost digit is supplied. Lx at "
        "95+ is worked back from the printed admissions, so agreement in that band is largely by "
        "construction.",
    ),
)
