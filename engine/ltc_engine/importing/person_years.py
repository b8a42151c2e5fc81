"""A life table's own Lx or ex, turned into the years lived by those who die (ax).

ax is what the project keeps because, unlike Lx and ex, it stays true when qx is edited.
"""

import math
from collections.abc import Mapping

from ltc_engine.assumptions.ages import OLDEST_AGE, AgeBand, parse_age
from ltc_engine.assumptions.table import Row, Table
from ltc_engine.notes import InputError, Key, Note, Place

PERSON_YEAR_COLUMNS = ("lx", "Lx", "ex")
Column = Mapping[Key, float | None]

_ROUNDING_SLACK = 0.02
"""Years per person, and per year of the band, by which printed figures may miss their qx."""


def with_person_years(table: Table, columns: Mapping[str, Column]) -> tuple[Table, list[Note]]:
    if table.has_values("ax"):
        return table, [Note("Mortality: ax is given, so lx, Lx and ex were not read.")]
    series: dict[Key, list[Key]] = {}
    for key in sorted(table.rows, key=lambda key: parse_age(key[1])):
        series.setdefault((key[0], *key[2:]), []).append(key)
    rows: dict[Key, Row] = {}
    misfits: list[Key] = []
    lived_by_series = [_years_lived(table, keys, columns) for keys in series.values()]
    # A last row that holds more years than its band has is an open band, whatever its label.
    opens = any(
        (lived[-1] or 0) > parse_age(keys[-1][1]).width
        for keys, lived in zip(series.values(), lived_by_series, strict=True)
    )
    for keys, lived in zip(series.values(), lived_by_series, strict=True):
        for key, years in zip(keys, lived, strict=True):
            band, qx = parse_age(key[1]), table.get(key, "qx") or 0.0
            if key == keys[-1] and (opens or band.is_open):
                label = str(AgeBand(band.first, OLDEST_AGE, is_open=True))
                rows[(key[0], label, *key[2:])] = (qx, years)
            elif years is None or qx == 0:
                rows[key] = (qx, None)
            else:
                ax = (years - band.width * (1 - qx)) / qx
                held = min(max(ax, 0.0), band.width)
                if abs(ax - held) * qx > _ROUNDING_SLACK * band.width:
                    misfits.append(key)
                # At a single age with few deaths, rounding in the file swamps ax.
                is_noise = band.width == 1 and band.first > 0 and key != keys[-1]
                rows[key] = (qx, None if is_noise else float(f"{held:.12g}"))
    if misfits:
        raise InputError(
            f"{table.describe(misfits[0])}: Lx or ex does not agree with qx. Check that the "
            "columns belong to one table, or leave out Lx and ex.",
            Place(table.name, misfits[0]),
        )
    return table.with_rows(rows), []


def _years_lived(
    table: Table, keys: list[Key], columns: Mapping[str, Column]
) -> list[float | None]:
    """L(x) / l(x) for each row of one sex and year, where the file allows it."""
    surviving = [1 - (table.get(key, "qx") or 0.0) for key in keys]
    lx, big_l, ex = (
        [columns.get(name, {}).get(key) for key in keys] for name in PERSON_YEAR_COLUMNS
    )
    if not all(lx):
        alive = _radix(parse_age(keys[0][1]), surviving[0], big_l[0], lx[0])
        lx = [alive and alive * math.prod(surviving[:at]) for at in range(len(keys))]
    lived: list[float | None] = []
    for at, (alive, years, expectancy) in enumerate(zip(lx, big_l, ex, strict=True)):
        later = ex[at + 1] if at + 1 < len(keys) else 0.0
        if expectancy is not None and at + 1 == len(keys):
            lived.append(expectancy)
        elif years is not None and alive:
            lived.append(years / alive)
        elif expectancy is not None and later is not None:
            lived.append(expectancy - surviving[at] * later)
        else:
            lived.append(None)
    return lived


def _radix(
    band: AgeBand, surviving: float, years: float | None, given: float | None
) -> float | None:
    """The first lx. Where it is not printed, it is the power of ten that the first Lx implies."""
    if given or not years or band.is_open:
        return given
    least, most = years / band.width, years / (band.width * max(surviving, 1e-9))
    round_number = 10.0 ** round(math.log10(least))
    if least * 0.9999 <= round_number <= most * 1.0001:
        return round_number
    return years / (band.width * (1 + surviving) / 2)
