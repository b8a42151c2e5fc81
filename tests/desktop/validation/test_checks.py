import math

import pytest

from ltc_desktop.cli import validate
from ltc_desktop.cli.main import main
from ltc_desktop.validation.__main__ import PAGE, current_page
from ltc_desktop.validation.australia import AUSTRALIA
from ltc_desktop.validation.checks import Check, Example, Figure
from ltc_desktop.validation.examples import EXAMPLES


@pytest.mark.parametrize(
    "check", [pytest.param(c, id=f"{e.name}: {c.title}") for e in EXAMPLES for c in e.checks]
)
def test_each_check_is_within_tolerance_unless_it_is_a_known_gap(check):
    comparison = check.compare()
    assert comparison.is_within == (check.standing != "not met"), max(comparison.gaps)


def test_every_published_australian_figure_is_compared():
    assert [len(each.figures) for each in AUSTRALIA.compare()] == [60, 60, 36, 12, 25]


def test_the_manual_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == current_page(), "python -m ltc_desktop.validation"


@pytest.mark.parametrize(
    ("ours", "standing", "status", "word"),
    [
        (104, "independent", 0, "+4.00%"),
        (94, "independent", 1, "FAILS"),
        (math.nan, "by construction", 1, "FAILS"),
        (94, "not met", 0, "known gap"),
    ],
)
def test_validate_fails_only_past_a_tolerance(monkeypatch, capsys, ours, standing, status, word):
    check = Check("T", lambda: [Figure("a", 1, 1), Figure("b", 100, ours)], 0.05, standing)
    monkeypatch.setattr(validate, "EXAMPLES", [Example("x", "Paper", (check,), (), ())])
    assert main(["validate"]) == status
    assert word in capsys.readouterr().out.split("independent:")[0]


@pytest.mark.parametrize(
    ("name", "counts"),
    [("australia-admissions", [64, 64, 22, 1]), ("usa-hrs", [4])],
)
def test_no_figure_is_left_out(name, counts):
    assert [len(each.figures) for each in compared(name)] == counts


def test_every_chinese_figure_is_compared():
    chances, years, repaired, large, small, _ = (len(each.figures) for each in compared("china"))
    assert (chances, years + repaired, large + small) == (168, 168, 56)


def test_the_gap_in_the_quantiles_of_1999_is_as_described():
    (known,) = (each for each in compared("spain") if each.check.standing == "not met")
    missed = [round(100 * gap) for gap in known.gaps if gap > known.check.tolerance]
    assert (len(missed), min(missed), max(missed)) == (6, 5, 18)


def compared(name):
    return next(example for example in EXAMPLES if example.name == name).compare()
