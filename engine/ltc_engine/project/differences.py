"""What differs between two scenarios, and what a rule does, in plain words."""

import math

from ltc_engine.assumptions.adjustments import Adjustment, describe_selection
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.settings import SETTINGS, setting_with_unit
from ltc_engine.assumptions.states import ALL, States, state_title
from ltc_engine.assumptions.table import Cell, Table, describe_labels
from ltc_engine.assumptions.uncertainty import FIXED
from ltc_engine.notes import Key, Note, Place, in_words

_MOST_LISTED = 6
_SEXES = {"male": "men", "female": "women"}


def differences(subject: Assumptions, other: Assumptions) -> list[Note]:
    """How `subject` departs from `other`."""
    found = [
        Note(
            f"{spec.title} is {_setting(name, subject)}, not {_setting(name, other)}.",
            Place(setting=name),
        )
        for name, spec in SETTINGS.items()
        if subject.settings[name] != other.settings[name]
    ]
    for name in TABLES:
        found += _table_differences(subject.table(name), other.table(name), subject.states)
    unmatched = list(other.phased)
    for rule in subject.phased:
        if rule in unmatched:
            unmatched.remove(rule)
        else:
            found.append(Note(f"{describe_rule(rule, subject.states)}.", Place(rule.table)))
    found += [
        Note(f"Does not have: {describe_rule(rule, other.states)}.", Place(rule.table))
        for rule in unmatched
    ]
    return found + _uncertainty_differences(subject, other)


def describe_rule(rule: Adjustment, states: States) -> str:
    """`Mortality, Chance of dying (male; age 65+): 10% lower, phased in from 2025 to 2040`."""
    subject = describe_selection(rule.table, rule.column, rule.where, states)
    first, last = rule.years or (0, 0)
    if rule.operation == "grow":
        way = "rises" if rule.amount >= 0 else "falls"
        return f"{subject}: {way} {_percent(rule.amount)} a year from {first} to {last}"
    size = _scaled(rule.amount) if rule.operation == "scale" else _shifted(rule.amount)
    when = f", phased in from {first} to {last}" if first < last else f", from {last}"
    return f"{subject}: {size}{when if rule.years else ''}"


def _uncertainty_differences(subject: Assumptions, other: Assumptions) -> list[Note]:
    ours, theirs = ({u.key: u for u in each.uncertain} for each in (subject, other))
    found = []
    for key, either in (theirs | ours).items():
        now, was = (each[key].words if key in each else FIXED for each in (ours, theirs))
        if now != was:
            title = either.selection.title(subject.states)
            text = f"Uncertainty of {title}: {now}, rather than {was}."
            found.append(Note(text, either.selection.place))
    return found


def _setting(name: str, assumptions: Assumptions) -> str:
    value = assumptions.settings[name]
    text = setting_with_unit(name, value, assumptions.currency)
    return text if isinstance(value, int | float) else f"“{text}”"


def _table_differences(table: Table, other: Table, states: States) -> list[Note]:
    title, place = table.spec.title, Place(table.name)
    if table == other or not (table.rows or other.rows):
        return []
    if not table.rows or not other.rows:
        return [Note(f"{title} is {'filled in' if table.rows else 'empty'} only here.", place)]
    if table.keys != other.keys:
        by, other_by = (in_words(each.keys) for each in (table, other))
        return [Note(f"{title} is by {by}, not by {other_by}.", place)]
    found = []
    for words, ours, theirs in (("adds", table, other), ("lacks", other, table)):
        if extra := [key for key in ours.rows if key not in theirs.rows]:
            rows = "a row" if len(extra) == 1 else f"{len(extra):,} rows, the first"
            where = _row(table, extra[0], states) or "everyone"
            found.append(Note(f"{title} {words} {rows} for {where}.", Place(table.name, extra[0])))
    for at, column in enumerate(table.spec.values):
        changed = {
            (key, column.name): tuple(
                column.default if v is None else v for v in (row[at], was[at])
            )
            for key, row in table.rows.items()
            if (was := other.rows.get(key, row))[at] != row[at]
        }
        found += _cell_differences(
            table, {c: v for c, v in changed.items() if v[0] != v[1]}, states
        )
    return found


def _cell(table: Table, cell: Cell, states: States) -> str:
    """`Mortality: chance of dying for men, age 65`."""
    key, column = cell
    name = table.spec.value(column).title
    if name[1:2].islower():
        name = name[0].lower() + name[1:]
    where = _row(table, key, states)
    subject = "the figure" if name == table.spec.title.lower() else name
    return f"{table.spec.title}: {subject}{f' for {where}' * bool(where)}"


def _row(table: Table, key: Key, states: States) -> str:
    labels = {}
    for name, label in zip(table.keys, key, strict=True):
        if table.spec.key(name).kind in ("state", "destination"):
            labels[name] = state_title(states, label)
        elif (name, label) != ("sex", ALL):
            labels[name] = _SEXES.get(label, label) if name == "sex" else label
    return describe_labels(labels)


def _cell_differences(
    table: Table, changed: dict[Cell, tuple[float | None, ...]], states: States
) -> list[Note]:
    def line(cell: Cell) -> str:
        now, was = ("empty" if value is None else f"{value:,.10g}" for value in changed[cell])
        return f"{_cell(table, cell, states)} is {now}, not {was}"

    if len(changed) <= _MOST_LISTED:
        return [Note(f"{line(cell)}.", Place(table.name, *cell)) for cell in changed]
    first = next(iter(changed))
    ratios = [now / was for now, was in changed.values() if now is not None and was]
    how = "differ"
    if len(ratios) == len(changed):
        least, most = min(ratios), max(ratios)
        is_uniform = math.isclose(least, most, rel_tol=1e-9)
        how = (
            f"are {_scaled(least)}"
            if is_uniform
            else f"are from {_scaled(least)} to {_scaled(most)}"
        )
    count = f"{len(changed):,} of {len(table.rows):,} values"
    example = line(first).removeprefix(f"{table.spec.title}: ")
    text = f"{table.spec.title}: {count} {how}. For example, {example}."
    return [Note(text, Place(table.name, *first))]


def _percent(share: float) -> str:
    return f"{float(f'{abs(share) * 100:.3g}'):,g}%"


def _scaled(factor: float) -> str:
    return f"{_percent(factor - 1)} {'higher' if factor >= 1 else 'lower'}"


def _shifted(amount: float) -> str:
    return f"{abs(amount):,.10g} {'higher' if amount >= 0 else 'lower'}"
