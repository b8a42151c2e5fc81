"""Person-level records, held only while they are used. They never go into a project."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ltc_engine.assumptions.arrays import Array, Integers
from ltc_engine.assumptions.table import Source
from ltc_engine.estimation.dates import Dates, readings
from ltc_engine.importing.figures import MISSING, kind_of, number_of, possible_marks, text_of
from ltc_engine.importing.words import fold, sexes_in
from ltc_engine.importing.workbook import RawCell
from ltc_engine.notes import InputError, Note, in_words

_DAYS_A_YEAR = 365.25
_MOST_LISTED = 30


@dataclass(frozen=True, eq=False)
class Column:
    """`values` holds each distinct entry once; `codes` [record] indexes it, with -1 for missing.

    meanings: the file's own words for its codes, by their text, as Stata and SPSS files give them.
    """

    values: tuple[RawCell, ...]
    codes: Integers
    meanings: Mapping[str, str] = field(default_factory=dict)

    @staticmethod
    def of(cells: Iterable[RawCell], meanings: Mapping[str, str] | None = None) -> "Column":
        seen: dict[RawCell, int] = {}
        codes = np.fromiter((seen.setdefault(cell, len(seen)) for cell in cells), np.int64)
        kept: dict[RawCell, int] = {}
        places = [-1 if _is_missing(v) else kept.setdefault(_tidied(v), len(kept)) for v in seen]
        return Column(tuple(kept), np.array(places, dtype=np.int64)[codes], meanings or {})

    @cached_property
    def texts(self) -> tuple[str, ...]:
        return tuple(map(text_of, self.values))

    @cached_property
    def dates(self) -> list[Dates]:
        return readings(self.values)

    @property
    def labels(self) -> list[str]:
        """The entries in use, numbers first and in order."""
        used = {self.texts[code] for code in np.unique(self.codes) if code >= 0}
        return sorted(used, key=lambda text: (_or_infinity(number_of(text, ".")), text))

    def spread(self, by_value: Sequence[float] | Array, missing: float = math.nan) -> Array:
        """One figure for each distinct entry -> [record]."""
        return np.append(np.asarray(by_value, dtype=np.float64), missing)[self.codes]

    def cells(self) -> list[RawCell]:
        values = (*self.values, None)
        return [values[code] for code in self.codes.tolist()]


@dataclass(frozen=True, eq=False)
class Records:
    """`rows` [record] is where each stands in the file, counted from 1 as its user sees it.

    is_stacked: the file had one row a person, and these are its waves, one under another.
    """

    name: str
    columns: Mapping[str, Column]
    rows: Integers
    notes: tuple[Note, ...] = ()
    separator: str = ""
    is_simulated: bool = False
    is_stacked: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    def source(self, how: str) -> Source:
        """The source note of a table made from these records, as in `how` = "Tabulated"."""
        if self.is_simulated:
            return Source(f"{how} from {self.name}, which is simulated.", "illustrative")
        return Source(f"{how} from {self.name}.")

    def column(self, name: str) -> Column:
        alike = [known for known in self.columns if known.casefold() == name.strip().casefold()]
        if name in self.columns or len(alike) == 1:
            return self.columns[name if name in self.columns else alike[0]]
        listed = ", ".join([*self.columns][:_MOST_LISTED]) + "…" * (
            len(self.columns) > _MOST_LISTED
        )
        raise InputError(f"“{self.name}” has no column “{name}”. Its columns are: {listed}.")

    def with_column(self, name: str, column: Column) -> "Records":
        return replace(self, columns={**self.columns, name: column})

    def fault(self, record: int, name: str, cause: str) -> InputError:
        return InputError(f"“{self.name}”, row {self.rows[record]}, column “{name}”: {cause}.")

    def refuse(self, faulty: np.ndarray, name: str, cause: str) -> None:
        """Raises for the first record of the mask, if there is one. `cause` follows its entry."""
        if faulty.any():
            record, column = int(np.argmax(faulty)), self.column(name)
            code = column.codes[record]
            entry = f"“{column.texts[code]}”" if code >= 0 else "an empty cell"
            raise self.fault(record, name, f"{entry} {cause}")

    def numbers(self, name: str) -> Array:
        """[record], NaN where missing. Text that is no number is refused."""
        column = self.column(name)
        values = column.spread(self._as_numbers(column))
        self.refuse(~np.isfinite(values) & (column.codes >= 0), name, "is not a number")
        return values

    def years(self, name: str) -> Array:
        """As `numbers`, but a column of dates becomes calendar years with their fractions."""
        column = self.column(name)
        if not column.dates:
            return self.numbers(name)
        dates, *others = column.dates
        if others:
            raise InputError(
                f"“{self.name}”, column “{name}”: dates such as “{column.texts[0]}” could have the "
                "day or the month first. Write them year first, as in 2020-06-30."
            )
        start = datetime.date(2000, 1, 1).toordinal()
        values = column.spread(
            [2000 + (day.toordinal() - start) / _DAYS_A_YEAR if day else math.nan for day in dates]
        )
        self.refuse(
            np.isnan(values) & (column.codes >= 0), name, "is not a date such as 2020-06-30"
        )
        return values

    def weights(self, name: str | None) -> Array:
        if name is None:
            return np.ones(len(self))
        values = self.numbers(name)
        self.refuse(values < 0, name, "is negative, which a weight cannot be")
        return values

    def female_code(self, name: str) -> str | None:
        """The entry that means female, where words or the column's name leave no doubt."""
        column = self.column(name)
        labels = column.labels
        worded = [t for t in labels if sexes_in(column.meanings.get(t, t)) == {"female"}]
        if len({text.casefold() for text in worded}) == 1:
            return worded[0]
        letters = {text.casefold(): text for text in labels}
        if "f" in letters or "w" in letters:
            return letters.get("f") or letters["w"]
        named = sexes_in(fold(name).replace("_", " "))
        if set(labels) <= {"0", "1"} and named in ({"female"}, {"male"}):
            return "1" if named == {"female"} else "0"
        return None

    def is_female(self, name: str, code: str) -> Array:
        """[record] of 1, 0, or NaN where missing."""
        column = self.column(name)
        others = [text for text in column.labels if text.casefold() != code.casefold()]
        if len({text.casefold() for text in others}) > 1:
            raise InputError(
                f"“{self.name}”, column “{name}”: “{code}” is female, but there is more than one "
                f"other entry: {in_words(others[:_MOST_LISTED])}. Leave unknown sexes empty."
            )
        return column.spread([text.casefold() == code.casefold() for text in column.texts])

    def _as_numbers(self, column: Column) -> list[float]:
        if self.separator == ",":
            try:
                return [float(value) for value in column.values]  # type: ignore[arg-type]
            except (TypeError, ValueError):
                pass
        mark = self._decimal_mark
        numbers = (number_of(value, mark) for value in column.values)
        return [math.nan if number is None else number for number in numbers]

    @cached_property
    def _decimal_mark(self) -> str:
        """One for the whole file. Records have no thousands marks, so `1,234` has a decimal one."""
        cells = [value for column in self.columns.values() for value in column.values[:200]]
        marks = [(str(cell), possible_marks(cell)) for cell in cells]
        proven = next((possible for _, possible in marks if len(possible) == 1), None)
        has_commas = self.separator != "," and any("," in text for text, able in marks if able)
        return proven or ("," if has_commas else ".")


def _is_missing(cell: RawCell) -> bool:
    if isinstance(cell, str):
        return not cell[:1].isdigit() and (not cell.strip() or kind_of(cell) == MISSING)
    return cell is None or cell != cell


def _tidied(cell: RawCell) -> RawCell:
    """`1.0`, `1` and the number 1 are one code. An identifier such as `007` stays as it is."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, str) and cell.endswith((".0", ",0")) and cell[:-2].lstrip("-").isdigit():
        return cell[:-2]
    return cell


def _or_infinity(number: float | None) -> float:
    return math.inf if number is None else number
