import pytest
from PySide6.QtCore import Qt

from ltc_engine.estimation.intensities import search
from tests.engine.builders import village
from tests.engine.estimation.simulated_panels import simulated, write_csv


@pytest.fixture
def user(start):
    return start(village())


@pytest.fixture
def dialog(user, tmp_path):
    dialog = user.window.estimators.dialog("intensities")
    dialog.source.open(write_csv(tmp_path / "panel.csv", simulated()))
    for at, chooser in enumerate(dialog.states.choosers.values()):
        chooser.setCurrentIndex(at + 1)
    return dialog


def test_a_fit_is_applied_as_one_undo_step(user, dialog):
    before = user.document.project
    dialog.run_button.click()
    assert dialog.estimate.result.headline("parameters").value == 12
    for at in range(len(dialog.estimate.result.charts)):
        dialog.explorer.toolbar.chooser.setCurrentIndex(at)
        dialog.explorer.toolbar.changed.emit()
    dialog.apply_button.click()
    assert len(user.document.assumptions().table("intensities").rows) == 4
    user.open_table("intensity_covariance")
    assert user.editor.tables.model.columnCount() == 3 + 12
    user.document.undo_stack.undo()
    assert user.document.project == before


def test_unticking_a_move_that_the_records_need(dialog):
    dialog.run_button.click()
    dialog.moves.item(1, 0).setCheckState(Qt.CheckState.Unchecked)
    assert not dialog.apply_button.isEnabled()
    dialog.run_button.click()
    assert dialog.estimate is None


def test_a_fit_that_does_not_converge_cannot_be_applied(dialog, monkeypatch):
    monkeypatch.setattr(search, "MOST_SCORING_STEPS", 1)
    monkeypatch.setattr(search, "MOST_ROUNDS", 0)
    dialog.run_button.click()
    assert "did not converge" in dialog.estimate.refusal
    assert not dialog.apply_button.isEnabled()
