from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QColor, QGuiApplication

from ltc_desktop.charts.canvas import render_image
from ltc_desktop.charts.copying import number_cells
from ltc_desktop.charts.figure import Scenarios, build_figure
from ltc_desktop.charts.view import ChartView
from ltc_desktop.theme import DARK, LIGHT, apply_theme
from ltc_engine.analyses.chart_data import Comparison
from ltc_engine.analyses.results import (
    PERSONS,
    SHARE,
    Axis,
    Chart,
    Measure,
    Result,
    ResultTable,
    age_axis,
    sex_axis,
    year_axis,
)

STATES = (*(f"State number {n} with a rather long name" for n in range(12)), "dead")
LINES = Chart("l", "Lines", "lines", "t", "n", "year", summed=("sex", "age", "state"))
STACK = Chart("s", "Stack", "stack", "t", "n", "year", "state", summed=("sex", "age"))
PYRAMID = Chart("p", "Pyramid", "pyramid", "t", "n", "age", "state", chosen={"year": 2022})


def result(by_year=(1, 2, 3), sexes=("male", "female")):
    """Every cell of a year holds the same number."""
    years = year_axis(range(2020, 2020 + len(by_year)))
    axes = (years, sex_axis(sexes), age_axis(range(10)), Axis("state", "State", STATES))
    values = np.array(by_year, dtype=float).reshape(1, -1, 1, 1, 1)
    return Result((ResultTable("t", "T", axes, (Measure("n", "Persons", PERSONS, values),)),))


def scenarios(results=None, **more):
    results = results or {"Base": result()}
    colours = dict.fromkeys(results, "#FF00FF")
    return Scenarios(results, colours, next(iter(results)), STATES[:-1], **more)


def colours_in(image):
    return {image.pixel(x, y) for x in range(0, image.width(), 9) for y in range(image.height())}


@pytest.fixture
def view(qtbot):
    apply_theme(LIGHT)
    view = ChartView()
    qtbot.addWidget(view)
    view.resize(504, 360)
    view.show()
    yield view
    QGuiApplication.clipboard().clear()


def test_filters_narrow_the_sum_are_named_and_outlast_new_results(view, qtbot):
    view.show_chart(LINES, scenarios())
    qtbot.keyClick(view.controls.shown["sex"].chooser, Qt.Key.Key_End)
    view.controls.shown["age"].first.setValue(6)
    view.show_chart(LINES, scenarios({"Base": result((10, 20))}))
    assert view.figure.series[0].values.tolist() == [10 * 4 * 13, 20 * 4 * 13]
    assert view.figure.subtitle == "Women · Age 6 to 9"


def test_states_keep_their_colours_under_a_filter(view):
    view.show_chart(STACK, scenarios())
    before = [series.colour for series in view.figure.series]
    view.controls.shown["state"].boxes[0].click()
    assert [series.colour for series in view.figure.series] == before[1:]
    lightness = [QColor(colour).lightness() for colour in before[:-1]]
    assert lightness[0] == max(lightness)
    assert lightness[-1] == min(lightness)
    assert len(set(before)) == 13
    assert QColor(before[-1]).saturation() == 0


@pytest.mark.parametrize("sexes", [("male", "female"), ("all",), ("female",)])
def test_a_pyramid_keeps_its_scale_as_the_year_moves(view, qtbot, sexes):
    view.show_chart(PYRAMID, scenarios({"Base": result(sexes=sexes)}))
    scale = view.canvas.scales["bottom"]
    qtbot.keyClick(view.controls.shown["year"].slider, Qt.Key.Key_Home)
    assert view.figure.series[0].values[0] == 1
    assert view.canvas.scales["bottom"] == scale
    assert scale.high >= 3 * 13


def test_axes_scale_large_numbers_and_leave_years_alone(view):
    view.show_chart(LINES, scenarios({"Base": result((1e4, 2e4, 3e4))}))
    assert view.canvas.scales["left"].title == "Persons (millions)"
    assert [text for _, text in view.canvas.scales["bottom"].ticks] == ["2020", "2021", "2022"]


@pytest.mark.parametrize("by_year", [(0, 1, 100), (0, 0, 0), (5,)])
def test_a_log_chart_survives_zeros_and_copies_true_values(view, by_year):
    view.show_chart(replace(LINES, log_scale=True), scenarios({"=1+1": result(by_year)}))
    view.grab()
    view.copy_data()
    rows = [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]
    assert rows[1] == ["Year", "'=1+1"]
    assert [float(row[1]) for row in rows[2:]] == [260 * value for value in by_year]


def test_percentages_are_copied_with_their_sign_and_the_local_decimal_mark(qapp):
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        assert number_cells([0.07123456789, float("nan")], SHARE) == ["7,123456789%", ""]
    finally:
        QLocale.setDefault(before)


def test_the_readout_follows_pointer_and_keys_and_shows_names_as_typed(view, qtbot):
    view.show_chart(LINES, scenarios({"<b>x</b>": result()}))
    qtbot.mouseClick(view.canvas, Qt.MouseButton.LeftButton, pos=view.canvas.plot_area().center())
    assert "Year 2021" in view.readout.label.text()
    qtbot.keyClick(view.canvas, Qt.Key.Key_Right)
    assert "780" in view.readout.label.text()
    assert "&lt;b&gt;x&lt;/b&gt;" in view.readout.label.text()


def test_a_crowded_legend_leaves_the_plot_most_of_the_room(view):
    view.show_chart(LINES, scenarios({f"Scenario {n} " * 6: result() for n in range(50)}))
    assert view.canvas.legend.height <= view.canvas.height() / 3
    assert view.canvas.legend.placed[-1][1].endswith("more")


def test_a_comparison_leaves_a_gap_where_the_reference_ends(qapp):
    against = {"comparison": Comparison("percentage", "Base"), "reference": result((1, 2))}
    figure = build_figure(STACK, scenarios({"High": result((2, 3, 4))}, **against), {}, LIGHT)
    assert figure.kind == "lines"
    np.testing.assert_equal(figure.series[0].values, [1, 0.5, np.nan])


def test_a_change_of_theme_redraws(view, qtbot):
    view.show_chart(STACK, scenarios())
    apply_theme(DARK)
    qtbot.waitUntil(lambda: view.canvas.theme == DARK)
    assert QColor(LIGHT.surface).rgb() not in colours_in(view.canvas.grab().toImage())
    apply_theme(LIGHT)


def test_a_chart_renders_with_no_window(qapp):
    image = render_image(build_figure(LINES, scenarios(), {}, LIGHT), QSize(400, 250))
    assert image.size() == QSize(800, 500)
    assert QColor("#FF00FF").rgb() in colours_in(image)
