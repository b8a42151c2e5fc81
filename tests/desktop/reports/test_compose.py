import random
from dataclasses import replace

import openpyxl
import pytest

from ltc_desktop.reports.compose import Choices, compose
from ltc_desktop.reports.formats import write_report
from ltc_desktop.reports.model import Bullets, Grid, Paragraph, Picture
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.fingerprint import fingerprint
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import InputError
from ltc_engine.progress import unwatched
from ltc_engine.project import edits, tree
from ltc_engine.project.model import Project
from ltc_engine.project.reading import example_names, open_example, project_from_bytes
from ltc_engine.project.resolve import resolve
from ltc_engine.project.writing import project_bytes
from ltc_engine.studies.scenario_gap import ScenarioGap
from ltc_engine.studies.study import Target
from ltc_engine.studies.two_way import TwoWay


def report_of(project, **choices):
    return compose(project, Choices(**choices), unwatched)


def words(blocks):
    lines = [b.items if isinstance(b, Bullets) else [getattr(b, "text", "")] for b in blocks]
    return " ".join(line for each in lines for line in each)


def headline(project, scenario, analysis, name):
    return ANALYSES[analysis].run(Inputs(resolve(project, scenario))).headline(name).value


def test_findings_state_the_main_scenario_and_the_range(australia):
    base, _, _, high, _ = australia.names
    need = {n: headline(australia, n, "projection", "needing_care") for n in (base, high)}
    report = report_of(australia, scenarios=(high, base), sections=("findings", "projection"))
    low, top = (f"{need[name] / 1e6:.2f} million" for name in (high, base))
    assert f"to {low} (range {low} to {top}) in 2051" in words(report.sections[0].blocks)


def test_differences_are_taken_from_the_main_scenario(australia):
    base, _, _, high, _ = australia.names
    report = report_of(australia, scenarios=(high, base), sections=("comparison", "projection"))
    rows = report.sections[0].blocks[-1].rows
    for row, name, size in zip(rows, ("needing_care", "share"), (1, 100), strict=False):
        first, second = (headline(australia, n, "projection", name) for n in (high, base))
        assert row[1].value == pytest.approx((second - first) * size)
    assert "percentage points" in rows[1][0]


@pytest.mark.parametrize("example", example_names())
def test_every_example_fits_a_page_and_labels_its_charts(example):
    blocks = list(report_of(open_example(example)).blocks())
    grids = [block for block in blocks if isinstance(block, Grid)]
    assert [grid.number for grid in grids] == list(range(1, len(grids) + 1))
    assert all(len(row) == len(grid.header) <= 7 for grid in grids for row in grid.rows)
    figures = [block.figure for block in blocks if isinstance(block, Picture)]
    assert figures
    assert all(figure.series and figure.value_title() for figure in figures)


def test_illustrative_figures_are_marked_whatever_the_sections():
    usa = open_example("usa")
    for section in ("findings", "comparison", "expectancy"):
        first = report_of(usa, sections=(section,)).sections[0]
        assert "illustrative" in repr(first.blocks).lower().replace("illustrative base", "")


def test_a_scenario_that_cannot_be_calculated_is_named(australia):
    name = australia.names[1]
    project = edits.set_settings(australia, name, {"projection.end_year": 1990})
    for section in report_of(project, sections=("findings", "comparison", "projection")).sections[
        :3
    ]:
        warnings = [b.text for b in section.blocks if isinstance(b, Paragraph) and b.is_warning]
        assert any(name in text and "1990" in text for text in warnings)


def test_many_scenarios_are_split_over_tables(australia):
    project = australia
    for number in range(6):
        scenario = replace(australia.scenarios[1], name=f"More {number}")
        project = replace(project, scenarios=(*project.scenarios, scenario))
    blocks = report_of(project, sections=("projection",)).sections[0].blocks
    headers = [b.header[1:] for b in blocks if isinstance(b, Grid) and b.header[0] == "Figure"]
    assert [name for header in headers for name in header] == project.names


def test_an_empty_project_has_nothing_to_report(australia):
    with pytest.raises(InputError, match="nothing to report"):
        report_of(Project(australia.states))


def test_the_fingerprint_follows_the_numbers_and_nothing_else(australia):
    root = australia.root

    def code(project):
        return fingerprint(resolve(project, root.name))

    table = root.tables["mortality"]
    rows = list(table.rows.items())
    random.Random(1).shuffle(rows)
    tables = {**root.tables, "mortality": table.with_rows(dict(rows))}
    relabelled = replace(root, tables=tables, sources={}, colour="#000000", description="x")
    assert code(tree.with_scenario(australia, relabelled)) == code(australia)
    assert code(project_from_bytes(project_bytes(australia), "p")) == code(australia)
    changed = [
        edits.set_cells(australia, root.name, "mortality", {(key, "qx"): row[0] * (1 - 1e-12)})
        for key, row in rows[:5]
    ]
    changed.append(edits.set_settings(australia, root.name, {"time_counting": "end"}))
    assert len({code(project) for project in (australia, *changed)}) == 7


def test_studies_are_reported_from_the_present_assumptions(australia, tmp_path, qapp):
    base, low = australia.names[:2]
    project = edits.set_settings(australia, base, {"projection.end_year": 2005})
    target = Target("projected_cost", "cost")
    report = report_of(
        project,
        scenarios=(base,),
        sections=("projection", "uncertainty", "sensitivity", "attribution"),
        studies=(ScenarioGap((base, low), target), TwoWay((base,), target)),
    )
    assert not any(outcome.failure for outcome in report.outcomes)
    figures = [block.figure for block in report.blocks() if isinstance(block, Picture)]
    assert {"fan", "tornado", "waterfall", "heat_map"} <= {figure.kind for figure in figures}
    ends = [f.series[0].values[[0, -1]].tolist() for f in figures if f.kind == "waterfall"]
    assert [headline(project, name, "projected_cost", "cost") for name in (base, low)] in ends
    write_report(report, tmp_path / "r.xlsx", unwatched)
    names = openpyxl.load_workbook(tmp_path / "r.xlsx", read_only=True).sheetnames
    assert {section.title[:15] for section in report.sections} <= {name[:15] for name in names}


def test_findings_carry_the_note_that_nobody_enters_from_below():
    report = report_of(open_example("china"), sections=("findings", "projection"))
    assert "nobody enters from below" in words(report.sections[0].blocks)


def test_conventions_give_the_method_that_was_used(australia):
    project = edits.set_settings(australia, australia.root.name, {"transitions.basis": "none"})
    report = report_of(project, scenarios=(australia.root.name,))
    grids = {block.header[0]: block for block in report.blocks() if isinstance(block, Grid)}
    used = {row[0]: row[1] for row in grids["Setting"].rows}
    assert used["Method"] == "Prevalence by age"
    assert (used["Costing"], used["Lifetime costs come from"]) == ("Top-down", "Prevalence")
    assert ("Costs", "Log-normal, standard deviation 10% of the value") in [
        row[:2] for row in grids["Assumption"].rows
    ]
