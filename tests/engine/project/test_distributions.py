import json
from dataclasses import replace

import pytest

from ltc_engine.assumptions.fingerprint import fingerprint
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.states import State
from ltc_engine.assumptions.table import Table
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.notes import InputError
from ltc_engine.project.differences import differences
from ltc_engine.project.edits import remove_uncertain, replace_table, set_uncertain
from ltc_engine.project.reading import open_example, project_from_bytes
from ltc_engine.project.resolve import resolve
from ltc_engine.project.state_edits import with_states
from ltc_engine.project.tree import add_scenario
from ltc_engine.project.writing import project_bytes
from tests.engine.builders import ILL_COSTS, village

COST = Uncertain(Selection("costs", "cost", {"state": ("ill",)}), "triangular", 0.2, 0.0, note="é")
WIDER = replace(COST, spread=0.4)


@pytest.fixture
def project():
    return add_scenario(set_uncertain(village(costs=ILL_COSTS), "Base", COST), "Child", "Base")


def test_a_child_inherits_replaces_and_holds_fixed(project):
    assert resolve(project, "Child").uncertain == (COST,)
    own = set_uncertain(project, "Child", WIDER)
    assert (resolve(own, "Base").uncertain, resolve(own, "Child").uncertain) == ((COST,), (WIDER,))
    assert remove_uncertain(own, "Child", WIDER) == set_uncertain(own, "Child", COST) == project
    (held,) = resolve(remove_uncertain(project, "Child", COST), "Child").uncertain
    assert held.is_fixed


def test_differences_and_the_fingerprint_follow_the_spread_but_not_the_note(project):
    base, wider = resolve(project, "Base"), resolve(set_uncertain(project, "Child", WIDER), "Child")
    (note,) = differences(wider, base)
    assert "to 40% above, rather than triangular, from 0% below to 20% above" in note.text
    assert fingerprint(wider) != fingerprint(base)
    assert fingerprint(replace(base, uncertain=(replace(COST, note=""),))) == fingerprint(base)


def test_distributions_are_saved(project):
    assert project_from_bytes(project_bytes(project), "p") == project


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"spread": -1.0}, "no minus sign"),
        ({"distribution": "cauchy"}, "distribution"),
        ({"distribution": "normal"}, "separate reach"),
        ({"distribution": "beta", "below": None}, "between 0 and 1"),
        ({"column": "price"}, "no column"),
        ({"setting": "cost.real_growth"}, "both a setting"),
    ],
)
def test_a_faulty_distribution_in_a_file_is_refused(project, fields, cause):
    content = json.loads(project_bytes(project))
    content["scenarios"][0]["uncertainty"][0] |= fields
    with pytest.raises(InputError, match=cause):
        project_from_bytes(json.dumps(content).encode(), "p")


def test_distributions_follow_renamed_and_removed_states(project):
    (well, ill), frail = project.states, State("frail", needs_care=True)
    (renamed,) = with_states(project, [(well, well), (ill, frail)]).root.uncertain
    assert renamed.selection.where == {"state": ("frail",)}
    assert not with_states(project, [(well, well), (None, frail)]).root.uncertain


@pytest.mark.parametrize("scenario", ["Base", "Child"])
def test_another_fit_leaves_the_covariance_behind(project, scenario):
    move, name = ("well", "dead"), "intensity_covariance"
    fit = Table.empty("intensities").with_cells({(move, "intercept"): -2})
    errors = Table.empty(name).with_rows({(*move, "intercept") * 2: (0.01,)})
    project = replace_table(replace_table(project, "Base", errors), "Base", fit)
    scaled = replace_table(project, scenario, fit.with_cells({(move, "multiplier"): 2}))
    assert resolve(scaled, scenario).has(name)
    other = replace_table(project, scenario, fit.with_cells({(move, "intercept"): -3}))
    assert not resolve(other, scenario).has(name)


def test_a_parent_s_later_covariance_does_not_reach_a_child_s_own_fit(project):
    move, name = ("well", "dead"), "intensity_covariance"
    for scenario, intercept in (("Child", -3), ("Base", -2)):
        fit = Table.empty("intensities").with_cells({(move, "intercept"): intercept})
        project = replace_table(project, scenario, fit)
    errors = Table.empty(name).with_rows({(*move, "intercept") * 2: (0.01,)})
    project = replace_table(project, "Base", errors)
    assert [resolve(project, each).has(name) for each in ("Base", "Child")] == [True, False]


@pytest.mark.parametrize("name", ["australia", "spain"])
def test_the_examples_distributions_are_marked_illustrative(name):
    assert {each.illustrative for each in open_example(name).root.uncertain} == {True}
