import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ltc_engine.project.reading import open_project
from ltc_engine.project.tree import add_scenario
from ltc_engine.project.writing import save_project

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


def test_a_first_word_beats_a_prefix_and_ambiguity_lists_the_choices(ltc):
    project = open_project(Path("p.ltc"))
    for name in ("Ageing", "Agency"):
        project = add_scenario(project, name, project.root.name)
    save_project(project, Path("p.ltc"))
    assert "0.625" in ltc.ok("export p.ltc disability_trend --scenario a").out
    assert "“Ageing” or “Agency”" in ltc.refused("export p.ltc gdp --scenario Age")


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
