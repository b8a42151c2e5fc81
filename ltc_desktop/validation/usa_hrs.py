"""The `usa-hrs` example beside a separate implementation of the same intensities."""

from collections.abc import Iterator

from ltc_desktop.validation.checks import Check, Example, Figure, example_values

_NAME = "usa-hrs"


def _years() -> Iterator[Figure]:
    for measure, words, figures in (
        ("life", "in all", (16.221, 18.918)),
        ("years", "disabled", (1.535, 2.785)),
    ):
        ours = example_values(_NAME, "Static", "expectancy", "expectancy_care", measure)
        for sex, years in zip(("male", "female"), figures, strict=True):
            yield Figure(f"{sex}, {words}", years, ours[sex, 65, "healthy"])


USA_HRS = Example(
    _NAME,
    "Intensities of Sherris and Wei (2020), from the Health and Retirement Study",
    checks=(
        Check(
            "Static model: years from healthy at 65",
            _years,
            0.001,
            "independent",
            4,
            "years",
            is_published=False,
        ),
    ),
    errors=(),
    departures=(
        "The coefficients come from a later paper's companion material. Neither they nor our "
        "results have been compared with the paper itself.",
        "Rates are held over each whole year of age, and the table stops at 110.",
    ),
)
