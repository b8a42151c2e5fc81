"""Where the tables lie in a sheet: titles, header rows, section lines and rows of figures."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from ltc_engine.assumptions.declarations import TableSpec
from ltc_engine.importing.age_labels import age_of
from ltc_engine.importing.facets import line_facets
from ltc_engine.importing.figures import EMPTY, MISSING, NUMBER, TEXT, kind_of, text_of
from ltc_engine.importing.words import (
    declared_value,
    fold,
    heading_role,
    is_unit,
    is_year,
    sexes_in,
    value_named,
)
from ltc_engine.importing.workbook import RawCell, Sheet

MOST_HEADER_ROWS = 4


@dataclass
class Part:
    """A run of rows of figures. `above` are the other rows since the last run, header included."""

    above: list[int]
    header: list[int]
    rows: list[int] = field(default_factory=list)
    is_tidy: bool = False


@dataclass(frozen=True)
class Region:
    """Parts of one shape, stacked. A part with no header goes on under the one before.

    `kinds` has a letter for each cell of each row of the sheet.
    """

    sheet: Sheet
    kinds: Sequence[str]
    parts: list[Part]

    @property
    def is_tidy(self) -> bool:
        return self.parts[0].is_tidy

    @property
    def rows(self) -> list[int]:
        return [row for part in self.parts for row in part.rows]

    def lines(self, part: Part) -> list[str]:
        """The titles or section lines above a part."""
        rows = (self.sheet.rows[at] for at in part.above if at not in part.header)
        return [" ".join(_unmerged(row).values()) for row in rows]


def find_regions(sheet: Sheet, spec: TableSpec) -> list[Region]:
    kinds = _kinds(sheet)
    regions: list[Region] = []
    shape: object = None
    for part in _parts(sheet, kinds, spec):
        own = [len(part.header), *(len(kinds[at]) for at in part.header[-1:]), part.is_tidy]
        if regions and (own == shape or not part.header):
            regions[-1].parts.append(part)
        else:
            regions.append(Region(sheet, kinds, [part]))
            shape = own
    return regions


def with_header_rows(region: Region, count: int) -> Region:
    """The header as the last `count` rows above the figures."""
    parts = [
        Part(part.above, part.above[-count:] if count else [], part.rows)
        if part.header or part is region.parts[0]
        else part
        for part in region.parts
    ]
    return Region(region.sheet, region.kinds, parts)


def _kinds(sheet: Sheet) -> list[str]:
    known: dict[RawCell, str] = dict.fromkeys(itertools.chain.from_iterable(sheet.rows), EMPTY)
    for cell in known:
        known[cell] = kind_of(cell)
    return ["".join(map(known.__getitem__, row)).rstrip() for row in sheet.rows]


def _filled(row: Sequence[RawCell]) -> dict[int, str]:
    return {at: text for at, cell in enumerate(row) if (text := text_of(cell).strip())}


def _unmerged(row: Sequence[RawCell]) -> dict[int, str]:
    """A line merged across the columns repeats in each of them."""
    cells = _filled(row)
    return dict([min(cells.items())]) if len(set(cells.values())) == 1 else cells


def _parts(sheet: Sheet, kinds: Sequence[str], spec: TableSpec) -> list[Part]:
    parts: list[Part] = []
    above: list[int] = []
    tidy_header, last = None, -1
    for at, pattern in enumerate(kinds):
        if not pattern:
            continue
        in_run = bool(parts) and not above
        # Nearly every row is like the one before, and needs no closer look.
        if not (in_run and pattern == kinds[last] and pattern[0] != EMPTY and NUMBER in pattern):
            cells = _filled(sheet.rows[at])
            if NUMBER not in pattern and _is_tidy_header(cells, spec):
                tidy_header = at
            before = sheet.rows[last] if in_run else ()
            if tidy_header == at or not (
                _is_tidy_row(cells, pattern, before)
                if tidy_header is not None
                else _has_figures(cells, pattern, before)
            ):
                above.append(at)
                continue
        elif tidy_header is None and _restarts(sheet.rows[at], pattern, sheet.rows[last]):
            above.append(at)
            continue
        if not in_run:
            if tidy_header is None:
                rows: list[int] = []
                while len(above) > 1 and _lacks_only_figures(sheet.rows[above[-1]], sheet.rows[at]):
                    rows.insert(0, above.pop())
                parts.append(Part(above, _header(sheet, above, spec, is_first=not parts), rows))
            else:
                parts.append(Part(above, [tidy_header] * (tidy_header in above), is_tidy=True))
            above = []
        parts[-1].rows.append(at)
        last = at
    if tidy_header in above and not parts:
        parts.append(Part(above, [tidy_header], is_tidy=True))
    return parts


def _is_tidy_header(cells: dict[int, str], spec: TableSpec) -> bool:
    keys = {fold(key.name): key.name for key in spec.keys}
    names = [keys.get(fold(h)) or declared_value(h, spec) for h in cells.values()]
    known = [name for name in names if name]
    absent = {*spec.required_keys, *(v.name for v in spec.values if v.required)} - set(known)
    is_whole = not absent or (absent == {"sex"} and known == names and 0 in cells)
    return is_whole and len(known) == len(set(known))


def _is_tidy_row(cells: dict[int, str], pattern: str, before: Sequence[RawCell]) -> bool:
    if len(set(cells.values())) == 1 and (len(cells) == 1 or NUMBER not in pattern):
        return _continues_ages(cells, before)
    return NUMBER in pattern or not _is_remark(cells)


def _is_remark(cells: dict[int, str]) -> bool:
    first = next(iter(cells.values()))
    is_named = len(first) > 1 and first.endswith((":", "#"))
    return is_named or fold(first).startswith(("source ", "note ", "notes "))


def _continues_ages(cells: dict[int, str], before: Sequence[RawCell]) -> bool:
    """Whether this row's only age follows on from the age above it."""
    ages = [(at, band) for at, text in cells.items() if (band := age_of(text))]
    if len(ages) != 1 or ages[0][0] >= len(before):
        return False
    earlier = age_of(text_of(before[ages[0][0]]))
    return earlier is not None and ages[0][1].first in (earlier.last, earlier.last + 1)


def _lacks_only_figures(row: Sequence[RawCell], below: Sequence[RawCell]) -> bool:
    """Whether a row with no numbers has the age, or the one before the age, of the row below."""
    cells = _filled(row)
    ages = [(at, band) for at, text in cells.items() if (band := age_of(text))]
    if len(ages) != 1 or len(cells) < 2 or _is_remark(cells) or ages[0][0] >= len(below) - 1:
        return False
    band, later = ages[0][1], age_of(text_of(below[ages[0][0]]))
    return later is not None and (later == band or later.first == band.last + 1)


def _restarts(row: Sequence[RawCell], pattern: str, before: Sequence[RawCell]) -> bool:
    """A header of years or ages, or a remark, straight after figures of the same pattern."""
    if pattern[0] != TEXT or row[0] == before[0] or age_of(text_of(row[0])):
        return False
    return not _has_figures(_filled(row), pattern, before)


def _has_figures(cells: dict[int, str], pattern: str, before: Sequence[RawCell]) -> bool:
    if not cells or _is_remark(cells):
        return False
    later = pattern.lstrip()[1:]
    if NUMBER not in later:
        if pattern[0] == NUMBER and sum(bool(age_of(cells[at])) for at in cells if at) == 1:
            return True
        is_all_missing = MISSING in later and TEXT not in later[later.index(MISSING) :]
        return (is_all_missing and pattern[0] != MISSING) or _continues_ages(cells, before)
    numbers = [text for at, text in cells.items() if pattern[at] == NUMBER]
    words = [text for at, text in cells.items() if pattern[at] != NUMBER]
    if MISSING in pattern or not all(number.isdecimal() and len(number) < 5 for number in numbers):
        return True
    is_corner = any("\\" in word or heading_role(word) in ("age", "from", "year") for word in words)
    is_corner = is_corner or (pattern[0] == EMPTY and not words)
    ages = [word for word in words if age_of(word)]
    if all(map(is_year, numbers)):
        return bool(ages) or (bool(before) and not is_corner)
    steps = {int(b) - int(a) for a, b in itertools.pairwise(numbers)}
    is_axis = {step for step in steps if step >= 0} <= {1, 4, 5, 10}
    if is_corner and (not ages or pattern[-1] == TEXT):
        return not is_axis
    return not (is_axis and len(numbers) > 3 and min(steps) > 0 and not before)


def _header(sheet: Sheet, above: list[int], spec: TableSpec, is_first: bool) -> list[int]:
    header: list[int] = []
    width = 0
    for at in reversed(above):
        cells = _unmerged(sheet.rows[at])
        if len(cells) == 2 and is_unit(cells[max(cells)]) and header:
            del cells[max(cells)]
        if not cells:
            continue
        first = cells[min(cells)]
        said = line_facets(" ".join(cells.values()))
        if len(cells) == 1:
            names_column = is_first and bool(value_named(first, spec))
            is_header = min(cells) > 0 and (bool(header) or names_column) and not is_unit(first)
            is_header = is_header or (bool(header) and heading_role(first) == "age")
        elif _is_remark(cells) or (not said["rest"] and len(said) > 2 and 0 in cells):
            is_header = False
        elif header and 0 in cells and len(cells) == 2 and at + 1 < header[0]:
            # A name and its value, set apart above the table.
            is_header = _is_sex(first)
        elif header and 0 in cells and not (heading_role(first) or _is_sex(first)):
            # A title that its commas split into cells.
            is_header = max(cells) >= len(cells) or (max(cells) == width and at + 1 == header[0])
        else:
            is_header = True
        if is_header and len(header) < MOST_HEADER_ROWS:
            header.insert(0, at)
            width = max(width, *cells)
        elif header or (len(cells) > 1 and _is_remark(cells)):
            break
    if not header and is_first and above and min(_filled(sheet.rows[above[-1]]), default=0):
        return above[-1:]
    return header


def _is_sex(text: str) -> bool:
    return bool(sexes_in(text)) and len(text.split()) == 1
