import csv
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QMessageBox

from ltc_desktop.charts.drawing import Drawing
from ltc_desktop.results.panel import ResultsPanel
from ltc_desktop.results.table_csv import save_table
from ltc_desktop.results.table_model import ResultModel
from ltc_desktop.theme import DARK, LIGHT, apply_theme
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.results import SHARE, Axis, Measure, ResultTable
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.project.edits import set_settings
from ltc_engine.project.resolve import resolve
from tests.desktop.reports import paper


def save(user, qtbot, words, path):
    menu = user.window.findChild(ResultsPanel).toolbar.save_menu
    user.expect(path)
    next(action for action in menu.actions() if words in action.text().replace("&", "")).trigger()
    qtbot.waitUntil(path.exists)


def read(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_a_chart_is_saved_from_the_toolbar(user, qtbot, tmp_path):
    user.settle()
    save(user, qtbot, "PNG", tmp_path / "chart.png")
    assert QImage(str(tmp_path / "chart.png")).size().toTuple() == (2400, 1440)
    save(user, qtbot, "SVG", tmp_path / "chart.svg")
    texts = set(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())
    assert user.window.findChild(ResultsPanel).chart_view.figure.title in texts


def test_a_target_that_cannot_be_written_is_explained(user, monkeypatch, tmp_path):
    user.settle()
    suggested = []

    def ask(parent, title, kinds, path):
        suggested.append(path)
        return tmp_path / "absent" / path.name

    monkeypatch.setattr("ltc_desktop.results.saving.ask_target", ask)
    user.expect(QMessageBox.StandardButton.Ok)
    user.window.findChild(ResultsPanel).saver.chart_actions[0].trigger()
    assert f"{suggested[0].name}” cannot be written" in user.said[-1]


def test_a_table_saved_during_a_recalculation_has_the_new_figures(user, qtbot, tmp_path):
    panel = user.window.findChild(ResultsPanel)
    user.settle()
    panel.toolbar.switch.buttons["table"].click()
    name, document = user.document.current, user.document
    project = set_settings(document.project, name, {"projection.end_year": 2001})
    document.apply("End early", project)
    save(user, qtbot, "CSV", tmp_path / "table.csv")
    result = ANALYSES[panel.analysis].run(Inputs(resolve(project, name)))
    table = result.table(panel.toolbar.chooser.value)
    own = [row for row in read(tmp_path / "table.csv") if row[0] == name]
    figures = [float(row[1 + len(table.axes)]) for row in own]
    assert figures == pytest.approx(table.tidy()[table.measures[0].name], rel=1e-12)


def test_csv_keeps_names_as_text_and_percentages_as_headed(qapp, tmp_path):
    share = Measure("share", "Share", SHARE, np.array([[-0.07, np.nan]]))
    table = ResultTable("t", "T", (Axis("age", "Age", (5, 85), ("5-9", "85+")),), (share,))
    model = ResultModel()
    model.load(table, dict.fromkeys(paper.AWKWARD, table))
    save_table(model, "Illustrative", tmp_path / "t.csv", paper.quiet)
    rows = read(tmp_path / "t.csv")
    assert rows[:3] == [
        ["Scenario", "Age", "Share (%)", "Basis"],
        ["'=1+1", "5–9", "-7.0", "Illustrative"],
        ["'=1+1", "85+", "", "Illustrative"],
    ]
    assert tuple(row[0] for row in rows[3::2]) == paper.AWKWARD[1:]


def test_names_appear_as_typed_in_svg(qapp):
    figure = next(b.figure for b in paper.awkward_report().blocks() if hasattr(b, "figure"))
    root = ElementTree.fromstring(Drawing(figure).svg())
    text = "".join(each.text for each in root.iterfind(".//{*}text"))
    for name in paper.AWKWARD:
        assert name in text


def test_svg_and_png_agree(qapp):
    drawing = Drawing(paper.a_picture().figure)
    png = QImage.fromData(drawing.png(1)).convertToFormat(QImage.Format.Format_RGB32)
    svg = png.copy()
    svg.fill(Qt.GlobalColor.black)
    with QPainter(svg) as painter:
        QSvgRenderer(drawing.svg()).render(painter)
    one, other = (np.frombuffer(each.constBits(), np.uint8).astype(int) for each in (png, svg))
    assert (abs(one - other) > 100).sum() < 0.25 * (one < 155).sum()


def test_a_drawing_ignores_the_theme_and_font_of_the_window(qapp):
    figure, font = paper.a_picture().figure, QApplication.font()
    apply_theme(LIGHT)
    light = Drawing(figure).png(1)
    apply_theme(DARK)
    QApplication.setFont(QFont("serif", 20, italic=True))
    try:
        assert Drawing(figure).png(1) == light
    finally:
        apply_theme(LIGHT)
        QApplication.setFont(font)
