"""Which state the answers given decide, whatever the missing ones are.

A missing answer is carried as its item's whole range, and so each score as a range. Where that
leaves two states possible, the ranges are halved until the matter is settled.
"""

from collections.abc import Mapping

import numpy as np

from ltc_engine.assumptions.arrays import Array, Integers, Mask
from ltc_engine.estimation.classification.rules import Condition, Rules, Term
from ltc_engine.progress import Progress

Range = tuple[Array, Array]
"""The least and the most, each [case]."""
MOST_COMBINATIONS = 1024
_BATCH = 4000
_SCORE_DECIMALS = 9


def decided(
    rules: Rules, answers: Array, states: Mapping[str, int], progress: Progress
) -> Integers:
    """[item, record] with NaN for missing -> [record] of states, or -1. `states` is by outcome."""
    parts = []
    for start in range(0, answers.shape[1], _BATCH):
        progress(start / answers.shape[1], "Classifying")
        possible = _refined(rules, answers[:, start : start + _BATCH], states)
        parts.append(np.where(possible.sum(axis=1) == 1, possible.argmax(axis=1), -1))
    return np.concatenate(parts)


def _refined(rules: Rules, answers: Array, states: Mapping[str, int]) -> Mask:
    """[record, state], with one state alone only where it is certain."""
    items = rules.items.values()
    low = np.where(np.isnan(answers), [[item.lowest] for item in items], answers)
    high = np.where(np.isnan(answers), [[item.highest] for item in items], answers)
    is_whole = np.array([[item.is_whole] for item in items])
    owner = np.arange(answers.shape[1])
    found = np.zeros((len(owner), max(states.values()) + 1), dtype=bool)
    while len(owner):
        possible, widths = _possible(rules, low, high, states), (high - low) * is_whole
        is_few = np.log1p(widths).sum(axis=0) < np.log(MOST_COMBINATIONS + 0.5)
        is_open = (possible.sum(axis=1) > 1) & widths.any(axis=0) & is_few
        np.logical_or.at(found, owner[~is_open], possible[~is_open])
        cases = np.flatnonzero(is_open & (found.sum(axis=1)[owner] < 2))
        item, first_half = widths[:, cases].argmax(axis=0), np.arange(len(cases))
        middle = np.floor((low[item, cases] + high[item, cases]) / 2)
        twice = np.tile(cases, 2)
        owner, low, high = owner[twice], low[:, twice], high[:, twice]
        high[item, first_half], low[item, first_half + len(cases)] = middle, middle + 1
    return found


def _possible(rules: Rules, low: Array, high: Array, states: Mapping[str, int]) -> Mask:
    """[case, state]. It may keep a state that cannot arise, but never drops one that can."""
    count = low.shape[1]
    ranges = {name: (low[at], high[at]) for at, name in enumerate(rules.items)}
    for score, terms in rules.scores.items():
        total = np.sum([_term(term, ranges, count) for term in terms], axis=0)
        # Weights that sum to a threshold on paper must reach it here.
        least, most = total.round(_SCORE_DECIMALS)
        ranges[score] = least, most
    possible = np.zeros((count, max(states.values()) + 1), dtype=bool)
    may_reach = np.ones(count, dtype=bool)
    for outcome, condition in rules.lines:
        must, may = _holds(condition, ranges, count)
        possible[:, states[outcome]] |= may_reach & may
        may_reach &= ~must
    return possible


def _term(term: Term, ranges: Mapping[str, Range], count: int) -> Range:
    low, high = least, most = ranges[term.item]
    if term.points:
        first, last, points = np.array(term.points).T[..., None]
        # Unless the range lies within one entry, it may hold an answer that gives 0.
        usual = (points * ((first <= low) & (high <= last))).sum(axis=0)
        touched = np.where((first <= high) & (low <= last), points, usual)
        least, most = np.minimum(touched.min(axis=0), usual), np.maximum(touched.max(axis=0), usual)
    must, may = _holds(term.condition, ranges, count)
    ends = term.weight * np.array([least * must, least * may, most * must, most * may])
    return ends.min(axis=0), ends.max(axis=0)


def _holds(condition: Condition, ranges: Mapping[str, Range], count: int) -> tuple[Mask, Mask]:
    """Where it must hold, and where it may."""
    must, may = np.ones((2, count), dtype=bool)
    for comparison in condition:
        (low, high), threshold = ranges[comparison.name], comparison.threshold
        if comparison.sign == "=":
            must &= (low == threshold) & (high == threshold)
            may &= (low <= threshold) & (threshold <= high)
        else:
            compare = _SIGNS[comparison.sign]
            must &= compare(low, threshold) & compare(high, threshold)
            may &= compare(low, threshold) | compare(high, threshold)
    return must, may


_SIGNS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
