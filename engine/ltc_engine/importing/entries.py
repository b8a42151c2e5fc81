"""The chosen records as numbers under their keys, each counted once."""

import math
from dataclasses import dataclass, field

from ltc_engine.assumptions.states import DEAD
from ltc_engine.importing import figures
from ltc_engine.importing.figures import EMPTY, MARK_NAMES, MISSING
from ltc_engine.importing.questions import quoted
from ltc_engine.importing.reading import Option
from ltc_engine.importing.selection import Selection
from ltc_engine.importing.workbook import RawCell
from ltc_engine.notes import Key

_SIGNS = {"%": -2, "‰": -3}


@dataclass
class Entry:
    """One row of the table. `signed` names the values that carried their own % or ‰."""

    row: int
    values: dict[str, float | None] = field(default_factory=dict)
    signed: set[str] = field(default_factory=set)


Entries = dict[Key, Entry]


def key_names(selection: Selection) -> Key:
    return tuple(key.name for key in selection.spec.keys if key.name in selection.keys)


def read_entries(selection: Selection) -> Entries:
    kept, names = selection.kept, key_names(selection)
    cells, rows = selection.records.cells(kept), selection.records.rows[kept].tolist()
    mark = _decimal_mark(selection, cells, rows)
    # The file's own state labels stay apart until repeats are found, and are then added up.
    apart = [name for name in ("state label", "to label") if name in selection.keys]
    keys = zip(*(selection.keys[name].of(kept) for name in (*names, *apart)), strict=True)
    entries: Entries = {}
    repeats: dict[int, int] = {}
    missing: list[Key] = []
    flagged: dict[str, None] = {}
    for key, name, cell, row in zip(
        keys, selection.keys["figure"].of(kept), cells, rows, strict=True
    ):
        labels = key[: len(names)]
        value, sign, flag = _number(selection, cell, mark, name, row, labels)
        if flag:
            flagged[flag] = None
        if value is None and not selection.records.is_tidy:
            missing.append(labels)
            continue
        entry = entries.get(key) or entries.setdefault(key, Entry(row))
        if name in entry.values:
            if entry.values[name] != value:
                cause = f"row {entry.row + 1} gives it another value."
                raise selection.fault(cause, row, ", ".join(labels))
            repeats[row] = entry.row
        entry.values[name] = value
        if sign:
            entry.signed.add(name)
    if not entries:
        raise selection.fault("every figure for these choices is missing.")
    _tell(selection, repeats, list(dict.fromkeys(missing)), list(flagged))
    return _added_up(selection, entries, len(names))


def _number(
    selection: Selection, cell: RawCell, mark: str, name: str, row: int, labels: Key
) -> tuple[float | None, str, str]:
    spec, is_tidy = selection.spec, selection.records.is_tidy
    value = figures.number_of(cell, mark)
    sign, flag = figures.suffixes(cell)
    declared = next((column for column in spec.values if column.name == name), None)
    takes_sign = name == "mx" or (declared.bounds.high <= 2 if declared else bool(spec.remainder))
    if value is not None and math.isfinite(value) and (takes_sign or not sign):
        return figures.scaled(value, _SIGNS.get(sign, 0)), sign, flag
    kind = figures.kind_of(cell)
    if (
        cell in figures.DASHES
        and not is_tidy
        and (spec.counts or spec.remainder or name == "deaths")
    ):
        selection.questions.note("A dash in place of a figure was read as 0.")
        return 0.0, "", ""
    if kind == EMPTY or (kind == MISSING and not (is_tidy and declared and declared.required)):
        return None, "", ""
    cause = f"{name} “{figures.text_of(cell)[:60]}” is not a number."
    raise selection.fault(cause, row, ", ".join(labels))


def _decimal_mark(selection: Selection, cells: list[RawCell], rows: list[int]) -> str:
    """The mark that the numbers prove. `1,234` and `1.234` prove nothing by themselves."""
    first: dict[str, tuple[int, str]] = {}
    for cell, row in zip(cells, rows, strict=True):
        if (marks := figures.possible_marks(cell)) and marks not in first:
            first[marks] = (row + 1, str(cell))
    if "." in first and "," in first:
        uses = [f"row {first[m][0]} has a decimal {MARK_NAMES[m]} in “{first[m][1]}”" for m in ",."]
        raise selection.fault(f"{', but '.join(uses)}. Use one kind.")
    if not first:
        return "."
    mark = next((mark for mark in MARK_NAMES if mark in first), None)
    row, example = first.get(".,") or first[str(mark)]
    mark = mark or _likely_mark(selection, cells, example)
    if mark and mark in example and _rests_on_a_few(selection, cells, mark):
        mark = None
    options = [
        Option(name, f"{name.capitalize()}" + (f": {example} is {value:.12g}" if value else ""))
        for each, name in MARK_NAMES.items()
        for value in [figures.number_of(example, each)]
    ]
    chosen = selection.questions.ask(
        "decimal",
        "Decimal mark" if mark else f"Decimal mark (row {row} has “{example}”)",
        options,
        MARK_NAMES.get(mark or ""),
        aliases=["decimal mark"],
        read=MARK_NAMES.get,
        is_detail=True,
    )
    return "," if selection.questions.settled(chosen) == "comma" else "."


def _rests_on_a_few(selection: Selection, cells: list[RawCell], mark: str) -> bool:
    """Head counts that nearly all look grouped in thousands are not outweighed by a stray cell."""
    if not selection.spec.counts or (mark, selection.records.sheet.separator) == (".", ","):
        return False
    marks = [figures.possible_marks(cell) for cell in cells]
    return marks.count(".,") > 10 * max(marks.count(mark), 1)


def _likely_mark(selection: Selection, cells: list[RawCell], example: str) -> str | None:
    records = selection.records
    columns = set(records.columns.tolist())
    rest = (
        cell
        for row in dict.fromkeys(records.rows.tolist())
        for at, cell in enumerate(records.sheet.rows[row])
        if at in columns
    )
    if proven := figures.proven_mark(rest):
        return proven
    used = "." if "." in example else ","
    if used == "." and records.sheet.separator == "," and records.is_tidy:
        return "."
    # A column printed to three decimals would show them on its small numbers too: 312.000.
    texts = [cell for cell in cells if isinstance(cell, str)]
    bare = [text for text in texts if text.isdecimal() and int(text[:9])]
    marked = [text for text in texts if used in text]
    if bare and max(map(len, bare)) > 3:
        return used
    is_grouped = bool(bare) or used == "," == records.sheet.separator
    # Decimals of no fixed length would lose their last zeros.
    if len(marked) >= 20 and is_grouped and any(text.endswith("0") for text in marked):
        selection.questions.note(
            f"“{example}” was read as {example.replace(used, '')}, as the file has no "
            "decimals elsewhere."
        )
        return "," if used == "." else "."
    return "." if used == "." and records.sheet.separator == "," and not bare else None


def _tell(
    selection: Selection, repeats: dict[int, int], missing: list[Key], flags: list[str]
) -> None:
    note = selection.questions.note
    if repeats:
        row, first = next(iter(repeats.items()))
        more = f" The same goes for {len(repeats) - 1} more." if len(repeats) > 1 else ""
        note(f"Row {row + 1} repeats row {first + 1}, and is counted once.{more}")
    if missing:
        note(f"The file has no figure for {quoted([', '.join(key) for key in missing], 3)}.")
    if flags:
        note(f"Some figures carry the flag {quoted(flags)}. See the publisher's notes.")


def _added_up(selection: Selection, entries: Entries, size: int) -> Entries:
    summed: Entries = {}
    for key, entry in entries.items():
        total = summed.setdefault(key[:size], entry)
        if total is entry:
            continue
        main = selection.spec.values[0].name
        if not (selection.spec.counts or selection.spec.remainder) or key[size - 1][0] == "(":
            cause = f"row {total.row + 1} gives it too, under another label."
            raise selection.fault(cause, entry.row, ", ".join(key[:size]))
        total.values[main] = (total.values.get(main) or 0.0) + (entry.values.get(main) or 0.0)
        state = "Dead" if key[size - 1] == DEAD else key[size - 1]
        selection.questions.note(f"The labels that stand for “{state}” were added together.")
    return summed
