"""What other people's scripts rely on. Lines may be added here, but never changed or removed.

The frozen sample of format 1 holds the names of the tables, their columns and the settings.
"""

import argparse
import inspect
from pathlib import Path

import pytest

import ltc_engine
from ltc_desktop.cli.main import _parser
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.settings import SETTINGS
from tests.engine.builders import read_csv
from tests.engine.project.test_frozen_formats import FORMATS

FUNCTIONS = {
    "load": "(source)",
    "save": "(project, path)",
    "scenarios": "(project)",
    "table": "(project, name, *, scenario=None)",
    "with_table": "(project, name, frame, *, scenario=None)",
    "with_settings": "(project, settings, *, scenario=None)",
    "with_scenario": "(project, name, *, parent=None)",
    "run": "(project, *, scenario=None, analysis=None)",
}
COMMANDS = {
    "new": "FILE --care --example --states",
    "import": "PROJECT TABLE FILE --column --scenario --select --sex --sheet",
    "export": "PROJECT TABLE --scenario",
    "export-workbook": "PROJECT FILE --scenario",
    "import-workbook": "PROJECT FILE --scenario",
    "set": "PROJECT NAME=VALUE --scenario",
    "run": "PROJECT --analysis --out --scenario",
    "report": "PROJECT FILE --author --paper --scenario --section",
    "uncertainty": "PROJECT --analysis --draws --out --scenario --seed",
    "fit-panel": "RECORDS --age --allow --covariate --dead --exact-death --hold-age --id --into "
    "--json --scenario --sheet --state --time --weight --wide",
    "validate": "",
}
RESULTS = {
    "life_table": "sex age qx lx Lx ex",
    "projection": "year sex age state persons",
    "projected_cost": "year cost",
    "sullivan": "sex age state years",
    "expectancy": "sex age start_state state years",
    "cohort_forecast": "sex age start_state state probability years",
    "admission_risk": "sex age lifetime_risk ever_resident",
    "lifetime_cost": "sex age payer mean",
    "cost_quantiles": "sex age payer quantile cost",
}
INTERVALS = "scenario analysis figure title unit single_run mean sd lower median upper"
ANALYSIS_NAMES = """
projection projected_cost public_budget life_table sullivan expectancy cohort_forecast
onset admission_risk lifetime_cost cost_distribution lifetime_measures insurance
insured_cost
"""
CHOICES = {
    "projection.method": "transitions prevalence",
    "projection.survival": "cohort exact_age",
    "transitions.basis": "auto none laws observed intensities",
    "transitions.within_step": "root linear",
    "cost.method": "auto top_down bottom_up",
    "lifetime.rates": "period cohort",
    "lifetime.cost_from": "auto transitions prevalence",
    "lifetime.between_bands": "interpolate hold",
    "lifetime.death_order": "random frailest",
    "cohort.start": "spread first_age",
    "insurance.waiver": "waived payable",
    "time_counting": "mid_year start end exact",
    "last_age": "extend stop",
}
DOCS = Path(__file__).resolve().parents[3] / "docs"
PAGE = (DOCS / "command-line.md").read_text(encoding="utf-8")


def test_the_public_names_and_their_signatures():
    assert sorted(ltc_engine.__all__) == sorted([*FUNCTIONS, "InputError"])
    assert issubclass(ltc_engine.InputError, ValueError)
    for name, promised in FUNCTIONS.items():
        parameters = inspect.signature(getattr(ltc_engine, name)).parameters.values()
        bare = [each.replace(annotation=each.empty) for each in parameters]
        assert str(inspect.Signature(bare)) == promised
    assert [name for name in dir(ltc_engine.load("spain")) if name[0] != "_"] == []


def test_the_commands_and_their_flags_are_these_and_are_documented():
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    offered = {}
    for name, parser in commands.choices.items():
        actions = [action for action in parser._actions if action.dest != "help"]
        flags = sorted(flag for action in actions for flag in action.option_strings)
        offered[name] = " ".join([*(a.metavar for a in actions if not a.option_strings), *flags])
        assert all(words in PAGE for words in (f"ltc {name}", *flags))
    assert offered == COMMANDS


def test_the_names_of_analyses_and_choices():
    assert set(ANALYSIS_NAMES.split()) <= set(ANALYSES)
    for name, choices in CHOICES.items():
        assert set(choices.split()) <= set(SETTINGS[name].choices)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_result_files_and_frames_have_their_columns(ltc):
    Path("all.ltc").write_bytes((FORMATS / "version_1.ltc").read_bytes())
    ltc.ok("run all.ltc --out out --scenario Observed")
    frames = ltc_engine.run(ltc_engine.load("all.ltc"), scenario="Observed")
    for name, columns in RESULTS.items():
        promised = ["scenario", *columns.split()]
        assert list(read_csv(Path("out", f"{name}.csv"))[0]) == list(frames[name]) == promised
        assert f"| `{name}.csv` |" in PAGE
        assert f"`{name}`" in (DOCS / "notebook.md").read_text(encoding="utf-8")
    assert set(frames["lifetime_cost"]["payer"]) == {"total", "public", "private"}
    assert "all" in set(frames["expectancy"]["start_state"])
    # Windows and macOS take names that differ only in case for one file.
    assert len({name.casefold() for name in frames}) == len(frames)
    ltc.ok("uncertainty all.ltc --out out --scenario Fitted --analysis expectancy --draws 3")
    assert list(read_csv(Path("out/intervals.csv"))[0]) == INTERVALS.split()
