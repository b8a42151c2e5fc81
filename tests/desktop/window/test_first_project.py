"""A newcomer's own country, from the start page to two compared scenarios and back."""

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest

from tests.desktop.driver import CTRL, Button, Key

LIFE_TABLE = "Age\tMales\tFemales\n65-74\t20%\t10%\n75+\t0.1\t0.08\n"
POPULATION = "Age\tMen\tWomen\n65-74\t100,000\t110,000\n75+\t50,000\t80,000\n"
PREVALENCE = "65-74\t10%\t5%\t10%\t5%\n75+\t20%\t20%\t20%\t20%\n"


def ready_made(recipe, year=None):
    def choose(dialog):
        dialog.recipe.setCurrentIndex(dialog.recipe.findData(recipe))
        if year:
            dialog.year.setValue(year)
        assert len(dialog.message.text()) > 60, "the rule is stated before it is applied"
        QTest.keyClick(dialog, Key.Key_Return)

    return choose


def test_from_nothing_to_compared_scenarios_and_back(start, tmp_path):
    def describe(dialog):
        QTest.keyClicks(dialog.title, "Erewhon")
        QTest.keyClicks(dialog.currency, "E$")
        dialog.base_year.setValue(2025)
        dialog.end_year.setValue(2040)
        QTest.keyClick(dialog, Key.Key_Return)

    user = start()
    user.expect(describe)
    QTest.mouseClick(user.window.start_page.new, Qt.MouseButton.LeftButton)
    guide = user.editor.overview
    user.qtbot.waitUntil(guide.isVisible)
    assert "☐ Population" in guide.toPlainText()

    for table, block in (
        ("mortality", LIFE_TABLE),
        ("population", POPULATION),
        ("prevalence", PREVALENCE),
    ):
        user.open_table("overview")
        guide.anchorClicked.emit(QUrl(f"need:{table}"))
        user.paste(block)
        assert not user.document.assumptions().problems(), user.message
    user.open_table("costs")
    user.paste("Moderate\tHome care\t10,000\nSevere\tCare home\t40,000")
    user.settle()
    need = user.window.calculator.outcome("Base", "projection").result.table("needing_care")
    assert need.measure("needing_care").values[0, 0] == pytest.approx(0.15 * 210e3 + 0.4 * 130e3)

    user.expect(ready_made("less_onset", 2040))
    user.click_button("ready_made")
    user.select_scenario("Base")
    user.expect(ready_made("cost_growth"))
    user.click_button("ready_made")
    base, onset, wages = user.document.project.names
    assert (onset, wages) == ("Onset 10% lower by 2040", "Care costs +1% a year")

    user.window.bench.results.show_analysis("projected_cost")
    cost = {name: user.headline("projected_cost", "cost", name) for name in (base, onset, wages)}
    assert cost[onset] == pytest.approx(0.9 * cost[base])
    assert cost[wages] == pytest.approx(1.01**15 * cost[base])
    assert len(user.window.bench.results.chart_view.figure.series) == 3

    def read(dialog):
        dialog.other.setCurrentText(onset)
        lines = [dialog.lines.item(row).text() for row in range(dialog.lines.count())]
        assert lines == [
            "Real cost growth is 1% a year, not 0% a year.",
            "Does not have: Prevalence (Moderate and Severe): 10% lower, phased in from 2025 to "
            "2040.",
        ]
        dialog.reject()

    user.expect(read)
    user.click_button("differences")

    project = user.document.project
    user.window.bench.findChild(type(user.editor.tables.splitter), "side").setSizes([333, 1000])
    user.expect(Button.Save, tmp_path / "Erewhon")
    assert user.window.close()

    later = start()
    recent = later.window.start_page.recent
    later.click(recent, recent.model().index(0, 0))
    later.qtbot.waitUntil(lambda: later.window.has_project)
    assert later.document.project == project
    assert later.window.bench.scenarios.width() > 300


def test_the_keyboard_alone_opens_an_example_and_edits_it(start):
    user = start()
    for key in (Key.Key_Tab, Key.Key_Tab, Key.Key_Return):
        user.press(key)
    assert user.window.has_project
    user.press(Key.Key_Up)
    user.press(Key.Key_F6)
    user.type("700000\n")
    assert user.value("population", ("male", "0-4"), "persons") == 700000
    user.press(Key.Key_Z, CTRL)
    assert not user.document.is_modified
    user.press(Key.Key_F6)
    assert user.window.bench.results.isAncestorOf(user.window.focusWidget())


def test_f1_opens_the_manual_at_the_table_in_use(user):
    user.go_to_cell("migration", ("male", "0"))
    user.press(Key.Key_F1)
    manual = user.window.commands.help
    assert manual.contents.currentItem().text() == "Reference"
    assert manual.page.verticalScrollBar().value() > 0
    QTest.keyClicks(manual.search, "frailest")
    assert manual.page.textCursor().selectedText().lower() == "frailest"


def test_the_theme_is_applied_and_remembered(user):
    user.window.commands.named["theme_dark"].trigger()
    user.qtbot.waitUntil(lambda: user.editor.palette().base().color().lightness() < 60)
    assert user.window.preferences.text("theme") == "dark"


def test_the_window_fits_a_small_screen(user):
    for page in ("overview", "settings", "prevalence", "laws"):
        user.open_table(page)
        user.settle()
        least = user.window.minimumSizeHint()
        assert least.width() <= 1280
        assert least.height() <= 650
