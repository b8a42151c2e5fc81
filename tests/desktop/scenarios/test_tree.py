import shiboken6
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QDropEvent

from tests.desktop.driver import CTRL, NONE, Button, Key

LOW = "A Low improvement"


def test_ticking_changes_what_is_compared_but_not_the_project(user):
    user.select_scenario(LOW, offset=8)
    user.select_scenario(user.document.project.root.name)
    assert LOW not in user.document.compared
    assert not user.document.is_modified


def test_rename_delete_and_undo(user, australia):
    user.select_scenario(LOW)
    user.window.commands.named["rename_scenario"].trigger()
    user.type("<b>x</b> & y\n")
    assert user.document.project.names[1] == "<b>x</b> & y"
    assert "&lt;b&gt;" in user.window.bench.scenarios.currentItem().toolTip(0)
    user.press(Key.Key_Delete)
    assert len(user.document.project.names) == 4
    user.press(Key.Key_Z, CTRL)
    user.press(Key.Key_Z, CTRL)
    assert user.document.project == australia
    assert user.document.ticked == set(australia.names)


def test_a_name_in_use_is_refused(user, australia, qtbot):
    user.select_scenario(LOW)
    user.window.bench.scenarios.rename()
    user.expect(Button.Ok)
    user.type("E Fixed prevalence\n")
    qtbot.waitUntil(lambda: bool(user.said))
    assert "already" in user.said[0]
    assert user.document.project == australia
    assert user.window.bench.scenarios.currentItem().text(0) == LOW


def drop_on(user, name):
    tree = user.window.bench.scenarios
    point = QPointF(tree.visualItemRect(tree.item_of(name)).center())
    data = tree.model().mimeData([tree.currentIndex()])
    tree.dropEvent(
        QDropEvent(point, Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, NONE)
    )


def test_duplicate_drag_colour_and_describe_are_each_undone(user, australia, qtmodeltester):
    qtmodeltester.check(user.window.bench.scenarios.model())
    user.select_scenario(LOW)
    user.window.commands.named["duplicate"].trigger()
    user.type("Both\n")
    drop_on(user, "E Fixed prevalence")
    assert user.document.assumptions().settings["projection.method"] == "prevalence"
    assert user.value("disability_trend", ("all",), "c") == 0.625

    def describe(dialog):
        dialog.set_colour("#123456")
        dialog.description.setPlainText("Mine")
        dialog.accept()

    user.expect(describe)
    user.window.commands.named["details"].trigger()
    scenario = user.document.project.scenario("Both")
    assert (scenario.colour, scenario.description) == ("#123456", "Mine")
    assert user.document.undo_stack.count() == 4
    user.document.undo_stack.setIndex(0)
    assert user.document.project == australia
    # Left alive, Qt's tester would question the model while its tree is being destroyed.
    shiboken6.delete(qtmodeltester._qt_tester)


def test_a_scenario_cannot_be_dragged_under_its_own_child(user, australia, qtbot):
    user.expect(Button.Ok)
    drop_on(user, LOW)
    qtbot.waitUntil(lambda: bool(user.said))
    assert "inherits from it" in user.said[0]
    assert user.document.project == australia
