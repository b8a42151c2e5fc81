"""What differs on Windows and macOS, as far as it can be simulated on any system."""

import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import PureWindowsPath

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPlainTextEdit

from ltc_desktop.dialogs.targets import file_name
from ltc_desktop.grids.clipboard import text_block
from ltc_engine.version import VERSION
from tests.desktop.driver import CTRL, Button, Key


@pytest.mark.parametrize("title", ["CON", "con.v2", "nul .x", "COM¹", "a:b?.", "", "😀" * 99])
def test_suggested_names_suit_every_system(title):
    name = f"{file_name(title)}.ltc"
    assert PureWindowsPath(name).name == name
    assert name.split(".")[0].strip().upper() not in ("", "CON", "NUL", "COM¹")
    assert len(name.encode()) <= 255


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_each_systems_line_endings_paste_alike(ending):
    assert text_block(f"1\t2{ending}3\t4{ending}") == [["1", "2"], ["3", "4"]]


def test_the_menus_suit_a_macs_menu_bar(user):
    """It ignores which widget a shortcut belongs to, and moves some items by their words."""
    actions = user.window.commands.named.values()
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert [key for key, count in keys.items() if count > 1] == []
    assert not {"Ctrl+M", "Ctrl+H", "Ctrl+,", "Ctrl+Space", "Del", "Backspace"} & set(keys)
    moved = re.compile("about|config|preference|options|setting|setup|quit|exit", re.IGNORECASE)
    roles = {each.menuRole() for each in actions if moved.match(each.text().replace("&", ""))}
    assert roles == {QAction.MenuRole.AboutRole, QAction.MenuRole.QuitRole}


def test_a_mac_needs_no_function_or_delete_keys(user, monkeypatch):
    user.go_to_cell("mortality", ("male", "80"))
    user.press(Key.Key_U, Qt.KeyboardModifier.MetaModifier)
    assert user.editor.view.indexWidget(user.editor.view.currentIndex())
    user.press(Key.Key_Escape)
    user.press(Key.Key_BracketLeft, CTRL)
    assert user.window.bench.assumptions.hasFocus()
    name = user.document.project.names[-1]
    user.select_scenario(name)
    user.settle()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        user.press(Key.Key_Backspace)
    assert name not in user.document.project.names


def test_close_means_the_study_that_is_in_front(user, qtbot):
    study = user.window.studies.open("tornado")
    qtbot.waitUntil(study.isActiveWindow)
    user.window.commands.named["close"].trigger()
    assert not study.isVisible()
    assert user.window.has_project


@pytest.mark.parametrize("folder", ["MacOS", "Resources"])
def test_about_offers_a_bundles_notices(user, tmp_path, monkeypatch, folder):
    (tmp_path / folder).mkdir()
    (tmp_path / folder / "THIRD-PARTY-NOTICES.txt").write_text("<b>Qt</b> ©", encoding="utf-8")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "MacOS" / "ltc-desktop"))
    seen = []

    def read(dialog):
        seen.append(dialog.findChild(QPlainTextEdit).toPlainText())
        dialog.reject()

    user.expect(Button.Open, read)
    user.window.commands.named["about"].trigger()
    assert VERSION in user.said[0]
    assert seen == ["<b>Qt</b> ©"]


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems always have fonts")
def test_a_report_is_refused_where_there_is_no_font(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>", encoding="utf-8")
    script = "from ltc_desktop.headless import ensure_application; ensure_application()"
    environment = {**os.environ, "FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert b"No font is installed" in done.stderr
