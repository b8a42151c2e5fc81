"""The illustrative `usa` example beside Stallard's text and a separate implementation."""

from collections.abc import Iterator
from functools import partial

from ltc_desktop.validation.checks import (
    Check,
    Example,
    Figure,
    beside,
    example_result,
    example_values,
    published,
)

_NAME, _SCENARIO = "usa", "Illustrative base"
_values = partial(example_values, _NAME, _SCENARIO)
_COSTS = {"male": 29_150, "female": 81_826}
_HOURS = {"male": 3_216, "female": 4_034}
# The text gives no mix of the sexes. This one turns its two costs into its unisex $58,855.
_MEN = (_COSTS["female"] - 58_855) / (_COSTS["female"] - _COSTS["male"])
_WEIGHTS = {"male": _MEN, "female": 1 - _MEN}
_TRIGGER = ("adl", "cognitive", "adl_cognitive")


def _separate() -> Iterator[Figure]:
    rows, ours = (
        published(_NAME, "separate_expectancy"),
        _values("expectancy", "expectancy", "years"),
    )
    return beside(rows, "years", ours, "sex", "age", "start_state", "state")


def _unisex_years(*states: str) -> float:
    years = _values("expectancy", "expectancy", "years")
    return sum(w * years[sex, 65, "all", state] for sex, w in _WEIGHTS.items() for state in states)


def _life() -> Iterator[Figure]:
    yield Figure("Both sexes", 17.6, _unisex_years("none", "mild", *_TRIGGER))


def _disabled() -> Iterator[Figure]:
    yield Figure("Mild", 2.31, _unisex_years("mild"))
    yield Figure("Severe", 2.24, _unisex_years(*_TRIGGER))


def _costs() -> Iterator[Figure]:
    ours = _values("lifetime_cost", "lifetime_cost", "mean")
    return (Figure(sex, cost, ours[sex, 65, "total"]) for sex, cost in _COSTS.items())


def _hours() -> Iterator[Figure]:
    ours = _values("lifetime_measures", "lifetime_measures", "total")
    return (Figure(sex, n, ours[sex, 65, "all", "Unpaid hours"]) for sex, n in _HOURS.items())


def _cost_share() -> Iterator[Figure]:
    result = example_result(_NAME, _SCENARIO, "lifetime_cost")
    spent = {sex: w * result.headline(f"mean_{sex}").value for sex, w in _WEIGHTS.items()}
    in_care = sum(
        cost * result.headline(f"share_in_care_{sex}").value for sex, cost in spent.items()
    )
    yield Figure("Both sexes", 92, 100 * in_care / sum(spent.values()))


def _hours_share() -> Iterator[Figure]:
    ours = _values("lifetime_measures", "lifetime_measures", "share_in_care")
    return (Figure(sex, 65, 100 * ours[sex, 65, "all", "Unpaid hours"]) for sex in _HOURS)


USA = Example(
    _NAME,
    "Illustrative inputs, tuned to the text of Stallard's multi-state life table of disability and "
    "care in the National Long-Term Care Survey, 1984-1994",
    checks=(
        Check(
            "Illustrative years by state",
            _separate,
            1e-4,
            "independent",
            6,
            "years",
            is_published=False,
        ),
        Check("Illustrative life expectancy at 65", _life, 0.05, "by construction", 3, "years"),
        Check("Illustrative years disabled", _disabled, 0.005, "not met", 3, "years"),
        Check("Illustrative lifetime cost", _costs, 0.5, "not met", 1, "dollars"),
        Check(
            "Illustrative cost in trigger states (%)",
            _cost_share,
            0.5,
            "by construction",
            2,
            "points",
        ),
        Check("Illustrative unpaid hours", _hours, 0.5, "by construction", 1, "hours"),
        Check(
            "Illustrative unpaid hours in trigger states (%)",
            _hours_share,
            0.5,
            "by construction",
            2,
            "points",
        ),
    ),
    errors=("The copy that we have lacks its tables, so only figures in its text are compared.",),
    departures=(
        "Every matrix, cost and hour is illustrative. Agreement with the paper validates nothing, "
        "and the separate implementation checks only our arithmetic.",
        "The tolerance for each of the paper's figures is its rounding: "
        "17.6, 2.31 and 2.24 years, whole dollars, whole hours and whole "
        "percentages.",
        "The tuning comes close to the years disabled and the costs, but not to their last printed "
        "digit, so those two checks are marked not met.",
        "The paper's figures for both sexes come from a pooled table. We weight the sexes, with "
        f"the {_MEN:.1%} of men that its three lifetime costs imply.",
        "The example puts 65% of unpaid hours in the trigger states for both sexes. The paper has "
        "65.0% for men and 66.0% for women.",
    ),
)
