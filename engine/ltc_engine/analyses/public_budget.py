"""What the state and people pay each year, under the rules that need no personal history."""

import numpy as np

from ltc_engine.analyses.amounts import PAYERS, PRIVATE, PUBLIC, private_part, service_costs
from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.people.population import Population, project_population
from ltc_engine.analyses.projected_cost import (
    PROJECTED_COST,
    is_top_down,
    projected_cost,
    real_growth,
)
from ltc_engine.analyses.results import (
    PERSONS,
    SHARE,
    Chart,
    Headline,
    Measure,
    Result,
    ResultTable,
    Unit,
    money,
    state_axis,
    year_axis,
)
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.financing import (
    CO_PAYMENT,
    FIRST_WORKING_AGE,
    LAST_WORKING_AGE,
    LIFETIME_CAP,
    YEARLY_CAP,
)
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import InputError, Place

_Part = tuple[ResultTable, Headline, Chart]


def public_budget(inputs: Inputs) -> Result:
    """public(year) = sum over sex, age and state of persons x (cost - private part) x growth."""
    population, cost = inputs.shared(project_population), inputs.shared(projected_cost)
    years, unit = population.years, money(inputs.assumptions.currency)
    persons = population.persons.sum(axis=(2, 3))
    total = cost.table("cost_by_state").measure("cost").values
    private = np.minimum(_private_cost(inputs, population, ratio(total, persons)), total)
    by_state = np.stack(np.broadcast_arrays(total, total - private, private), axis=-1)
    by_payer = by_state.sum(axis=2)
    public = by_payer[..., PUBLIC]
    budget = ResultTable(
        "public_budget",
        "Cost by payer",
        (year_axis(years), PAYERS),
        (Measure("cost", "Cost a year", unit, by_payer),),
    )
    is_capped = inputs.is_set(LIFETIME_CAP)
    headlines = (
        Headline(
            "public",
            f"Public cost in {years[-1]}",
            unit,
            public[:, -1],
            f"The yearly public cost{', leaving out the lifetime cap,' * is_capped} goes from "
            f"{unit.brief(public[0, 0])} in {years[0]} to {{}} in {years[-1]}.",
        ),
        Headline(
            "private",
            f"Private cost in {years[-1]}",
            unit,
            by_payer[:, -1, PRIVATE],
            f"People pay {{}} themselves in {years[-1]}.",
        ),
    )
    charts = (
        Chart(
            "public",
            "Public cost",
            "lines",
            budget.name,
            "cost",
            "year",
            chosen={"payer": "public"},
        ),
        Chart(
            "by_payer",
            "Who pays",
            "stack",
            budget.name,
            "cost",
            "year",
            "payer",
            only={"payer": ("public", "private")},
        ),
    )
    found = (
        _share_of_gdp(inputs, cost, years, by_payer),
        _contribution(inputs, population, public),
    )
    parts = [part for part in found if part]
    if is_capped:
        inputs.note(
            "The public budget leaves out the lifetime cap, which depends on each person's past "
            "spending. With it the public cost would be higher, and the private cost lower.",
            Place(setting=LIFETIME_CAP),
        )
    return Result(
        (budget, *(part[0] for part in parts), _working(inputs, years, persons, by_state)),
        (*headlines, *(part[1] for part in parts)),
        (*charts, *(part[2] for part in parts)),
        "Without the lifetime cap" if is_capped else "",
    )


def _private_cost(inputs: Inputs, population: Population, average: Array) -> Array:
    """[draw, year, state], as is `average`, the cost of one person. Rules rise with costs."""
    years, ages = population.years, population.ages
    growth = real_growth(inputs, years, years.start)[..., None]
    if is_top_down(inputs):
        each = (average / growth)[:, :, None, None]
        if inputs.has("allowances") or inputs.is_set(YEARLY_CAP):
            inputs.note(
                "Top-down cost is the same for everyone who needs care, so allowances and the "
                "yearly cap are set against that average. Bottom-up costing gives each state its "
                "own cost.",
                Place(setting="cost.method"),
            )
    else:
        each = service_costs(inputs, years, ages)[1].sum(axis=-1)
    private = private_part(inputs, each, years, ages)
    return np.asarray(np.einsum("...sak,...sak->...k", population.persons, private) * growth)


def _share_of_gdp(inputs: Inputs, cost: Result, years: range, by_payer: Array) -> _Part | None:
    """Over the years for which the projected cost gives a share."""
    whole = next((table for table in cost.tables if table.name == "cost_share_of_gdp"), None)
    if whole is None:
        return None
    axis, unit = whole.axes[0], whole.measures[0].unit
    known = range(int(axis.values[0]), int(axis.values[-1]) + 1)
    amounts = by_payer[:, known.start - years.start : known.stop - years.start]
    share = amounts / inputs.grid("gdp", "gdp", known, {})[..., None]
    table = ResultTable(
        "public_budget_share_of_gdp",
        "Cost by payer as a share of GDP",
        (axis, PAYERS),
        (Measure("share", "Share of GDP", unit, share),),
    )
    headline = Headline(
        "gdp_share",
        f"Public share of GDP in {known[-1]}",
        unit,
        share[:, -1, PUBLIC],
        f"In {known[-1]} the public cost is {{}} of GDP.",
    )
    chart = Chart(
        "gdp_share",
        "Share of GDP",
        "lines",
        table.name,
        "share",
        "year",
        chosen={"payer": "public"},
    )
    return table, headline, chart


def _contribution(inputs: Inputs, population: Population, public: Array) -> _Part | None:
    """contribution = public cost / persons of working age, while every such age has people."""
    first, last = inputs.whole(FIRST_WORKING_AGE), inputs.whole(LAST_WORKING_AGE)
    if first > last:
        raise InputError(
            f"Setting First working age: {first} is above the last working age, {last}.",
            Place(setting=FIRST_WORKING_AGE),
        )
    ages, count = population.ages, 0
    workers = np.zeros(public.shape)
    if first in ages and last in ages:
        at = slice(ages.index(first), ages.index(last) + 1)
        by_age = population.persons[:, :, :, at].sum(axis=(2, 4))
        # An empty age means that the projection lacks those cohorts, not that few are left to pay.
        count = int(np.cumprod((by_age > 0).all(axis=(0, 2))).sum())
        workers = by_age.sum(axis=-1)
    if count < len(population.years):
        inputs.note(
            f"From {population.years[count]} the projection does not have people at every age "
            f"from {first} to {last}, so there is no contribution per person of working age. "
            "Give the population and its births, or change the working ages.",
            Place(setting=FIRST_WORKING_AGE),
        )
    if not count:
        return None
    years, unit = population.years[:count], money(inputs.assumptions.currency)
    public, workers = public[:, :count], workers[:, :count]
    each = public / workers
    measures = (
        Measure("public", "Public cost a year", unit, public),
        Measure("persons", f"Persons aged {first} to {last}", PERSONS, workers),
        Measure("contribution", "Contribution a year", Unit(unit.label, 2, "money"), each),
    )
    title = "Contribution per person of working age"
    table = ResultTable("public_contribution", title, (year_axis(years),), measures)
    headline = Headline(
        "contribution",
        f"Per person aged {first} to {last} in {years[-1]}",
        unit,
        each[:, -1],
        f"Paid as it falls due, the public cost takes {unit.brief(each[0, 0])} from each person "
        f"aged {first} to {last} in {years[0]}, and {{}} in {years[-1]}.",
    )
    return (
        table,
        headline,
        Chart("contribution", title, "lines", table.name, "contribution", "year"),
    )


def _working(inputs: Inputs, years: range, persons: Array, by_state: Array) -> ResultTable:
    """Persons x cost each x public share, summed over the states, is the year's public cost."""
    total, public, private = np.moveaxis(by_state, -1, 0)
    unit = Unit(inputs.assumptions.currency, 2, "money")
    measures = (
        Measure("persons", "Persons", PERSONS, persons),
        Measure("each", "Average cost a year", unit, ratio(total, persons)),
        Measure("public_share", "Public share", SHARE, ratio(public, total)),
        Measure("public", "Public cost", money(unit.label), public),
        Measure("private", "Private cost", money(unit.label), private),
    )
    axes = (year_axis(years), state_axis(inputs.states))
    return ResultTable("public_budget_working", "Public budget working", axes, measures)


PUBLIC_BUDGET = Analysis(
    "public_budget",
    "Public budget",
    "Public budget",
    "What the state pays each year, and what that takes from each person of working age.",
    (*PROJECTED_COST.needs, ("allowances", CO_PAYMENT, YEARLY_CAP)),
    public_budget,
)
