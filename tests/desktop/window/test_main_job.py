"""The newcomer's path, and the faults that must lose nothing."""

import openpyxl
import pytest

from ltc_engine.project.reading import open_project
from ltc_engine.project.writing import project_bytes
from tests.desktop.driver import CTRL, Button, Key

MAN_OF_80 = ("male", "80")


def test_edit_compare_save_reopen_and_export(user, tmp_path):
    before = user.headline("projection", "needing_care")
    picture = user.window.bench.results.chart_view.grab().toImage()

    user.go_to_cell("mortality", MAN_OF_80)
    user.type("0.5\n")
    after = user.headline("projection", "needing_care")
    assert after < 0.98 * before
    assert user.window.bench.results.chart_view.grab().toImage() != picture

    user.click_button("add_scenario")
    user.type("Less onset\n")
    user.go_to_cell("laws", ("female",), "alpha")
    user.type("7\n")
    lower = user.headline("projection", "needing_care")
    assert user.document.current == "Less onset"
    assert "Less onset" in user.document.ticked
    assert lower < after

    user.expect(tmp_path / "mine")
    user.press(Key.Key_S, CTRL)
    assert not user.window.isWindowModified()
    saved = user.document.project

    user.window.commands.named["australia"].trigger()
    assert user.value("mortality", MAN_OF_80, "qx") != 0.5
    user.expect(tmp_path / "mine.ltc")
    user.click_button("open")
    assert user.document.project == saved
    assert user.window.windowTitle().startswith("mine")

    user.select_scenario("Less onset")
    for name in saved.names[:-1]:
        user.document.tick(name, False)
    user.expect(tmp_path / "results.xlsx")
    user.click_button("export")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx", read_only=True)
    rows = [row for row in book["Need by year"].values if row[:2] == ("Less onset", 2051)]
    book.close()
    assert rows[0][2] == pytest.approx(lower, rel=1e-12)


@pytest.mark.parametrize(("typed", "cause"), [("1.2", "above"), ("high", "not a number")])
def test_a_bad_value_is_refused_by_place(user, australia, typed, cause):
    user.go_to_cell("mortality", MAN_OF_80)
    cursor = user.cursor
    user.type(f"{typed}\n")
    assert "Mortality (male, age 80)" in user.message
    assert cause in user.message
    assert user.document.project == australia
    assert user.cursor == cursor


def test_a_gap_in_the_ages_stops_results_names_the_place_and_can_be_undone(user, australia):
    user.go_to_cell("mortality", MAN_OF_80)
    user.press(Key.Key_Minus, CTRL)
    user.settle()
    assert user.window.calculator.outcome(user.document.current, "projection").result is None
    problems = user.window.bench.problems
    assert "80 is missing" in problems.texts[0]

    user.open_table("laws")
    user.click(problems, problems.model().index(0, 0))
    assert user.editor.page == "mortality"
    assert user.grid()[user.cursor[0]][0] == "81"
    user.press(Key.Key_Z, CTRL)
    assert user.document.project == australia


def test_a_truncated_file_leaves_the_open_project_alone(user, australia, tmp_path):
    broken = tmp_path / "broken.ltc"
    broken.write_bytes(project_bytes(australia)[:5000])
    user.go_to_cell("mortality", MAN_OF_80)
    user.type("0.5\n")
    user.expect(Button.Discard, broken, Button.Ok)
    user.click_button("open")
    assert "broken.ltc" in user.said[-1]
    assert "cut short at line" in user.said[-1]
    assert user.value("mortality", MAN_OF_80, "qx") == 0.5
    assert user.window.isWindowModified()


def test_closing_asks_and_saves_even_a_value_still_being_typed(user, tmp_path):
    user.go_to_cell("mortality", MAN_OF_80)
    user.type("0.25")
    user.expect(Button.Cancel)
    assert not user.window.close()
    user.expect(Button.Save, tmp_path / "kept.ltc")
    assert user.window.close()
    assert open_project(tmp_path / "kept.ltc").root.tables["mortality"].get(MAN_OF_80, "qx") == 0.25


def test_a_new_project_says_what_it_needs(user):
    def fill_in(dialog):
        dialog.title.setText("Aotearoa")
        dialog.end_year.setValue(dialog.base_year.value())
        dialog.accept()
        assert "End year" in dialog.message.text()
        dialog.end_year.setValue(dialog.base_year.value() + 30)
        dialog.accept()

    user.expect(fill_in)
    user.click_button("new")
    user.settle()
    assert user.document.project.title == "Aotearoa"
    assert "Population" in str(user.window.calculator.outcome("Base", "projection").error)
