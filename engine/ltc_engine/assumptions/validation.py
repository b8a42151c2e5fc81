"""What is wrong with a table, and where."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from ltc_engine.assumptions.ages import AgeBand, parse_age
from ltc_engine.assumptions.catalogue import COVARIANCE
from ltc_engine.assumptions.remainders import (
    ROUNDING,
    describe_group,
    group_sums,
    remainder_key,
    typed_keys,
)
from ltc_engine.assumptions.states import ALL, States
from ltc_engine.assumptions.table import Table, allowed_labels, describe_labels
from ltc_engine.notes import InputError, Key, Place, in_words


@dataclass(frozen=True)
class Problem:
    """Any problem stops the analyses that read the table.

    `unfinished` marks those that a table passes through while it is typed, such as an empty
    cell or a gap in the ages. An edit may leave those; it may never add one of the others.
    """

    text: str
    place: Place
    unfinished: bool = False

    def error(self) -> InputError:
        return InputError(self.text, self.place)


def table_problems(table: Table, states: States) -> tuple[Problem, ...]:
    def find() -> tuple[Problem, ...]:
        checks = [_bad_labels, _bad_cells, _bad_sums, _bad_ages, _absent_rows, _mixed_sexes]
        checks += [_bad_covariances] * (table.name == COVARIANCE)
        return tuple(problem for check in checks for problem in check(table, states))

    return table.remember(("problems", states), find)


def _bad_labels(table: Table, states: States) -> Iterator[Problem]:
    for at, name in enumerate(table.keys):
        allowed = allowed_labels(table.spec.key(name), states)
        if name == "state" and table.spec.skips_first_state and allowed:
            allowed = allowed[1:]
        for label in table.labels(name):
            if allowed is not None and label not in allowed:
                key = next(key for key in table.rows if key[at] == label)
                yield Problem(
                    f"{table.describe(key)}: this table takes no row for “{label}”.",
                    Place(table.name, key),
                )
    for at in (at for at, name in enumerate(table.keys) if name in ("to", "other_to")):
        for key in table.rows:
            if key[at - 1] == key[at]:
                yield Problem(
                    f"{table.describe(key)}: staying in a state follows from the other rows.",
                    Place(table.name, key),
                )


def _bad_cells(table: Table, _states: States) -> Iterator[Problem]:
    for at, column in enumerate(table.spec.values):
        for key, row in table.rows.items():
            value = row[at]
            if value is None:
                fault = "the cell is empty" if column.required else None
            else:
                fault = column.bounds.fault(value)
                if not fault and column.name == "ax" and value > parse_age(key[1]).width:
                    fault = f"{value:g} is more than the years in the age band"
            if fault:
                yield Problem(
                    f"{table.describe(key, column.name)}: {fault}.",
                    Place(table.name, key, column.name),
                    unfinished=value is None,
                )


def _bad_sums(table: Table, states: States) -> Iterator[Problem]:
    if table.spec.remainder is None:
        return
    for group, total in group_sums(table).items():
        if total > 1 + ROUNDING:
            rest = remainder_key(table, group, states)[-1]
            yield Problem(
                f"{describe_group(table, group)}: the shares sum to {total:.6g}, which is more "
                f"than 1 and leaves nothing for “{rest}”.",
                Place(table.name, typed_keys(table, group, states)[0], table.spec.values[0].name),
            )


def _bad_ages(table: Table, _states: States) -> Iterator[Problem]:
    if "age" not in table.keys:
        return
    at = table.keys.index("age")
    series: dict[Key, list[tuple[AgeBand, Key]]] = {}
    for key in table.rows:
        series.setdefault(key[:at] + key[at + 1 :], []).append((parse_age(key[at]), key))
    reported: set[str] = set()
    for bands in series.values():
        bands.sort(key=lambda entry: (entry[0].first, entry[0].last))
        for cause, key in _age_faults(table, bands):
            if cause not in reported:
                reported.add(cause)
                yield Problem(
                    f"{table.describe(key)}: {cause}.", Place(table.name, key), unfinished=True
                )


def _age_faults(table: Table, bands: list[tuple[AgeBand, Key]]) -> Iterator[tuple[str, Key]]:
    for (before, _), (after, key) in itertools.pairwise(bands):
        if after.first <= before.last:
            yield f"it overlaps age {before}", key
        elif after.first > before.last + 1:
            gap = AgeBand(before.last + 1, after.first - 1)
            yield f"there is a gap in the ages before it: {gap} is missing", key
    first = table.bands[0].first
    if not table.spec.sparse and bands[0][0].first > first:
        gap = AgeBand(first, bands[0][0].first - 1)
        yield f"age {gap} is missing, which the rest of the table has", bands[0][1]
    if not table.spec.sparse and bands[-1][0].last < table.last_age:
        yield "the ages stop here, but go on in the rest of the table", bands[-1][1]


def _absent_rows(table: Table, states: States) -> Iterator[Problem]:
    """Every sex needs every year and state, unless an absent row means zero."""
    if table.spec.sparse or not table.rows:
        return
    names = [state.name for state in states]
    wanted: dict[str, list[str] | tuple[str, ...]] = {}
    for name in table.keys:
        allowed = allowed_labels(table.spec.key(name), states)
        if name == "state":
            wanted[name] = names[1:] if table.spec.skips_first_state else names
        elif name != "age":
            wanted[name] = allowed if allowed and name != "sex" else table.labels(name)
    positions = [table.keys.index(name) for name in wanted]
    present = {tuple(key[at] for at in positions) for key in table.rows}
    for labels in itertools.product(*wanted.values()):
        named = dict(zip(wanted, labels, strict=True))
        if labels not in present and not ("to" in named and named["to"] == named["from"]):
            yield Problem(
                f"{table.spec.title} has no values for {describe_labels(named)}.",
                Place(table.name),
                unfinished=True,
            )


def _bad_covariances(table: Table, _states: States) -> Iterator[Problem]:
    terms = ("intercept", "age", "female", "wave")
    for key, (value,) in table.rows.items():
        one, other = key[:3], key[3:]
        if one[-1] not in terms or other[-1] not in terms:
            cause = f"a term is {in_words(terms, 'or')}"
        elif one > other and other + one in table.rows:
            cause = "this pair is also given the other way round"
        elif one == other and (value or 0) < 0:
            cause = "a variance cannot be negative"
        else:
            continue
        yield Problem(f"{table.describe(key)}: {cause}.", Place(table.name, key))


def _mixed_sexes(table: Table, _states: States) -> Iterator[Problem]:
    sexes = table.labels("sex")
    if ALL in sexes and len(sexes) > 1:
        yield Problem(
            f"{table.spec.title} has rows for sex “all” beside rows for male or female. "
            "Keep one kind.",
            Place(table.name, next(key for key in table.rows if key[0] == ALL)),
            unfinished=True,
        )
