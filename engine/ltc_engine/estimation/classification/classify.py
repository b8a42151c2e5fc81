"""Reads each item's answers from the records, classifies them, and reports what was missing."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ltc_engine.analyses.results import Axis, Measure, ResultTable, Unit
from ltc_engine.assumptions.arrays import Array, Integers, Mask
from ltc_engine.assumptions.states import States
from ltc_engine.estimation.classification.deciding import decided
from ltc_engine.estimation.classification.rules import Item, Rules
from ltc_engine.estimation.records import Column, Records
from ltc_engine.notes import InputError, Note, in_words
from ltc_engine.progress import Progress

CLASSIFIED = "Classified state"
RECORDS = Unit("records", 0)
_WORDS = {"no": 0.0, "yes": 1.0}
_MOST_NAMED = 6


@dataclass(frozen=True)
class Matching:
    """columns is by item, and states, of positions, by outcome. death is a column and its entry."""

    columns: Mapping[str, str]
    states: Mapping[str, int]
    death: tuple[str, str] | None = None


@dataclass(frozen=True, eq=False)
class Classified:
    """`state` [record] runs over the living states and then dead, with -1 for not known."""

    state: Integers
    notes: tuple[Note, ...] = ()
    tables: tuple[ResultTable, ...] = ()

    def column(self, states: States) -> Column:
        return Column((*(state.title for state in states), "Dead"), self.state)


def columns_by_name(items: Iterable[str], records: Records) -> dict[str, str]:
    """Item -> the column of the same name, apart from case, spaces and punctuation."""

    def plain(name: str) -> str:
        return re.sub(r"[\W_]", "", name.casefold())

    columns = {plain(name): name for name in records.columns}
    return {item: columns[plain(item)] for item in items if plain(item) in columns}


def classify(
    records: Records, rules: Rules, matching: Matching, living: int, progress: Progress
) -> Classified:
    if unmatched := [name for name in rules.items if name not in matching.columns]:
        raise InputError(
            f"Choose the column for “{unmatched[0]}”. If the survey did not ask it, edit the rules."
        )
    if unmatched := [name for name in rules.outcomes if name not in matching.states]:
        raise InputError(f"Choose the state for the outcome “{unmatched[0]}”.")
    is_dead = np.zeros(len(records), dtype=bool)
    if matching.death:
        column = records.column(matching.death[0])
        is_dead = column.spread([text == matching.death[1] for text in column.texts], 0) > 0
    answers, is_invalid, strays = [], [], []
    for name, item in rules.items.items():
        progress(0, "Reading the answers")
        given = _given(records, matching.columns[name], item, is_dead)
        is_valid = (item.lowest <= given) & (given <= item.highest)
        is_valid &= (given == np.floor(given)) | (not item.is_whole)
        answers.append(np.where(is_valid, given, np.nan))
        is_invalid.append(~is_valid & ~np.isnan(given))
        strays.append(given[is_invalid[-1]])
    state = np.where(is_dead, living, decided(rules, np.array(answers), matching.states, progress))
    is_missing = np.isnan(answers) & ~is_dead
    notes = _notes(rules, is_missing, state, strays, is_dead)
    return Classified(state, notes, (_table(rules, is_missing, np.array(is_invalid), state),))


def _given(records: Records, name: str, item: Item, is_dead: Mask) -> Array:
    """[record]; NaN for the dead, and where the cell is empty or holds a listed missing code."""
    column = records.column(name)
    texts = [text.casefold() for text in column.texts]
    is_listed = column.spread([text in item.missing_codes for text in texts], 0) > 0
    words = _WORDS if (item.lowest, item.highest) == (0, 1) else {}
    values = tuple(words.get(text, cell) for text, cell in zip(texts, column.values, strict=True))
    kept = Column(values, np.where(is_listed | is_dead, -1, column.codes))
    try:
        return records.with_column(name, kept).numbers(name)
    except InputError as error:
        raise InputError(
            f"{error} If it means no answer, add it to the missing codes of “{item.name}”."
        ) from error


def _notes(
    rules: Rules, is_missing: Mask, state: Integers, strays: list[Array], is_dead: Mask
) -> tuple[Note, ...]:
    """`is_missing` is [item, record]."""
    alive = int((~is_dead).sum())
    texts = [
        f"No rule reads the score “{score}”, so its items do not count. Check its spelling."
        for score in rules.unused_scores
    ]
    for item, codes in zip(rules.items.values(), strays, strict=True):
        if len(codes) > alive / 10:
            texts.append(
                f"Check the coding of “{item.name}”: {len(codes) / alive:.0%} of its answers, such "
                f"as {codes[0]:g}, are not valid ones from {item.lowest:g} to {item.highest:g}."
            )
    if gaps := int(is_missing.any(axis=0).sum()):
        unknown = int((state < 0).sum())
        texts.append(
            f"In the whole file, {gaps:,} of {alive:,} records of the living lack an answer. The "
            f"other answers decide the state in {gaps - unknown:,}; in {unknown:,} it is not "
            "known. The table “Missing answers” counts them by item."
        )
    if (silent := int(is_missing.all(axis=0).sum())) and not is_dead.any():
        texts.append(
            f"Records with no answer at all: {silent:,}. Nobody is marked as dead; if these are "
            "deaths, choose the column that says so, or transitions will leave them out."
        )
    if len(codes := np.unique(np.concatenate(strays))):
        listed = [f"{code:g}" for code in codes[:_MOST_NAMED]]
        listed += ["others"] * (len(codes) > _MOST_NAMED)
        texts.append(f"Read as missing, being outside an item’s valid answers: {in_words(listed)}.")
    return tuple(map(Note, texts))


def _table(rules: Rules, is_missing: Mask, is_invalid: Mask, state: Integers) -> ResultTable:
    counts = (
        ("missing", "Missing", is_missing),
        ("invalid", "Of which not a valid answer", is_invalid),
        ("undecided", "Missing, and state not known", is_missing & (state < 0)),
    )
    return ResultTable(
        "missing",
        "Missing answers",
        (Axis("item", "Item", tuple(rules.items)),),
        tuple(
            Measure(name, title, RECORDS, mask.sum(axis=1, dtype=np.float64)[None])
            for name, title, mask in counts
        ),
    )
