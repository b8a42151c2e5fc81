from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from ltc_desktop.results.headlines import change_text
from ltc_desktop.results.panel import ResultsPanel
from ltc_desktop.results.table_model import ResultModel
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.results import (
    PERSONS,
    SHARE,
    Headline,
    Measure,
    Result,
    ResultTable,
    age_axis,
    sex_axis,
)
from ltc_engine.assumptions.table import Source
from ltc_engine.notes import Place
from ltc_engine.project.edits import set_settings, set_source
from ltc_engine.project.model import Project


@pytest.fixture
def panel(qtbot, document, calculator):
    panel = ResultsPanel(document, calculator)
    qtbot.addWidget(panel)
    panel.resize(520, 560)
    with qtbot.waitSignal(panel.shown):
        panel.show()
    yield panel
    QGuiApplication.clipboard().clear()


def test_every_chart_and_table_fits_a_small_pane(panel, change, document, calculator):
    for name in reversed(ANALYSES):
        change(panel.tabs.buttons[name].click)
        result = calculator.outcome(document.current, name).result
        for view, entries in (("chart", result.charts), ("table", result.tables)) if result else ():
            panel.toolbar.switch.buttons[view].click()
            for at, entry in enumerate(entries):
                panel.toolbar.chooser.setCurrentIndex(at)
                assert panel.grab().size().toTuple() == (520, 560)
                if view == "chart":
                    assert panel.chart_view.figure.title.startswith(entry.title)
                else:
                    assert panel.table_view.model.rowCount() > 0


def test_an_edit_moves_the_chart_and_headlines(panel, change, document):
    edited = set_settings(document.project, document.current, {"projection.end_year": 2040})
    change(document.apply, "Edit", edited)
    figure = panel.chart_view.figure
    assert figure.x.values[-1] == 2040
    assert [series.name for series in figure.series] == document.compared
    assert [series.name for series in figure.series if series.emphasised] == [document.current]
    assert panel.headlines.cards[0].title.text().endswith("2040")


def test_headline_changes_are_given_only_between_like_figures():
    def headline(value, unit=PERSONS, title="In 2050"):
        return Headline("h", title, unit, np.array([value]))

    parent = Result((), (headline(2000),))
    assert change_text(headline(1500), parent) == "−500 (−25.0%)"
    assert change_text(headline(1500, title="In 2040"), parent) == "No figure to compare"
    assert change_text(headline(0.11, SHARE), Result((), (headline(0.1, SHARE),))) == "+1.00 points"


def test_missing_tables_are_explained_and_old_figures_go(panel, change, document, qtbot):
    change(document.load, Project(document.project.states), None)
    assert not panel.chart_view.isVisible()
    assert not panel.headlines.isVisible()
    assert "Population" in panel.explanation.text.text()
    with qtbot.waitSignal(panel.place_requested) as request:
        qtbot.mouseClick(panel.explanation.button, Qt.MouseButton.LeftButton)
    assert request.args == [Place("population")]


def test_a_compared_scenario_that_fails_is_named(panel, change, document):
    broken = document.project.names[-1]
    edited = set_settings(
        document.project, broken, {"cost.spending_year": 1950, "cost.per_person": None}
    )
    change(document.apply, "Edit", edited)
    change(panel.show_analysis, "projected_cost")
    assert panel.failures.isVisible()
    assert broken in panel.failures.text()
    assert broken not in [series.name for series in panel.chart_view.figure.series]


def test_illustrative_results_are_marked(panel, change, document):
    source = Source(standing="illustrative", text="Made up")
    edited = set_source(document.project, document.current, "population", source)
    assert not panel.illustrative.isVisible()
    change(document.apply, "Edit", edited)
    assert panel.illustrative.isVisible()
    assert panel.chart_view.figure.illustrative


def test_figures_fade_while_their_successors_are_awaited(panel, calculator, document, qtbot):
    calculator.blockSignals(True)
    document.select(document.project.names[1])
    qtbot.waitUntil(panel.veil.isVisible)


def test_differences_can_be_against_an_unticked_scenario(panel, change, document):
    levels = [series.values for series in panel.chart_view.figure.series]
    change(document.tick, document.project.names[1], False)
    change(panel.toolbar.comparer.setCurrentIndex, 2)
    np.testing.assert_equal(panel.chart_view.figure.series[0].values, levels[0] - levels[1])


def test_arrow_keys_move_between_tabs(panel, qtbot):
    first, second = list(ANALYSES)[:2]
    with qtbot.waitActive(panel):
        panel.activateWindow()
    panel.tabs.buttons[first].setFocus()
    qtbot.keyClick(panel.tabs.buttons[first], Qt.Key.Key_Right)
    assert panel.analysis == second


def test_the_table_filters_and_copies_at_full_precision(panel, document, calculator, qtbot):
    panel.toolbar.switch.buttons["table"].click()
    panel.toolbar.chooser.setCurrentIndex(2)
    view = panel.table_view
    table = calculator.outcome(document.current, "projection").result.table("projection")
    assert view.model.rowCount() == len(document.compared) * np.prod(table.shape)
    view.controls.shown["year"].first.setValue(table.axis("year").values[-1])
    view.controls.shown["age"].first.setValue(80)
    view.grid.setCurrentIndex(view.model.index(1, 5))
    qtbot.keyClick(view.grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert float(QGuiApplication.clipboard().text()) == table.measures[0].values[0, -1, 0, 80, 1]


def test_the_model_skips_absent_rows(qtmodeltester):
    measure = Measure("n", "Deaths", PERSONS, np.array([[[1000.5, 2], [3, 4000]]]))
    axes = (sex_axis(["male", "female"]), age_axis([65, 66]))
    table = ResultTable("t", "T", axes, (measure,), np.eye(2, dtype=bool))
    model = ResultModel()
    qtmodeltester.check(model)
    for _ in range(2):
        model.load(table, {"@a": table, "b": replace(table, measures=())})
    qtmodeltester.check(model)
    assert model.headings == ["Scenario", "Sex", "Age", "Deaths (persons)"]
    assert [model.index(1, c).data() for c in range(4)] == ["@a", "Women", "66", "4,000"]
    assert model.copied([0, 3], range(4)) == ["'@a\tMen\t65\t1000.5", "b\tWomen\t66\t"]
