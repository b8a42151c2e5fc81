from tests.desktop.driver import CTRL, Button, Key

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
    assert "&lt;b&gt;" in user.window.scenarios.currentItem().toolTip(0)
    user.press(Key.Key_Delete)
    assert len(user.document.project.names) == 4
    user.press(Key.Key_Z, CTRL)
    user.press(Key.Key_Z, CTRL)
    assert user.document.project == australia
    assert user.document.ticked == set(australia.names)


def test_a_name_in_use_is_refused(user, australia, qtbot):
    user.select_scenario(LOW)
    user.window.scenarios.rename()
    user.expect(Button.Ok)
    user.type("E Fixed prevalence\n")
    qtbot.waitUntil(lambda: bool(user.said))
    assert "already" in user.said[0]
    assert user.document.project == australia
    assert user.window.scenarios.currentItem().text(0) == LOW
