"""The separate ways in which two scenarios differ, and assumptions that take some from each."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ltc_engine.assumptions.adjustments import Adjustment, describe_selection
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.settings import SETTINGS, setting_with_unit
from ltc_engine.assumptions.table import Table

_MOST_COLUMNS = 4


@dataclass(frozen=True)
class Difference:
    """A setting, a whole table, a column of one, or phased rules on a column.

    subject: the name of the setting or table.
    rules:   places in the longer of the two lists of rules on the column; none, for the whole list.
    """

    kind: Literal["setting", "table", "column", "phased"]
    subject: str
    title: str
    column: str = ""
    rules: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        phased = ("phased", *map(str, self.rules)) * (self.kind == "phased")
        return "/".join(filter(None, (self.subject, self.column, *phased)))

    @property
    def group(self) -> str:
        return (SETTINGS[self.subject] if self.kind == "setting" else TABLES[self.subject]).group


def list_differences(first: Assumptions, second: Assumptions) -> list[Difference]:
    """In declared order, whichever scenario comes first."""
    found: list[Difference] = []
    for name in TABLES:
        found += _table_differences(name, first, second)
    for name, spec in SETTINGS.items():
        if first.settings[name] != second.settings[name]:
            was, now = (
                setting_with_unit(name, a.settings[name], a.currency) for a in (first, second)
            )
            values = f" ({was.removesuffix(' ' + spec.unit)} to {now})"
            title = f"{spec.group}: {spec.title}" if spec.kind == "choice" else spec.title + values
            found.append(Difference("setting", name, title))
    return found


def mixed(first: Assumptions, second: Assumptions, moved: Collection[Difference]) -> Assumptions:
    """`first`, with each of `moved` as `second` has it."""
    settings, sources = dict(first.settings), dict(first.sources)
    tables, originals = dict(first.tables), dict(first.originals)
    for difference in moved:
        name = difference.subject
        if difference.kind == "setting":
            settings[name] = second.settings[name]
        elif difference.kind == "column":
            column, theirs = difference.column, second.tables[name]
            cells = {(key, column): theirs.get(key, column) for key in theirs.rows}
            tables[name] = originals[name] = tables[name].with_cells(cells)
        elif difference.kind == "table":
            tables[name] = second.table(name)
            originals[name] = second.originals.get(name, tables[name])
            sources.pop(name, None)
            sources |= {n: source for n, source in second.sources.items() if n == name}
    whole = {d.subject for d in moved if d.kind == "table"}
    columns = dict.fromkeys((rule.table, rule.column) for rule in first.phased + second.phased)
    return replace(
        first,
        settings=settings,
        tables=tables,
        originals=originals,
        sources=sources,
        phased=tuple(rule for at in columns for rule in _mixed_rules(first, second, *at, moved)),
        notes=(
            *(note for note in first.notes if note.place.table not in whole),
            *(note for note in second.notes if note.place.table in whole),
        ),
    )


def _table_differences(name: str, first: Assumptions, second: Assumptions) -> Iterator[Difference]:
    one, other, spec = first.table(name), second.table(name), TABLES[name]
    columns = _columns_that_differ(one, other)
    if columns is not None and len(columns) <= _MOST_COLUMNS:
        for column in columns:
            yield Difference("column", name, f"{spec.title}: {spec.value(column).title}", column)
    elif (one.rows or other.rows) and (one != other or _entered_differently(name, first, second)):
        yield Difference("table", name, spec.title)
    if _rules_need_their_table(name, first, second):
        return
    for value in spec.values:
        ours, theirs = _rules(first, name, value.name), _rules(second, name, value.name)
        shorter, longer = sorted((ours, theirs), key=len)
        extra = _extra_places(shorter, longer)
        if extra is None:
            subject = describe_selection(name, value.name, {}, first.states)
            yield Difference("phased", name, f"{subject}, phased changes", value.name)
        for count, at in enumerate(extra or (), start=1):
            subject = describe_selection(name, value.name, longer[at].where, first.states)
            number = f" {count}" * (len(extra or ()) > 1)
            yield Difference("phased", name, f"{subject}, phased change{number}", value.name, (at,))


def _columns_that_differ(one: Table, other: Table) -> list[str] | None:
    """None unless both have the same rows, and each column is a parameter in its own right."""
    values = one.spec.values
    if len(values) < 2 or any(value.optional for value in values):
        return None
    if one.keys != other.keys or one.rows.keys() != other.rows.keys():
        return None

    def filled(table: Table, at: int) -> list[float | None]:
        cells = (table.rows[key][at] for key in one.rows)
        return [values[at].default if cell is None else cell for cell in cells]

    return [value.name for at, value in enumerate(values) if filled(one, at) != filled(other, at)]


def _entered_differently(name: str, first: Assumptions, second: Assumptions) -> bool:
    """An open band's death rate follows the change in its qx since it was entered."""
    return name == "mortality" and first.originals.get(name) != second.originals.get(name)


def _rules_need_their_table(name: str, first: Assumptions, second: Assumptions) -> bool:
    """Whether a phased rule of one scenario would find no rows in the other's table."""
    return any(
        rule.table == name
        and rule.selected(own.table(name))
        and not rule.selected(other.table(name))
        for own, other in ((first, second), (second, first))
        for rule in own.phased
    )


def _rules(assumptions: Assumptions, table: str, column: str) -> list[Adjustment]:
    return [rule for rule in assumptions.phased if (rule.table, rule.column) == (table, column)]


def _extra_places(shorter: Sequence[Adjustment], longer: Sequence[Adjustment]) -> list[int] | None:
    """Where `longer` adds rules to `shorter`. None if it also drops or reorders some."""
    waiting, extra = list(shorter), []
    for at, rule in enumerate(longer):
        if waiting and rule == waiting[0]:
            del waiting[0]
        else:
            extra.append(at)
    return None if waiting else extra


def _mixed_rules(
    first: Assumptions, second: Assumptions, table: str, column: str, moved: Collection[Difference]
) -> list[Adjustment]:
    """They keep their order, as a shift and a scaling give another result when swapped."""
    ours, theirs = _rules(first, table, column), _rules(second, table, column)
    if _rules_need_their_table(table, first, second):
        return theirs if any((d.kind, d.subject) == ("table", table) for d in moved) else ours
    own = [d for d in moved if (d.kind, d.subject, d.column) == ("phased", table, column)]
    shorter, longer = sorted((ours, theirs), key=len)
    extra = _extra_places(shorter, longer)
    if extra is None:
        return theirs if own else ours
    places = {at for difference in own for at in difference.rules}
    left_out = places if longer is ours else set(extra) - places
    return [rule for at, rule in enumerate(longer) if at not in left_out]
