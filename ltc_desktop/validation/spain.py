"""The `spain` example beside Bolancé, Alemany and Guillén (2010)."""

from collections.abc import Iterator
from functools import partial

from ltc_desktop.validation.checks import Check, Example, Figure, beside, example_values, published

_NAME = "spain"
_YEARS = ("2008", "1999")
_values = partial(example_values, _NAME)
_euros = partial(Check, decimals=0, gap_unit="euros")


def _expectancies() -> Iterator[Figure]:
    ours = {
        (year, *key): years
        for year in _YEARS
        for key, years in _values(year, "sullivan", "sullivan", "years").items()
    }
    return beside(published(_NAME, "expectancy"), "years", ours, "year", "sex", "age", "state")


def _expected_costs() -> Iterator[Figure]:
    for row in published(_NAME, "expected_cost"):
        ours = _values(row["year"], "lifetime_cost", "lifetime_cost", "mean")
        yield _in_euros(row, ours[row["sex"], int(row["age"]), row["payer"]])


def _quantiles(year: str) -> Iterator[Figure]:
    ours = _values(year, "cost_distribution", "cost_quantiles", "cost")
    for row in published(_NAME, "cost_quantiles"):
        if row["year"] == year:
            yield _in_euros(row, ours[row["sex"], 65, row["payer"], float(row["quantile"])])


def _in_euros(row: dict[str, str], ours: float) -> Figure:
    *labels, thousands = row.values()
    return Figure(", ".join(labels), 1000 * float(thousands), ours)


def _means() -> Iterator[Figure]:
    for year, means in zip(_YEARS, ((28_600, 61_600), (25_100, 49_300)), strict=True):
        ours = _values(year, "cost_distribution", "cost_summary", "mean")
        for sex, mean in zip(("male", "female"), means, strict=True):
            yield Figure(f"{year}, {sex}", mean, ours[sex, 65, "total"])


def _orders_of_death() -> Iterator[Figure]:
    for label, scenario, cost in (
        ("Frailest", "2008", 313_000),
        ("Random", "Deaths at random", 394_000),
    ):
        ours = _values(scenario, "cost_distribution", "cost_quantiles", "cost")
        yield Figure(label, cost, ours["male", 65, "total", 0.99])


def _unit_costs() -> Iterator[Figure]:
    for scenario, costs in (
        ("2008", (13_917.45, 12_512.47, 17_295.60)),
        ("All at home", (13_917.45, 37_113.20, 64_948.10)),
    ):
        ours = _values(scenario, "lifetime_cost", "lifetime_cost_working", "cost")
        for state, cost in zip(("moderate", "severe", "full"), costs, strict=True):
            yield Figure(f"{scenario}, {state}", cost, ours["male", 65, state])


SPAIN = Example(
    _NAME,
    "Bolancé, C., Alemany, R. and Guillén, M. (2010), Prediction of the economic cost of "
    "individual long-term care in the Spanish population, IREA working paper, "
    "University of Barcelona",
    checks=(
        _euros(
            "Table 3: yearly costs from units (to the printed rounding)",
            _unit_costs,
            0.005,
            "independent",
            decimals=3,
        ),
        Check("Table 4: years by state", _expectancies, 0.01, "by construction", 3, "years"),
        _euros("Tables 6 and 8: expected cost", _expected_costs, 200, "by construction"),
        _euros("Means of the cost distribution", _means, 200, "by construction"),
        Check(
            "Tables 7 and 9: quantiles, 2008", partial(_quantiles, "2008"), 0.03, "independent", 0
        ),
        Check("Table 7: quantiles, 1999", partial(_quantiles, "1999"), 0.03, "not met", 0),
        _euros(
            "A man's 99% quantile by order of death (to its rounding)",
            _orders_of_death,
            500,
            "independent",
            is_published=False,
        ),
    ),
    errors=(
        "Its text assumes 2% inflation, but its tables follow from none.",
        "It prices 1999 at the costs of 2008.",
        "It does not say who dies in its simulation. Its quantiles are met if the frailest do.",
        "Its distribution's mean is above its expected cost only because the first charges those "
        "alive at the start of each year, and the second those alive at the end.",
        "Its life expectancy at 65 is 0.8 to 1.6 years below that of the official tables.",
    ),
    departures=(
        "The paper prints no mortality or prevalence. Ours are smooth curves fitted to Table 4. "
        "Mean costs are little more than those years times the yearly costs, so they too are "
        "marked by construction. The quantiles were not fitted.",
        "Six of the eight quantiles for 1999 that are not zero miss by 5% to 18%. We do not know "
        "why, and have not adjusted the inputs to close the gap.",
        "We calculate the distribution exactly, where the paper simulates it.",
    ),
)
