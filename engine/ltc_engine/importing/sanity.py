"""A figure or two by which a person can tell at a glance that a table was read rightly."""

import math
from dataclasses import replace

from ltc_engine.analyses.catalogue import analysis_named
from ltc_engine.assumptions.ages import parse_age
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.remainders import group_sums
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.states import ALL
from ltc_engine.assumptions.table import SEXES, Table
from ltc_engine.notes import InputError


def sanity_lines(table: Table, assumptions: Assumptions) -> list[str]:
    if not table.rows:
        return []
    if table.name == "mortality":
        return _mortality(table, assumptions)
    table, when = _first_year(table)
    values = {key: row[0] or 0.0 for key, row in table.rows.items()}
    if table.spec.counts:
        sums = {
            sex: math.fsum(value for key, value in values.items() if key[0] == sex)
            for sex in table.labels("sex")
        }
        parts = ", ".join(f"{sex} {total:,.0f}" for sex, total in sums.items() if sex != ALL)
        what = "Total population" if table.name == "population" else "Net migrants a year"
        return [f"{what}{when}: {sum(sums.values()):,.0f}" + (f" ({parts})" if parts else "")]
    if table.name == "fertility":
        births = sum(rate * _fertile_years(key[0]) for key, rate in values.items())
        return [f"Total fertility{when}: {births:.2f} births per woman"]
    if table.spec.remainder:
        shares = group_sums(table).values()
        is_move = table.spec.remainder == "stay"
        what = "Chance of leaving a state" if is_move else "Prevalence of all states but the first"
        return [f"{what}: {min(shares):.1%} to {max(shares):.1%}"]
    rows = f"{len(values):,} row{'s' * (len(values) > 1)}"
    lowest, highest = min(values.values()), max(values.values())
    return [f"{table.spec.values[0].title}: {lowest:,.10g} to {highest:,.10g}, in {rows}"]


def life_expectancies(table: Table, assumptions: Assumptions) -> dict[tuple[str, int], float]:
    """By sex and age, from the table alone: no trend or adjustment applies."""
    found: dict[tuple[str, int], float] = {}
    for sex in table.labels("sex"):
        rows = {(s, *k[1:]): row for k, row in table.rows.items() if k[0] == sex for s in SEXES}
        tables = {"mortality": table.with_rows(rows)}
        alone = replace(assumptions, tables=tables, originals=tables, phased=())
        columns = analysis_named("life_table").run(Inputs(alone)).tables[0].tidy()
        for age, years in zip(columns["age"], columns["ex"], strict=True):
            if years is not None:
                found[sex, int(str(age))] = float(years)
    return found


def _mortality(table: Table, assumptions: Assumptions) -> list[str]:
    table, when = _first_year(table)
    try:
        expectancies = life_expectancies(table, assumptions)
    except InputError as error:
        return [f"Life expectancy cannot be worked out. {error}"]
    first, lines = table.bands[0].first, []
    for age in [first, 65] if first < 65 else [first]:
        parts = [
            f"{years:.2f} years" + ("" if sex == ALL else f" ({sex})")
            for (sex, at), years in expectancies.items()
            if at == age
        ]
        if parts:
            lines.append(f"Life expectancy at {age or 'birth'}{when}: {', '.join(parts)}")
    return lines


def _first_year(table: Table) -> tuple[Table, str]:
    if "year" not in table.keys or "year" in table.spec.required_keys:
        return table, ""
    year = min(table.labels("year"))
    rows = {key[:-1]: row for key, row in table.rows.items() if key[-1] == year}
    return Table(table.name, table.keys[:-1], rows), f" in {year}"


def _fertile_years(label: str) -> int:
    band = parse_age(label)
    return 1 if band.is_open else band.width
