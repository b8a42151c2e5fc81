"""Lifetime totals of any yearly measure, such as hours of care, and their value."""

import numpy as np

from ltc_engine.analyses.amounts import per_person
from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.lifetime import (
    basis_words,
    discount_factor,
    headlines_by_sex,
    interpolates,
    life_for_costs,
    person_axes,
    starting_age,
)
from ltc_engine.analyses.lifetime_cost import starts_of, totals_and_share_in_care
from ltc_engine.analyses.people.prevalence import PREVALENCE_NEED
from ltc_engine.analyses.people.survival import MORTALITY_NEED
from ltc_engine.analyses.results import (
    SHARE,
    Axis,
    Chart,
    Measure,
    Result,
    ResultTable,
    Unit,
    money,
    state_axis,
)
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import Place

_EACH = Unit("a person", 2)
_HEADLINED = 3


def lifetime_measures(inputs: Inputs) -> Result:
    life = life_for_costs(inputs)
    age, v = starting_age(inputs, life.ages), discount_factor(inputs, for_costs=False)
    names = inputs.table("measures").labels("measure")
    items = {"measure": names}
    amounts = per_person(
        inputs, "measures", "amount", life.years, life.ages, items, interpolates(inputs, life)
    )
    totals, in_care = totals_and_share_in_care(inputs, life, amounts, v)
    if (v != 1).any():
        inputs.note(
            "Lifetime measures grow with inflation and are discounted, as costs are.",
            Place(setting="lifetime.discount"),
        )
    measures = [
        Measure("total", "Lifetime total", _EACH, totals),
        Measure("share_in_care", "In states needing care", SHARE, in_care),
    ]
    if inputs.has("measure_prices"):
        for name in inputs.table("measure_prices").labels("measure"):
            if name not in names:
                words = f"Value of measures prices “{name}”, which Other measures does not have."
                inputs.note(words, Place("measure_prices", (name,)))
        prices = inputs.grid("measure_prices", "price", life.years, items)[:, :, None, None, None]
        unit = money(inputs.assumptions.currency)
        measures.append(Measure("value", "Value", unit, life.totals(amounts * prices, v)))
    axes, kinds = person_axes(inputs, life.ages), Axis("measure", "Measure", names)
    tables = (
        ResultTable(
            "lifetime_measures",
            "Lifetime measures",
            (*axes, starts_of(inputs, life), kinds),
            tuple(measures),
        ),
        ResultTable(
            "lifetime_measures_working",
            "Measures working",
            (*axes, state_axis(inputs.states), kinds),
            (Measure("amount", "Amount a year", Unit("a person", 4), amounts[:, 0]),),
        ),
    )
    everyone = np.moveaxis(totals[:, :, life.ages.index(age), 0], -1, 0)
    figures = [
        (f"measure_{at + 1}", name, Unit("", 0 if everyone[at].max() > 100 else 2), everyone[at])
        for at, name in enumerate(names[:_HEADLINED])
    ]
    chart = Chart("by_age", "Lifetime total by age", "lines", tables[0].name, "total", "age", "sex")
    headlines = headlines_by_sex(
        inputs, age, *figures, measure_1=f"can expect a lifetime total of {{}} for “{names[0]}”"
    )
    return Result(tables, headlines, (chart,), basis_words(inputs, life))


LIFETIME_MEASURES = Analysis(
    "lifetime_measures",
    "Measures",
    "Other lifetime measures",
    "Lifetime totals of hours of care, years in a care home, or any other yearly measure.",
    (("measures",), MORTALITY_NEED, PREVALENCE_NEED),
    lifetime_measures,
)
