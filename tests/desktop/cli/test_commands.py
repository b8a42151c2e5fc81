import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ltc_engine.notes import InputError
from ltc_engine.project.reading import open_project
from ltc_engine.project.tree import add_scenario
from ltc_engine.project.writing import save_project
from ltc_engine.steps import scenario_named

LTC = [sys.executable, "-m", "ltc_desktop.cli"]


def read(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def write(text):
    Path("t.csv").write_text(text, encoding="utf-8")


def test_a_project_from_nothing_gives_the_closed_form_life_table(ltc):
    ltc.ok("new q.ltc --states well,frail --care frail")
    assert "No analysis can run" in ltc.refused("run q.ltc --out out")
    write("sex,age,qx\nall,98,0.4\nall,99,0.6666666666666666\nall,100,1\n")
    ltc.ok("import q.ltc mortality t.csv")
    assert "Population" in ltc.refused("run q.ltc --out out --analysis projection")
    assert "Skipped projection" in ltc.ok("run q.ltc --out out").err
    first = read("out/life_table.csv")[0]
    assert list(first) == ["scenario", "sex", "age", "qx", "lx", "Lx", "ex"]
    assert (first["scenario"], first["age"]) == ("Base", "98")
    assert float(first["ex"]) == pytest.approx(1.3, rel=1e-14)


def test_set_reaches_only_its_scenario(ltc):
    ltc.ok("set p.ltc projection.end_year=2003")
    ltc.ok("set p.ltc projection.end_year=2005 --scenario A")
    ltc.ok("run p.ltc --out out")
    last = {row["scenario"][0]: row["year"] for row in read("out/projected_cost.csv")}
    assert last == {"A": "2005", "B": "2003", "C": "2003", "D": "2003", "E": "2003"}
    assert ",".join(read("out/projection.csv")[0]) == "scenario,year,sex,age,state,persons"


def test_set_protects_the_scenarios_that_inherit(ltc):
    ltc.ok("set p.ltc projection.end_year=2005 --scenario A")
    assert "A Low improvement" in ltc.refused("set p.ltc projection.base_year=2010")


def test_a_scenario_is_found_by_whole_words_and_ambiguity_lists_the_choices(ltc):
    project = open_project(Path("p.ltc"))
    for name in ("Plan 10", "Plan 20"):
        project = add_scenario(project, name, project.root.name)
    save_project(project, Path("p.ltc"))
    assert "0.625" in ltc.ok("export p.ltc disability_trend --scenario a").out
    assert "“Plan 10” or “Plan 20”" in ltc.refused("export p.ltc gdp --scenario plan")
    with pytest.raises(InputError, match="no scenario “Plan 1”"):
        scenario_named(project, "Plan 1")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("", "COMMAND"),
        ("run p.ltc", "--out"),
        ("new p.ltc --example australia", "already exists"),
        ("new q.ltc --example mars", "australia"),
        ("new q.ltc --states a,b", "--care"),
        ("new q.ltc --states a,b --care c", "“c”"),
        ("set p.ltc cost.real_growth=1% projection.end_year=1990", "End year"),
        ("set p.ltc projection.end_year", "NAME=VALUE"),
        ("set p.ltc colour=red", "no setting"),
        ("set australia last_age=stop", "ltc new"),
        ("export p.ltc deaths", "no table"),
        ("import p.ltc mortality absent.csv", "no such file"),
        ("run p.ltc --out out --scenario Z", "no scenario"),
        ("run p.ltc --out out --analysis z", "no analysis"),
        ("run p.ltc --out p.ltc --analysis life_table", "a file has that name"),
    ],
)
def test_a_mistake_gets_one_message(ltc, command, words):
    assert words in ltc.refused(command)


def test_a_truncated_project_is_named_and_left_alone(ltc):
    Path("p.ltc").write_bytes(Path("p.ltc").read_bytes()[:9000])
    for command in ("run p.ltc --out out", "set p.ltc last_age=stop", "export p.ltc gdp"):
        assert "“p.ltc” cannot be opened: it is cut short at line" in ltc.refused(command)


def test_a_faulty_table_stops_even_a_run_that_does_not_read_it(ltc):
    Path("p.ltc").write_bytes(Path("p.ltc").read_bytes().replace(b"0.01826", b"1.2"))
    assert "Fertility (age 15-19)" in ltc.refused("run p.ltc --out out --analysis life_table")


def test_an_analysis_that_fails_stops_the_run(ltc):
    ltc.ok("set p.ltc cost.spending_year=1990")
    assert "Year of spending" in ltc.refused("run p.ltc --out out")


def test_output_is_utf8_whatever_the_console_and_needs_no_qt(ltc):
    write("service,amount\n护理,5\n")
    ltc.ok("import p.ltc spending t.csv")
    env = {**os.environ, "PYTHONIOENCODING": "ascii", "PYTHONPROFILEIMPORTTIME": "1"}
    done = subprocess.run([*LTC, "export", "p.ltc", "spending"], capture_output=True, env=env)
    assert done.stdout.decode("utf-8") == "service,amount\r\n护理,5.0\r\n"
    assert b"ltc_engine" in done.stderr
    assert b"PySide6" not in done.stderr


def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    command = [*LTC, "export", "australia", "gdp"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_illustrative_results_are_marked_on_the_screen_and_in_the_folder(ltc):
    marker = Path("out/_ILLUSTRATIVE.txt")
    said = ltc.ok("run usa --out out --analysis life_table").err
    assert said.splitlines()[-1].startswith("WARNING. Illustrative: not based on real figures")
    assert "Do not quote the results of life_table" in marker.read_text(encoding="utf-8")
    said = ltc.ok("run australia-admissions --out out --analysis admission_risk").err
    assert "not from this run: “life_table.csv”" in said
    assert marker.exists()
    for stale in Path("out").glob("*.csv"):
        stale.unlink()
    assert "WARNING" not in ltc.ok("run p.ltc --out out --analysis life_table").err
    assert not marker.exists()


def test_made_up_figures_keep_their_mark_through_export_and_import(ltc):
    ltc.ok("new u.ltc --example usa")
    Path("t.csv").write_bytes(ltc.ok("export u.ltc costs").out.encode())
    ltc.ok("import u.ltc costs t.csv")
    assert "WARNING" in ltc.ok("export u.ltc costs").err


@pytest.mark.parametrize("command", ["import p.ltc gdp", "import-workbook p.ltc"])
@pytest.mark.parametrize("content", [b"%PDF-1.7", b"", b"year,gdp\n2020,x\n"])
def test_a_refused_file_is_named_once(ltc, command, content):
    Path("t.csv").write_bytes(content)
    assert ltc.refused(f"{command} t.csv").count("t.csv") == 1


def test_one_result_open_in_excel_stops_the_run_before_any_is_replaced(ltc, monkeypatch):
    ltc.ok("run p.ltc --out out --scenario A --analysis projection")
    real = Path.open

    def locked(path, mode="r", *others, **options):
        if (path.name, mode) == ("projection.csv", "r+b"):
            raise PermissionError
        return real(path, mode, *others, **options)

    monkeypatch.setattr(Path, "open", locked)
    said = ltc.refused("run p.ltc --out out --scenario B --analysis projection")
    assert "open in another program" in said
