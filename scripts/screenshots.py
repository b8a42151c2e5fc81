"""Remake the pictures in docs/images, with no display: `python scripts/screenshots.py`."""

import math
import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QLocale, Qt, QTimer
from PySide6.QtGui import QFont, QFontDatabase, QImage
from PySide6.QtWidgets import QApplication, QWidget

from ltc_desktop.dialogs.project_dialog import NewProjectDialog
from ltc_desktop.document.preferences import Preferences
from ltc_desktop.launch import collect_garbage_on_this_thread
from ltc_desktop.scenarios.dialogs import ReadyMadeDialog
from ltc_desktop.theme import DARK, LIGHT, apply_theme
from ltc_desktop.window.main_window import MainWindow
from ltc_engine.notes import Place

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
REDRAW_MS = 400
"""Longer than the delay of a table's plot."""


def invented_tables() -> dict[str, str]:
    """As they would be copied from Excel. They describe no real country."""
    ages = range(101)
    deaths = ((x, math.exp(0.1 * x)) for x in ages)
    return {
        "population": "\n".join(
            f"{x}\t{34000 - 34 * x * x // 10}\t{33500 - 33 * x * x // 10}" for x in ages
        ),
        "mortality": "\n".join(
            f"{x}\t{4e-4 + 2e-5 * rise:.5f}\t{3e-4 + 1.4e-5 * rise:.5f}" for x, rise in deaths
        ),
        "prevalence": "0-64\t2%\t0.5%\t2%\t0.5%\n65-74\t8%\t3%\t9%\t3%\n"
        "75-84\t17%\t9%\t20%\t11%\n85+\t30%\t28%\t32%\t33%",
        "costs": "Moderate\tHome care\t12,000\nSevere\tCare home\t55,000",
    }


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


def examples(window: MainWindow) -> None:
    window.resize(1400, 860)
    window.files.open_example("australia")
    photograph(window, "window")
    window.resize(1200, 720)
    apply_theme(DARK)
    window.files.open_example("usa-hrs")
    photograph(window, "dark")
    apply_theme(LIGHT)


def add_ready_made(window: MainWindow, recipe: str, picture: str = "") -> None:
    document = window.document
    document.select(document.project.root.name)
    dialog = ReadyMadeDialog(window, document)
    dialog.recipe.setCurrentIndex(dialog.recipe.findData(recipe))
    dialog.year.setValue(2040)
    if picture:
        dialog.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        dialog.show()
        photograph(window, picture, dialog)
    dialog.accept()
    document.apply("Add scenario", dialog.project, select=dialog.project.names[-1])


def tour(window: MainWindow) -> None:
    dialog = NewProjectDialog(window, 2025)
    dialog.title.setText("Erewhon")
    dialog.currency.setText("€")
    dialog.accept()
    window.document.load(dialog.project, None)
    photograph(window, "overview")
    for table, block in invented_tables().items():
        window.bench.jump_to(Place(table))
        QApplication.clipboard().setText(block)
        window.bench.editor.view.paste()
    window.bench.jump_to(Place("mortality"))
    photograph(window, "projection")
    add_ready_made(window, "less_onset", "ready-made")
    add_ready_made(window, "cost_growth")
    window.document.select(window.document.project.names[1])
    window.bench.jump_to(Place("prevalence"))
    window.bench.results.show_analysis("projected_cost")
    photograph(window, "comparison")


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
            examples(window)
            tour(window)
        finally:
            window.document.undo_stack.setClean()
            window.close()
            application.clipboard().clear()


if __name__ == "__main__":
    main()
