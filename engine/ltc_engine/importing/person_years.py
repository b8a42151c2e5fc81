"""A life table's own Lx, Tx, ex or mx, turned into the years lived by those who die (ax).

ax is what the project keeps because, unlike Lx and ex, it stays true when qx is edited.
"""

import itertools
import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ltc_engine.assumptions.ages import OLDEST_AGE, AgeBand, parse_age
from ltc_engine.assumptions.table import Row, Table
from ltc_engine.notes import InputError, Key, Note, Place, in_words

PERSON_YEAR_COLUMNS = ("lx", "Lx", "ex")
Column = Mapping[Key, float | None]

_SLACK = 0.02
"""Years per person, and per year of the band, by which figures may miss qx beyond rounding."""


class _Lived(NamedTuple):
    """L(x) / l(x), the most that rounding in the file can have moved it, and its column."""

    years: float
    error: float
    column: str


def series_of(keys: Iterable[Key]) -> list[list[Key]]:
    """The rows of each sex and year, youngest first."""
    series: dict[Key, list[Key]] = {}
    for key in sorted(keys, key=lambda key: parse_age(key[1])):
        series.setdefault((key[0], *key[2:]), []).append(key)
    return list(series.values())


def with_person_years(table: Table, columns: Mapping[str, Column]) -> tuple[Table, list[Note]]:
    """An ax that the table has is kept, except that ex closes the table where it is given."""
    series = series_of(table.rows)
    lived = [_years_lived(table, keys, columns) for keys in series]
    opens = any(_is_open(table, keys[-1], row[-1]) for keys, row in zip(series, lived, strict=True))
    rows: dict[Key, Row] = {}
    shaping: dict[str, None] = {}
    closing: dict[str, None] = {}
    for keys, line in zip(series, lived, strict=True):
        for key, found in zip(keys, line, strict=True):
            band, (qx, ax) = parse_age(key[1]), table.rows[key]
            if key == keys[-1] and (opens or band.is_open):
                label = str(AgeBand(band.first, OLDEST_AGE, is_open=True))
                if found:
                    ax, closing[f"{found.column} at {label}"] = found.years, None
                elif qx and not band.is_open:
                    qx = 1 - (1 - qx) ** (1 / band.width)
                rows[(key[0], label, *key[2:])] = (qx, ax)
                continue
            if ax is None and found and (ax := _ax(table, key, found, key == keys[-1])):
                shaping[found.column] = None
            rows[key] = (qx, ax)
    shaped = [f"The years lived by those who die (ax) come from {in_words(list(shaping))}."]
    closed = [f"Life expectancy in the last, open group comes from {in_words(list(closing))}."]
    texts = shaped * bool(shaping) + closed * bool(closing)
    return table.with_rows(rows), [
        Note(f"Mortality: {text[0].lower()}{text[1:]}", Place(table.name)) for text in texts
    ]


def _is_open(table: Table, last: Key, lived: _Lived | None) -> bool:
    """A last row that counts years beyond its band is an open band, whatever its label."""
    band, (qx, ax) = parse_age(last[1]), table.rows[last]
    if band.is_open or lived is None:
        return False
    if lived.column in ("ex", "Tx") and (qx or 0) < 1:
        return True
    return (ax or 0) > band.width or lived.years - lived.error > band.width


def _ax(table: Table, key: Key, lived: _Lived, is_last: bool) -> float | None:
    """ax = (L/l - n p) / q."""
    band, qx = parse_age(key[1]), table.get(key, "qx")
    if not qx:
        return None
    ax = (lived.years - band.width * (1 - qx)) / qx
    held = min(max(ax, 0.0), band.width)
    if abs(ax - held) * qx > _SLACK * band.width + lived.error:
        if lived.column == "mx":
            return None
        raise InputError(
            f"{table.describe(key)}: Lx or ex does not agree with qx. Check that the "
            "columns belong to one table, or leave out Lx and ex.",
            Place(table.name, key),
        )
    # Where few die, or at a single age, rounding in the file swamps ax.
    if lived.error > qx * band.width or (band.width == 1 and band.first > 0 and not is_last):
        return None
    return float(f"{held:.12g}")


def _years_lived(
    table: Table, keys: list[Key], columns: Mapping[str, Column]
) -> list[_Lived | None]:
    """For each row of one sex and year, from whichever column rounding harms least."""
    lx, big_l, tx, ex, mx = (
        [columns.get(name, {}).get(key) for key in keys] for name in ("lx", "Lx", "Tx", "ex", "mx")
    )
    qx = [table.get(key, "qx") or 0.0 for key in keys]
    in_lx, in_big_l, in_tx, in_ex = map(_rounding, (lx, big_l, tx, ex))
    if None in lx:
        radix = _radix(parse_age(keys[0][1]), 1 - qx[0], big_l[0], lx[0]) or 0.0
        lx = list(itertools.accumulate((1 - q for q in qx[:-1]), operator.mul, initial=radix))
        # Survivors rebuilt from a rounded qx drift from the publisher's.
        in_lx = 0.0
    lived: list[_Lived | None] = []
    for at, key in enumerate(keys):
        is_last, alive, found = key == keys[-1], lx[at], []
        later_ex, later_tx = (0.0, 0.0) if is_last else (ex[at + 1], tx[at + 1])
        if (expectancy := ex[at]) and later_ex is not None:
            found.append(_Lived(expectancy - (1 - qx[at]) * later_ex, 2 * in_ex, "ex"))
        if alive and (total := tx[at]) and later_tx is not None:
            years = (total - later_tx) / alive
            found.append(_Lived(years, (2 * in_tx + years * in_lx) / alive, "Tx"))
        if alive and (years_in_band := big_l[at]):
            years = years_in_band / alive
            found.append(_Lived(years, (in_big_l + years * in_lx) / alive, "Lx"))
        if not is_last:
            found.sort(key=lambda each: each.error)
        elif (ax := table.get(key, "ax")) and (qx[at] == 1 or parse_age(key[1]).is_open):
            found.insert(bool(ex[at]), _Lived(ax, 0, "ax"))
        if rate := mx[at]:
            found.append(_from_rate(parse_age(key[1]), qx[at], rate))
        lived.append(found[0] if found else None)
    return lived


def _from_rate(band: AgeBand, qx: float, mx: float) -> _Lived:
    """L/l = q / m, and in the end everyone dies."""
    if band.is_open or qx == 1:
        return _Lived(1 / mx, 0, "mx")
    return _Lived(min(qx / mx, band.width), 0, "mx")


def _rounding(column: Sequence[float | None]) -> float:
    """Half of the last decimal place that the column prints."""
    values = [value for value in column if value]
    for places in range(6):
        if all(math.isclose(value, round(value, places), rel_tol=1e-12) for value in values):
            return 0.5 / 10.0**places
    return 0.0


def _radix(
    band: AgeBand, surviving: float, years: float | None, given: float | None
) -> float | None:
    """The first lx. Where it is not printed, it is the power of ten that the first Lx implies."""
    if given or not years or years < 0 or band.is_open:
        return given
    least, most = years / band.width, years / (band.width * max(surviving, 1e-9))
    round_number = 10.0 ** round(math.log10(least))
    if least * 0.9999 <= round_number <= most * 1.0001:
        return round_number
    return years / (band.width * (1 + surviving) / 2)
