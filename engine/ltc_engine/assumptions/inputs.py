"""One calculation's view of the assumptions: checked arrays in, notes out."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, is_dataclass
from typing import Any, TypeVar, TypeVarTuple, cast

import numpy as np

from ltc_engine.assumptions.adjustments import cap_note
from ltc_engine.assumptions.arrays import Array, Axes, Integers, Mask, lay_out
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.states import ALL
from ltc_engine.assumptions.table import SEXES, Table, column_values
from ltc_engine.assumptions.validation import table_problems
from ltc_engine.notes import InputError, MissingInputError, Note, Place

T = TypeVar("T")
Args = TypeVarTuple("Args")

_TABLES_THAT_SET_THE_SEXES = ("mortality", "population", "prevalence", "transitions")


@dataclass(frozen=True)
class Draws:
    """Alternative values to run as one batch. With none, a run is a batch of one.

    cells:    (table, column) -> [draw, row], in the table's row order.
    settings: name -> [draw].
    """

    cells: Mapping[tuple[str, str], Array] = field(default_factory=dict)
    settings: Mapping[str, Array] = field(default_factory=dict)


@dataclass
class Trace:
    """What a piece of work read and remarked on."""

    notes: dict[Note, None] = field(default_factory=dict)
    tables: set[str] = field(default_factory=set)
    settings: set[str] = field(default_factory=set)
    settled: dict[str, SettingValue] = field(default_factory=dict)

    def absorb(self, other: "Trace") -> None:
        self.notes |= other.notes
        self.tables |= other.tables
        self.settings |= other.settings
        self.settled |= other.settled


class Inputs:
    """Every array has a leading draw axis, of length 1 where the draws do not touch it."""

    def __init__(self, assumptions: Assumptions, draws: Draws | None = None) -> None:
        self.assumptions = assumptions
        self.states = assumptions.states
        self.state_names = tuple(state.name for state in self.states)
        self.needs_care: Mask = np.array([state.needs_care for state in self.states])
        self._draws = draws or Draws()
        self._trace = Trace()
        self._checked: set[str] = set()
        self._done: dict[Hashable, tuple[Any, Trace]] = {}

    def traced(self, work: Callable[["Inputs", *Args], T], *args: *Args) -> tuple[T, Trace]:
        """Run `work(self, *args)` once, however many analyses ask for it."""
        if (work, args) not in self._done:
            outer, self._trace = self._trace, Trace()
            try:
                self._done[work, args] = (work(self, *args), self._trace)
            finally:
                self._trace = outer
        return cast("tuple[T, Trace]", self._done[work, args])

    def shared(self, work: Callable[["Inputs", *Args], T], *args: *Args) -> T:
        result, trace = self.traced(work, *args)
        self._trace.absorb(trace)
        return result

    @property
    def largest_array(self) -> int:
        """The most figures in any array that the work so far has kept: a guide to its memory."""
        return _largest([result for result, _ in self._done.values()])

    def note(self, text: str, place: Place | None = None) -> None:
        self._trace.notes[Note(text, place or Place())] = None

    def settle(self, name: str, value: SettingValue) -> None:
        """Record what a setting that leaves room, such as `auto`, came to, for reports."""
        self._trace.settled[name] = value

    def choice(self, name: str) -> str:
        self._trace.settings.add(name)
        return str(self.assumptions.settings[name])

    def whole(self, name: str, if_empty: int = 0) -> int:
        self._trace.settings.add(name)
        value = self.assumptions.settings[name]
        return if_empty if value is None else int(value)

    def is_set(self, name: str) -> bool:
        return self.assumptions.settings[name] is not None

    def number(self, name: str, axes: int = 0) -> Array:
        """A numeric setting as [draw], followed by `axes` axes of length 1."""
        self._trace.settings.add(name)
        values = self._draws.settings.get(name, [self.assumptions.settings[name]])
        return np.asarray(values, dtype=np.float64).reshape((-1,) + (1,) * axes)

    @property
    def base_year(self) -> int:
        return self.whole("projection.base_year")

    @property
    def sexes(self) -> tuple[str, ...]:
        return self.shared(_sexes)

    def has(self, name: str) -> bool:
        return self.assumptions.has(name)

    def table(self, name: str) -> Table:
        """A table that is filled in and free of problems."""
        if not self.has(name):
            raise MissingInputError(f"The {TABLES[name].title} table is empty.", Place(name))
        table = self.assumptions.tables[name]
        if name not in self._checked and (problems := table_problems(table, self.states)):
            raise problems[0].error()
        self._checked.add(name)
        self._trace.tables.add(name)
        return table

    def values(self, name: str, column: str, years: range) -> Array:
        """[draw, year, row]; NaN marks an empty optional cell. The year axis is 1 unless phased."""
        table = self.table(name)
        values = self._draws.cells.get((name, column), column_values(table, column)[None])[:, None]
        phased = [a for a in self.assumptions.phased if (a.table, a.column) == (name, column)]
        if not phased:
            return values
        values = np.repeat(values, len(years), axis=1)
        keys = list(table.rows)
        for adjustment in phased:
            selected = set(adjustment.selected(table))
            rows = [at for at, key in enumerate(keys) if key in selected]
            values[..., rows] = adjustment.applied_by_year(values[..., rows], integers(years))
        bounds = table.spec.value(column).bounds
        low = bounds.low + (1e-12 if bounds.above_low else 0)
        if (capped := ((values < low) | (values > bounds.high)).any(axis=(0, 1))).any():
            note = cap_note(table, [keys[at] for at in np.flatnonzero(capped)], column)
            self.note(note.text, note.place)
        return np.clip(values, low, bounds.high)

    def grid(
        self, name: str, column: str, years: range, axes: Axes, hold_last_age: bool = False
    ) -> Array:
        """[draw, year, *axes], each rate held across its age band; 0 where there is no row."""
        table = self.table(name)
        self.check_sexes(table)
        layout = lay_out(table, axes, hold_last_age)
        return layout.by_year(self.values(name, column, years), integers(years), absent=0.0)

    def by_sex(self, name: str, column: str, years: range) -> Array:
        """A parameter as [draw, year, sex, 1], ready to meet an age axis."""
        table, sexes = self.table(name), self.sexes

        def read() -> Array:
            values = self.grid(name, column, years, {"sex": sexes})[..., None]
            values.flags.writeable = False
            return values

        varies = (name, column) in self._draws.cells or "year" in table.keys
        if varies or any(change.table == name for change in self.assumptions.phased):
            return read()
        return table.remember(("by sex", column, sexes), read)

    def check_sexes(self, table: Table) -> None:
        given = table.labels("sex")
        if not given or (given == (ALL,) and (self.sexes == given or not table.spec.counts)):
            return
        if self.sexes == (ALL,):
            cause = "is by sex, but the population and its rates are for sex “all”"
        elif given == (ALL,):
            cause = "is for sex “all”, but other tables are by sex. Give it by sex too"
        elif absent := [sex for sex in self.sexes if sex not in given]:
            cause = f"has no rows for {absent[0]}"
        else:
            return
        raise InputError(f"{table.spec.title} {cause}.", Place(table.name))

    def locate(self, faulty: Mask, ages: range) -> str:
        """Name the first cell of a mask [draw, year, sex, age] or [..., state], for a note."""
        cells = np.argwhere(faulty.any(axis=(0, 1)))
        sex, age, *state = cells[0]
        words = [self.sexes[sex], f"age {ages[age]}", *(self.states[s].title for s in state)]
        return ", ".join(words) + (f" and {len(cells) - 1} more" if len(cells) > 1 else "")


def integers(values: range) -> Integers:
    return np.arange(values.start, values.stop, dtype=np.int64)


def one_year(year: int) -> range:
    return range(year, year + 1)


def _largest(value: object) -> int:
    if isinstance(value, np.ndarray):
        return value.size
    if is_dataclass(value):
        value = list(vars(value).values())
    return max(map(_largest, value), default=1) if isinstance(value, list | tuple) else 1


def _sexes(inputs: Inputs) -> tuple[str, ...]:
    """The sexes that every table of people and rates covers."""
    tables = [inputs.assumptions.table(name) for name in _TABLES_THAT_SET_THE_SEXES]
    if not any(table.rows for table in tables):
        tables = [inputs.assumptions.table("admissions")]
    by_sex = [table for table in tables if set(table.labels("sex")) & set(SEXES)]
    if not by_sex:
        return (ALL,) if any(table.rows for table in tables) else SEXES
    sexes = tuple(sex for sex in SEXES if all(sex in table.labels("sex") for table in by_sex))
    for sex in SEXES:
        lacking = [table for table in by_sex if sex not in table.labels("sex")]
        if 0 < len(lacking) < len(by_sex):
            message = f"{lacking[0].spec.title} has no rows for {sex}"
            if not sexes:
                raise InputError(f"{message}, but other tables have.", Place(lacking[0].name))
            inputs.note(f"{message}, so results are for {sexes[0]} only.", Place(lacking[0].name))
    return sexes
