"""The formula sheets, recalculated by LibreOffice, against the engine."""

import itertools
import re
import shutil
import subprocess
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from ltc_desktop.reports.compose import Choices, compose
from ltc_desktop.reports.excel.workbook import write_workbook
from ltc_desktop.reports.excel.workings import METHODS
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.project.edits import set_settings
from ltc_engine.project.reading import open_example
from ltc_engine.project.tree import add_scenario
from tests.engine.builders import BOTH, build, inputs_of, village

EXAMPLES = ("australia", "australia-admissions", "china", "spain", "usa", "usa-hrs")
TABLES = {
    "life_table": "life_table",
    "sullivan": "sullivan_working",
    "admission_risk": "admission_working",
}
PREVALENCE = (
    "sex age state prevalence",
    [("all", "60-74", "ill", 0.1), ("all", "75+", "ill", 0.4)],
)
ADMISSIONS = "sex age first_admissions population resident_qx"


def with_every_convention(project, **more):
    countings = ["mid_year", "start", "end", "exact"]
    for counting, last in itertools.product(countings, ("extend", "stop")):
        name, settings = f"{counting} {last}", {"time_counting": counting, "last_age": last}
        project = set_settings(
            add_scenario(project, name, project.root.name), name, settings | more
        )
    return project


def projects():
    random = np.random.default_rng(6)
    bands = ("60-64", "65-74", "75-84", "85+")
    usual = [(sex, band, 20, 1000, 0.4) for sex in BOTH for band in bands]
    # Rates so high that admissions and deaths have to be capped.
    wild = [
        (sex, band, int(random.integers(300)), 1000, random.uniform())
        for sex in BOTH
        for band in bands
    ]
    single = [(sex, age, random.uniform(0.01, 0.3)) for sex in BOTH for age in range(60, 91)]
    early_end = [(sex, age, 1 if age == 80 else qx) for sex, age, qx in single]
    banded = [
        (s, band, q) for s in BOTH for band, q in zip(bands, (0.1, 0.3, 0.6, 0.2), strict=True)
    ]
    with_ex = [(*row, ex) for row, ex in zip(banded, (18.0, 14.5, 8.5, 5.0) * 2, strict=True)]
    for name, mortality, admissions in (
        ("single", ("sex age qx", single), wild),
        ("nobody-left", ("sex age qx", early_end), usual),
        ("banded", ("sex age qx", banded), usual),
        ("banded-ex", ("sex age qx ex", with_ex), wild),
    ):
        made = build(
            mortality=mortality, prevalence=PREVALENCE, admissions=(ADMISSIONS, admissions)
        )
        yield name, with_every_convention(made)
    lone = (ADMISSIONS, [("all", "70+", 20, 1000, 0.4)])
    yield "one-age", with_every_convention(village(admissions=lone))
    yield from ((name, open_example(name)) for name in EXAMPLES)
    yield "implied", with_every_convention(open_example("usa-hrs"))
    cohort = {"lifetime.rates": "cohort", "lifetime.age": 90}
    yield "cohort", with_every_convention(open_example("australia"), **cohort)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder, found = tmp_path_factory.mktemp("formulas"), {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ltc_desktop.reports.excel.workbook.tidy_tables", lambda *_: [])
        patch.setattr("ltc_desktop.reports.excel.workbook._sections", lambda *_: [])
        for name, project in projects():
            report = compose(project, Choices(sections=tuple(METHODS)), lambda *_: None)
            write_workbook(report, folder / f"{name}.xlsx", lambda *_: None)
            found[folder / f"{name}.xlsx"] = project
    return found


def compare_with_engine(path, project):
    """Returns how many scenarios' workings were compared."""
    book, compared = openpyxl.load_workbook(path, data_only=True, read_only=True), 0
    contents = [row[1] for row in book["Contents"].values if len(row) > 1 and row[1]]
    for analysis, method in METHODS.items():
        if method.title not in book:
            continue
        header, *rows = list(book[method.title].values)[2:]
        own = itertools.dropwhile(method.words[0].__ne__, contents)
        lines = [line for line in own if "also serve for" in line]
        for scenario in project.names:
            table = ANALYSES[analysis].run(inputs_of(project, scenario)).table(TABLES[analysis])
            shown = scenario
            if all(row[0] != scenario for row in rows):
                shown = next(line for line in lines if f"“{scenario}”" in line).split(": ")[0]
            figures = np.array(
                [r[1 + len(table.axes) : len(header)] for r in rows if r[0] == shown]
            )
            if analysis != "admission_risk":
                figures = np.delete(figures, 1, axis=1)  # ax, which the results do not give
            for column, measure in zip(figures.T, table.measures, strict=True):
                values = np.moveaxis(np.broadcast_to(measure.values[0], table.shape), 1, -1)
                where = f"{path.name}, {scenario}, {analysis}, {measure.name}"
                # A saved sheet has 15 digits, too few to show 1e-9 in a million person-years.
                assert_allclose(column, values.ravel(), rtol=1e-14, atol=1e-9, err_msg=where)
            compared += 1
    book.close()
    return compared


def test_formula_cells_hold_the_engines_values(written):
    for path, project in written.items():
        if path.stem in ("banded-ex", *EXAMPLES):
            assert compare_with_engine(path, project) >= len(project.names)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_the_engines_values(written, tmp_path):
    for path in written:
        # With the stored values gone, every figure has to come from its formula.
        with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / path.name, "w") as bare:
            for name in source.namelist():
                bare.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(name)))
    profile, out = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", tmp_path / "out"
    command = [shutil.which("soffice"), profile, "--headless", "--convert-to", "xlsx"]
    subprocess.run([*command, "--outdir", out, *tmp_path.glob("*.xlsx")], check=True, timeout=300)
    for path, project in written.items():
        assert compare_with_engine(out / path.name, project) >= len(project.names)


@pytest.mark.parametrize(
    ("title", "inputs", "formulas"),
    [("Life table formulas", 2, 3), ("Sullivan formulas", 3, 5), ("Care home formulas", 5, 5)],
)
def test_inputs_are_marked_and_every_other_figure_is_a_formula(written, title, inputs, formulas):
    sheet = openpyxl.load_workbook(next(iter(written)))[title]
    for row in sheet.iter_rows(min_row=4):
        figures = row[-inputs - formulas :]
        is_input = [cell.data_type == "n" for cell in figures]
        assert is_input == [cell.fill.patternType == "solid" for cell in figures]
        assert (sum(is_input), sum(c.data_type == "f" for c in figures)) == (inputs, formulas)
