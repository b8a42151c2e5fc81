import pytest

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.mortality import mortality
from ltc_engine.notes import InputError
from ltc_engine.project.edits import adjust
from tests.engine.builders import inputs_of, notes, run, values, village


def qx_from_2020(project):
    return mortality(inputs_of(project), range(2020, 2025), range(70, 72)).qx[0, :, 0, 0]


def test_flat_improvement_compounds():
    expected = [0.1 * 0.98**t for t in range(5)]
    assert qx_from_2020(village({"mortality.improvement": "2%"})) == pytest.approx(expected)


def test_years_are_joined_log_linearly_and_held_outside():
    by_year = ("sex age year qx", [("all", "70+", 2021, 0.4), ("all", "70+", 2023, 0.1)])
    assert qx_from_2020(village(mortality=by_year)) == pytest.approx([0.4, 0.4, 0.2, 0.1, 0.1])


def test_worsening_mortality_is_capped_with_a_note():
    project = village({"mortality.improvement": -0.1, "projection.end_year": 2060})
    assert "takes the chance of dying past 1" in notes(run(project, "projection"))


@pytest.mark.parametrize(
    ("operation", "amount", "years", "expected"),
    [
        ("scale", 0.5, (2021, 2023), [0.1, 0.1, 0.075, 0.05, 0.05]),
        ("scale", 0.5, (2022, 2022), [0.1, 0.1, 0.05, 0.05, 0.05]),
        ("shift", -0.3, (2020, 2024), [0.1, 0.025, 0, 0, 0]),
        ("grow", 0.1, (2021, 2023), [0.1, 0.1, 0.11, 0.121, 0.121]),
    ],
)
def test_phased_changes(operation, amount, years, expected):
    change = Adjustment("mortality", "qx", operation, amount, years=years)
    assert qx_from_2020(adjust(village(), "Base", change)) == pytest.approx(expected)


def test_ax_cannot_be_phased():
    with pytest.raises(InputError, match="only at once"):
        Adjustment("mortality", "ax", "scale", 1.1, years=(2020, 2030))


def test_a_qx_that_the_open_bands_life_expectancy_overrules_is_noted():
    project = village(mortality=("sex age qx ax", [("all", "70+", 0.3, 5)]))
    result = run(project, "life_table")
    assert values(result, "life_table", "ex")[0, 0] == pytest.approx(5)
    assert "its qx is not used" in notes(result)
