"""The single-year life table of the base year."""

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.results import (
    PERSONS,
    PROBABILITY,
    YEARS,
    Chart,
    Headline,
    Measure,
    Result,
    ResultTable,
    Unit,
    age_axis,
    sex_axis,
)
from ltc_engine.analyses.survival import (
    MORTALITY_NEED,
    person_years,
    survival,
    survivors,
    time_lived,
)
from ltc_engine.assumptions.inputs import Inputs, one_year

RADIX = 100_000


def life_table(inputs: Inputs) -> Result:
    """e(x) = L(x) / l(x) + p(x) e(x+1), which holds even at ages that nobody reaches."""
    table = survival(inputs, one_year(inputs.base_year))
    ages, counting = table.span.ages, inputs.choice("time_counting")
    qx = table.rates.qx[:, 0]
    ex = time_lived(table.rates, counting)[:, 0].copy()
    if table.span.extends:
        ex[..., -1] /= qx[..., -1]
    for at in reversed(range(len(ages) - 1)):
        ex[..., at] += (1 - qx[..., at]) * ex[..., at + 1]
    sexes = sex_axis(inputs.sexes)
    measures = (
        Measure("qx", "Chance of dying", PROBABILITY, qx),
        Measure("lx", "Survivors", PERSONS, RADIX * survivors(qx)),
        Measure(
            "Lx", "Person-years", Unit("years", 0), RADIX * person_years(table, counting)[:, 0]
        ),
        Measure("ex", "Life expectancy", YEARS, ex),
    )
    headlines = tuple(
        Headline(
            f"e{age}_{sex}",
            f"{words}, life expectancy at {age or 'birth'}",
            YEARS,
            np.asarray(ex[:, at, ages.index(age)]),
        )
        for age in sorted({ages.start, 65} & set(ages))
        for at, (sex, words) in enumerate(zip(sexes.values, sexes.texts, strict=True))
    )
    charts = (
        Chart("ex", "Life expectancy by age", "lines", "life_table", "ex", "age", "sex"),
        Chart("lx", f"Survivors of {RADIX:,}", "lines", "life_table", "lx", "age", "sex"),
        Chart("qx", "Chance of dying", "lines", "life_table", "qx", "age", "sex", log_scale=True),
    )
    tables = (ResultTable("life_table", "Life table", (sexes, age_axis(ages)), measures),)
    return Result(tables, headlines, charts)


LIFE_TABLE = Analysis(
    "life_table",
    "Life table",
    "Survival and life expectancy by single year of age.",
    (MORTALITY_NEED,),
    life_table,
)
