import re
import subprocess
import sys
from pathlib import Path

import pytest

import ltc_engine as ltc

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "notebook.md").read_text(encoding="utf-8")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def project():
    return ltc.load("australia")


def test_the_documented_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    cost = names["cost"].loc[2051]
    assert cost["Longer lives"] > cost["D No disability trend"] * 1.01 ** (2051 - 2002)
    assert ltc.load("longer-lives.ltc") == names["project"]


def test_the_page_lists_exactly_the_public_names():
    assert sorted(re.findall(r"^\| `(\w+)", PAGE, re.MULTILINE)) == sorted(ltc.__all__)
    assert all(callable(getattr(ltc, name)) for name in ltc.__all__)


def test_loading_a_project_imports_neither_qt_nor_pandas():
    code = "import sys, ltc_engine; ltc_engine.load('australia'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"PySide6", "pandas", "scipy"} & set(modules)


@pytest.mark.parametrize("name", ["mortality", "prevalence", "gdp", "laws", "spending"])
def test_a_table_survives_a_round_trip(project, name):
    frame = ltc.table(project, name)
    assert ltc.table(ltc.with_table(project, name, frame), name).equals(frame)


@pytest.mark.parametrize(("value", "cause"), [(1.2, "above"), (None, "empty")])
def test_a_bad_cell_is_named_and_changes_nothing(project, value, cause):
    frame = ltc.table(project, "mortality")
    frame.loc[3, "qx"] = value
    with pytest.raises(ltc.InputError, match=rf"row 4 \(male, 3\).*{cause}"):
        ltc.with_table(project, "mortality", frame)
    assert project == ltc.load("australia")


def test_notes_arrive_as_warnings_at_the_callers_line(project):
    with pytest.warns(UserWarning, match="Skipped|Illustrative") as caught:
        results = ltc.run(project, scenario="A")
    assert caught[0].filename == __file__
    assert any("Skipped admission_risk" in str(warning.message) for warning in caught)
    assert "admission_risk" not in results
    assert set(results["projection"]["scenario"]) == {"A Low improvement"}
