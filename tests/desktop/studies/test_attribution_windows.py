import pytest

from ltc_desktop.dialogs import guided
from ltc_desktop.dialogs.progress import CancelledError
from ltc_desktop.studies.change_over_time import ChangeOverTimeWindow
from ltc_desktop.studies.scenario_gap import ScenarioGapWindow
from ltc_engine.project.edits import set_settings
from ltc_engine.project.tree import delete_scenario

WINDOWS = [ChangeOverTimeWindow, ScenarioGapWindow]


def opened(qtbot, kind, document):
    window = kind(None, document, lambda: True)
    qtbot.addWidget(window)
    window.show()
    return window


@pytest.mark.parametrize("kind", WINDOWS)
def test_a_run_is_shown_and_an_edit_makes_it_stale(qtbot, document, kind):
    window = opened(qtbot, kind, document)
    window.run_button.click()
    assert window.is_fresh
    assert window.headlines.cards[0].title.text() == "Whole change"
    root = document.project.root.name
    document.apply("Edit", set_settings(document.project, root, {"cost.real_growth": 0.03}))
    assert not window.is_fresh
    assert window.veil.isVisible()


@pytest.mark.parametrize("kind", WINDOWS)
def test_cancelling_changes_nothing(qtbot, document, kind, monkeypatch):
    def cancel(fraction, words):
        if fraction > 0:
            raise CancelledError

    monkeypatch.setattr(guided, "run_with_progress", lambda parent, title, work: work(cancel))
    window, before = opened(qtbot, kind, document), document.project
    window.run_button.click()
    assert document.project is before
    assert window.last is None
    assert not window.is_fresh


def test_the_years_and_figure_are_chosen(qtbot, document):
    window = opened(qtbot, ChangeOverTimeWindow, document)
    window.figure.choose("need")
    window.from_year.choose(2010)
    window.run_button.click()
    assert (window.last.figure, window.last.from_year, window.last.to_year) == ("need", 2010, None)
    window.to_year.choose(2030)
    assert not window.is_fresh


def test_the_gap_window_outlives_a_deleted_scenario(qtbot, document):
    window = opened(qtbot, ScenarioGapWindow, document)
    assert "Disability trend" in window.differences.toPlainText()
    document.apply("Delete", delete_scenario(document.project, window.second.value))
    assert window.differences.toPlainText() == "Nothing differs."
