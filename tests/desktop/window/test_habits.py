"""What a newcomer's hands do unprompted: type straight away, and click what looks clickable."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox

from ltc_desktop.theme import DARK, apply_theme
from ltc_engine.assumptions.states import State
from ltc_engine.project.model import Project
from tests.desktop.driver import Key

EMPTY = Project((State("Well"), State("Frail", True)))


def test_a_new_project_is_described_by_keyboard_from_the_first_field(start):
    user = start()

    def describe(dialog):
        user.qtbot.waitUntil(dialog.isActiveWindow)
        user.type("Erewhon\tE$\t2020\t2050\n")

    user.expect(describe)
    user.window.commands.named["new"].trigger()
    project = user.document.project
    assert (project.title, project.currency) == ("Erewhon", "E$")
    assert project.root.settings == {"projection.base_year": 2020, "projection.end_year": 2050}


def test_a_ready_made_scenario_is_filled_in_by_keyboard(user):
    def fill_in(dialog):
        user.qtbot.waitUntil(dialog.isActiveWindow)
        user.type("\t20\t2040\n")

    user.expect(fill_in)
    user.click_button("ready_made")
    assert user.document.current == "Onset 20% lower by 2040"


@pytest.mark.parametrize("command", ["ready_made", "project", "details", "source"])
def test_a_value_still_being_typed_outlasts_a_dialog(user, command):
    def agree(dialog):
        user.qtbot.waitUntil(dialog.isActiveWindow)
        dialog.accept()

    user.go_to_cell("population", ("male", "0-4"))
    user.type("700000")
    user.expect(agree)
    user.window.commands.named[command].trigger()
    assert user.value("population", ("male", "0-4"), "persons") == 700000


@pytest.mark.parametrize("by_mouse", [True, False])
def test_a_settings_list_opens_from_its_arrow_or_with_alt_down(user, by_mouse):
    user.go_to_setting("projection.method")
    view = user.editor.view
    assert view.indexWidget(view.currentIndex()) is None
    if by_mouse:
        box = view.visualRect(view.currentIndex())
        arrow = QPoint(box.right() - 8, box.center().y())
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=arrow)
    else:
        user.press(Key.Key_Down, Qt.KeyboardModifier.AltModifier)
    assert isinstance(view.indexWidget(view.currentIndex()), QComboBox)
    user.qtbot.waitUntil(lambda: QApplication.activePopupWidget() is not None)
    user.press(Key.Key_Down)
    user.press(Key.Key_Return)
    assert user.document.assumptions().settings["projection.method"] == "prevalence"


@pytest.mark.parametrize("headings", ["", "Age\tFrail\n"])
def test_a_block_that_names_no_sex_says_where_it_went_and_what_to_do(start, headings):
    user = start(EMPTY)
    for table, block in (("population", "65+\t100\t300"), ("mortality", "65+\t0.1\t0.1")):
        user.open_table(table)
        user.paste(block)
    user.open_table("prevalence")
    user.paste(f"{headings}65+\t20%")
    assert "under Male" in user.message
    assert user.grid()[0] == ["65+", "0.8", "0.2", "", ""]
    menu = user.editor.tables.columns
    menu.fill()
    next(action for action in menu.actions() if action.text() == "By sex").trigger()
    user.settle()
    need = user.window.calculator.outcome("Base", "projection").result.table("needing_care")
    assert need.measure("needing_care").values[0, 0] == pytest.approx(0.2 * 400)


def test_an_unticked_box_shows_in_the_dark_theme(user):
    user.document.tick(user.document.current, False)
    apply_theme(DARK)
    QApplication.processEvents()
    tree = user.window.bench.scenarios
    row = tree.visualItemRect(tree.item_of(user.document.current))
    box = QCheckBox(user.window)
    for image in (box.grab().toImage(), tree.viewport().grab(row).toImage()):
        across = [image.pixelColor(x, image.height() // 2).lightness() for x in range(20)]
        assert max(across) > 95
