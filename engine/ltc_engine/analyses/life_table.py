"""The single-year life table of the base year."""

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.people.survival import (
    MORTALITY_NEED,
    life_expectancy,
    person_years,
    survival,
    survivors,
)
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
from ltc_engine.assumptions.inputs import Inputs, one_year
from ltc_engine.assumptions.settings import setting_text

RADIX = 100_000
LIVES, LIFE_YEARS = Unit("persons", 1), Unit("years", 1)
"""For the columns of a working table, out of RADIX."""


def life_table(inputs: Inputs) -> Result:
    table = survival(inputs, one_year(inputs.base_year))
    ages, counting = table.span.ages, inputs.choice("time_counting")
    qx = table.rates.qx[:, 0]
    ex = life_expectancy(table, counting)[:, 0]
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
            f"For {words.lower()}, life expectancy at {age} is {{}}." if age else "",
        )
        for at, (sex, words) in enumerate(zip(sexes.values, sexes.texts, strict=True))
        for age in sorted({ages.start, 65} & set(ages))
    )
    charts = (
        Chart("ex", "Life expectancy by age", "lines", "life_table", "ex", "age", "sex"),
        Chart("lx", f"Survivors of {RADIX:,}", "lines", "life_table", "lx", "age", "sex"),
        Chart("qx", "Chance of dying", "lines", "life_table", "qx", "age", "sex", log_scale=True),
    )
    tables = (ResultTable("life_table", "Life table", (sexes, age_axis(ages)), measures),)
    when = setting_text("time_counting", "mid_year" if counting == "exact" else counting).lower()
    return Result(tables, headlines, charts, f"Period rates of {inputs.base_year}; {when} counting")


LIFE_TABLE = Analysis(
    "life_table",
    "Life table",
    "Life expectancy",
    "Survival and life expectancy by single year of age.",
    (MORTALITY_NEED,),
    life_table,
)
