"""The dialogs that fit a curve to the Prevalence table: calibration and smoothing."""

import pytest
from PySide6.QtCore import Qt

from ltc_engine.estimation.calibration.parameters import Parameter
from ltc_engine.project.reading import open_example


def opened(user, name):
    dialog = user.window.estimators.dialog(name)
    dialog.show()
    return dialog


def test_calibrating_follows_the_choices_and_is_one_undo_step(user):
    before, dialog = user.document.project, opened(user, "calibration")
    row = dialog.grid.parameters.index
    dialog.grid.item(row(Parameter("C")), 0).setCheckState(Qt.CheckState.Unchecked)
    dialog.grid.item(row(Parameter("Q")), 2).setText("1.1")
    dialog.run_button.click()
    assert "Ended on a bound" in dialog.notes.toPlainText()
    old = user.document.assumptions().table("laws")
    dialog.apply_button.click()
    new = user.document.assumptions().table("laws")
    assert new.get(("male",), "C") == old.get(("male",), "C")
    assert new.get(("male",), "Q") <= 1.1 < old.get(("male",), "Q")
    user.document.undo_stack.undo()
    assert user.document.project == before


def test_a_bound_that_is_no_number_withdraws_the_result(user):
    dialog = opened(user, "calibration")
    dialog.run_button.click()
    assert dialog.apply_button.isEnabled()
    dialog.grid.item(0, 1).setText("low")
    assert not dialog.apply_button.isEnabled()
    dialog.run_button.click()
    assert dialog.estimate is None


def test_smoothing_follows_the_choices_and_is_one_undo_step(user):
    before, dialog = user.document.project, opened(user, "smoothing")
    dialog.usual.setChecked(False)
    dialog.bandwidth.setValue(3)
    dialog.ages.setCurrentText("Single ages")
    dialog.run_button.click()
    assert dialog.estimate.result.headline("bandwidth").value == 3
    dialog.apply_button.click()
    assert user.document.assumptions().table("prevalence").is_by_single_ages
    user.document.undo_stack.undo()
    assert user.document.project == before


@pytest.mark.parametrize("name", ["calibration", "smoothing"])
def test_without_prevalence_there_is_nothing_to_apply(start, name):
    dialog = opened(start(open_example("usa-hrs")), name)
    dialog.run_button.click()
    assert dialog.estimate is None
    assert not dialog.apply_button.isEnabled()
