"""Checks that each format is written, and holds what it should when it is read back."""

import csv
import re
from pathlib import Path
from xml.etree import ElementTree

import docx
from PySide6.QtGui import QImage
from python_calamine import CalamineWorkbook

from ltc_desktop.dialogs.report_dialog import ReportDialog
from ltc_desktop.self_test.projects import USUAL_EXAMPLE
from ltc_desktop.self_test.robot import Robot, require
from ltc_engine.project.reading import open_example

_TITLE = "Self-test: prévision"
_FEWEST_COLOURS = _FEWEST_NUMBERS = 20


def save_chart(robot: Robot) -> None:
    robot.load(open_example(USUAL_EXAMPLE))
    results = robot.window.bench.results
    png, svg = results.saver.chart_actions
    image = QImage(str(robot.save_as(png.trigger, "chart.png")))
    across, down = range(0, image.width(), 5), range(0, image.height(), 5)
    colours = {image.pixel(x, y) for x in across for y in down}
    require(len(colours) > _FEWEST_COLOURS, "The PNG is blank.")
    drawing = ElementTree.parse(robot.save_as(svg.trigger, "chart.svg")).getroot()
    require(drawing.findall(".//{*}path") + drawing.findall(".//{*}polyline"), "The SVG is blank.")
    require(drawing.findall(".//{*}text"), "The SVG has no labels.")


def save_table(robot: Robot) -> None:
    robot.load(open_example(USUAL_EXAMPLE))
    results = robot.window.bench.results
    results.toolbar.switch.buttons["table"].click()
    path = robot.save_as(results.saver.table_actions[0].trigger, "table.csv")
    results.toolbar.switch.buttons["chart"].click()
    with path.open(encoding="utf-8-sig", newline="") as text:
        rows = [row for row in csv.reader(text) if row and re.search(r"\d", row[-1])]
    require(len(rows) > _FEWEST_NUMBERS, "The CSV file has too few figures.")


def save_workbooks(robot: Robot) -> None:
    robot.load(open_example("spain"))
    _check_workbook(robot.save_as(robot.window.files.export_results, "results.xlsx"))
    _check_workbook(robot.save_as(robot.window.files.export_assumptions, "assumptions.xlsx"))


def save_report(robot: Robot) -> None:
    def save(dialog: ReportDialog) -> None:
        previews = []
        dialog.preview.shown.connect(lambda: previews.append(True))
        dialog.title.setText(_TITLE)
        robot.wait_for("the preview", lambda: previews)
        readers = {".pdf": _check_pdf, ".docx": _check_word, ".xlsx": _check_workbook}
        for suffix, button in dialog.exports.items():
            readers[suffix](robot.save_as(button.click, f"report{suffix}"))
        dialog.reject()

    robot.load(open_example("spain"))
    robot.answer(robot.window.commands.named["report"].trigger, ReportDialog, save)


def _check_pdf(path: Path) -> None:
    content = path.read_bytes()
    is_whole = content.startswith(b"%PDF-") and content.rstrip().endswith(b"%%EOF")
    require(is_whole, "The PDF is cut short.")
    require(len(re.findall(rb"/Type\s*/Page\b", content)) > 1, "The PDF has too few pages.")
    require(b"/FontFile" in content, "The PDF has no font, and so no text.")


def _check_word(path: Path) -> None:
    document = docx.Document(str(path))
    require(any(_TITLE in each.text for each in document.paragraphs), "Word's title is missing.")
    require(document.tables and document.inline_shapes, "Word's tables or charts are missing.")


def _check_workbook(path: Path) -> None:
    with CalamineWorkbook.from_path(path) as book:
        sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    numbers = [cell for rows in sheets for row in rows for cell in row if isinstance(cell, float)]
    require(len(set(numbers)) > _FEWEST_NUMBERS, f"{path.name} has too few figures.")
