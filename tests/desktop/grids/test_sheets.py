import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from ltc_desktop.grids.settings_model import SettingsModel
from ltc_desktop.grids.table_model import TableModel
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.states import State
from ltc_engine.project.model import Project
from tests.desktop.driver import CTRL, SHIFT, Key

EMPTY = Project((State("well"), State("frail", True), State("ill", True)))


@pytest.fixture
def newcomer(start):
    return start(EMPTY)


def test_models_keep_qts_rules(qtmodeltester, document):
    qtmodeltester.check(SettingsModel(document))
    model = TableModel(document, "mortality")
    qtmodeltester.check(model)
    for name in TABLES:
        model.show_table(name)
    document.load(EMPTY, None)
    for name in TABLES:
        model.show_table(name)
        assert model.rowCount() > 0


def test_opening_a_cell_and_leaving_it_changes_nothing(user):
    user.go_to_cell("laws", ("male",), "B")
    user.press(Key.Key_F2)
    user.press(Key.Key_Return)
    user.go_to_cell("laws", ("male",), "dip_depth")
    user.press(Key.Key_F2)
    user.press(Key.Key_Return)
    assert user.document.undo_stack.count() == 0


def test_f2_edits_in_place_and_escape_abandons(user):
    user.go_to_cell("mortality", ("male", "0"))
    user.press(Key.Key_F2)
    user.press(Key.Key_Left)
    user.type("5\n")
    assert user.value("mortality", ("male", "0"), "qx") == 0.00651
    user.type("0.9")
    user.press(Key.Key_Escape)
    assert user.document.undo_stack.count() == 1


def test_a_table_is_typed_with_tab_and_enter(newcomer):
    newcomer.open_table("population")
    newcomer.click_cell(0, 0)
    newcomer.type("65+\t1,200\t1500\n0-64\t")
    assert newcomer.cursor == (0, 1)
    newcomer.type("9000")
    newcomer.press(Key.Key_Right)
    newcomer.type("8800\n")
    assert newcomer.grid()[:2] == [["0-64", "9,000", "8,800"], ["65+", "1,200", "1,500"]]
    assert not newcomer.document.assumptions().problems()


def test_a_row_with_two_keys_waits_for_both(newcomer):
    newcomer.open_table("costs")
    newcomer.click_cell(0, 2)
    newcomer.type("5\n")
    assert "state and service first" in newcomer.message
    newcomer.click_cell(0, 0)
    newcomer.type("ILL\t=home care\t5000\n")
    assert newcomer.value("costs", ("ill", "=home care"), "cost") == 5000
    newcomer.click_cell(0, 1)
    newcomer.press(Key.Key_C, CTRL)
    assert QApplication.clipboard().text() == "'=home care\n"


def test_a_pasted_block_is_placed_by_its_headings_as_one_step(newcomer):
    newcomer.open_table("mortality")
    newcomer.click_cell(0, 0)
    newcomer.paste("Age\tWomen\tMen\r\n65-69\t5%\t0.08\r\n70+\t0.1\t0.2\r\n")
    assert newcomer.grid()[:2] == [["65-69", "0.08", "0.05"], ["70+", "0.20", "0.10"]]
    assert newcomer.document.undo_stack.count() == 1


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("0.1\t0.2\n0.3\t1.2", "Mortality (female, age 1), Chance of dying: 1.2 is above"),
        ("0.1\t0.2\nn/a\t0.4", "Mortality (male, age 1), Chance of dying: “n/a” is not a number"),
        ("n/a\t-\n0.3\t0.4", "Mortality (male, age 0)"),
        ("0.1\t0.2\t0.3", "3 columns wide"),
    ],
)
def test_a_faulty_block_changes_nothing(user, australia, block, cause):
    user.go_to_cell("mortality", ("male", "0"))
    user.paste(block)
    assert cause in user.message
    assert user.document.project == australia


def test_prevalence_is_pasted_with_or_without_its_remainder(newcomer):
    newcomer.open_table("prevalence")
    newcomer.click_cell(0, 0)
    newcomer.paste("65+\t0.2\t0.1\t0.25\t0.15")
    whole = ["65+", "0.70", "0.20", "0.10", "0.60", "0.25", "0.15"]
    assert newcomer.grid()[0] == whole
    newcomer.paste("65+\t0.7\t0.2\t0.2\t0.6\t0.25\t0.15")
    assert "sum to 1.1" in newcomer.message
    newcomer.click_cell(0, 2)
    newcomer.type("0.95\n")
    assert "sum to 1.05" in newcomer.message
    newcomer.click_cell(0, 1)
    newcomer.type("1")
    assert "cannot be typed in" in newcomer.message
    assert newcomer.grid()[0] == whole


@pytest.mark.parametrize("table", ["prevalence", "laws", "law_states", "migration", "spending"])
def test_copying_a_whole_table_and_pasting_it_back_keeps_every_value(user, table):
    user.open_table(table)
    user.click_cell(0, 0)
    before = [row[:] for row in user.grid()]
    need = user.headline("projected_cost", "cost")
    user.press(Key.Key_A, CTRL)
    user.press(Key.Key_C, CTRL)
    user.press(Key.Key_V, CTRL)
    assert user.message == ""
    assert user.grid() == before
    assert user.headline("projected_cost", "cost") == need


def test_fill_down_paste_into_a_range_and_delete(user):
    def column():
        return [user.value("mortality", ("male", str(age)), "qx") for age in range(3)]

    user.go_to_cell("mortality", ("male", "0"))
    user.press(Key.Key_Down, SHIFT)
    user.press(Key.Key_Down, SHIFT)
    user.press(Key.Key_D, CTRL)
    assert column() == [0.0061] * 3
    user.paste("1%")
    assert column() == [0.01] * 3
    user.type("0.02")
    user.press(Key.Key_Return, CTRL)
    assert column() == [0.02] * 3
    user.press(Key.Key_Delete)
    assert column() == [None] * 3
    assert "is empty" in user.editor.tables.model.index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert user.document.undo_stack.count() == 4


def test_an_inserted_row_overwrites_nothing(user):
    user.go_to_cell("gdp", ("2031",))
    user.press(Key.Key_Plus, CTRL)
    user.paste("2025\t7e11\n2026\t7.1e11")
    years = [row[0] for row in user.grid()[:-1]]
    assert years == ["2011", "2021", "2025", "2026", "2031", "2041", "2051"]


def test_an_override_is_marked_and_can_be_reverted(user, australia):
    user.select_scenario("A Low improvement")
    user.go_to_cell("mortality", ("male", "0"))
    user.type("0.5\n")
    user.press(Key.Key_Up)
    cell = user.editor.view.currentIndex()
    assert "Inherited: 0.0061" in cell.data(Qt.ItemDataRole.ToolTipRole)
    assert cell.data(Qt.ItemDataRole.BackgroundRole) is not None
    user.press(Key.Key_R, CTRL)
    assert user.document.project == australia


def test_settings_are_typed_or_chosen(user):
    user.go_to_setting("cost.real_growth")
    user.type("1.5%\n")
    user.go_to_setting("projection.end_year")
    user.type("soon\n")
    assert "Setting End year" in user.message
    user.go_to_setting("projection.survival")
    user.press(Key.Key_F2)
    user.press(Key.Key_Up)
    user.press(Key.Key_Return)
    settings = user.document.assumptions().settings
    assert (settings["cost.real_growth"], settings["projection.survival"]) == (0.015, "cohort")
