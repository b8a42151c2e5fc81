"""A rule book, checked and read into numbers. Nothing in it is ever executed."""

import itertools
import math
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from ltc_engine.estimation.classification.rule_book import RuleBook
from ltc_engine.notes import InputError

_NUMBER = r"-?(?:[0-9]{1,12}(?:\.[0-9]*)?|\.[0-9]+)"
_ANSWERS = re.compile(rf"({_NUMBER})(?:\s*(?:-|to)\s*({_NUMBER}))?(?:\s*=\s*({_NUMBER}))?")
_COMPARISON = re.compile(r"([^<>=]+)(<=|>=|<|>|=)([^<>=]+)")
_AND = re.compile(r"\sand\s", re.IGNORECASE)
_LIST = re.compile(r";|,\s")


class RuleError(InputError):
    """A fault in one row, counted from 0, of one grid."""

    def __init__(self, grid: str, row: int, cause: str) -> None:
        super().__init__(f"{grid}, row {row + 1}: {cause}")
        self.grid, self.row = grid, row


@dataclass(frozen=True)
class Item:
    name: str
    lowest: float
    highest: float
    is_whole: bool
    missing_codes: tuple[str, ...]
    meaning: str


@dataclass(frozen=True)
class Comparison:
    """`name` is an item or a score."""

    name: str
    sign: str
    threshold: float


Condition = tuple[Comparison, ...]
"""It holds if all of them do, so an empty one always holds."""


@dataclass(frozen=True)
class Term:
    """Adds weight * points to a score, where the condition holds.

    points: (first answer, last answer, points); other answers give 0. If empty, the answer itself.
    """

    item: str
    points: tuple[tuple[float, float, float], ...]
    weight: float
    condition: Condition


@dataclass(frozen=True)
class Rules:
    """A person has the outcome of the first of `lines` whose condition holds."""

    items: dict[str, Item]
    scores: dict[str, list[Term]]
    lines: list[tuple[str, Condition]]

    @property
    def outcomes(self) -> list[str]:
        """Each once, last line first: rules usually run from the most severe to the least."""
        return [*dict.fromkeys(outcome for outcome, _ in self.lines)][::-1]

    @property
    def unused_scores(self) -> list[str]:
        """Those that no condition reads, as when a score's name is mistyped in one row."""
        conditions = [term.condition for terms in self.scores.values() for term in terms]
        conditions += [condition for _, condition in self.lines]
        read = {comparison.name for condition in conditions for comparison in condition}
        return [score for score in self.scores if score not in read]


def rules_of(book: RuleBook) -> Rules:
    rules = Rules({}, {}, [])
    adders: dict[str, Callable[..., None]] = {
        "Items": _add_item,
        "Scores": _add_term,
        "Outcomes": _add_line,
    }
    for grid, add in adders.items():
        for at, row in enumerate(book.grids[grid]):
            if any(cells := [cell.strip() for cell in row]):
                try:
                    add(rules, *cells)
                except InputError as error:
                    raise RuleError(grid, at, str(error)) from error
    if not rules.items:
        raise RuleError("Items", 0, "the rules need at least one item.")
    if not rules.lines or rules.lines[-1][1]:
        cause = "end with an outcome for everyone else, whose “When” is empty."
        raise RuleError("Outcomes", len(book.grids["Outcomes"]), cause)
    return rules


def _add_item(
    rules: Rules, name: str, lowest: str, highest: str, decimals: str, missing: str, meaning: str
) -> None:
    _check_new(name, rules.items)
    low, high = _number(lowest, "Lowest"), _number(highest, "Highest")
    if high <= low:
        raise InputError("Highest must be above Lowest.")
    if decimals.casefold() not in ("yes", "no", ""):
        raise InputError("Decimals must be yes or no.")
    is_whole = decimals.casefold() != "yes"
    if is_whole and not (low.is_integer() and high.is_integer()):
        raise InputError("with no decimals, Lowest and Highest must be whole numbers.")
    codes = tuple(filter(None, (code.strip().casefold() for code in re.split("[,;]", missing))))
    if spaced := [code for code in codes if re.fullmatch(r"-?\d+[\s-][\d\s-]+", code)]:
        raise InputError(f"list the missing codes “{spaced[0]}” one by one, as in 8; 9.")
    rules.items[name] = Item(name, low, high, is_whole, codes, meaning)


def _add_term(rules: Rules, score: str, item: str, answers: str, weight: str, when: str) -> None:
    if score not in rules.scores:
        _check_new(score, [*rules.items, *rules.scores])
    # Only finished scores may be read, so that none depends on itself.
    earlier = [*itertools.takewhile(lambda name: name != score, rules.scores)]
    term = Term(
        _known(item, rules.items, "an item"),
        _points(answers),
        _number(weight or "1", "Weight"),
        _condition(when, [*rules.items, *earlier]),
    )
    asked = rules.items[term.item]
    if any(last < asked.lowest or first > asked.highest for first, last, _ in term.points):
        raise InputError(f"“{asked.name}” runs only from {asked.lowest:g} to {asked.highest:g}.")
    rules.scores.setdefault(score, []).append(term)


def _add_line(rules: Rules, outcome: str, when: str) -> None:
    if not outcome:
        raise InputError("the outcome needs a name.")
    if rules.lines and not rules.lines[-1][1]:
        raise InputError("nobody reaches this row, because “When” is empty in the one above.")
    outcome = next((o for o in rules.outcomes if o.casefold() == outcome.casefold()), outcome)
    rules.lines.append((outcome, _condition(when, [*rules.items, *rules.scores])))


def _points(text: str) -> tuple[tuple[float, float, float], ...]:
    found = []
    for part in _LIST.split(text) if text else ():
        if not (match := _ANSWERS.fullmatch(part.strip())):
            raise InputError(f"“{text}” does not list answers like 1, or 3-7, or 1 = 0.9; 2 = 1.")
        found.append((float(match[1]), float(match[2] or match[1]), float(match[3] or 1)))
    found.sort()
    overlaps = any(after[0] <= before[1] for before, after in itertools.pairwise(found))
    if overlaps or any(last < first for first, last, _ in found):
        raise InputError(f"the answers in “{text}” overlap, or a range runs backwards.")
    return tuple(found)


def _condition(text: str, names: Collection[str]) -> Condition:
    found = []
    for part in _AND.split(text.replace("≥", ">=").replace("≤", "<=")) if text else ():
        if not (match := _COMPARISON.fullmatch(part)):
            raise InputError(
                f"“{part}” is not a comparison like “errors >= 5”. Join comparisons with “and”; "
                "for “or”, add a row."
            )
        name = _known(match[1].strip(), names, "an item or an earlier score")
        found.append(Comparison(name, match[2], _number(match[3].strip(), "The threshold")))
    return tuple(found)


def _check_new(name: str, taken: Collection[str]) -> None:
    if not name or re.search("[<>=≤≥]", name) or _AND.search(name):
        raise InputError("it needs a name, without <, >, = or the word “and”.")
    if name.casefold() in map(str.casefold, taken):
        raise InputError(f"the name “{name}” is already in use.")


def _known(name: str, names: Collection[str], what: str) -> str:
    for known in names:
        if known.casefold() == name.casefold():
            return known
    raise InputError(f"“{name}” is not {what}.")


def _number(text: str, title: str) -> float:
    if not re.fullmatch(_NUMBER, text) or not math.isfinite(float(text)):
        raise InputError(f"{title} must be a number such as 3 or 0.95, not “{text}”.")
    return float(text)
