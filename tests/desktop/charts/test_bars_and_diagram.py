from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from ltc_desktop.charts.figure import Scenarios
from ltc_desktop.charts.view import ChartView
from ltc_desktop.theme import LIGHT, apply_theme
from ltc_engine.analyses.chart_data import Comparison
from ltc_engine.analyses.results import PROBABILITY, Axis, Chart, Measure, Result, ResultTable

BARS = Chart("b", "Bars", "bars", "t", "p", "from", "to")
DIAGRAM = replace(BARS, kind="diagram")


def result(count, seed=0, basis="Period rates; mid-year counting"):
    names = tuple(f"State {n} with a rather long name" for n in range(count))
    axes = (Axis("from", "From", names), Axis("to", "To", (*names, "dead")))
    matrix = np.random.default_rng(seed).dirichlet(np.ones(count + 1), count)
    table = ResultTable("t", "T", axes, (Measure("p", "Chance", PROBABILITY, matrix[None]),))
    return Result((table,), basis=basis)


def matrix_of(result):
    return result.tables[0].measures[0].values[0]


def alone(result, **more):
    return Scenarios({"Base": result}, {"Base": "#FF00FF"}, "Base", **more)


@pytest.fixture
def view(qtbot):
    apply_theme(LIGHT)
    view = ChartView()
    qtbot.addWidget(view)
    view.resize(610, 340)
    view.show()
    yield view
    QGuiApplication.clipboard().clear()


def test_bars_are_read_out_and_copied_with_totals_and_basis(view, qtbot):
    view.show_chart(BARS, alone(result(12)))
    area = view.canvas.plot_area()
    qtbot.mouseClick(
        view.canvas, Qt.MouseButton.LeftButton, pos=area.adjusted(2, 2, 0, 0).topLeft()
    )
    assert view.readout.label.text().startswith("<b>State 0 ")
    view.copy_data()
    caption, header, *rows = QGuiApplication.clipboard().text().splitlines()
    assert "Period rates; mid-year counting" in caption
    assert header.endswith("\tTotal")
    assert [float(row.split("\t")[-1]) for row in rows] == pytest.approx([1] * 12)


@pytest.mark.parametrize("count", [2, 3, 5, 12])
def test_a_diagram_keeps_deaths_and_the_likeliest_moves_and_owns_up_to_the_rest(view, count):
    view.show_chart(DIAGRAM, alone(result(count)))
    diagram, matrix = view.canvas.diagram, matrix_of(result(count))
    drawn = {arrow.move: float(arrow.text.strip("<%")) / 100 for arrow in diagram.arrows}
    assert drawn == pytest.approx({move: matrix[move] for move in drawn}, abs=0.0005)
    left = [m for m in np.ndindex(matrix.shape) if m[0] != m[1] and m not in drawn]
    least = min(matrix[move] for move in drawn if move[1] < count)
    assert all(move[1] < count and matrix[move] <= least for move in left)
    assert f"not drawn: {len(left)}," in diagram.note if left else not diagram.note
    assert not any(a.intersects(b) for a, b in combinations(diagram.boxes, 2))
    assert all(view.canvas.rect().toRectF().contains(box) for box in diagram.boxes)


def test_pointing_at_a_state_gives_all_its_moves(view, qtbot):
    view.show_chart(DIAGRAM, alone(result(3)))
    spot = view.canvas.diagram.boxes[1].center().toPoint()
    qtbot.mouseClick(view.canvas, Qt.MouseButton.LeftButton, pos=spot)
    assert all(f"{p:.5f}" in view.readout.label.text() for p in matrix_of(result(3))[1])


@pytest.mark.parametrize("chart", [BARS, DIAGRAM])
def test_differences_have_no_total_and_name_an_unlike_basis(view, chart):
    other = result(3, seed=1, basis="Cohort rates; mid-year counting")
    against = {"comparison": Comparison("difference", "Other"), "reference": other}
    view.show_chart(chart, alone(result(3), **against))
    view.grab()
    changes = np.array([series.values for series in view.figure.series]).T
    np.testing.assert_allclose(changes, matrix_of(result(3)) - matrix_of(other))
    assert not view.figure.has_total
    assert view.figure.basis == "Period rates; mid-year counting · “Other”: Cohort rates"


def test_lines_read_at_different_costs_are_unbroken(view):
    def curve(*costs):
        measure = Measure("p", "Chance", PROBABILITY, np.ones((1, 3)))
        return Result((ResultTable("t", "T", (Axis("cost", "Cost", costs),), (measure,)),))

    results = {"Fine": curve(0.0, 1.0, 3.0), "Coarse": curve(0.0, 2.0, 4.0)}
    chart = Chart("c", "Curve", "lines", "t", "p", "cost")
    view.show_chart(chart, Scenarios(results, dict.fromkeys(results, "#FF00FF"), "Fine"))
    assert [item.path().length() for item in view.canvas.kind.paths(2)] == [3, 4]
