import pytest
from PySide6.QtGui import QGuiApplication

from ltc_desktop.results import table_view
from ltc_desktop.results.panel import ResultsPanel
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.chart_data import Comparison
from ltc_engine.project.edits import set_settings
from ltc_engine.project.reading import open_example
from ltc_engine.project.tree import rename_scenario

EXAMPLES = ("australia", "australia-admissions", "china", "spain", "usa", "usa-hrs")


@pytest.fixture
def panel(qtbot, document, calculator):
    document.load(open_example("usa"), None)
    panel = ResultsPanel(document, calculator)
    qtbot.addWidget(panel)
    panel.resize(625, 570)
    with qtbot.waitSignal(panel.shown):
        panel.show_analysis("expectancy")
        panel.show()
    yield panel
    QGuiApplication.clipboard().clear()


def copied():
    return QGuiApplication.clipboard().text()


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_chart_of_every_example_is_drawn(panel, change, document, calculator, example):
    change(document.load, open_example(example), None)
    assert panel.chart_view.isVisible()
    for name in ANALYSES:
        if name != panel.analysis:
            change(panel.show_analysis, name)
        result = calculator.outcome(document.current, name).result
        assert panel.tabs.buttons[name].is_muted == (result is None)
        for at, chart in enumerate(result.charts if result else ()):
            panel.toolbar.chooser.setCurrentIndex(at)
            QGuiApplication.processEvents()
            panel.grab()
            figure = panel.chart_view.figure
            assert figure.series
            assert figure.kind == chart.kind
            assert figure.basis.startswith(result.basis)
            assert panel.basis.text() == result.basis
            assert panel.chart_view.canvas.height() > panel.height() * 0.45
            panel.chart_view.copy_data()
            assert "Illustrative" in copied().splitlines()[0] or example != "usa"


def test_the_working_opens_on_one_sex_with_ages_running_down(panel):
    panel.working.click()
    view = panel.table_view
    view.copy_all()
    caption, header, *rows = (line.split("\t") for line in copied().splitlines())
    assert caption[0].endswith(f"{panel.basis.text()} · Illustrative")
    assert header[:5] == ["Scenario", "Sex", "Starting state", "State", "Age"]
    assert {tuple(row[1:3]) for row in rows} == {("Men", "Everyone")}
    assert [row[4] for row in rows[:3]] == ["65", "66", "67"]
    view.grid.selectRow(1)
    view.grid.copy_selection()
    assert copied().splitlines() == ["\t".join(rows[1]), "Illustrative"]


def test_a_long_copy_goes_in_parts_and_keeps_the_figures_asked_for(panel, qtbot, monkeypatch):
    panel.working.click()
    panel.table_view.copy_all()
    whole = copied()
    QGuiApplication.clipboard().clear()
    monkeypatch.setattr(table_view, "_CELLS_AT_ONCE", 500)
    panel.table_view.copy_all()
    assert not copied()
    assert panel.table_view.caption.text().startswith("Copying")
    panel.toolbar.chooser.setCurrentIndex(0)
    qtbot.waitUntil(lambda: copied() == whole)


def test_the_age_follows_the_starting_age_and_a_copy_waits_for_it(panel, document, qtbot):
    panel.chart_view.controls.shown["age"].slider.setValue(3)
    with qtbot.waitSignal(panel.shown):
        document.apply(
            "Edit", set_settings(document.project, document.current, {"lifetime.age": 80})
        )
        panel.chart_view.copy_data()
        assert not copied()
    assert "Age 80" in copied()


def test_a_comparison_outlasts_the_renaming_of_its_scenario(panel, change, document):
    change(panel.toolbar.comparer.setCurrentIndex, 2)
    renamed = rename_scenario(document.project, document.project.names[1], "New")
    change(document.apply, "Rename", renamed)
    assert panel.toolbar.comparison == Comparison("difference", "New")
