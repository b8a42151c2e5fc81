import pytest


@pytest.fixture
def change(qtbot, panel):
    def change(action, *arguments):
        with qtbot.waitSignal(panel.shown):
            action(*arguments)

    return change
