"""Tables of head counts, spread over single ages."""

import numpy as np

from ltc_engine.analyses.people.prevalence import prevalence
from ltc_engine.analyses.people.survival import person_years, survival
from ltc_engine.assumptions.ages import OLDEST_AGE, AgeBand
from ltc_engine.assumptions.arrays import ABSENT, Array, Integers, lay_out, ratio
from ltc_engine.assumptions.inputs import Inputs, integers, one_year
from ltc_engine.notes import Place

_EVERY_AGE = range(OLDEST_AGE + 1)


def base_population(inputs: Inputs, ages: range) -> Array:
    """[draw, sex, age, state]: the population by its own states, or else times prevalence."""
    year = one_year(inputs.base_year)
    persons = head_counts(inputs, "population", year, ages)
    if persons.shape[-1] == 1:
        persons = persons * inputs.shared(prevalence, year, ages)
    return persons[:, 0]


def head_counts(inputs: Inputs, name: str, years: range, ages: range) -> Array:
    """[draw, year, sex, age, state or 1]. Anyone older than `ages` joins the last of them.

    A band is spread in proportion to the base year's person-years.
    """
    table = inputs.table(name)
    inputs.check_sexes(table)
    states = inputs.state_names if "state" in table.keys else ("",)
    layout = lay_out(table, {"sex": inputs.sexes, "age": _EVERY_AGE, "state": states})
    values = inputs.values(name, "persons", years)
    if all(band.width == 1 for band in table.bands):
        counts = layout.by_year(values, integers(years), absent=0.0)
    else:
        shares = _shares_of_band(layout.rows, inputs.shared(_age_weights))
        counts = layout.by_year(values, integers(years), 0.0, lambda n, knots: n * shares[:, knots])
    if counts[:, :, :, : ages.start].any():
        left_out = AgeBand(table.bands[0].first, ages.start - 1)
        inputs.note(
            f"{table.spec.title} at ages {left_out} is left out: the calculation starts at age "
            f"{ages.start}.",
            Place(name),
        )
    if table.bands[-1].last_named > ages[-1] and counts[:, :, :, ages.stop :].any():
        inputs.note(
            f"{table.spec.title} above age {ages[-1]}, where the rates stop, is counted at "
            "that age.",
            Place(name),
        )
    kept = counts[:, :, :, ages.start : ages.stop].copy()
    kept[:, :, :, -1] += counts[:, :, :, ages.stop :].sum(axis=3)
    return kept


def _age_weights(inputs: Inputs) -> Array:
    """[draw, sex, every age]. Ages before the life table weigh as its first; later ones, little."""
    table = survival(inputs, one_year(inputs.base_year))
    lived, ages = person_years(table, "mid_year")[:, 0], table.span.ages
    weights = np.zeros((*lived.shape[:2], len(_EVERY_AGE)))
    weights[..., : ages.start] = lived[..., :1]
    weights[..., ages.start : ages.stop] = lived
    # The floor keeps the people of a band that the life table says nobody reaches.
    return weights + 1e-200 * 0.5 ** integers(_EVERY_AGE)


def _shares_of_band(rows: Integers, weights: Array) -> Array:
    """[draw, knot, sex, age, state]: each cell's share of the table row behind it."""
    cells = np.broadcast_to(weights[:, None, :, :, None], (len(weights), *rows.shape))
    bins = rows - ABSENT
    totals = np.array([np.bincount(bins.ravel(), draw.ravel()) for draw in cells], dtype=np.float64)
    return ratio(cells, totals[:, bins])
