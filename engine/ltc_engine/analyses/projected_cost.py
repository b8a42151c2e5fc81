"""What the projected population's care will cost, top-down or bottom-up."""

import numpy as np

from ltc_engine.analyses.amounts import COST_NEED, service_costs
from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.people.population import Population, project_population
from ltc_engine.analyses.projection import POPULATION_NEEDS
from ltc_engine.analyses.results import (
    Axis,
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
from ltc_engine.assumptions.inputs import Inputs, integers
from ltc_engine.notes import InputError, Place

_GDP_SHARE = Unit("%", 2, "percent")


def projected_cost(inputs: Inputs) -> Result:
    population = inputs.shared(project_population)
    years, unit = population.years, money(inputs.assumptions.currency)
    needing = population.persons.sum(axis=(2, 3)) @ inputs.needs_care
    services, cost = (_top_down if is_top_down(inputs) else _bottom_up)(inputs, population)
    total = cost.sum(axis=(2, 3))
    each = ratio(total, needing)
    year = year_axis(years)

    def table(name: str, title: str, values: Array, *axes: Axis) -> ResultTable:
        return ResultTable(
            name, title, (year, *axes), (Measure("cost", "Cost a year", unit, values),)
        )

    tables = [
        table("projected_cost", "Total cost", total),
        table(
            "cost_by_service", "Cost by service", cost.sum(2), Axis("service", "Service", services)
        ),
        table("cost_by_state", "Cost by state", cost.sum(axis=3), state_axis(inputs.states)),
        table("cost_per_person", "Cost per person needing care", each),
    ]
    headlines = [
        Headline(
            "cost",
            f"Cost in {years[-1]}",
            unit,
            total[:, -1],
            f"The yearly cost of care goes from {unit.brief(total[0, 0])} in {years[0]} "
            f"to {{}} in {years[-1]}.",
        ),
        Headline("per_person", f"Per person needing care in {years[-1]}", unit, each[:, -1]),
    ]
    names = zip(inputs.state_names, cost.any(axis=(0, 1, 3)) | inputs.needs_care, strict=True)
    costly = {"state": tuple(name for name, has_cost in names if has_cost)}
    charts = [
        Chart("cost", "Total cost", "lines", "projected_cost", "cost", "year"),
        Chart(
            "by_service", "Cost by service", "stack", "cost_by_service", "cost", "year", "service"
        ),
        Chart(
            "by_state",
            "Cost by state",
            "stack",
            "cost_by_state",
            "cost",
            "year",
            "state",
            only=costly,
        ),
    ]
    if share := _share_of_gdp(inputs, years, total):
        tables.append(share)
        title = f"Share of GDP in {share.axes[0].values[-1]}"
        last, said = (
            share.measures[0].values[:, -1],
            f"In {share.axes[0].values[-1]} it is {{}} of GDP.",
        )
        headlines.append(Headline("gdp_share", title, _GDP_SHARE, last, said))
        charts.append(Chart("gdp_share", share.title, "lines", share.name, "share", "year"))
    return Result(tuple(tables), tuple(headlines), tuple(charts))


def is_top_down(inputs: Inputs) -> bool:
    method = inputs.choice("cost.method")
    if method == "auto":
        is_given = inputs.has("spending") or inputs.is_set("cost.per_person")
        method = "top_down" if is_given else "bottom_up"
        inputs.settle("cost.method", method)
    return method == "top_down"


def _top_down(inputs: Inputs, population: Population) -> tuple[tuple[str, ...], Array]:
    """Spending / persons needing care in its year, times persons needing care in each year.

    The cost is [draw, year, state, service].
    """
    years = population.years
    needing = population.persons.sum(axis=(2, 3)) * inputs.needs_care
    spending_year = inputs.whole("cost.spending_year", if_empty=years.start)
    if inputs.is_set("cost.per_person"):
        services: tuple[str, ...] = ("All services",)
        per_person = inputs.number("cost.per_person", axes=2)
    else:
        place = Place(setting="cost.spending_year")
        if spending_year not in years:
            raise InputError(
                f"Setting Year of spending: {spending_year} is outside the projection, "
                f"{years[0]} to {years[-1]}.",
                place,
            )
        sharing = needing[:, years.index(spending_year)].sum(axis=-1)
        if (sharing <= 0).any():
            raise InputError(f"Nobody needs care in {spending_year} to share the Spending.", place)
        services = inputs.table("spending").labels("service")
        spending = inputs.grid("spending", "amount", years, {"service": services})
        per_person = spending / sharing[:, None, None]
    per_person = per_person * real_growth(inputs, years, spending_year)[..., None]
    return services, needing[..., None] * per_person[:, :, None, :]


def _bottom_up(inputs: Inputs, population: Population) -> tuple[tuple[str, ...], Array]:
    """Persons times cost by sex, age, state and service, as [draw, year, state, service]."""
    years = population.years
    services, prices = service_costs(inputs, years, population.ages)
    cost = np.einsum("...sak,...sakv->...kv", population.persons, prices)
    return services, cost * real_growth(inputs, years, years.start)[..., None, None]


def real_growth(inputs: Inputs, years: range, price_year: int) -> Array:
    """[draw, year]."""
    return (1 + inputs.number("cost.real_growth", axes=1)) ** (integers(years) - price_year)


def _share_of_gdp(inputs: Inputs, years: range, total: Array) -> ResultTable | None:
    """Only between the first and last years of GDP: a flat GDP beyond them would mislead."""
    if not inputs.has("gdp"):
        return None
    given = [int(year) for year in inputs.table("gdp").labels("year")]
    known = range(max(min(given), years.start), min(max(given), years[-1]) + 1)
    if not known:
        inputs.note("GDP covers none of the projection's years.", Place("gdp"))
        return None
    cost = total[:, known.start - years.start : known.stop - years.start]
    share = Measure(
        "share", "Share of GDP", _GDP_SHARE, cost / inputs.grid("gdp", "gdp", known, {})
    )
    return ResultTable("cost_share_of_gdp", "Cost as a share of GDP", (year_axis(known),), (share,))


PROJECTED_COST = Analysis(
    "projected_cost",
    "Cost",
    "Projected cost",
    "What the projected population's care will cost each year.",
    (*POPULATION_NEEDS, (*COST_NEED, "spending", "cost.per_person")),
    projected_cost,
)
