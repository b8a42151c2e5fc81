"""The prevalence dialog and its rules, and the tutorial's very steps."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox

from ltc_desktop.estimation.rule_editor import RuleEditor
from ltc_engine.estimation.classification.classify import CLASSIFIED
from ltc_engine.estimation.record_files import read_records
from ltc_engine.project.reading import open_example
from tests.desktop.driver import CTRL, Button, Key

TUTORIAL = (Path(__file__).parents[3] / "docs" / "survey-tutorial.md").read_text(encoding="utf-8")


def click(button):
    assert button.isEnabled(), button.text()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def press_ok(dialog):
    click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))


def test_the_tutorial(start):
    def describe(dialog):
        dialog.base_year.setValue(2020)
        dialog.end_year.setValue(2040)
        press_ok(dialog)

    def classify(dialog):
        click(dialog.source.sample_button)
        assert dialog.rules.book.title == "CLHLS"
        assert dialog.rules.chosen_states() == {"Healthy": 0, "Impaired": 1, "Disabled": 2}
        click(dialog.run_button)
        lacking, unknown = re.search(r"(\d+) records lack .* in (\d+) of", TUTORIAL).groups()
        assert re.search(f"{lacking} of .* in {unknown} it is not", dialog.notes.toPlainText())
        click(dialog.apply_button)

    def tighten(editor):
        editor.tabs.setCurrentIndex(2)
        user.click(editor.views["Outcomes"], editor.sheets["Outcomes"].index(0, 1))
        user.type(re.search("first row to `(.*?)`", TUTORIAL)[1] + "\n")
        press_ok(editor)

    def classify_again(dialog):
        click(dialog.rules.edit_button)
        assert dialog.rules.book.title == "CLHLS, edited"
        click(dialog.run_button)
        click(dialog.apply_button)

    user = start()
    user.expect(describe, classify)
    click(user.window.start_page.new)
    user.window.commands.named["estimate_prevalence"].trigger()
    blocks = re.findall(r"\*\*(\w+)\*\*[^\n]*\n\n```\n(.*?)```", TUTORIAL, re.DOTALL)
    assert len(blocks) == 3
    for title, block in blocks:
        user.open_table(title.lower())
        user.click_cell(0, 0)
        user.paste(block)
        assert not user.document.assumptions().problems(), user.message
    user.window.bench.results.show_analysis("projected_cost")
    cost = user.headline("projected_cost", "cost")
    result = user.window.calculator.outcome("Base", "projected_cost").result
    assert "Prevalence" in result.illustrative
    # By 2040 everyone is 85 or more, so the cost a head lies between that of the last two bands.
    persons = user.window.calculator.outcome("Base", "projection").result.table("projection")
    alive = persons.measure("persons").values[0, -1].sum()
    per_head = [
        user.value("prevalence", (sex, age, "Moderate"), "prevalence") * 10_000
        + user.value("prevalence", (sex, age, "Severe"), "prevalence") * 40_000
        for sex in ("male", "female")
        for age in ("85-89", "90+")
    ]
    assert min(per_head) < cost / alive < max(per_head)

    user.expect(classify_again, tighten)
    user.window.commands.named["estimate_prevalence"].trigger()
    assert user.headline("projected_cost", "cost") < cost
    user.press(Key.Key_Z, CTRL)
    assert user.headline("projected_cost", "cost") == cost


@pytest.fixture
def sampled(start):
    user = start(open_example("china"))
    dialog = user.window.estimators.dialog("prevalence")
    dialog.show()
    click(dialog.source.sample_button)
    return user, dialog


def test_classified_records_pass_on_and_save_without_applying(sampled, tmp_path):
    user, dialog = sampled
    before = user.document.project
    click(dialog.run_button)
    user.expect(tmp_path / "classified.csv")
    click(dialog.save_button)
    dialog.reject()
    (saved,) = read_records(tmp_path / "classified.csv", lambda *_: None).values()
    assert saved.is_simulated
    for name, column in dialog.survey.records.columns.items():
        assert saved.column(name).cells() == column.cells()
    assert saved.column(CLASSIFIED).labels == ["Dead", "Disabled", "Healthy", "Impaired"]
    assert user.document.project == before

    again = user.window.estimators.dialog("prevalence")
    again.show()
    again.method.setCurrentIndex(1)
    assert again.state.value == CLASSIFIED
    click(again.run_button)
    assert again.estimate.tables == dialog.estimate.tables
    click(again.apply_button)
    assert user.document.assumptions().table("prevalence") == dialog.estimate.tables[0]
    user.document.undo_stack.undo()
    assert user.document.project == before


def test_rules_are_saved_loaded_and_matched(sampled, tmp_path):
    user, dialog = sampled
    rules, book = dialog.rules, dialog.rules.book
    click(dialog.run_button)
    user.expect(tmp_path / "ours.json")
    click(rules.save_button)
    rules.chooser.setCurrentText("HIPAA")
    assert not dialog.apply_button.isEnabled()
    assert not dialog.save_button.isEnabled()
    assert rules.shows_items.isChecked()
    click(dialog.run_button)
    assert "Choose the column for “indoor mobility”" in dialog.message.text()
    (tmp_path / "other.json").write_text("{}", encoding="utf-8")
    user.expect(tmp_path / "other.json", tmp_path / "ours.json")
    click(rules.load_button)
    assert "not a file of rules" in dialog.message.text()
    click(rules.load_button)
    assert rules.book == book
    dialog.reject()


def test_the_editor_names_a_fault_undoes_and_asks_before_discarding(sampled):
    user, dialog = sampled
    editor = RuleEditor(dialog, user.document, dialog.rules.book)
    editor.show()
    sheet, view = editor.sheets["Scores"], editor.views["Scores"]
    editor.tabs.setCurrentIndex(1)
    with user.qtbot.waitActive(editor):
        editor.activateWindow()
    user.click(view, sheet.index(sheet.rowCount() - 1, 0))
    user.paste("extra\tbathing\nextra\tswimming")
    press_ok(editor)
    assert editor.message.text() == "Scores, row 16: “swimming” is not an item."
    click(editor.delete_button)
    assert len(sheet.rows) == 15
    user.press(Key.Key_Z, CTRL)
    assert len(sheet.rows) == 16
    user.expect(Button.Cancel, Button.Discard)
    editor.reject()
    assert editor.isVisible()
    editor.reject()
    assert not editor.isVisible()
    dialog.reject()


def test_own_rules_outlast_the_window_and_are_not_replaced_unasked(sampled, start):
    user, dialog = sampled
    mine = replace(dialog.rules.book, title="Mine, “edited”")
    dialog.rules.use(mine)
    dialog.rules.chooser.setCurrentIndex(0)
    user.expect(Button.Cancel)
    click(dialog.rules.edit_button)
    assert mine.title in user.said[-1]
    rules = start(user.document.project).window.estimators.dialog("prevalence").rules
    rules.chooser.choose("own")
    assert rules.book == mine
