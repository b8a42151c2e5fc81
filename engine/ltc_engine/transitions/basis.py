"""The one door to the bases. Analyses do not know which one made their matrices."""

from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.mortality import AgeSpan, mortality_span
from ltc_engine.transitions.laws import law_matrices


def basis_name(inputs: Inputs) -> str | None:
    chosen = inputs.choice("transitions.basis")
    if chosen == "auto":
        return "laws" if inputs.has("laws") else None
    return None if chosen == "none" else chosen


def basis_span(inputs: Inputs) -> AgeSpan:
    return mortality_span(inputs)


def yearly_matrices(inputs: Inputs, years: range, ages: range, by_cohort: bool = False) -> Array:
    """[draw, year, sex, age, from, to] over the living states. What a row lacks of 1 is death.

    by_cohort: for people counted by age last birthday, who are half a year older on average.
    """
    return law_matrices(inputs, years, ages, by_cohort)
