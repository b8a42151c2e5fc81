"""After any sequence of edits, undoing them all gives the first file, byte for byte."""

import contextlib

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from ltc_desktop.document.document import Document
from ltc_desktop.grids.settings_model import SettingsModel
from ltc_desktop.grids.table_model import TableModel
from ltc_engine.assumptions import reshaping
from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.states import State
from ltc_engine.notes import InputError
from ltc_engine.project import edits, tree
from ltc_engine.project.reading import open_example, project_from_bytes
from ltc_engine.project.recipes import RECIPES, Choices, add_planned
from ltc_engine.project.resolve import resolve
from ltc_engine.project.state_edits import with_states
from ltc_engine.project.writing import project_bytes

ANY = st.integers(0, 500)
TEXTS = st.sampled_from(["", "0", "0.01", "5%", "2030", "70", "90+", "1.2", "=x", "male", "severe"])


class Editing(RuleBasedStateMachine):
    def __init__(self, example):
        super().__init__()
        self.document = Document(open_example(example))
        self.first = project_bytes(self.document.project)
        self.table = TableModel(self.document, "mortality")
        self.sheets = [self.table, SettingsModel(self.document)]

    def edit(self, function, *arguments):
        with contextlib.suppress(InputError):
            self.document.apply(
                "Edit", function(self.document.project, self.document.current, *arguments)
            )

    def name(self, at):
        names = self.document.project.names
        return names[at % len(names)]

    @rule(at=ANY, table=st.sampled_from(list(TABLES)))
    def look_at(self, at, table):
        self.document.select(self.name(at))
        self.table.show_table(table)

    @rule(
        which=ANY,
        row=ANY,
        column=ANY,
        block=st.lists(st.lists(TEXTS, min_size=1, max_size=3), min_size=1, max_size=2),
    )
    def paste(self, which, row, column, block):
        sheet, before = self.sheets[which % 4 == 3], self.document.project
        corner = (row % sheet.rowCount(), column % sheet.columnCount())
        if not sheet.attempt(lambda: sheet.paste(block, corner)):
            assert self.document.project is before

    @rule(row=ANY, column=ANY, remove=st.booleans())
    def remove_or_revert(self, row, column, remove):
        row, column = row % self.table.rowCount(), column % self.table.columnCount()
        if remove and not self.table.pivot.has_fixed_rows:
            self.table.attempt(lambda: self.table.remove_rows([row]))
        else:
            self.table.attempt(lambda: self.table.revert_cells([(row, column)]))

    @rule(years=st.sampled_from([None, (2020, 2030)]))
    def scale(self, years):
        spec = self.table.pivot.spec
        self.edit(edits.adjust, Adjustment(spec.name, spec.values[0].name, "scale", 0.9, {}, years))

    @rule()
    def split_by_sex(self):
        table = self.table.pivot.table
        if "sex" in [key.name for key in table.spec.keys]:
            self.edit(edits.edit_table, reshaping.split(table, "sex", ("male", "female")))

    @rule(at=ANY, what=st.integers(0, 3))
    def change_the_tree(self, at, what):
        self.edit(
            *[
                (tree.duplicate_scenario,),
                (tree.delete_scenario,),
                (tree.move_scenario, self.name(at)),
                (tree.rename_scenario, f"护理 {at}"),
            ][what]
        )

    @rule(recipe=st.sampled_from(list(RECIPES)))
    def ready_made(self, recipe):
        choices = Choices(0.1, 2040, "Residential care", "Robots")
        self.edit(
            lambda p, name: add_planned(p, name, RECIPES[recipe].plan(resolve(p, name), choices))
        )

    @rule(at=ANY, adds=st.booleans())
    def change_states(self, at, adds):
        pairs = [(state, state) for state in self.document.project.states]
        pairs = (
            [*pairs, (None, State(f"s{at}", True))]
            if adds
            else pairs[: at % 5] + pairs[at % 5 + 1 :]
        )
        self.edit(lambda project, _: with_states(project, pairs))

    @rule(forward=st.booleans())
    def undo_or_redo(self, forward):
        self.document.undo_stack.redo() if forward else self.document.undo_stack.undo()

    @invariant()
    def what_is_shown_is_what_the_project_says(self):
        assert self.document.assumptions() == resolve(self.document.project, self.document.current)

    def teardown(self):
        last = project_bytes(self.document.project)
        assert project_from_bytes(last, "last") == self.document.project
        index = self.document.undo_stack.index()
        self.document.undo_stack.setIndex(0)
        assert project_bytes(self.document.project) == self.first
        self.document.undo_stack.setIndex(index)
        assert project_bytes(self.document.project) == last


@pytest.mark.parametrize("example", ["australia", "china"])
def test_undoing_everything_gives_the_first_file(qapp, example):
    run_state_machine_as_test(
        lambda: Editing(example), settings=settings(max_examples=30, stateful_step_count=25)
    )
