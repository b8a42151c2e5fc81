"""Each kind of table from its entries."""

import math

from ltc_engine.assumptions.remainders import remainder_key, typed_keys
from ltc_engine.assumptions.table import Table
from ltc_engine.assumptions.validation import table_problems
from ltc_engine.importing.entries import Entries, Entry, key_names
from ltc_engine.importing.mortality_measures import mortality_table
from ltc_engine.importing.questions import options_of, quoted
from ltc_engine.importing.selection import Selection
from ltc_engine.importing.state_labels import SAMPLE, TOTAL
from ltc_engine.importing.tidy import table_from_tidy
from ltc_engine.importing.units import COUNTS, convert_units
from ltc_engine.notes import Key


def build_table(selection: Selection, entries: Entries, main: str) -> Table:
    spec, keys = selection.spec, key_names(selection)
    unit = convert_units(selection, entries, main)
    if spec.remainder:
        entries = _shares(selection, entries, main, are_counts=unit == COUNTS)
    if spec.name == "intensities" and selection.with_role("figure") is None:
        entries = _log_rates(selection, entries, main)
    given = {name for entry in entries.values() for name in entry.values}
    if spec.name == "mortality" and not (selection.records.is_tidy and given <= {"qx", "ax"}):
        table, notes = mortality_table(keys, {key: entry.values for key, entry in entries.items()})
        if problems := table_problems(table, selection.states):
            raise problems[0].error()
    else:
        values = [value.name for value in spec.values if value.name in given]
        rows = [
            (entry.row + 1, [*key, *map(entry.values.get, values)])
            for key, entry in entries.items()
        ]
        table, notes = table_from_tidy(spec.name, [*keys, *values], rows, selection.states)
    selection.questions.notes += notes
    return table


def _shares(selection: Selection, entries: Entries, main: str, are_counts: bool) -> Entries:
    """Totals and sample sizes leave the list of states, and divide any counts."""
    frame = Table(selection.spec.name, key_names(selection), {})
    grouped: dict[Key, Entries] = {}
    for key, entry in entries.items():
        grouped.setdefault(key[:-1], {})[key] = entry
    shares: Entries = {}
    for group, members in grouped.items():
        total, sample = (members.pop((*group, each), None) for each in (TOTAL, SAMPLE))
        size = sample.values.get(main) if sample else None
        whole = total.values.get(main) if total else None
        if not whole and remainder_key(frame, group, selection.states) in members:
            whole = sum(entry.values.get(main) or 0.0 for entry in members.values())
        for key, entry in members.items():
            values = shares.setdefault(key, entry).values
            if size is not None:
                values["sample_size"] = size
            if are_counts and (count := values.get(main)) is not None:
                base = whole or values.get(TOTAL) or values.get("sample_size")
                if not base:
                    cause = "counts need a total, a sample size or the count of every state."
                    raise selection.fault(cause, entry.row, ", ".join(key))
                values[main] = count / base
    if are_counts:
        selection.questions.note("Each count was divided by the total of its group.")
    if not selection.records.is_tidy:
        _fill_absent_states(selection, frame, shares, main)
    return shares


def _fill_absent_states(selection: Selection, frame: Table, shares: Entries, main: str) -> None:
    """An empty cell of a matrix is a move that nobody makes. So is a state that a file lacks."""
    named = {key[-1] for key in shares} if frame.spec.remainder == "first_state" else set()
    absent: dict[str, None] = {}
    for group, entry in {key[:-1]: entry for key, entry in shares.items()}.items():
        is_whole = remainder_key(frame, group, selection.states) in shares
        for key in typed_keys(frame, group, selection.states):
            if key not in shares and key[-1] not in named and not is_whole:
                absent[key[-1]] = None
                shares[key] = Entry(entry.row, {**entry.values, main: 0.0})
    if absent:
        selection.questions.note(
            f"Where the file has no figure for {quoted(list(absent))}, it is 0."
        )


def _log_rates(selection: Selection, entries: Entries, main: str) -> Entries:
    """A matrix of intensities, whose diagonal follows from the rest."""
    moves = {key: entry for key, entry in entries.items() if key[0] != key[1]}
    values = {key: entry.values[main] or 0.0 for key, entry in moves.items()}
    options = options_of({"rates": "Yearly rates", "logs": "Logarithms of yearly rates"})
    default = "logs" if any(value < 0 for value in values.values()) else "rates"
    if selection.questions.ask("unit", "Unit", options, default) == "logs":
        return moves
    selection.questions.note("The figures were read as yearly rates, and stored as logarithms.")
    if negative := [key for key, value in values.items() if value < 0]:
        raise selection.fault("a rate cannot be negative.", moves[negative[0]].row)
    return {k: Entry(moves[k].row, {main: math.log(v)}) for k, v in values.items() if v}
