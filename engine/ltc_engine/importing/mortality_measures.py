"""The mortality table from whichever life-table columns a file gives."""

import math
from collections.abc import Mapping

from ltc_engine.assumptions.ages import AgeBand, parse_age
from ltc_engine.assumptions.table import Row, Table
from ltc_engine.importing.person_years import series_of, with_person_years
from ltc_engine.notes import InputError, Key, Note, Place

Measures = Mapping[str, float | None]
_Given = dict[Key, dict[str, float]]

_LARGEST = 1e15
_CONVERSIONS = {
    "qx": "",
    "mx": "Death rates (mx) were turned into chances of dying by qx = n·mx / (1 + (n − ax)·mx), "
    "where n is the width of the age band.",
    "lx": "Survivors (lx) were turned into chances of dying by qx = 1 − l(x+n) / l(x).",
    "deaths": "Deaths were divided by exposure, taken as person-years lived, to give mx. Then "
    "qx = n·mx / (1 + (n − ax)·mx), where n is the width of the age band.",
    "dx": "Life-table deaths (dx) were summed from the last age to give lx. Then qx = dx / lx.",
}
_ASSUMED_AX = (
    "Where the file gives no ax, deaths fall midway through each band on average, but earlier "
    "in infancy and where n·mx passes 1."
)
_MERGE = "Merge it with the age group before it."


def mortality_table(
    keys: tuple[str, ...], rows: Mapping[Key, Measures]
) -> tuple[Table, list[Note]]:
    """Rows hold any of qx, mx, ax, lx, dx, Lx, Tx, ex, deaths and exposure, in plain units."""
    frame = Table("mortality", keys, {})
    given = {key: _checked(frame, key, row) for key, row in rows.items()}
    texts = _drop_unreached_ages(given)
    if not given:
        raise InputError("Mortality: there are no figures to read.", Place(frame.name))
    converted: dict[Key, Row] = {}
    for series in series_of(given):
        measure = _measure(frame, series, given)
        texts.append(_CONVERSIONS[measure])
        if measure in ("lx", "dx"):
            _add_qx_from_survivors(frame, series, given, measure)
        for key in series:
            if measure == "deaths":
                given[key]["mx"] = _death_rate(frame, key, given[key])
            if measure in ("mx", "deaths"):
                converted[key] = _from_rate(frame, key, given[key])
                texts += [_ASSUMED_AX] * ("ax" not in given[key])
            else:
                converted[key] = (given[key].get("qx", 1.0), given[key].get("ax"))
    columns = {
        name: {key: row[name] for key, row in given.items() if name in row}
        for name in ("lx", "Lx", "Tx", "ex", "mx")
    }
    table, notes = with_person_years(frame.with_rows(converted), columns)
    told = [
        Note(f"Mortality: {text[0].lower()}{text[1:]}", Place(frame.name))
        for text in dict.fromkeys(texts)
        if text
    ]
    return table, told + notes + _last_age_notes(table)


def _fault(frame: Table, key: Key, cause: str) -> InputError:
    return InputError(f"{frame.describe(key)}: {cause}", Place(frame.name, key))


def _checked(frame: Table, key: Key, row: Measures) -> dict[str, float]:
    values = {("qx" if n == "nqx" else n): float(v) for n, v in row.items() if v is not None}
    for name, value in values.items():
        if value < 0:
            raise _fault(frame, key, f"{name} is {value:g}, but cannot be negative.")
        if not value <= (1 if name == "qx" else _LARGEST):
            limit = "more than 1" if name == "qx" else "so large"
            raise _fault(frame, key, f"{name} is {value:g}, but cannot be {limit}. Check the unit.")
    return values


def _drop_unreached_ages(given: _Given) -> list[str]:
    """The oldest ages go if every sex and year is empty there, or has no survivors."""

    def is_used(row: dict[str, float]) -> bool:
        return bool(row) and (row.get("lx") != 0 or "qx" in row or "mx" in row)

    oldest = max((parse_age(k[1]).first for k, row in given.items() if is_used(row)), default=-1)
    gone = [key for key in given if parse_age(key[1]).first > oldest]
    for key in gone:
        del given[key]
    return [f"Ages above {oldest} have no survivors or figures, and were left out."] * bool(gone)


def _measure(frame: Table, series: list[Key], given: _Given) -> str:
    """The most direct measure that has every age. An open band needs only a way to close it."""

    def has(key: Key, measure: str) -> bool:
        row = given[key]
        if measure == "qx" and key == series[-1] and len(series) > 1 and parse_age(key[1]).is_open:
            return any(row.get(name) for name in ("ex", "mx", "Lx", "Tx", "ax")) or "qx" in row
        return measure in row and (measure != "deaths" or "exposure" in row)

    gaps = {name: [key for key in series if not has(key, name)] for name in _CONVERSIONS}
    measure = min(gaps, key=lambda name: len(gaps[name]))
    if len(gaps[measure]) == len(series):
        raise _fault(frame, series[0], "it needs qx, mx, lx, or deaths with exposure.")
    if gaps[measure]:
        wanted = "deaths or exposure" if measure == "deaths" else measure
        raise _fault(frame, gaps[measure][0], f"{wanted} is missing.")
    return measure


def _add_qx_from_survivors(frame: Table, series: list[Key], given: _Given, measure: str) -> None:
    later = 0.0
    for key in reversed(series):
        row = given[key]
        alive = row["lx"] if measure == "lx" else later + row["dx"]
        if later > alive:
            raise _fault(frame, key, f"lx rises from {alive:g} to {later:g} at the next age.")
        dying = alive - later
        if key == series[-1] and not parse_age(key[1]).is_open:
            dying = min(row.get("dx") or alive, alive)
        row["qx"] = dying / alive if alive else 1.0
        later = alive


def _death_rate(frame: Table, key: Key, row: dict[str, float]) -> float:
    if not row["exposure"]:
        raise _fault(frame, key, f"there is no exposure, so the rate is missing, not 0. {_MERGE}")
    return row["deaths"] / row["exposure"]


def _from_rate(frame: Table, key: Key, row: dict[str, float]) -> Row:
    band, mx, ax = parse_age(key[1]), row["mx"], row.get("ax")
    if band.is_open:
        if not mx and not row.get("ex"):
            raise _fault(frame, key, f"nobody dies in the open group, so life has no end. {_MERGE}")
        # The one-year chance of dying that gives a life expectancy of 1 / m.
        return min(mx / (1 + mx / 2), 1.0), ax
    n = band.width
    if ax is not None:
        return (min(n * mx / (1 + (n - ax) * mx), 1.0) if ax <= n else 1.0), ax
    ax = _usual_ax(band, mx)
    if n * mx <= 1:
        qx = n * mx / (1 + (n - ax) * mx)
    else:
        # The formula would in the end pass 1. A constant hazard cannot; the floor joins the two.
        qx = max(-math.expm1(-n * mx), 1 / (2 - ax / n))
        ax = (qx / mx - n * (1 - qx)) / qx
    return qx, None if (n, ax) == (1, 0.5) or not qx else ax


def _usual_ax(band: AgeBand, mx: float) -> float:
    """Children who die do so early in their band."""
    if (band.first, band.width) == (0, 1):
        return min(0.07 + 1.7 * mx, 0.35)
    return {(1, 4): 1.5, (0, 4): 1.0}.get((band.first, band.last), band.width / 2)


def _last_age_notes(table: Table) -> list[Note]:
    endings: dict[str, list[Key]] = {}
    for *_, key in series_of(table.rows):
        band, (qx, ax) = parse_age(key[1]), table.rows[key]
        if band.is_open and not qx and not ax:
            raise _fault(table, key, f"nobody dies in the open group, so life has no end. {_MERGE}")
        if qx == 1 and ax is None and band.first < 110:
            text = (
                f"everyone who reaches {band.first} is taken to die within a year, as the file "
                "does not say how long they live. If some live longer, life expectancy is too "
                "low: give ex, Lx or mx for the last age."
            )
        elif qx != 1 and not band.is_open:
            text = (
                f"the table stops at age {band} with people still alive. The setting for the "
                "last age decides what becomes of them."
            )
        else:
            continue
        endings.setdefault(text, []).append(key)
    return [Note(f"Mortality: {text}", Place(table.name, at[0])) for text, at in endings.items()]
