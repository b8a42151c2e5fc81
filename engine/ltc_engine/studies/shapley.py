"""Shapley values: a change split among its causes, whatever the order in which they move."""

from collections.abc import Callable
from itertools import combinations
from math import comb, fsum

Moved = frozenset[int]
"""The causes that are at their second value. The others are at their first."""


def mixtures(count: int) -> list[Moved]:
    causes = range(count)
    return [frozenset(some) for size in range(count + 1) for some in combinations(causes, size)]


def shapley_values(count: int, value: Callable[[Moved], float]) -> list[float]:
    """part(i) = the sum over S without i of [v(S + i) - v(S)] / [n C(n - 1, |S|)].

    That is the mean, over every order, of the step that cause i makes.
    """
    v = {moved: value(moved) for moved in mixtures(count)}
    return [
        fsum((v[s | {i}] - v[s]) / (count * comb(count - 1, len(s))) for s in v if i not in s)
        for i in range(count)
    ]
