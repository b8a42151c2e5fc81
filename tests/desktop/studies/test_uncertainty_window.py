import pytest
from PySide6.QtCore import Qt

from ltc_desktop.dialogs.progress import CancelledError
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.project.tree import add_scenario
from ltc_engine.studies.uncertainty import Uncertainty
from tests.engine.builders import ILL_COSTS, village


@pytest.fixture
def analyst(start):
    return start(add_scenario(village(costs=ILL_COSTS), "Child", "Base"))


def ten_percent(editor):
    editor.spread.setText("10")
    assert "95% of draws lie between 804 and 1,196" in editor.build()[1]
    editor.accept()


def on_costs(editor):
    editor.picker.table.choose("costs")
    ten_percent(editor)


def test_add_run_edit_and_undo(analyst):
    document, window = analyst.document, analyst.window.studies.open("uncertainty")
    before = document.project
    window.analysis.choose("projected_cost")
    window.calculate()
    assert not window.is_fresh
    analyst.expect(on_costs)
    window.distributions.add.click()
    assert document.project.root.uncertain == (
        Uncertain(Selection("costs", "cost"), "normal", 0.1),
    )
    window.others.item(0).setCheckState(Qt.CheckState.Checked)
    window.calculate()
    assert window.is_fresh
    assert window.last.scenarios == ("Base", "Child")
    assert " to " in window.headlines.cards[0].change.text()

    window.distributions.list.setCurrentRow(0)
    analyst.expect(lambda editor: editor.accept())
    window.distributions.edit.click()
    assert (document.undo_stack.count(), window.is_fresh) == (1, True)
    window.distributions.remove.click()
    assert (document.project, window.is_fresh) == (before, False)
    document.undo_stack.undo()
    assert window.distributions.list.item(0).text().startswith("Costs: normal")


def test_cancelling_changes_nothing(user, monkeypatch):
    def cancel(*_):
        raise CancelledError

    run, before = Uncertainty.run, user.document.project
    monkeypatch.setattr(Uncertainty, "run", lambda study, project, _: run(study, project, cancel))
    window = user.window.studies.open("uncertainty")
    window.calculate()
    assert user.document.project is before
    assert (window.last, window.is_fresh) == (None, False)


def test_a_grid_selection_gets_a_distribution(analyst):
    analyst.go_to_cell("costs", ("ill", "care"), "cost")
    analyst.expect(ten_percent)
    analyst.window.commands.named["uncertain"].trigger()
    assert [each.selection.table for each in analyst.document.project.root.uncertain] == ["costs"]
