import csv
import warnings
from pathlib import Path

import pytest

import ltc_engine
from ltc_engine.project.reading import example_names

DATA = Path(__file__).resolve().parents[4] / "shared" / "data"
CONTRACT = {
    "life_table": "sex,age,qx,lx,Lx,ex",
    "projection": "year,sex,age,state,persons",
    "projected_cost": "year,cost",
    "sullivan": "sex,age,state,years",
    "expectancy": "sex,age,start_state,state,years",
    "cohort_forecast": "sex,age,start_state,state,probability,years",
    "admission_risk": "sex,age,lifetime_risk,ever_resident",
    "lifetime_cost": "sex,age,payer,mean",
    "cost_quantiles": "sex,age,payer,quantile,cost",
}
BY_STATE = {"life_table", "sullivan", "expectancy", "cohort_forecast"}
COSTS = {"lifetime_cost", "cost_quantiles"}
WRITTEN = {
    "australia": BY_STATE | COSTS | {"projection", "projected_cost"},
    "australia-admissions": {"admission_risk"},
    "china": BY_STATE | {"projection"},
    "spain": COSTS | {"life_table", "sullivan"},
    "usa": BY_STATE | COSTS,
    "usa-hrs": BY_STATE,
}
SOURCES = [
    *[
        ("australia", t, t, None)
        for t in ("population", "mortality", "fertility", "migration", "prevalence")
    ],
    ("australia-admissions", "admissions", "admissions", None),
    ("china", "transitions", "transitions", None),
    ("china", "population", "population_by_state", None),
    *[("spain", t, f"{t}_{y}", y) for t in ("mortality", "prevalence") for y in ("2008", "1999")],
    *[("usa", t, t, None) for t in ("transitions", "prevalence", "costs")],
    ("usa-hrs", "intensities", "intensities", None),
    ("usa-hrs", "intensities", "intensities", "Trend, rates of 2012"),
]


def read(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("example", example_names())
def test_every_scenario_runs_and_writes_the_promised_columns(ltc, example):
    ltc.ok(f"run {example} --out out")
    assert {path.stem for path in Path("out").iterdir()} & set(CONTRACT) == WRITTEN[example]
    for name in WRITTEN[example]:
        rows = read(Path("out", f"{name}.csv"))
        assert ",".join(rows[0]) == f"scenario,{CONTRACT[name]}"
        assert {r["scenario"] for r in rows} == set(ltc_engine.scenarios(ltc_engine.load(example)))


@pytest.mark.skipif(not DATA.is_dir(), reason="the source data are not here")
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("example", "table", "file", "scenario"), SOURCES)
def test_tables_equal_their_source_data(example, table, file, scenario):
    model = "trend" if scenario else "static"
    rows = [r for r in read(DATA / example / f"{file}.csv") if r.pop("model", model) == model]
    frame = ltc_engine.table(ltc_engine.load(example), table, scenario=scenario)
    frame = frame.replace({"Nursing home": "nursing_home", "Community care": "community"})
    values = [c for c in rows[0] if frame[c].dtype == "float64"]
    keys = [c for c in rows[0] if c not in values]
    ours = {tuple(r[k] for k in keys): r for r in frame.to_dict("records")}
    assert set(ours) == {tuple(row[k] for k in keys) for row in rows}
    for row in rows:
        is_remainder = row.get("state") == "none" or row.get("from", 0) == row.get("to")
        for column in values:
            expected = pytest.approx(float(row[column]), abs=0.002 if is_remainder else 0, rel=0)
            assert ours[tuple(row[k] for k in keys)][column] == expected, row


@pytest.mark.parametrize(
    "analysis",
    [*sorted(BY_STATE), "onset", "lifetime_cost", "cost_distribution", "lifetime_measures"],
)
def test_usa_says_illustrative_in_the_console_and_the_notebook(ltc, analysis):
    assert (
        "WARNING. Illustrative:"
        in ltc.ok(f"run usa --out out --scenario One-year --analysis {analysis}").err
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ltc_engine.run(ltc_engine.load("usa"), scenario="One-year", analysis=analysis)
    assert str(caught[0].message).startswith("Illustrative:")


def test_each_basis_is_told_once_with_the_scenarios_that_use_it(ltc):
    notes = ltc.ok("run usa-hrs --out out --analysis expectancy").err.splitlines()
    period, cohort = (line for line in notes if "Basis of" in line)
    assert "Period rates of 2012" in period
    assert "“Static”" in period
    assert "“Trend, continuing”: Cohort rates from 2012" in cohort
    with pytest.warns(UserWarning, match="Basis of|empty") as caught:
        ltc_engine.run(ltc_engine.load("usa-hrs"), analysis="expectancy")
    assert [f"Note: {each.message}" for each in caught] == notes
