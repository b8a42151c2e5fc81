import pytest
from PySide6.QtWidgets import QToolButton

from ltc_desktop.grids.selections import selections
from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.project.reading import example_names, open_example
from tests.desktop.driver import CTRL, SHIFT, Key

LOW = "A Low improvement"


def change(user, operation, amount="", years=None, expect_fault=None):
    def fill_in(dialog):
        dialog.operation.setCurrentIndex(dialog.operation.findData(operation))
        dialog.amount.setText(amount)
        if years:
            dialog.phased.setChecked(True)
            dialog.first_year.setValue(years[0])
            dialog.last_year.setValue(years[1])
        dialog.accept()
        if expect_fault:
            assert expect_fault in dialog.message.text()
            dialog.reject()

    user.expect(fill_in)
    user.press(Key.Key_T, CTRL)


def columns(user, words):
    menu = user.editor.tables.columns
    menu.fill()
    next(action for action in menu.actions() if action.text() == words).trigger()


def test_a_phased_change_is_one_rule_that_can_be_removed(user, australia):
    user.select_scenario(LOW)
    user.go_to_cell("mortality", ("male", "65"))
    user.press(Key.Key_Down, CTRL | SHIFT)
    change(user, "scale", "-10", (2025, 2040))
    where = {"sex": ("male",), "age": ("65-109",)}
    rule = Adjustment("mortality", "qx", "scale", 0.9, where, (2025, 2040))
    assert user.document.project.scenario(LOW).changes[-1] == rule
    rules = user.editor.tables.rules
    assert (
        rules.lines[0][0] == "Mortality (male; age 65-109): 10% lower, phased in from 2025 to 2040"
    )
    rules.findChild(QToolButton).click()
    assert user.document.project == australia


def test_a_shift_in_the_root_changes_the_cells_in_one_step(user):
    user.go_to_cell("total_fertility", ("1998",))
    user.press(Key.Key_Down, SHIFT)
    change(user, "shift", "0.1")
    assert [row[1] for row in user.grid()[:2]] == ["1.858", "1.700"]
    assert user.document.undo_stack.count() == 1


def test_a_change_that_breaks_a_row_is_not_applied(user, australia):
    user.open_table("prevalence")
    user.click_cell(0, 2)
    user.press(Key.Key_A, CTRL)
    change(user, "scale", "50%", expect_fault="more than 1")
    assert user.document.project == australia


@pytest.mark.parametrize(("kind", "middle"), [("straight", 250), ("geometric", 200)])
def test_interpolation(user, kind, middle):
    user.go_to_cell("gdp", ("2011",))
    user.paste("100\n1\n400")
    user.press(Key.Key_Down, SHIFT)
    user.press(Key.Key_Down, SHIFT)
    change(user, kind)
    assert user.value("gdp", ("2021",), "gdp") == pytest.approx(middle)


def test_a_scattered_selection_changes_only_its_own_cells(australia):
    table = australia.root.tables["mortality"]
    keys = [("male", "1"), ("male", "2"), ("male", "9"), ("female", "2")]
    rules = [
        Adjustment("mortality", c, "scale", 2, w)
        for c, w in selections(table, [(k, "qx") for k in keys])
    ]
    assert sorted(key for rule in rules for key in rule.selected(table)) == sorted(keys)


def test_a_table_gains_and_loses_its_years_without_changing_results(user):
    before = user.headline("projection", "needing_care")
    user.open_table("mortality")
    columns(user, "By year")

    def give(dialog):
        dialog.setIntValue(2030)
        dialog.accept()

    user.expect(give)
    columns(user, "Add a year…")
    assert user.grid()[0] == ["0", "0.00610", "0.00610", "0.00502", "0.00502"]
    assert user.headline("projection", "needing_care") == pytest.approx(before)
    columns(user, "By year")
    assert user.grid()[0] == ["0", "0.00610", "0.00502"]


def test_merging_the_sexes_adds_up_head_counts(user):
    total = sum(user.value("population", (sex, "0-4"), "persons") for sex in ("male", "female"))
    user.open_table("population")
    columns(user, "By sex")
    assert user.value("population", ("all", "0-4"), "persons") == total


def test_a_source_marked_illustrative_marks_the_results(user):
    def mark(dialog):
        dialog.text.setPlainText("<i>A guess</i>")
        dialog.standing.setCurrentText("Illustrative")
        dialog.accept()

    user.expect(mark)
    user.window.commands.named["source"].trigger()
    user.settle()
    assert user.editor.tables.source.whole == "Source (illustrative): <i>A guess</i>"
    assert user.window.bench.results.illustrative.isVisible()


def test_states_are_renamed_from_the_window(user):
    before = user.headline("projection", "needing_care")

    def rename(dialog):
        dialog.states.table.item(4, 0).setText("Total")
        dialog.accept()

    user.expect(rename)
    user.window.commands.named["project"].trigger()
    assert user.document.project.states[-1].name == "Total"
    assert user.headline("projection", "needing_care") == before


@pytest.mark.parametrize("example", example_names())
def test_every_filled_table_has_a_plot(start, example):
    user = start(open_example(example))
    for name in filter(user.document.assumptions().has, TABLES):
        user.open_table(name)
        user.editor.tables.draw_plot()
        assert user.editor.tables.plot.isVisible(), name
        assert not user.editor.tables.plot.grab().isNull()
