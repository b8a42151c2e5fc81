"""The unit of the main figure: stated, implied by its size, or asked."""

import math
import statistics

from ltc_engine.assumptions.ages import parse_age
from ltc_engine.importing.entries import Entries
from ltc_engine.importing.figures import scaled
from ltc_engine.importing.questions import options_of
from ltc_engine.importing.selection import Selection
from ltc_engine.importing.state_labels import SAMPLE, TOTAL
from ltc_engine.importing.words import power_stated
from ltc_engine.notes import Key

COUNTS = "counts"
_RATES = {"share": 0, "percent": -2, "per-1000": -3, "per-10000": -4, "per-100000": -5}
_AMOUNTS = {"ones": 0, "thousands": 3, "millions": 6, "billions": 9}
_TITLES = {
    "share": "As written (0 to 1)",
    "percent": "Percent",
    "per-1000": "Per 1,000",
    "per-10000": "Per 10,000",
    "per-100000": "Per 100,000",
    COUNTS: "Counts of people",
}
_AMOUNT_FIGURES = ("persons", "gdp", "amount")
_RATE_FIGURES = ("qx", "mx", "prevalence", "probability")


def convert_units(selection: Selection, entries: Entries, main: str) -> str:
    """Scales the main figure in place, and returns its unit."""
    is_rate = main in _RATE_FIGURES or selection.spec.name == "fertility"
    plain = {
        key: value
        for key, entry in entries.items()
        if (value := entry.values.get(main)) is not None
        and main not in entry.signed
        and key[-1] not in (TOTAL, SAMPLE)
    }
    if not any(plain.values()) or not (is_rate or main in _AMOUNT_FIGURES):
        return ""
    units = _RATES if is_rate else _AMOUNTS
    said = _stated(selection, units, main)
    stated = next(iter(said), None)
    default = _rate_unit(selection, entries, plain, stated) if is_rate else stated or "ones"
    names = [*units, COUNTS] if selection.spec.remainder else list(units)
    unit = selection.questions.settled(
        selection.questions.ask(
            "unit",
            "Unit",
            options_of({name: _TITLES.get(name, name.capitalize()) for name in names}),
            None if len(said) > 1 else default,
            read=lambda text: next((n for n in units if units[n] == power_stated(text)), None),
            is_detail=selection.records.is_tidy and not units.get(default or ""),
        )
    )
    if power := units.get(unit, 0):
        basis = "as the file says" if unit == stated else "which the file does not say"
        words = _TITLES.get(unit, f"in {unit}").lower()
        selection.questions.note(f"The figures were read as {words}, {basis}.")
        for key, value in plain.items():
            entries[key].values[main] = scaled(value, power)
            if main == "qx":
                # Its own unit is not known.
                entries[key].values.pop("mx", None)
    return unit


def _stated(selection: Selection, units: dict[str, int], main: str) -> list[str]:
    """The figures' own labels come before the titles."""
    kept = selection.keys["figure"].only(selection.kept, [main])
    labels: list[str] = []
    for dimension in selection.dimensions:
        present = dimension.present(kept)
        if dimension.role not in ("age", "year") and (dimension.is_across or len(present) == 1):
            labels += present
    for texts in (labels, selection.titles()):
        powers = {power_stated(text) for text in texts}
        if found := [name for name, power in units.items() if power in powers]:
            if len(found) > 1 and texts is labels:
                raise selection.fault(f"the figures are in both {found[0]} and {found[1]}.")
            return found
    return []


def _rate_unit(
    selection: Selection, entries: Entries, plain: dict[Key, float], stated: str | None
) -> str | None:
    largest, name = max(plain.values()), selection.spec.name
    is_small = largest <= 1
    if selection.records.is_tidy and not stated and statistics.median_low(plain.values()) <= 1:
        if is_small or name != "mortality" or "share" in _likely_for_mortality(plain):
            return "share"
        return "share" if sum(value > 1 for value in plain.values()) < 3 else None
    if name == "mortality":
        likely = _likely_for_mortality(plain)
        if stated and (stated in likely or not is_small):
            return stated
        if is_small and not stated:
            return "share"
        return likely[0] if len(likely) == 1 else None
    if stated:
        # A spreadsheet keeps 5% as 0.05, under a heading that still says %.
        return None if is_small else stated
    if is_small:
        return "share"
    if name == "fertility":
        return "per-1000" if 40 < largest <= 1000 else None
    return _unit_of_shares(selection, entries, plain)


def _likely_for_mortality(plain: dict[Key, float]) -> list[str]:
    """Units under which the rates are near those of any human population, at ages 40 to 95."""
    ratios = []
    for key, value in plain.items():
        band = parse_age(key[1])
        if 40 <= band.first <= 95 and not band.is_open:
            typical = 0.013 * math.exp(0.095 * ((band.first + band.last) / 2 - 65))
            ratios.append((value / typical, value / min(typical * band.width, 1)))
    if not ratios:
        return []
    highest, lowest = (statistics.median(each) for each in zip(*ratios, strict=True))
    return [n for n, p in _RATES.items() if highest * 10.0**p > 0.25 and lowest * 10.0**p < 4]


def _unit_of_shares(selection: Selection, entries: Entries, plain: dict[Key, float]) -> str | None:
    sums: dict[Key, float] = {}
    for key, value in plain.items():
        sums[key[:-1]] = sums.get(key[:-1], 0.0) + value
    first = selection.states[0].name
    is_whole = any(key[-1] == (key[-2] if "to" in selection.keys else first) for key in plain)
    if is_whole:
        for name, power in _RATES.items():
            if all(abs(total * 10.0**power - 1) < 0.02 for total in sums.values()):
                return name
    if not all(value.is_integer() for value in plain.values()):
        return None
    has_base = any(
        key[-1] in (TOTAL, SAMPLE) or {TOTAL, "sample_size"} & set(entry.values)
        for key, entry in entries.items()
    )
    return COUNTS if is_whole or (has_base and max(sums.values()) > 100) else None
