import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from ltc_desktop.dialogs.targets import file_name
from ltc_desktop.window.faults import FaultReporter
from ltc_engine.project.edits import set_settings
from ltc_engine.project.reading import open_project
from ltc_engine.project.writing import save_project
from tests.desktop.driver import CTRL, NONE, Button, Key

MAN_OF_80 = ("male", "80")

EDIT_AND_WAIT = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from ltc_desktop.document.document import Document
from ltc_desktop.document.recovery import Autosave
from ltc_engine.project.edits import set_settings
from ltc_engine.project.reading import open_project

application = QApplication([])
document = Document(open_project(Path(sys.argv[1])))
document.path = Path(sys.argv[1])
autosave = Autosave(document, Path(sys.argv[2]))
document.apply("Edit", set_settings(document.project, document.current, {"cost.per_person": 123}))
QTimer.singleShot(60_000, application.quit)
application.exec()
"""


@pytest.fixture
def path(tmp_path, australia):
    path = tmp_path / "work" / "mine.ltc"
    path.parent.mkdir()
    save_project(australia, path)
    return path


@pytest.fixture
def editing(start, path):
    user = start()
    user.window.files.open(path)
    user.go_to_cell("mortality", MAN_OF_80)
    user.type("0.5\n")
    return user


def test_work_is_recovered_after_a_kill(start, path, qtbot):
    user = start()
    folder = user.window.preferences.recovery_folder
    with subprocess.Popen([sys.executable, "-c", EDIT_AND_WAIT, path, folder]) as process:
        try:
            qtbot.waitUntil(lambda: any(folder.glob("[!.]*.ltc")), timeout=50_000)
            assert user.window.autosave.orphans() == [], "a running window's copy is its own"
        finally:
            process.kill()
    # On Windows a virtual environment's Python outlives its launcher by a moment.
    qtbot.waitUntil(lambda: bool(user.window.autosave.orphans()))
    user.expect(Button.Cancel)
    user.window.files.offer_recovery()
    user.expect(Button.Open)
    user.window.files.offer_recovery()
    assert "“mine”" in user.said[-1]
    assert user.document.project.root.settings["cost.per_person"] == 123
    assert user.document.path == path
    assert user.window.isWindowModified()
    assert list(folder.glob("*.ltc")) == [user.window.autosave.copy]


def test_the_recovery_copy_goes_once_the_work_is_saved(editing):
    autosave = editing.window.autosave
    assert autosave.save_now().result()
    assert open_project(autosave.copy) == editing.document.project
    editing.press(Key.Key_S, CTRL)
    autosave.save_now().result()
    assert not autosave.copy.exists()


def fail(number):
    def broken(*_, **__):
        raise OSError(number, os.strerror(number))

    return broken


@pytest.mark.parametrize(
    ("owner", "step", "number", "cause"),
    [
        (os, "fsync", errno.ENOSPC, "the disk is full"),
        (Path, "touch", errno.EROFS, "read-only"),
        (Path, "replace", errno.EACCES, "open in another program"),
    ],
)
def test_a_failed_save_keeps_the_file_and_the_work(
    editing, path, monkeypatch, owner, step, number, cause
):
    before = path.read_bytes()
    editing.window.autosave.shut_down()
    with monkeypatch.context() as patch:
        patch.setattr(owner, step, fail(number))
        editing.expect(Button.Save, Button.Ok)
        assert not editing.window.close()
    assert cause in editing.said[-1]
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == before
    assert editing.value("mortality", MAN_OF_80, "qx") == 0.5
    assert editing.window.isWindowModified()


def test_a_failing_autosave_is_reported_once(editing, qtbot):
    editing.window.preferences.recovery_folder.write_bytes(b"a file where the folder should be")
    editing.expect(Button.Ok)
    assert not editing.window.autosave.save_now().result()
    assert not editing.window.autosave.save_now().result()
    qtbot.waitUntil(lambda: bool(editing.said))
    assert "Autosave is not working" in editing.said[0]


def test_a_change_by_someone_else_is_noticed_before_it_is_overwritten(editing, path, australia):
    theirs = set_settings(australia, australia.root.name, {"cost.per_person": 1})
    save_project(theirs, path)
    editing.expect(Button.Cancel)
    editing.press(Key.Key_S, CTRL)
    assert "changed by someone else" in editing.said[-1]
    assert open_project(path) == theirs
    editing.expect(Button.Yes)
    editing.press(Key.Key_S, CTRL)
    editing.press(Key.Key_S, CTRL)
    assert open_project(path) == editing.document.project


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_shows_a_dialog_and_keeps_the_project(editing, monkeypatch, qtbot):
    reporter = FaultReporter(editing.window, editing.window.autosave)
    monkeypatch.setattr(sys, "excepthook", reporter.report)
    monkeypatch.setattr("ltc_engine.project.tree.add_scenario", lambda *_: 1 / 0)
    editing.expect(Button.Ok)
    editing.click_button("add_scenario")
    qtbot.waitUntil(editing.window.autosave.copy.exists)
    assert "ZeroDivisionError" in editing.said[0]
    assert editing.value("mortality", MAN_OF_80, "qx") == 0.5


def test_a_dropped_file_opens(start, path, australia, qtbot):
    user, data = start(), QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    drop = QDropEvent(
        QPointF(9, 9), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, NONE
    )
    user.window.dropEvent(drop)
    qtbot.waitUntil(lambda: user.document.project == australia)


@pytest.mark.parametrize(
    ("title", "name"),
    [("a/b:c", "a b c"), ("CON", "CON project"), ("..", "project"), ("护理 €", "护理 €")],
)
def test_a_title_becomes_a_safe_file_name(title, name):
    assert file_name(title) == name
