"""Why need or cost changes between two years: size, ageing, disability rates and unit cost."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ltc_engine.analyses.amounts import COST_NEED, service_costs
from ltc_engine.analyses.people.healthy_ageing import prevalence_with_healthy_ageing
from ltc_engine.analyses.people.population import Population, project_population
from ltc_engine.analyses.projected_cost import PROJECTED_COST
from ltc_engine.analyses.projection import PROJECTION
from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import InputError, Note
from ltc_engine.progress import Progress
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.shapley import Moved, shapley_values
from ltc_engine.studies.study import Study
from ltc_engine.studies.waterfall import Bar, waterfall
from ltc_engine.transitions.basis import basis_name

FIGURES = {"cost": "Cost a year", "need": "Persons needing care"}
_FACTORS = {
    "size": "Population size",
    "ageing": "Ageing",
    "rates": "Disability rates",
    "unit_cost": "Unit cost",
}


@dataclass(frozen=True)
class ChangeOverTime(Study):
    """By default: cost where the scenario has it, else need, from the base year to the end year."""

    HEADING = "Why it changes between years"
    HELP = (
        "Splits the change in need or cost between two years into population size, ageing, "
        "disability rates and unit cost."
    )
    figure: Literal["cost", "need"] | None = None
    from_year: int | None = None
    to_year: int | None = None

    def run(self, project: Project, progress: Progress) -> Result:
        if len(self.scenarios) != 1 or self.figure not in (None, *FIGURES):
            raise InputError("Choose one scenario, and either cost or need.")
        progress(0, "Projecting the population…")
        inputs = Inputs(resolve(project, self.scenarios[0]))
        figure = self.figure or ("need" if PROJECTED_COST.unmet(inputs.assumptions) else "cost")
        behind = (PROJECTED_COST if figure == "cost" else PROJECTION).run(inputs)
        population = inputs.shared(project_population)
        years = self._years(population.years)
        at = [population.years.index(year) for year in years]
        progress(0.9, "Splitting the change…")

        persons = population.persons[0, at]
        if figure == "cost":
            measure = behind.table("projected_cost").measure("cost")
            is_bottom_up = bool(set(COST_NEED) & set(behind.tables_read))
            each = _unit_costs(inputs, population, at, measure.values[0, at], is_bottom_up)
            costing = "bottom-up costs" if is_bottom_up else "top-down costs"
        else:
            measure = behind.table("needing_care").measure("needing_care")
            each, costing = np.broadcast_to(inputs.needs_care * 1.0, persons.shape), ""
        factors = list(_FACTORS.items())[: 4 if figure == "cost" else 3]
        rates = _applied_prevalence(inputs, population, at)
        amounts = split_change(persons, each, rates)
        start, end = measure.values[0, at].tolist()
        result = waterfall(
            f"{FIGURES[figure]} in “{self.scenarios[0]}”",
            f"from {years[0]} to {years[1]}",
            measure.unit,
            Bar("start", f"In {years[0]}", start),
            [Bar(*factor, amount) for factor, amount in zip(factors, amounts, strict=False)],
            Bar("end", f"In {years[1]}", end),
        )
        remarks = _remarks_on_transitions(persons, years) if rates is None else []
        basis = (behind.basis, costing, "parts averaged over every order")
        words = "; ".join(filter(None, basis))
        return replace(
            behind,
            tables=result.tables,
            headlines=result.headlines,
            charts=result.charts,
            basis=words[0].upper() + words[1:],
            notes=(*result.notes, *remarks, *behind.notes),
        )

    def _years(self, projected: range) -> tuple[int, int]:
        years = (
            projected[0] if self.from_year is None else self.from_year,
            projected[-1] if self.to_year is None else self.to_year,
        )
        for year in years:
            if year not in projected:
                raise InputError(
                    f"{year} is outside the projection, {projected[0]} to {projected[-1]}."
                )
        if years[0] == years[1]:
            raise InputError("Choose two different years.")
        return years


def split_change(persons: Array, each: Array, rates: Array | None = None) -> list[float]:
    """The parts due to N, w, p and c, where total = N sum(w[s,a] p[s,a,k] c[s,a,k]).

    All are [the two years, sex, age, state]. `each` is c. `rates` is p, where it is known even
    for ages with nobody.
    """
    by_age = persons.sum(axis=3, keepdims=True)
    size = by_age.sum(axis=(1, 2), keepdims=True)
    rates = _shares(persons, by_age) if rates is None else rates
    factors = (size, _shares(by_age, size), rates, each)

    def total(moved: Moved) -> float:
        n, w, p, c = (factor[int(at in moved)] for at, factor in enumerate(factors))
        return float((n * w * p * c).sum())

    return shapley_values(len(factors), total)


def _shares(part: Array, whole: Array) -> Array:
    """Where a year has nobody, it takes the other year's shares, so that they show no change."""
    shares = ratio(part, whole)
    return np.where(whole > 0, shares, shares[::-1])


def _applied_prevalence(inputs: Inputs, population: Population, at: list[int]) -> Array | None:
    """[the two years, sex, age, state]. None where the states come from transitions."""
    if inputs.choice("projection.method") == "transitions" and basis_name(inputs):
        return None
    shares = prevalence_with_healthy_ageing(inputs, population.years, population.ages)
    return np.broadcast_to(shares, population.persons.shape)[0, at]


def _unit_costs(
    inputs: Inputs, population: Population, at: list[int], totals: Array, is_bottom_up: bool
) -> Array:
    """[the two years, sex, age, state]: relative prices, at the level that gives the totals."""
    prices = inputs.needs_care * 1.0
    if is_bottom_up:
        prices = service_costs(inputs, population.years, population.ages)[1].sum(axis=-1)
    prices = np.broadcast_to(prices, population.persons.shape)[0, at]
    priced = (population.persons[0, at] * prices).sum(axis=(1, 2, 3))
    level = ratio(totals, priced)
    # A year with nobody to pay for has the other year's level, moved by real growth.
    growth = (1 + inputs.number("cost.real_growth")[0]) ** np.subtract(at, at[::-1])
    level = np.where(priced > 0, level, level[::-1] * growth)
    return np.asarray(prices * level[:, None, None, None])


def _remarks_on_transitions(persons: Array, years: tuple[int, int]) -> list[Note]:
    remarks = []
    by_age = persons.sum(axis=-1)
    for year, here, there in zip(years, by_age, by_age[::-1], strict=True):
        if there[here <= 0].sum() >= 0.5:
            remarks.append(
                f"Some ages have nobody in {year}. They take the other year's disability rates, "
                "so their change counts as population size and ageing."
            )
    remarks.append(
        "Disability rates are the shares in each state by sex and age. Under transitions they "
        "can move with no trend, as the starting prevalence gives way to what the transitions "
        "imply."
    )
    return [Note(text) for text in remarks]
