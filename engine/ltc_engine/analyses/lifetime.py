"""A person's remaining life, followed between states or read from prevalence."""

from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.amounts import by_payer, service_costs
from ltc_engine.analyses.people.healthy_ageing import prevalence_with_healthy_ageing
from ltc_engine.analyses.people.prevalence import first_known_age, prevalence
from ltc_engine.analyses.people.survival import survival, time_lived
from ltc_engine.analyses.results import Axis, Headline, Unit, age_axis, sex_axis
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.mortality import AgeSpan
from ltc_engine.assumptions.settings import USUAL_AGE, setting_text
from ltc_engine.assumptions.states import ALL
from ltc_engine.notes import InputError, Place
from ltc_engine.transitions.basis import basis_name, basis_span, chain
from ltc_engine.transitions.chain import MOMENT_OF_YEAR, Chain

UNDISCOUNTED = np.ones(1)
_NOBODY_LEFT = 1e-10
_LONGEST_EXTENSION = 1500


@dataclass(frozen=True)
class Life:
    """mix is [draw, year, sex, age, state]. `years` has one entry unless rates follow the trends.

    From prevalence, the chain has one state, alive, and amounts are averaged over the mix.
    """

    years: range
    chain: Chain
    mix: Array
    by_transitions: bool

    @property
    def ages(self) -> range:
        return self.chain.span.ages

    def totals(self, amounts: Array, v: Array = UNDISCOUNTED) -> Array:
        """[draw, year, sex, age, state, item] -> [draw, sex, age, start, item].

        `start` is everyone, and then each state if people are followed between states.
        """
        if not self.by_transitions:
            return self.chain.totals(self.mix[..., None, :] @ amounts, v)
        by_state = self.chain.totals(amounts, v)
        everyone = self.mix[:, 0, :, :, None, :] @ by_state
        by_state = np.broadcast_to(by_state, (len(everyone), *by_state.shape[1:]))
        return np.concatenate([everyone, by_state], axis=-2)

    def path(self, values: Array, age: int, count: int | None = None) -> Array:
        """[draw, year, sex, age, ...] -> [draw, sex, years lived, ...] for a person of this age.

        Past the last age, its values in the year of reaching it hold.
        """
        first = self.ages.index(age)
        lived = np.minimum(np.arange(count or len(self.ages) - first), len(self.ages) - 1 - first)
        years = np.minimum(lived, values.shape[1] - 1)
        return np.moveaxis(
            values[:, years, :, np.minimum(first + lived, values.shape[3] - 1)], 0, 2
        )

    def chain_from(self, age: int, count: int | None = None) -> Chain:
        """The chain along one person's path, with a year axis of 1."""
        steps = self.chain
        exact = steps.exact_time
        matrices = self.path(steps.matrices, age, count)[:, None]
        return replace(
            steps,
            span=AgeSpan(range(age, age + matrices.shape[3]), steps.span.extends and not count),
            matrices=matrices,
            exact_time=None if exact is None else self.path(exact, age, count)[:, None],
        )

    def years_until_nobody_is_left(self, age: int) -> int:
        count = self.ages.stop - age
        if not self.chain.span.extends:
            return count
        self.chain.check_mortal(UNDISCOUNTED)
        steps = self.chain_from(age)
        alive = steps.forward(np.ones((1, steps.matrices.shape[-1])))[..., -1, :, :]
        for extra in range(_LONGEST_EXTENSION):
            if alive.max() < _NOBODY_LEFT:
                return count + extra
            alive = alive @ steps.matrices[..., -1, :, :]
        raise InputError(
            f"At the rates of age {self.ages[-1]} so few die that they cannot be extended. Change "
            "them, or set Last age to stop.",
            Place(setting="last_age"),
        )


def life_by_transitions(inputs: Inputs, yearly: bool = False) -> Life:
    span = basis_span(inputs)
    years = _years(inputs, len(span.ages))
    mix = inputs.shared(prevalence, years[:1], span.ages)
    return Life(years, chain(inputs, years, span, yearly), mix, by_transitions=True)


def life_by_prevalence(inputs: Inputs) -> Life:
    span = survival(inputs, _years(inputs, 1)).span
    ages = span.ages[max(first_known_age(inputs) - span.ages.start, 0) :]
    if not ages:
        raise InputError(
            f"Prevalence starts at age {first_known_age(inputs)}, after Mortality ends.",
            Place("prevalence"),
        )
    years, counting = _years(inputs, len(ages)), inputs.choice("time_counting")
    rates = survival(inputs, years).rates
    alive, lived = (
        values[..., -len(ages) :, None, None]
        for values in (1 - rates.qx, time_lived(rates, counting))
    )
    steps = Chain(AgeSpan(ages, span.extends), alive, MOMENT_OF_YEAR[counting], lived)
    return Life(
        years, steps, prevalence_with_healthy_ageing(inputs, years, ages), by_transitions=False
    )


def life_for_costs(inputs: Inputs, yearly: bool = False) -> Life:
    source = inputs.choice("lifetime.cost_from")
    if source == "auto":
        source = "transitions" if basis_name(inputs) else "prevalence"
        inputs.settle("lifetime.cost_from", source)
    if source == "transitions":
        return life_by_transitions(inputs, yearly)
    return inputs.shared(life_by_prevalence)


def interpolates(inputs: Inputs, life: Life) -> bool:
    return life.by_transitions and inputs.choice("lifetime.between_bands") == "interpolate"


def life_costs(inputs: Inputs, life: Life) -> tuple[tuple[str, ...], Array, Array]:
    """The services; costs as [draw, year, sex, age, state, service]; and as [..., payer].

    They are in the valuation year's real prices. Allowances and the yearly cap rise with costs.
    The split by payer is before any lifetime cap, which depends on a person's history.
    """
    services, costs = service_costs(inputs, life.years, life.ages, interpolates(inputs, life))
    payers = by_payer(inputs, costs.sum(axis=-1), life.years, life.ages)
    level = price_level(inputs, life).reshape(-1, 1, 1, 1, 1, 1)
    return services, costs * level, payers * level


def price_level(inputs: Inputs, life: Life) -> Array:
    """Real cost growth from the base year to the valuation year, as [draw]."""
    return (1 + inputs.number("cost.real_growth")) ** (life.years.start - inputs.base_year)


def discount_factor(inputs: Inputs, for_costs: bool = True) -> Array:
    """v = (1 + inflation) / (1 + discount), as [draw]. Costs also grow in real terms."""
    v = (1 + inputs.number("lifetime.inflation")) / (1 + inputs.number("lifetime.discount"))
    return v * (1 + inputs.number("cost.real_growth")) if for_costs else v


def starting_age(inputs: Inputs, ages: range) -> int:
    age = inputs.whole("lifetime.age", if_empty=min(max(USUAL_AGE, ages.start), ages[-1]))
    if age not in ages:
        raise InputError(
            f"Setting Starting age: {age} is outside the ages covered, {ages[0]} to {ages[-1]}.",
            Place(setting="lifetime.age"),
        )
    return age


def basis_words(inputs: Inputs, life: Life) -> str:
    """The conventions that a reader needs beside any lifetime figure."""
    rates = (
        "Cohort rates from" if inputs.choice("lifetime.rates") == "cohort" else "Period rates of"
    )
    counting = inputs.choice("time_counting")
    by_life_table = not life.by_transitions and inputs.has("mortality")
    if counting == "exact" and (by_life_table or basis_name(inputs) != "intensities"):
        counting = "mid_year"
    when = "exact" if counting == "exact" else setting_text("time_counting", counting).lower()
    source = "transitions" if life.by_transitions else "prevalence"
    return f"{rates} {life.years.start}, by {source}; {when} counting"


def with_last_age(values: Array, last: Array) -> Array:
    """[draw, sex, age, ...] with its last age replaced by `last`, which may have more draws."""
    values = np.broadcast_to(values, (max(len(values), len(last)), *values.shape[1:])).copy()
    values[:, :, -1] = last
    return values


def person_axes(inputs: Inputs, ages: range) -> tuple[Axis, Axis]:
    return sex_axis(inputs.sexes), age_axis(ages)


def headlines_by_sex(
    inputs: Inputs, age: int, *figures: tuple[str, str, Unit, Array], **findings: str
) -> tuple[Headline, ...]:
    """Each figure is a name, a title, a unit and [draw, sex].

    findings: a figure's name -> the words that follow "Men of 65" in its sentence.
    """
    sexes = sex_axis(inputs.sexes)
    return tuple(
        Headline(
            f"{name}_{sex}",
            f"{words} of {age}: {title}",
            unit,
            values[:, at],
            f"{'People' if sex == ALL else words} of {age} {findings[name]}."
            if name in findings
            else "",
        )
        for at, (sex, words) in enumerate(zip(sexes.values, sexes.texts, strict=True))
        for name, title, unit, values in figures
    )


def _years(inputs: Inputs, ages: int) -> range:
    first = inputs.whole("lifetime.year", if_empty=inputs.base_year)
    return range(first, first + (ages if inputs.choice("lifetime.rates") == "cohort" else 1))
