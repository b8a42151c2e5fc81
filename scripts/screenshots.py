"""Remake the pictures in docs/images, with no display: `python scripts/screenshots.py`."""

import os
import re
import tempfile
from pathlib import Path

from PySide6.QtCore import QDate, QEventLoop, QLocale, QSize, Qt, QTimer
from PySide6.QtGui import QFont, QFontDatabase, QImage
from PySide6.QtWidgets import QApplication, QWidget

from ltc_desktop.dialogs.project_dialog import NewProjectDialog
from ltc_desktop.dialogs.report_dialog import ReportDialog
from ltc_desktop.document.preferences import Preferences
from ltc_desktop.launch import collect_garbage_on_this_thread
from ltc_desktop.scenarios.dialogs import ReadyMadeDialog
from ltc_desktop.studies.uncertainty import UncertaintyWindow
from ltc_desktop.theme import DARK, LIGHT, apply_theme
from ltc_desktop.window.main_window import MainWindow
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.notes import Place
from ltc_engine.project.edits import set_uncertain

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SIZE = QSize(1200, 720)
REDRAW_MS = 400
"""Longer than the delay of a table's plot."""


def tutorial_tables() -> dict[str, str]:
    """The blocks that the tutorial has its reader paste."""
    page = (IMAGES.parent / "tutorial.md").read_text(encoding="utf-8")
    blocks = re.findall(r"\*\*(\w+)\*\*[^\n]*\n\n```\n(.*?)```", page, re.DOTALL)
    return {title.lower(): block for title, block in blocks}


def pause() -> None:
    loop = QEventLoop()
    QTimer.singleShot(REDRAW_MS, loop.quit)
    loop.exec()


def photograph(window: MainWindow, name: str, subject: QWidget | None = None) -> None:
    pause()
    while not window.calculator.is_settled:
        pause()
    pause()
    image = (subject or window).grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
    # A quality of 0 is the tightest compression; PNG loses nothing by it.
    if not image.save(str(IMAGES / f"{name}.png"), quality=0):
        raise OSError(f"{name}.png cannot be written in {IMAGES}")


def show_aside(dialog: QWidget) -> None:
    """At the window's size, which the offscreen platform's small screen would not allow."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    dialog.resize(SIZE)
    dialog.show()


def examples(window: MainWindow) -> None:
    window.resize(SIZE)
    apply_theme(DARK)
    window.files.open_example("usa-hrs")
    photograph(window, "dark")
    apply_theme(LIGHT)
    window.resize(1400, 860)
    window.files.open_example("australia")
    photograph(window, "window")
    window.resize(SIZE)


def comparison(window: MainWindow) -> None:
    dialog = ReadyMadeDialog(window, window.document)
    dialog.recipe.setCurrentIndex(dialog.recipe.findData("less_onset"))
    dialog.year.setValue(2040)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    dialog.show()
    photograph(window, "ready-made", dialog)
    dialog.accept()
    window.document.apply("Add scenario", dialog.project, select=dialog.project.names[-1])
    window.bench.jump_to(Place("laws"))
    window.bench.results.show_analysis("projected_cost")
    photograph(window, "comparison")


def own_project(window: MainWindow) -> None:
    dialog = NewProjectDialog(window, 2025)
    dialog.title.setText("Erewhon")
    dialog.currency.setText("€")
    dialog.end_year.setValue(2045)
    dialog.accept()
    window.document.load(dialog.project, None)
    photograph(window, "overview")
    for table, block in tutorial_tables().items():
        window.bench.jump_to(Place(table))
        QApplication.clipboard().setText(block)
        window.bench.editor.view.paste()
    window.bench.jump_to(Place("mortality"))
    photograph(window, "projection")


def study(window: MainWindow) -> None:
    document, costs = window.document, Uncertain(Selection("costs", "cost"), "normal", 0.1)
    document.apply("Set a distribution", set_uncertain(document.project, document.current, costs))
    dialog = window.studies.open("uncertainty")
    assert isinstance(dialog, UncertaintyWindow)
    dialog.resize(SIZE)
    dialog.analysis.choose("projected_cost")
    dialog.calculate()
    photograph(window, "study", dialog)
    dialog.close()


def report(window: MainWindow) -> None:
    dialog = ReportDialog(
        window, window.document, window.files, window.preferences, window.studies.asked
    )
    dialog.author.setText("Policy unit")
    dialog.date.setDate(QDate(2025, 6, 30))
    show_aside(dialog)
    while dialog.preview.sheets.pages is None:
        pause()
    photograph(window, "report", dialog)
    dialog.reject()


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    QLocale.setDefault(QLocale("en_GB"))
    application = QApplication([])
    font = QFont("Inter", 9) if QFontDatabase.hasFamily("Inter") else application.font()
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    application.setFont(font)
    apply_theme(LIGHT)
    collect_garbage_on_this_thread(application)
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        window = MainWindow(Preferences(Path(folder)))
        window.show()
        try:
            for step in (examples, comparison, own_project, study, report):
                step(window)
        finally:
            window.document.undo_stack.setClean()
            window.close()
            application.clipboard().clear()


if __name__ == "__main__":
    main()
