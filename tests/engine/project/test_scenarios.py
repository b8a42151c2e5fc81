import pytest

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.reshaping import split
from ltc_engine.notes import InputError
from ltc_engine.project import edits, tree
from ltc_engine.project.resolve import resolve
from tests.engine.builders import notes, run, table, village

CELL = (("all", "70+"), "qx")


@pytest.fixture
def family():
    return tree.add_scenario(tree.add_scenario(village(), "Child", "Base"), "Grandchild", "Child")


def qx(project, name):
    return resolve(project, name).table("mortality").get(*CELL)


def change(project, name, operation, amount, **rest):
    return edits.adjust(project, name, Adjustment("mortality", "qx", operation, amount, **rest))


def test_the_parents_changes_apply_first_and_follow_the_root(family):
    project = change(change(family, "Grandchild", "scale", 2), "Child", "shift", 0.05)
    assert [qx(project, name) for name in project.names] == [0.1, 0.15, 0.3]
    project = edits.set_cells(project, "Base", "mortality", {CELL: 0.2})
    assert [qx(project, name) for name in project.names] == [0.2, 0.25, 0.5]


def test_changes_in_one_scenario_apply_in_order(family):
    project = edits.set_cells(
        change(family, "Child", "scale", 2), "Child", "mortality", {CELL: 0.3}
    )
    assert qx(change(project, "Child", "shift", 0.1), "Child") == 0.4


def test_an_override_holds_until_it_is_reverted(family):
    project = edits.set_cells(family, "Child", "mortality", {CELL: 0.3})
    assert qx(change(project, "Base", "scale", 2), "Grandchild") == 0.3
    assert edits.revert_cells(project, "Child", "mortality", [CELL]) == family
    assert edits.revert_table(project, "Child", "mortality") == family


def test_a_setting_equal_to_the_parents_is_inherited_again(family):
    project = edits.set_settings(family, "Child", {"last_age": "stop"})
    assert resolve(project, "Grandchild").settings["last_age"] == "stop"
    assert edits.set_settings(project, "Child", {"last_age": "extend"}) == family


def test_an_override_that_loses_its_row_is_noted_and_kept(family):
    project = edits.set_cells(family, "Child", "mortality", {CELL: 0.3})
    project = edits.replace_table(
        project, "Base", table("mortality", "sex age qx", [("all", "60+", 0.1)])
    )
    assert "“Child” changes a row, Mortality (all, age 70+)" in notes(
        run(project, "life_table", "Child")
    )
    assert qx(edits.replace_table(project, "Base", family.root.tables["mortality"]), "Child") == 0.3


def test_a_replaced_table_leaves_the_ancestors_changes_behind(family):
    project = change(family, "Child", "scale", 0.5, years=(2020, 2030))
    assert len(resolve(project, "Grandchild").phased) == 1
    project = edits.replace_table(project, "Grandchild", family.root.tables["mortality"])
    assert resolve(project, "Grandchild").phased == ()


def test_a_change_past_a_limit_is_capped_with_a_note(family):
    project = change(family, "Child", "scale", 20)
    assert qx(project, "Child") == 1
    assert "held at the limit" in notes(run(project, "life_table", "Child"))


def test_renaming_and_deleting_keep_the_tree_whole(family):
    assert tree.rename_scenario(family, "Child", "Low").scenario("Grandchild").parent == "Low"
    assert tree.delete_scenario(family, "Child").names == ["Base"]
    with pytest.raises(InputError, match="already a scenario"):
        tree.rename_scenario(family, "Child", "Base")
    with pytest.raises(InputError, match="cannot be deleted"):
        tree.delete_scenario(family, "Base")


def test_the_examples_scenarios_hold_only_their_differences(australia):
    root = resolve(australia, australia.root.name)
    assert sorted(name[0] for name in australia.names) == list("ABCDE")
    for scenario in australia.scenarios[1:]:
        assert not scenario.tables
        assert not resolve(australia, scenario.name).problems()
        assert all(root.settings[name] != value for name, value in scenario.settings.items())
        for edit in scenario.changes:
            assert all(root.table(edit.table).get(*c) != value for c, value in edit.cells.items())


def test_a_child_that_gives_a_table_another_key_keeps_the_trend_that_it_inherits():
    trend = Adjustment("mortality", "qx", "scale", 0.5, years=(2020, 2022))
    project = tree.add_scenario(edits.adjust(village(), "Base", trend), "Child", "Base")
    by_year = split(resolve(project, "Child").table("mortality"), "year", ["2020"])
    assert resolve(edits.edit_table(project, "Child", by_year), "Child").phased == (trend,)
