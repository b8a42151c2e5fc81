import pytest
from PySide6.QtCore import QLocale

from ltc_desktop.dialogs import guided
from ltc_desktop.dialogs.progress import CancelledError
from ltc_desktop.studies.range_field import read_amount
from ltc_engine.assumptions.selection import Selection
from ltc_engine.notes import InputError
from ltc_engine.project.edits import set_settings
from tests.engine.builders import run

NAMES = ("tornado", "two_way", "goal_seek")


def opened(user, name):
    window = user.window.studies.open(name)
    window.analysis.choose("projected_cost")
    if name == "goal_seek":
        window.goal.setText("25 billion")
    return window


@pytest.mark.parametrize("name", NAMES)
def test_it_runs_goes_stale_and_can_be_cancelled(user, name, monkeypatch):
    window, document = opened(user, name), user.document
    window.run_button.click()
    assert window.is_fresh
    assert window.explorer.scenarios.result.headline("now").value == pytest.approx(
        run(document.project, "projected_cost").headline("cost").value
    )
    edited = set_settings(document.project, document.current, {"cost.real_growth": 0.01})
    document.apply("Edit", edited)
    assert not window.is_fresh
    assert window.veil.isVisible()

    def cancel(*_):
        raise CancelledError

    monkeypatch.setattr(guided, "run_with_progress", lambda _, __, work: work(cancel))
    window.run_button.click()
    assert "Cancelled" in window.message.text()
    assert document.project is edited
    assert not window.is_fresh


def test_applying_an_answer_meets_the_target_in_one_undo_step(user):
    window, document = opened(user, "goal_seek"), user.document
    before, name = document.project, "B Medium improvement"
    window.scenario.choose(name)
    window.by.selection.choose(Selection("spending", "amount"))
    window.run_button.click()
    window.apply_button.click()
    cost = run(document.project, "projected_cost", name).headline("cost")
    assert cost.value == pytest.approx(25e9, rel=1e-9)
    assert document.project.root == before.root
    assert not window.apply_button.isEnabled()
    document.undo_stack.undo()
    assert document.project == before


def test_a_stale_or_missing_answer_cannot_be_applied(user):
    window = opened(user, "goal_seek")
    window.run_button.click()
    assert window.apply_button.isEnabled()
    window.goal.setText("-1")
    assert not window.apply_button.isEnabled()
    window.run_button.click()
    assert "out of reach" in window.notes.toPlainText()
    assert not window.apply_button.isEnabled()


def test_amounts_are_read_as_the_locale_means_them(qapp):
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        assert read_amount("1.500", is_percent=False) == 1500
        assert read_amount("1,5 million", is_percent=False) == 1.5e6
        assert read_amount("1,5", is_percent=True) == read_amount("1,5%", is_percent=True) == 0.015
        with pytest.raises(InputError, match="not a percentage"):
            read_amount("5%", is_percent=False)
    finally:
        QLocale.setDefault(usual)
