"""Expected states are the rules as the papers word them, with Table 10's weights for the BVD."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from ltc_engine.estimation.classification.classify import Matching, classify
from ltc_engine.estimation.classification.rule_book import RuleBook, book_from, presets
from ltc_engine.estimation.classification.rules import rules_of
from ltc_engine.estimation.records import Column, Records
from ltc_engine.notes import InputError
from tests.engine.builders import notes

PRESETS = presets()
DAILY = ["bathing", "dressing", "toileting", "transferring", "continence", "eating"]
WELL = {"cognitive score": 30, "age": 70}
NOT_KNOWN = "?"


def classified(book, people, states=None, death=None):
    rules = rules_of(book)
    names = [*rules.items, "died"]
    cells = {n: [(WELL | person).get(n, 0) for person in people] for n in names}
    columns = {n: Column.of(c if c is None else str(c) for c in cells[n]) for n in names}
    records = Records("survey.csv", columns, np.arange(len(people)) + 2)
    states = states or {outcome: at for at, outcome in enumerate(rules.outcomes)}
    matching = Matching({name: name for name in rules.items}, states, death)
    return classify(records, rules, matching, len(states), lambda *_: None)


def outcomes(book, people, **options):
    words = [*rules_of(book).outcomes, "Dead", NOT_KNOWN]
    return [words[at] for at in classified(book, people, **options).state]


def daily(count, code=1):
    return dict.fromkeys(DAILY[:count], code)


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ({}, "None"),
        *(({item: 1}, "Mild") for item in [*DAILY, "indoor mobility", "travel", "institution"]),
        *(({a: 3, b: 3}, "Daily activities") for a, b in itertools.pairwise(DAILY)),
        *(({a: 2, b: 3}, "Mild") for a, b in itertools.permutations(DAILY, 2)),
        ({"bathing": 7, "indoor mobility": 7}, "Mild"),
        ({"errors": 2}, "None"),
        ({"errors": 3}, "Mild"),
        ({"errors": 4}, "Mild"),
        ({"errors": 5}, "Cognitive"),
        ({"dementia": 1}, "Cognitive"),
        (daily(2, 3) | {"errors": 4}, "Daily activities"),
        (daily(2, 3) | {"errors": 5}, "Both"),
        (daily(1, 3) | {"errors": 5}, "Cognitive"),
        ({"errors": None, "dementia": 1}, "Cognitive"),
        ({"errors": None}, NOT_KNOWN),
        ({"bathing": 99, "cooking": 1}, "Mild"),
        ({"bathing": 99, "eating": 3}, NOT_KNOWN),
    ],
)
def test_hipaa(answers, expected):
    assert outcomes(PRESETS["hipaa"], [answers]) == [expected]


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ({}, "Healthy"),
        (daily(1), "Impaired"),
        (daily(2), "Impaired"),
        (daily(3), "Disabled"),
        ({"cooking": "Yes", "bathing": "no"}, "Impaired"),
        ({"cognitive score": 24}, "Healthy"),
        ({"cognitive score": 23}, "Impaired"),
        ({"cognitive score": 16}, "Impaired"),
        ({"cognitive score": 15}, "Disabled"),
        *(({"eating": code}, NOT_KNOWN) for code in (None, -9, 99, 0.5)),
        (daily(1) | {"eating": None}, "Impaired"),
        (daily(2) | {"eating": None}, NOT_KNOWN),
        (daily(3) | {"cognitive score": 99}, "Disabled"),
        (daily(6, None) | {"cognitive score": 15}, "Disabled"),
    ],
)
def test_clhls(answers, expected):
    assert outcomes(PRESETS["clhls"], [answers]) == [expected]


def total(*tasks):
    return {task.replace("_", " "): 3 for task in tasks}


POINTS_41 = total("eat_drink", "dress", "move_indoors")
POINTS_71 = POINTS_41 | total("wash", "defecation", "keep_position", "change_position", "body_care")


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        (total("eat_drink", "keep_position", "avoid_danger", "shop"), "None"),  # 24.95
        (total("eat_drink", "keep_position", "drive", "shop"), "Moderate"),  # 25.025
        ({"eat drink": 1, "wash": 1, "shop": 1}, "None"),  # 0.9 * 27.6
        ({"eat drink": 2, "wash": 1, "shop": 1}, "Moderate"),  # 25.68
        (POINTS_41 | total("defecation"), "Moderate"),  # 49.88
        (POINTS_41 | total("move_outdoors"), "Severe"),  # 50.15
        (POINTS_71 | total("cook"), "Severe"),  # 74.58
        (POINTS_71 | total("shop", "housework"), "Full"),  # 75.38
        (total("eat_drink", "wash"), "Moderate"),  # 25.6
        (total("eat_drink", "wash", "attention"), "None"),  # 21.08 by the cognitive weights
        (total("eat_drink", "body_care", "keep_position") | {"age": 17.9}, "Moderate"),  # 27.0
        (total("eat_drink", "body_care", "keep_position") | {"age": 18}, "None"),  # 24.4
        (total("move_outdoors", "dress") | {"age": 10}, "Moderate"),  # 25.2
        (total("move_outdoors", "dress") | {"age": 11}, "None"),  # 22.125
        (total("eat_drink", "wash") | {"attention": None}, NOT_KNOWN),
        (POINTS_41 | {"attention": None}, "Moderate"),  # 41.0, or 36.5 to 36.8
    ],
)
def test_bvd(answers, expected):
    assert outcomes(PRESETS["bvd"], [answers]) == [expected]


def book(**grids):
    usual = {
        "Items": [(name, "0", "3", "", "", "") for name in "abc"],
        "Scores": [
            ("sum", name, "1", w, "") for name, w in zip("abc", (".7", ".1", "1"), strict=True)
        ],
        "Outcomes": [("ill", "sum >= 0.8"), ("well", "")],
    }
    return RuleBook("Own", "", usual | grids)


def test_weights_that_sum_to_a_threshold_on_paper_reach_it():
    assert outcomes(book(), [{"a": 1, "b": 1}, {"a": 1}]) == ["ill", "well"]


@pytest.mark.parametrize("seed", range(25))
def test_a_state_is_given_exactly_where_every_completion_agrees(seed):
    random = np.random.default_rng(seed)

    def comparison(names):
        sign = random.choice(["<", "<=", "=", ">=", ">"])
        return f"{random.choice(names)} {sign} {random.integers(0, 4)}"

    lists = ["", "1-2", "0 = 2; 3 = -1"]
    scores = [
        ("s", item, random.choice(lists), str(random.integers(-2, 3)), comparison([*"abc"]))
        for item in "abca"
    ]
    lines = [(name, f"{comparison(['s'])} and {comparison([*'abc'])}") for name in "xyx"]
    rules = book(Scores=scores, Outcomes=[*lines, ("z", "")])
    cases = list(itertools.product([0, 1, 2, 3, None], repeat=3))
    people = [dict(zip("abc", case, strict=True)) for case in cases]
    found = dict(zip(cases, outcomes(rules, people), strict=True))
    for case, outcome in found.items():
        completions = itertools.product(*(range(4) if a is None else [a] for a in case))
        possible = {found[each] for each in completions}
        assert NOT_KNOWN not in possible
        assert outcome == (possible.pop() if len(possible) == 1 else NOT_KNOWN)


def test_outcomes_that_share_a_state_need_not_be_told_apart():
    states = {"Healthy": 0, "Impaired": 0, "Disabled": 1}
    assert classified(PRESETS["clhls"], [{"cooking": None}], states).state.tolist() == [0]


def test_missing_answers_are_counted_by_item_among_the_living():
    items = [("a", "0", "9", "", "8; Refused", ""), *book().grids["Items"][1:]]
    people = [{"a": 8, "c": 1}, {"a": "refused", "b": 1}, {"b": -9}, {"a": "gone", "died": 1}]
    found = classified(book(Items=items), people, death=("died", "1"))
    assert found.state.tolist() == [1, -1, 0, 2]
    assert found.tables[0].tidy() == {
        "item": ["a", "b", "c"],
        "missing": [2, 1, 0],
        "invalid": [0, 1, 0],
        "undecided": [1, 0, 0],
    }
    assert "3 of 3 records of the living" in notes(found)
    assert "Check the coding of “b”" in notes(found)


def test_an_unlisted_word_is_refused_by_row():
    with pytest.raises(InputError, match=r"row 3, column “a”: “often”.*missing codes"):
        classified(book(), [{}, {"a": "often"}])


@pytest.mark.parametrize(
    ("grids", "words"),
    [
        ({"Outcomes": [("x", "__import__('os')"), ("y", "")]}, "Outcomes, row 1.*not a comparison"),
        ({"Outcomes": [("x", "a > 1 or b > 1"), ("y", "")]}, "add a row"),
        ({"Outcomes": [("x", "d > 1"), ("y", "")]}, "“d” is not an item"),
        ({"Outcomes": [("x", "a > nan"), ("y", "")]}, "must be a number"),
        ({"Outcomes": [("x", "a > 1")]}, "everyone else"),
        ({"Outcomes": [("x", ""), ("y", "")]}, "row 2: nobody reaches"),
        ({"Scores": [("sum", "a", "1", "1", "sum > 0")]}, "earlier score"),
        ({"Scores": [("sum", "a", "1-2; 2", "1", "")]}, "overlap"),
        ({"Scores": [("sum", "a", "5", "1", "")]}, "only from 0 to 3"),
        ({"Items": [("a", "0", "1", "", "", "")] * 2}, "Items, row 2.*already in use"),
        ({"Items": [("a", "0", "9", "", "7-9", "")]}, "one by one"),
    ],
)
def test_faulty_rules_are_refused_by_grid_and_row(grids, words):
    with pytest.raises(InputError, match=words):
        rules_of(book(**grids))


def test_rules_survive_their_file_and_other_files_are_refused():
    own = replace(PRESETS["bvd"], title='Ours "é"')
    assert book_from(own.text().encode(), "rules.json") == own
    for content in (b"\xff\x00", "[]", '{"rules_version": 2}', '{"rules_version":1,"Items":[[1]]}'):
        with pytest.raises(InputError, match=r"rules\.json"):
            book_from(content, "rules.json")


def test_a_score_mistyped_in_one_row_is_noticed():
    assert not any(rules_of(book).unused_scores for book in presets().values())
    text = presets()["hipaa"].text().replace('["limitations"', '["limitatoins"', 1)
    assert rules_of(book_from(text, "r.json")).unused_scores == ["limitatoins"]


def test_a_rule_file_in_another_encoding_names_the_line():
    with pytest.raises(InputError, match=r"not UTF-8.* line 2"):
        book_from('{\n"title": "Dépendance"}'.encode("cp1252"), "r.json")
