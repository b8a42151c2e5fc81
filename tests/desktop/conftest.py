import gc

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from ltc_desktop.document.calculator import Calculator
from ltc_desktop.document.document import Document
from ltc_desktop.document.preferences import Preferences
from ltc_desktop.theme import LIGHT, apply_theme
from ltc_desktop.window.main_window import MainWindow
from tests.desktop.driver import Driver


@pytest.fixture(autouse=True)
def collect_on_the_main_thread():
    """As in the application: a collection on a worker thread would destroy widgets there."""
    gc.disable()
    yield
    gc.collect(1)
    gc.enable()


@pytest.fixture(autouse=True)
def release_modifiers(qapp):
    """Qt remembers the last test's Ctrl, which would turn a selection into a toggle."""
    yield
    if QApplication.keyboardModifiers() != Qt.KeyboardModifier.NoModifier:
        QTest.keyClick(QWidget(), Qt.Key.Key_F24)


@pytest.fixture
def document(qapp, australia):
    apply_theme(LIGHT)
    return Document(australia)


@pytest.fixture
def calculator(document):
    calculator = Calculator(document)
    yield calculator
    calculator.shut_down()


@pytest.fixture
def start(qtbot, tmp_path):
    """Open a window, on a project or the start page, and return the person at its keyboard."""
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    drivers = []

    def start(project=None):
        apply_theme(LIGHT)
        window = MainWindow(Preferences(tmp_path / "preferences"))
        window.resize(1400, 860)
        if project:
            window.document.load(project, None)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        drivers.append(Driver(qtbot, window))
        return drivers[-1]

    yield start
    for driver in drivers:
        driver.editor.view.commit_pending()
        driver.document.undo_stack.setClean()
        driver.window.close()
        driver.finish()
        driver.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def user(start, australia):
    return start(australia)
