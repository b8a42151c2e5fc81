"""Records of people seen more than once: put in order, checked, and paired."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array, Integers, Mask
from ltc_engine.estimation.records import Records
from ltc_engine.notes import InputError, Note


@dataclass(frozen=True)
class PanelColumns:
    """`states` maps each entry of the state column to its position, or to None for not known.

    Positions run over the `living` states and then dead.
    """

    person: str
    time: str
    state: str
    states: Mapping[str, int | None]
    living: int
    weight: str | None = None


@dataclass(frozen=True, eq=False)
class Panel:
    """Each array is [observation], by person and then time. `record` indexes the records."""

    records: Records
    record: Integers
    person: Integers
    time: Array
    state: Integers
    weight: Array
    dead: int
    notes: tuple[Note, ...]

    @property
    def starts(self) -> Integers:
        """The observations that the same person's next one follows."""
        return np.flatnonzero(self.person[:-1] == self.person[1:])

    def row(self, observation: int) -> int:
        return int(self.records.rows[self.record[observation]])


def panel_of(records: Records, columns: PanelColumns) -> Panel:
    """An observation with no weight takes the person's last one, or else the next."""
    person, time = records.column(columns.person).codes, records.years(columns.time)
    state, notes = states_of(records, columns.state, columns.states), list(records.notes)
    is_known = state >= 0
    records.refuse(is_known & (person < 0), columns.person, "does not say who this is")
    order = np.lexsort((time, person))
    weight = np.empty(len(records))
    weight[order] = _carried(records.weights(columns.weight)[order], person[order])
    if columns.weight:
        records.refuse(
            is_known & np.isnan(weight), columns.weight, "leaves a person with no weight"
        )
        lacking = np.isnan(records.weights(columns.weight)) & is_known & (state < columns.living)
        if count := int(lacking.sum()):
            words = "Living observations with no weight, which take the person’s last or next one"
            notes.append(Note(f"{words}: {count:,}."))
    is_counted = np.isin(person, person[weight > 0])
    if count := len(np.unique(person[~is_counted & is_known])):
        notes.append(Note(f"Persons left out because their weight is 0: {count:,}."))
    if count := int((is_counted & ~is_known).sum()):
        notes.append(Note(f"Observations left out because the state is not known: {count:,}."))
    order = order[(is_counted & is_known)[order]]
    if records.is_stacked:
        # Each later wave of such a file says again that the person is dead.
        order = order[
            ~(
                _follows_death(person[order], state[order] == columns.living)
                & (state[order] == columns.living)
            )
        ]
    untimed = np.zeros(len(records), dtype=bool)
    untimed[order] = np.isnan(time[order])
    records.refuse(untimed, columns.time, "does not say when this was")
    order = _without_repeats(records, columns, order, (person, time, state), notes)
    panel = Panel(
        records,
        order,
        person[order],
        time[order],
        state[order],
        weight[order],
        columns.living,
        tuple(notes),
    )
    if (late := _follows_death(panel.person, panel.state == panel.dead)).any():
        at = int(np.argmax(late))
        raise InputError(
            f"“{records.name}”, row {panel.row(at)}: it comes after this person’s death, in row "
            f"{panel.row(at - 1)}."
        )
    if not len(panel.starts):
        raise InputError(
            f"“{records.name}”: nobody in column “{columns.person}” is seen in a known state twice."
        )
    return panel


def states_of(records: Records, name: str, states: Mapping[str, int | None]) -> Integers:
    """[record] of positions, -1 where the state is not known. An entry not mapped is refused."""
    column = records.column(name)
    unmapped = column.spread([text not in states for text in column.texts], missing=0)
    records.refuse(unmapped > 0, name, "is not one of the states")
    positions = [states.get(text) for text in column.texts]
    return column.spread([-1 if at is None else at for at in positions], -1).astype(np.int64)


def _carried(values: Array, person: Integers) -> Array:
    """Gaps filled from the same person's earlier observation, and then from a later one."""
    for _ in range(2):
        last = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))
        values = np.where(person[last] == person, values[last], np.nan)
        values, person = values[::-1], person[::-1]
    return values


def _follows_death(person: Integers, is_dead: Mask) -> Mask:
    return np.asarray(np.r_[False, is_dead[:-1] & (person[:-1] == person[1:])][: len(person)])


def _without_repeats(
    records: Records,
    columns: PanelColumns,
    order: Integers,
    facts: tuple[Integers, Array, Integers],
    notes: list[Note],
) -> Integers:
    person, time, state = (values[order] for values in facts)
    repeats = np.flatnonzero((person[:-1] == person[1:]) & (time[:-1] == time[1:]))
    if len(clashes := repeats[state[repeats] != state[repeats + 1]]):
        first, second = records.rows[order[clashes[0] : clashes[0] + 2]]
        where = f"row {first}" if first == second else f"rows {first} and {second}"
        raise InputError(
            f"“{records.name}”, {where}: one person is in two states at the same time, "
            f"going by column “{columns.time}”."
        )
    if len(repeats):
        first = records.rows[order[repeats[0] + 1]]
        notes.append(
            Note(f"Repeated rows, counted once: {len(repeats):,}. The first is row {first}.")
        )
    return np.delete(order, repeats + 1)
