"""The tutorial, walked in the real window with the page's own words and figures."""

import re
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QFormLayout, QLabel

from ltc_desktop.results.headlines import Headlines
from ltc_desktop.studies.window import StudyWindow
from ltc_desktop.window.help_window import HelpWindow
from ltc_engine.project.reading import open_project
from tests.desktop.driver import Button

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "tutorial.md").read_text(encoding="utf-8")
FIGURE = r"\S*[\d%](?: [mb]illion)?"
MENU_PATH = r"\*\*(\w+ > [^*]+)\*\*"


def one_line(text):
    return " ".join(text.split())


def plain(label):
    return label.replace("&", "").removesuffix("…")


def command(window, path):
    """The action at a path such as `File > Save`."""
    menu = window.menuBar()
    for title in path.split(" > "):
        found = [action for action in menu.actions() if plain(action.text()).startswith(title)]
        exact = [action for action in found if plain(action.text()) == title]
        # Undo names the step that it undoes.
        assert exact or (found and title == "Undo"), f"there is no {path}"
        action = (exact or found)[0]
        menu = action.menu()
    return action


def field(dialog, title):
    for form in dialog.findChildren(QFormLayout):
        for row in range(form.rowCount()):
            item = form.itemAt(row, QFormLayout.ItemRole.LabelRole)
            if item and isinstance(item.widget(), QLabel) and plain(item.widget().text()) == title:
                return form.itemAt(row, QFormLayout.ItemRole.FieldRole).widget()
    raise AssertionError(f"there is no field {title}")


def press(parent, title):
    buttons = parent.findChildren(QAbstractButton)
    (button,) = (each for each in buttons if plain(each.text()) == title and each.isVisible())
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def card(parent, title):
    cards = parent.findChild(Headlines).cards
    (found,) = (each for each in cards if each.title.text() == title and each.isVisible())
    return found


def pick(box, text):
    assert box.findText(text) >= 0, text
    box.setCurrentIndex(box.findText(text))


class Step:
    """One numbered section of the page."""

    def __init__(self, user, number):
        self.user, self.results = user, user.window.bench.results
        self.source = re.search(rf"^## {number}\. .*?(?=^## )", PAGE, re.S | re.M)[0]
        self.text = one_line(self.source)

    def read(self, pattern):
        """In a pattern, BOLD and CODE each stand for a marked word, and give it."""
        pattern = pattern.replace("BOLD", r"\*\*([^*]+)\*\*").replace("CODE", "`([^`]+)`")
        found = re.search(pattern, self.text)
        assert found, f"the page no longer says: {pattern}"
        return found.groups()

    def choose(self):
        command(self.user.window, re.search(MENU_PATH, self.text)[1]).trigger()

    def open_table(self, title):
        listed = self.user.window.bench.assumptions
        (item,) = listed.findItems(title, Qt.MatchFlag.MatchExactly)
        self.user.click(listed, listed.indexFromItem(item))

    def check_figures(self, count):
        claims = re.findall(
            rf"(?:\*\*(\w+)\*\* tab, )?\*\*([^*]+ in \d{{4}})\*\* is ({FIGURE})", self.text
        )
        assert len(claims) == count
        for tab, title, figure in claims:
            if tab:
                press(self.results.tabs, tab)
            self.user.settle()
            assert card(self.results, title).value.text() == figure


def open_an_example(step):
    step.choose()
    step.check_figures(2)


def change_a_rate(step):
    user, before = step.user, step.user.document.project
    table, year, rate = step.read("Click BOLD in the list .* for CODE, type CODE")
    step.open_table(table)
    user.click_cell([row[0] for row in user.grid()].index(year), 1)
    user.type(rate + "\n")
    step.check_figures(1)
    step.choose()
    assert user.document.project == before


def add_a_scenario(step):
    def answer(dialog):
        recipe, label, year, ok = step.read("pick BOLD, and set BOLD to CODE.*? Press BOLD")
        pick(dialog.recipe, recipe)
        field(dialog, label).setValue(int(year))
        press(dialog, ok)

    step.user.expect(answer)
    step.choose()
    step.check_figures(1)
    title, change = step.read(r"tab, BOLD is .*? from the parent, (\S+%)")
    assert f"({change})" in card(step.results, title).change.text()
    assert len(step.results.chart_view.figure.series) == len(step.user.document.project.names)


def start_a_project(step):
    def answer(dialog):
        for text, label in re.findall(r"`([^`]+)` as the \*\*([^*]+)\*\*", step.text):
            field(dialog, label).setText(text)
        for label, year in re.findall(r"\*\*([^*]+)\*\* to `(\d+)`", step.text):
            field(dialog, label).setValue(int(year))
        press(dialog, "OK")

    user = step.user
    user.expect(Button.Discard, answer)
    step.choose()
    user.qtbot.waitUntil(user.editor.overview.isVisible)
    manual = HelpWindow(user.window)
    manual.show_page("tutorial.md")
    blocks = re.findall(r"\*\*(\w+)\*\*[^\n]*\n\n```\n(.*?)\n```", step.source, re.S)
    assert len(blocks) == 4
    for title, block in blocks:
        assert block in manual.page.toPlainText(), "the tabs survive in the F1 window"
        step.open_table(title)
        user.paste(block)
    assert not user.document.assumptions().problems()
    step.check_figures(2)
    notes = user.window.calculator.outcome("Base", "projection").result.notes
    assert any("Fertility" in note.text for note in notes)


def see_how_sure(step):
    def answer(dialog):
        label, table, size, spread, ok = step.read(
            "Set BOLD to BOLD, type CODE as the BOLD and press BOLD"
        )
        pick(field(dialog, label), table)
        QTest.keyClicks(field(dialog, spread), size)
        press(dialog, ok)

    step.choose()
    study = step.user.window.findChild(StudyWindow)
    label, analysis = step.read("and set BOLD to BOLD")
    pick(field(study, label), analysis)
    step.user.expect(answer)
    press(study, *step.read(r"2\. Press BOLD"))
    press(study, *step.read(r"3\. Press BOLD"))
    title, interval = step.read(rf"draws, BOLD is ({FIGURE} to {FIGURE})")
    assert card(study, title).change.text() == interval
    # Cost is proportional to the prices, so its interval is that of a normal distribution.
    cost = study.explorer.scenarios.result.headlines[0]
    assert cost.title == title
    assert cost.interval == pytest.approx((0.804 * cost.value, 1.196 * cost.value), rel=0.02)
    press(study, "Close")


def save(step, path):
    step.user.expect(path)
    step.choose()
    assert open_project(path) == step.user.document.project


def export_a_report(step, path):
    def answer(dialog):
        label, button = step.read("as the BOLD, .*? press BOLD")
        QTest.keyClicks(field(dialog, label), "Policy unit")
        assert dialog.choices.studies, "the study is offered, and ticked"
        press(dialog, button)
        dialog.reject()

    step.user.expect(answer, path)
    step.choose()
    assert path.read_bytes().startswith(b"%PDF")


def test_the_tutorial_can_be_followed(start, tmp_path):
    user = start()
    open_an_example(Step(user, 1))
    change_a_rate(Step(user, 2))
    add_a_scenario(Step(user, 3))
    start_a_project(Step(user, 4))
    see_how_sure(Step(user, 5))
    save(Step(user, 6), tmp_path / "Erewhon.ltc")
    export_a_report(Step(user, 7), tmp_path / "Erewhon.pdf")


def test_every_menu_path_in_the_manual_is_in_the_menus(user):
    pages = [DOCS.parent / "README.md", *DOCS.glob("*.md")]
    text = one_line(" ".join(page.read_text(encoding="utf-8") for page in pages))
    paths = set(re.findall(MENU_PATH, text)) - {"Data > From Text/CSV"}  # That one is Excel's.
    assert len(paths) > 20
    for path in paths:
        command(user.window, path)
