import numpy as np
import pytest
from numpy.testing import assert_allclose

from ltc_engine.assumptions.inputs import Draws
from ltc_engine.assumptions.table import column_values
from ltc_engine.project.edits import set_cells, set_settings
from ltc_engine.project.resolve import resolve
from tests.engine.builders import run

FACTORS = (0.9, 0.95, 1.0)


def assert_batch_equals(projects, project, name, draws):
    for analysis in ("projection", "projected_cost", "life_table"):
        batch = run(project, analysis, name, draws)
        for at, single in enumerate(projects):
            for together, alone in zip(
                batch.tables, run(single, analysis, name).tables, strict=True
            ):
                for many, one in zip(together.measures, alone.measures, strict=True):
                    assert_allclose(many.values[at % len(many.values)], one.values[0], rtol=1e-10)


@pytest.fixture(params=["transitions", "prevalence"])
def case(australia, request):
    name = australia.names[2]
    chosen = {
        "projection.method": request.param,
        "projection.survival": "cohort",
        "projection.end_year": 2012,
    }
    return set_settings(australia, name, chosen), name


@pytest.mark.parametrize(
    "cell",
    [
        *("population.persons", "mortality.qx", "fertility.rate", "total_fertility.rate"),
        *("migration.persons", "prevalence.prevalence", "laws.alpha", "laws.F", "law_states.W"),
        *("mortality_trend.h", "disability_trend.beta", "spending.amount", "gdp.gdp"),
    ],
)
def test_a_batch_of_cells_equals_the_single_runs(case, cell):
    project, name = case
    table_name, column = cell.split(".")
    table = resolve(project, name).table(table_name)
    batch = np.outer(FACTORS, column_values(table, column))
    cells = [(key, column) for key in table.rows]
    singles = [
        set_cells(project, name, table_name, dict(zip(cells, row, strict=True))) for row in batch
    ]
    assert_batch_equals(singles, project, name, Draws({(table_name, column): batch}))


@pytest.mark.parametrize(
    ("setting", "batch"),
    [
        ("mortality.improvement", [0, 0.02]),
        ("projection.boys_per_girl", [1, 1.2]),
        ("cost.real_growth", [0, 0.03]),
    ],
)
def test_a_batch_of_settings_equals_the_single_runs(case, setting, batch):
    project, name = case
    singles = [set_settings(project, name, {setting: value}) for value in batch]
    assert_batch_equals(singles, project, name, Draws(settings={setting: np.array(batch)}))
