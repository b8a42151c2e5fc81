"""Checks of the window itself: examples, analyses, files and the manual."""

import math
import re

import xlsxwriter
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from ltc_desktop.importing.dialog import ImportDialog
from ltc_desktop.self_test.robot import Robot, require
from ltc_desktop.validation.examples import EXAMPLES
from ltc_desktop.window.help_window import manual_folder, manual_pages
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.states import State
from ltc_engine.project import reading
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.steps import settings_changed

BLANK = Project((State("independent"), State("dependent", needs_care=True)))
USUAL_EXAMPLE = "australia"


def show_window(robot: Robot) -> None:
    robot.window.show()
    robot.wait_for("the window", robot.window.windowHandle().isExposed)
    require(not robot.window.windowIcon().pixmap(32).isNull() or _in_dock(), "There is no icon.")
    require(robot.window.fontMetrics().inFont("a"), "There is no font to write with.")


def _in_dock() -> bool:
    return QApplication.platformName() == "cocoa"


def close_window(robot: Robot) -> None:
    robot.window.document.undo_stack.setClean()
    require(robot.window.close(), "The window would not close.")


def open_example(name: str, robot: Robot) -> None:
    """And show each analysis that it can run."""
    robot.window.files.open_example(name)
    robot.settle()
    runnable = _runnable(robot.window.document.project)
    require(runnable, "No analysis can run.")
    for analysis in runnable:
        _show(analysis, robot)


def run_every_analysis(robot: Robot) -> None:
    """Those that no example runs as it stands need a public scheme."""
    examples = map(reading.open_example, reading.example_names())
    shown = {analysis for example in examples for analysis in _runnable(example)}
    scheme = {"financing.co_payment": 0.2}
    robot.load(settings_changed(reading.open_example(USUAL_EXAMPLE), scheme, None))
    for analysis in ANALYSES:
        if analysis not in shown:
            _show(analysis, robot)


def _runnable(project: Project) -> list[str]:
    assumptions = resolve(project, project.root.name)
    return [name for name, analysis in ANALYSES.items() if not analysis.unmet(assumptions)]


def _show(analysis: str, robot: Robot) -> None:
    window, title = robot.window, ANALYSES[analysis].title
    window.bench.results.show_analysis(analysis)
    robot.settle()
    outcome = window.calculator.outcome(window.document.current, analysis)
    require(outcome and outcome.result, f"{title} gave no result: {outcome and outcome.error}")
    chart = window.bench.results.chart_view
    require(chart.isVisible() and chart.figure, f"{title} drew no chart.")
    window.repaint()


def match_published_figures(_robot: Robot) -> None:
    compared = [each for example in EXAMPLES for each in example.compare()]
    require(compared and not any(each.fails for each in compared), "See `ltc validate`.")


def save_and_reopen(robot: Robot) -> None:
    window, project = robot.window, reading.open_example(USUAL_EXAMPLE)
    robot.load(project)
    path = robot.save_as(window.files.save_as, "Prévision 长期.ltc")
    window.close_project()
    window.files.open(path)
    require(window.document.project == project, "The project that was opened is not the one saved.")


def import_workbook(robot: Robot) -> None:
    path, rates = robot.folder / "Mortalité.xlsx", {age: age / 1000 for age in range(60, 101)}
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        rows = [(sex, age, qx) for sex in ("male", "female") for age, qx in rates.items()]
        for at, row in enumerate([("sex", "age", "qx"), *rows]):
            sheet.write_row(at, 0, row)

    def accept(dialog: ImportDialog) -> None:
        robot.wait_for("the preview", lambda: dialog.outcome)
        require(dialog.import_button.isEnabled(), dialog.message.text())
        dialog.import_button.click()

    robot.load(BLANK)
    robot.answer(lambda: robot.window.importer.import_file(path), ImportDialog, accept)
    qx = robot.window.document.assumptions().table("mortality").get(("female", "80"), "qx")
    require(qx and math.isclose(qx, rates[80]), f"A rate of {rates[80]} was imported as {qx}.")


def read_manual(robot: Robot) -> None:
    commands = robot.window.commands
    commands.named["help"].trigger()
    manual = commands.help
    assert manual is not None
    require(manual_pages(), "The manual has no pages.")
    for name in manual_pages():
        manual.show_page(name)
        require(manual.page.toPlainText(), f"The page {name} is empty.")
        text = (manual_folder() / name).read_text(encoding="utf-8")
        for picture in re.findall(r"!\[[^]]*\]\(([^)]+)\)", text):
            require(not QImage(str(manual_folder() / picture)).isNull(), f"{picture} is missing.")
    robot.pause()
    manual.close()
