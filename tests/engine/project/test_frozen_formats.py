"""The samples are never edited: they stand for the files that users have saved."""

import json
import math
from pathlib import Path

import pytest

from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.table import STANDINGS
from ltc_engine.assumptions.uncertainty import SHAPES
from ltc_engine.project.migrations import FORMAT_VERSION
from ltc_engine.project.reading import open_project, project_from_bytes
from ltc_engine.project.resolve import resolve
from ltc_engine.project.writing import project_bytes
from tests.engine.builders import at, run, values

FORMATS = Path(__file__).parent / "formats"
CURRENT = (FORMATS / f"version_{FORMAT_VERSION}.ltc").read_bytes()


@pytest.fixture(scope="module")
def first():
    return open_project(FORMATS / "version_1.ltc")


def test_the_current_sample_uses_everything_that_a_file_can_hold():
    """Earlier releases refuse what they do not know, so anything new needs a new version."""
    scenarios = json.loads(CURRENT)["scenarios"]

    def every(field):
        return [entry for scenario in scenarios for entry in scenario.get(field, ())]

    tables = [pair for scenario in scenarios for pair in scenario.get("tables", {}).items()]
    assert {(name, column) for name, table in tables for column in table["columns"]} == {
        (name, column.name) for name, spec in TABLES.items() for column in spec.keys + spec.values
    }
    assert set(every("settings")) == set(SETTINGS)
    assert {change["kind"] for change in every("changes")} == {"cells", "scale", "shift", "grow"}
    assert {each["distribution"] for each in every("uncertainty")} == set(SHAPES)
    assert {source["standing"] for source in scenarios[0]["sources"].values()} == set(STANDINGS)


@pytest.mark.parametrize(("mark", "ending"), [(b"", b"\n"), (b"\xef\xbb\xbf", b"\r\n")])
def test_the_current_sample_is_written_back_unchanged_even_from_notepad(mark, ending):
    saved = mark + CURRENT.replace(b"\n", ending)
    assert project_bytes(project_from_bytes(saved, "x.ltc")) == CURRENT


def test_version_1_gives_each_cell_and_setting_its_own_value(first):
    for entry in json.loads((FORMATS / "version_1.ltc").read_bytes())["scenarios"]:
        found = resolve(first, entry["name"])
        assert entry.get("settings", {}).items() <= found.settings.items()
        for name, written in entry.get("tables", {}).items():
            table = found.table(name)
            size = len(table.keys)
            assert len(table.rows) == len(written["rows"])
            for row in written["rows"]:
                read = [table.get(tuple(row[:size]), c) for c in written["columns"][size:]]
                assert read == row[size:]


def test_version_1_keeps_its_words_and_distributions(first):
    assert (first.currency, first.states[0].title) == ("€", "Sans dépendance")
    assert first.root.sources["spending"].standing == "illustrative"
    assert [each.words for each in resolve(first, "Fitted").uncertain] == [
        "triangular, from 10% below to 20% above",
        "normal, standard deviation 1 points",
        "beta, standard deviation 0.02",
        "uniform, from 25% below to 25% above",
    ]
    assert resolve(first, "Edited").uncertain[0].shape == "lognormal"


@pytest.mark.parametrize(
    ("scenario", "cost"),
    [
        ("Base", [1800, 1620, 1458]),
        ("Edited", [200 * 20 + 800, 180 * 20 + 720, 162 * 20 + 648]),
        ("Adjusted", [200 * 40 + 800, 180 * 44 + 720 * 2, 162 * 48.4 + 648 * 3]),
        ("Replaced", [900, 810, 729]),
    ],
)
def test_version_1_keeps_its_projected_cost(first, scenario, cost):
    """Of 1,000 people a tenth die each year, and a fifth of the living are ill."""
    result = run(first, "projected_cost", scenario)
    assert values(result, "projected_cost", "cost") == pytest.approx(cost)


def test_version_1_keeps_its_lifetime_cost(first):
    """The two-year matrix is the square of [[0.7, 0.2], [0, 0.5]], and a fifth start ill."""
    years_ill = 0.8 * (0.2 / 0.3) / 0.5 + 0.2 / 0.5
    result = run(first, "lifetime_cost", "Observed")
    for payer, a_year in (("total", 10 + 2 + 2 * 0.5 * 365), ("private", 100)):
        mean = at(result, "lifetime_cost", "mean", sex="male", age=70, payer=payer)
        assert mean == pytest.approx(years_ill * a_year)


def test_version_1_keeps_its_intensities(first):
    """2020 is the third wave, and rates that never change give 1 / rate years in a state."""
    onset, death = 2 * math.exp(-2 + 0.5), math.exp(-3 + 3 * 0.1)
    result = run(first, "expectancy", "Fitted")
    years = at(result, "expectancy", "years", sex="female", age=70, start_state="well")
    assert years == pytest.approx([1 / (onset + death), onset / (onset + death) * math.e])
