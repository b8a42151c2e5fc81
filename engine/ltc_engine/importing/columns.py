"""Each column of a region, and what it holds: figures, or labels of some kind."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ltc_engine.assumptions.declarations import TableSpec
from ltc_engine.importing.age_labels import age_from_date, age_of
from ltc_engine.importing.blocks import Region
from ltc_engine.importing.facets import SEX_LETTERS
from ltc_engine.importing.figures import EMPTY, MISSING, NUMBER, TEXT, text_of
from ltc_engine.importing.records import column_letter
from ltc_engine.importing.words import (
    declared_value,
    fold,
    heading_role,
    is_total,
    is_year,
    sexes_in,
    value_named,
)
from ltc_engine.notes import InputError

_LABELS_SAMPLED = 300


@dataclass
class Column:
    """`piece` counts the labels packed into one cell, as under a heading `sex,age,unit`."""

    region: Region
    at: int
    heading: str
    is_numeric: bool
    piece: int | None = None
    role: str = ""

    @property
    def place(self) -> str:
        return f"column {column_letter(self.at)}{'' if self.piece is None else self.piece + 1}"

    @cached_property
    def texts(self) -> list[str]:
        rows, at = self.region.sheet.rows, self.at
        texts = [text_of(rows[r][at]) if at < len(rows[r]) else "" for r in self.region.rows]
        if self.piece is None:
            return texts
        return ["".join(text.split(",")[self.piece : self.piece + 1]).strip() for text in texts]

    @cached_property
    def sample(self) -> list[str]:
        return [text for text in dict.fromkeys(self.texts) if text][:_LABELS_SAMPLED]


def mostly(test: Callable[[str], object], labels: Sequence[str]) -> bool:
    labels = [label for label in labels if label and not is_total(label)]
    return 2 * sum(bool(test(label)) for label in labels) > len(labels)


def are_ages(labels: Sequence[str]) -> bool:
    labels = [label for label in labels if not sexes_in(label)]
    is_mostly = mostly(lambda label: age_of(label) or age_from_date(label), labels)
    return is_mostly and any(map(age_of, labels))


def are_sexes(labels: Sequence[str]) -> bool:
    return mostly(lambda t: fold(t) in SEX_LETTERS or (len(t) < 22 and sexes_in(t)), labels)


def find_columns(region: Region, spec: TableSpec) -> list[Column]:
    patterns = Counter(region.kinds[row] for row in region.rows)
    header = [region.sheet.rows[row] for row in region.parts[0].header]
    width = max(map(len, patterns), default=0)
    if region.is_tidy:
        width = _tidy_width(region, spec)
    columns = []
    for at in range(width):
        counts: Counter[str] = Counter()
        for pattern, count in patterns.items():
            counts[pattern[at : at + 1] or EMPTY] += count
        headings = [text for row in header if at < len(row) and (text := text_of(row[at]))]
        heading = next(filter(heading_role, reversed(headings)), "".join(headings[-1:]))
        if region.is_tidy or set(counts) != {EMPTY}:
            is_numeric = counts[NUMBER] + counts[MISSING] >= max(counts[TEXT], 1)
            columns += _unpacked(Column(region, at, heading, is_numeric))
    for column in columns:
        column.role = _stated_role(column, spec)
    if not region.is_tidy:
        _guess_roles(columns, spec)
    return columns


def _tidy_width(region: Region, spec: TableSpec) -> int:
    width = len(region.kinds[region.parts[0].header[0]])
    for row in region.rows:
        if len(region.kinds[row]) > width:
            mark = region.sheet.separator
            quotes = f", and put quotes round any cell that holds “{mark}”" if mark else ""
            raise InputError(
                f"{spec.title}, row {row + 1}: it has more cells than the header has columns. "
                f"Name every column{quotes}."
            )
    return width


def _unpacked(column: Column) -> list[Column]:
    names = column.heading.split("\\")[0].split(",")
    if len(names) < 2 or column.is_numeric or not column.sample:
        return [column]
    if any(text.count(",") != len(names) - 1 for text in column.sample):
        return [column]
    return [replace(column, heading=name.strip(), piece=at) for at, name in enumerate(names)]


def _stated_role(column: Column, spec: TableSpec) -> str:
    heading, keys = column.heading, [key.name for key in spec.keys]
    if column.region.is_tidy:
        if named := [key for key in keys if fold(key) == fold(heading)]:
            return named[0]
        if declared_value(heading, spec):
            return "value"
        return "year" if heading_role(heading) == "year" else "label"
    if column.is_numeric and declared_value(heading, spec):
        return "value"
    role = fold(heading) if fold(heading) in keys else heading_role(heading)
    if role == "age":
        return role if are_ages(column.sample) else ""
    if role == "sex" and not column.is_numeric and are_ages(column.sample):
        return ""  # The corner cell names what runs across.
    if role == "year":
        return role if mostly(is_year, column.sample) else ""
    if role == "state" and "from" in keys:
        return ""
    return role if role in (*keys, "sex", "ignore") else ""


def _guess_roles(columns: list[Column], spec: TableSpec) -> None:
    _keep_best(columns, "age")
    _keep_best(columns, "sex")
    _keep_best(columns, "year")
    headings = [column.heading for column in columns if column.is_numeric and not column.role]
    ages_across = len(headings) > 1 and are_ages(headings)
    takes_age = any(key.name == "age" for key in spec.keys)
    has_one_value = any(heading_role(heading) == "value" for heading in headings)
    for column in columns:
        taken = {other.role for other in columns}
        if column.role or (column.is_numeric and _names_figures(column.heading, spec)):
            continue
        is_stub = not column.is_numeric or column is not columns[-1]
        may_be_age = takes_age and "age" not in taken and is_stub
        if column.is_numeric:
            is_first = all(c.role or not c.is_numeric for c in columns if c.at < column.at)
            is_stub = is_stub and is_first and not age_of(column.heading)
            may_be_age = may_be_age and is_stub and all(map(str.isdecimal, column.sample[:3]))
            may_be_age = may_be_age and "age" in spec.required_keys
            may_be_age = may_be_age and (not ages_across or "\\" in column.heading)
        if may_be_age and are_ages(column.sample):
            column.role = "age"
        elif is_stub and "year" not in taken and mostly(is_year, column.sample):
            column.role = "label" if is_year(column.heading) else "year"
        elif not column.is_numeric:
            is_sex = "sex" not in taken and are_sexes(column.sample)
            is_sex = is_sex and not mostly(lambda text: value_named(text, spec), column.sample)
            column.role = "sex" if is_sex else "label"
    _find_figures(columns, spec, has_one_value)


def _find_figures(columns: list[Column], spec: TableSpec, has_one_value: bool) -> None:
    """The numbers that are left are figures, unless their place or heading marks them as codes."""
    stubs = [column.at for column in columns if column.role in ("age", "year", "sex")]
    first_age = min((column.at for column in columns if column.role == "age"), default=None)
    stub_end = max(stubs, default=0) if first_age is None else first_age
    for column in columns:
        if not column.role or (
            column.role == "label" and column.is_numeric and is_year(column.heading)
        ):
            is_code = (
                has_one_value or column.at < stub_end or "code" in fold(column.heading).split()
            )
            is_code = is_code or (column.at == 0 and "from" in spec.required_keys)
            column.role = (
                "label" if is_code and not _names_figures(column.heading, spec) else "value"
            )
    if all(column.role != "value" for column in columns):
        for column in columns:
            if column.is_numeric and column.role == "label":
                column.role = "value"
    first_value = min((column.at for column in columns if column.role == "value"), default=0)
    for column in columns:
        is_flag = column.role == "label" and all(len(text) < 3 for text in column.sample)
        if is_flag and column.at > first_value and "" in column.texts:
            column.role = "ignore"


def _names_figures(heading: str, spec: TableSpec) -> bool:
    is_sex = sexes_in(heading) or fold(heading) in SEX_LETTERS
    return bool(is_sex or heading_role(heading) == "value" or value_named(heading, spec))


def _keep_best(columns: list[Column], role: str) -> None:
    """Of a code and its wording, keep the wording. Side-by-side tables keep an age column each."""
    rivals = [column for column in columns if column.role == role]
    best = min(rivals, key=lambda column: column.is_numeric, default=None)
    for column in rivals:
        if best and column is not best and not (role == "age" and column.heading == best.heading):
            column.role = "label" if role == "year" else "ignore"
