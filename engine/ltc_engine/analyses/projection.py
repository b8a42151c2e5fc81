"""How many people will be in each state, year by year."""

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.people.population import Population, project_population
from ltc_engine.analyses.people.prevalence import PREVALENCE_NEED
from ltc_engine.analyses.people.survival import MORTALITY_NEED
from ltc_engine.analyses.results import (
    PERSONS,
    SHARE,
    Chart,
    Headline,
    Measure,
    Result,
    ResultTable,
    age_axis,
    sex_axis,
    state_axis,
    year_axis,
)
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs

POPULATION_NEEDS = (("population",), MORTALITY_NEED, PREVALENCE_NEED)
_OLD_AGE = 65


def projection(inputs: Inputs) -> Result:
    population = inputs.shared(project_population)
    years, persons = population.years, population.persons
    by_state = persons.sum(axis=(2, 3))
    total, needing = by_state.sum(axis=-1), by_state @ inputs.needs_care
    old = persons[:, :, :, max(_OLD_AGE - population.ages.start, 0) :].sum(axis=(2, 3))
    year, states = year_axis(years), state_axis(inputs.states)
    summary = (
        Measure("needing_care", "Persons needing care", PERSONS, needing),
        Measure("needing_care_65", "Needing care, aged 65+", PERSONS, old @ inputs.needs_care),
        Measure("share", "Share needing care", SHARE, ratio(needing, total)),
        Measure("population", "Population", PERSONS, total),
        Measure("population_65", "Population aged 65+", PERSONS, old.sum(axis=-1)),
    )
    tables = (
        ResultTable("needing_care", "Need by year", (year,), summary),
        ResultTable(
            "persons_by_state",
            "Persons by state",
            (year, states),
            (Measure("persons", "Persons", PERSONS, by_state),),
        ),
        ResultTable(
            "projection",
            "Persons by sex, age and state",
            (year, sex_axis(inputs.sexes), age_axis(population.ages), states),
            (Measure("persons", "Persons", PERSONS, persons),),
        ),
        _balance(population, total),
    )
    headlines = (
        Headline(
            "needing_care",
            f"Persons needing care in {years[-1]}",
            PERSONS,
            needing[:, -1],
            "The number of people needing care goes from "
            f"{PERSONS.brief(needing[0, 0])} in {years[0]} "
            f"to {{}} in {years[-1]}.",
        ),
        Headline(
            "share",
            f"Share needing care in {years[-1]}",
            SHARE,
            summary[2].values[:, -1],
            "That is {} of the population.",
        ),
        Headline("population", f"Population in {years[-1]}", PERSONS, total[:, -1]),
    )
    return Result(tables, headlines, _charts(inputs, years))


def _balance(population: Population, total: Array) -> ResultTable:
    measures = (
        Measure("start", "At the start", PERSONS, total[:, :-1]),
        Measure("births", "Births", PERSONS, population.births),
        Measure("migrants", "Net migrants", PERSONS, population.migrants),
        Measure("deaths", "Deaths", PERSONS, population.deaths),
        Measure("end", "At the end", PERSONS, total[:, 1:]),
    )
    axes = (year_axis(population.years[:-1]),)
    return ResultTable("population_balance", "Births, migrants and deaths", axes, measures)


def _charts(inputs: Inputs, years: range) -> tuple[Chart, ...]:
    care = tuple(state.name for state in inputs.states if state.needs_care)
    return (
        Chart(
            "need",
            "Persons needing care",
            "lines",
            "projection",
            "persons",
            x="year",
            summed=("sex", "age", "state"),
            only={"state": care},
        ),
        Chart(
            "by_state",
            "Persons by state",
            "stack",
            "projection",
            "persons",
            x="year",
            split="state",
            summed=("sex", "age"),
            only={"state": inputs.state_names[1:]},
        ),
        Chart(
            "pyramid",
            "Population pyramid",
            "pyramid",
            "projection",
            "persons",
            x="age",
            split="state",
            chosen={"year": years[-1]},
        ),
        Chart("share", "Share of people needing care", "lines", "needing_care", "share", "year"),
        Chart("population", "Population", "lines", "needing_care", "population", "year"),
    )


PROJECTION = Analysis(
    "projection",
    "Need",
    "Projected need",
    "How many people will be in each state, by year, sex and age.",
    POPULATION_NEEDS,
    projection,
)
