import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from ltc_desktop.results.headlines import Headlines
from ltc_desktop.results.tabs import FoldingTabs
from ltc_desktop.widgets.notes_box import NotesBox
from ltc_engine.analyses.results import Headline, Result, money


def shown(qtbot, widget, width):
    qtbot.addWidget(widget)
    widget.resize(width, 300)
    widget.show()
    QApplication.processEvents()


@pytest.mark.parametrize("width", range(400, 1700, 150))
def test_cards_clip_nothing_and_wrap_together(qtbot, width):
    figures = [(-836.66e6, (-990.12e6, -700.34e6)), (5, (4, 6)), (7, None), (8, None), (9, None)]
    lines = tuple(Headline("h", "Cost", money("A$"), np.array([v]), interval=i) for v, i in figures)
    headlines = Headlines()
    headlines.display(Result((), headlines=lines), False, None)
    shown(qtbot, headlines, width)
    cards = headlines.cards[:5]
    for label in (label for card in cards for label in (card.value, card.change)):
        right = label.x() + label.fontMetrics().horizontalAdvance(label.text())
        assert right <= label.parentWidget().width()
    assert len({(card.value.y(), card.change.y()) for card in cards}) == 1


def test_spare_tabs_fold_only_to_save_a_row(qtbot):
    tabs = FoldingTabs((name, name * 12, "") for name in "abcd")
    tabs.set_spare({"c", "d"})
    every = sum(tab.sizeHint().width() for tab in tabs.buttons.values())
    shown(qtbot, tabs, every + 30)
    assert tabs.more.isHidden()
    tabs.resize(every - 1, 300)
    assert [name for name, tab in tabs.buttons.items() if tab.isVisible()] == ["a", "b"]
    tabs.more.click()
    with qtbot.waitSignal(tabs.chosen, check_params_cb=lambda name: name == "d"):
        tabs.menu.actions()[1].trigger()
    tabs.menu.close()
    assert tabs.buttons["d"].isVisible()


def test_notes_are_whole_at_any_width(qtbot):
    notes = NotesBox()
    notes.setPlainText("A note of some length. " * 5)
    for width in (900, 420):
        shown(qtbot, notes, width)
        assert notes.verticalScrollBar().maximum() == 0
        assert notes.viewport().height() - notes.document().size().height() < 1
