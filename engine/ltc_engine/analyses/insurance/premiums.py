"""Premiums by issue age, and reserves by policy year."""

from dataclasses import dataclass

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.insurance.policy import (
    POLICY_NEEDS,
    Policy,
    Steps,
    check_settles,
    policy_words,
    read_policy,
    steps_from,
)
from ltc_engine.analyses.insurance.valuation import (
    claim_streams,
    life_stream,
    occupancy_from_issue,
)
from ltc_engine.analyses.lifetime import (
    Life,
    headlines_by_sex,
    life_by_transitions,
    person_axes,
    starting_age,
)
from ltc_engine.analyses.results import (
    Axis,
    Chart,
    Measure,
    Result,
    ResultTable,
    Unit,
    money,
    sex_axis,
)
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.transitions.monthly import MONTHS

_ISSUE_AGES = range(40, 91)
_COHORT_SPACING = 5
_ANNUITY = Unit("years", 5)


@dataclass(frozen=True)
class Values:
    """The benefits, and a premium of 1 a year, along one buyer's life.

    benefits, annuity: [draw, sex, year, state], the value of all that is to come, with benefits
                       at their amounts of issue.
    The others are [draw, sex, year]; the last three are the value at issue of that year's part.
    """

    benefits: Array
    annuity: Array
    in_force: Array
    paid: Array
    alive: Array
    waived: Array


def value_policy(policy: Policy, steps: Steps, waives: bool) -> Values:
    yearly = np.linalg.matrix_power(steps.moving, MONTHS)
    occupancy = occupancy_from_issue(yearly)
    (benefits, on_claim), alive = claim_streams(policy, steps), life_stream(policy, steps)
    return Values(
        benefits.prospective(yearly),
        alive.prospective(yearly) - waives * on_claim.prospective(yearly),
        occupancy.sum(axis=-1),
        benefits.by_year(occupancy),
        alive.by_year(occupancy),
        waives * on_claim.by_year(occupancy),
    )


def insurance(inputs: Inputs) -> Result:
    """level = single / annuity, and gross = net / loss ratio."""
    life = life_by_transitions(inputs, yearly=True)
    policy, age = read_policy(inputs, life), starting_age(inputs, life.ages)
    ages, single, annuity, values = _by_issue_age(inputs, life, policy, age)
    level, loss_ratio = single / annuity, inputs.number("insurance.loss_ratio", axes=2)
    unit, at = money(inputs.assumptions.currency), ages.index(age)
    premiums = ResultTable(
        "premiums",
        "Premiums",
        (sex_axis(inputs.sexes), Axis("age", "Issue age", ages)),
        (
            Measure("net_single", "Net single premium", unit, single),
            Measure("net_level", "Net premium a year", unit, level),
            Measure("gross_single", "Gross single premium", unit, single / loss_ratio),
            Measure("gross_level", "Gross premium a year", unit, level / loss_ratio),
        ),
    )
    reserves, working = _reserves(inputs, range(age, life.ages.stop), policy, values)
    headlines = headlines_by_sex(
        inputs,
        age,
        ("single", "net single premium", unit, single[..., at]),
        ("level", "net premium a year", unit, level[..., at]),
        ("gross", "gross premium a year", unit, (level / loss_ratio)[..., at]),
        single="who buy the policy can expect benefits worth {}, its net single premium",
        gross="would pay a level gross premium of {} a year",
    )
    charts = (
        Chart(
            "level", "Gross premium by issue age", "lines", "premiums", "gross_level", "age", "sex"
        ),
        Chart(
            "single",
            "Net single premium by issue age",
            "lines",
            "premiums",
            "net_single",
            "age",
            "sex",
        ),
        Chart(
            "reserve",
            f"Reserve for a policy issued at {age}",
            "lines",
            "reserves",
            "reserve",
            "duration",
            "sex",
        ),
    )
    return Result(
        (premiums, reserves, working), headlines, charts, policy_words(inputs, life, policy)
    )


def _by_issue_age(
    inputs: Inputs, life: Life, policy: Policy, age: int
) -> tuple[tuple[int, ...], Array, Array, Values]:
    """Issue ages; single premiums and annuities as [draw, sex, issue age]; the values from `age`.

    Under period rates, later buyers follow the end of the youngest buyer's path.
    """
    by_cohort = len(life.years) > 1
    usual = _ISSUE_AGES[:: _COHORT_SPACING if by_cohort else 1]
    ages = tuple(sorted({age, *(each for each in usual if each in life.ages)}))
    starts = ages if by_cohort else tuple(sorted({ages[0], age}))
    waives, valued = inputs.choice("insurance.waiver") == "waived", {}
    for start, steps in zip(starts, steps_from(inputs, life, policy, starts), strict=True):
        check_settles(life, steps, policy.v * policy.growth)
        valued[start] = value_policy(policy, steps, waives)
    places = [(valued[x], 0) if by_cohort else (valued[ages[0]], x - ages[0]) for x in ages]
    single = np.stack([values.benefits[:, :, year, 0] for values, year in places], axis=-1)
    annuity = np.stack([values.annuity[:, :, year, 0] for values, year in places], axis=-1)
    return ages, single, annuity, valued[age]


def _reserves(
    inputs: Inputs, ages: range, policy: Policy, values: Values
) -> tuple[ResultTable, ResultTable]:
    """reserve(t) = the value at t of later benefits - net level premium x that of 1 a year."""
    count, currency = len(ages), inputs.assumptions.currency
    years = np.arange(count)
    level = (values.benefits[:, :, 0, 0] / values.annuity[:, :, 0, 0])[..., None]
    indexed = policy.growth[:, None, None, None] ** years[:, None]
    by_state = (
        indexed * values.benefits[:, :, :count] - level[..., None] * values.annuity[:, :, :count]
    )
    premiums = level * (values.alive - values.waived)
    to_come = np.cumsum((values.paid - premiums)[..., ::-1], axis=-1)[..., ::-1]
    factor, in_force = policy.v[:, None, None] ** years, values.in_force[..., :count]
    per_policy = ratio(to_come[..., :count], factor * in_force)
    reserve = np.concatenate([per_policy[..., None], by_state], axis=-1)
    # The premium is set to make these 0; what is left is rounding.
    reserve[:, :, 0, :2] = 0
    titles = [
        state.title + ", spell starting" * bool(covered)
        for state, covered in zip(inputs.states, policy.covered[0], strict=True)
    ]
    holders = Axis(
        "state", "Policyholder", ("all", *inputs.state_names), ("Per policy in force", *titles)
    )
    reserves = ResultTable(
        "reserves",
        "Reserves",
        (
            sex_axis(inputs.sexes),
            Axis("duration", "Years since issue", tuple(range(count))),
            holders,
        ),
        (Measure("reserve", "Reserve", money(currency), reserve),),
    )

    def rows(by_year: Array) -> Array:
        """The last row takes in any extension."""
        return np.add.reduceat(by_year, years, axis=-1)

    cents = Unit(currency, 2, "money")
    measures = (
        Measure("in_force", "In force", Unit("probability", 5), in_force),
        Measure("factor", "Discount", Unit("factor", 5), factor),
        Measure("alive", "Discounted time alive", _ANNUITY, rows(values.alive)),
        Measure("waived", "Of which waived", _ANNUITY, rows(values.waived)),
        Measure("benefits", "Value of benefits", cents, rows(values.paid)),
        Measure("premiums", "Value of net premiums", cents, rows(premiums)),
        Measure("reserve", "Reserve per policy", cents, reserve[..., 0]),
    )
    axes = person_axes(inputs, ages)
    return reserves, ResultTable("insurance_working", "Insurance working", axes, measures)


INSURANCE = Analysis(
    "insurance",
    "Insurance",
    "Insurance premiums and reserves",
    "A policy's premiums by sex and issue age, and its reserve by year.",
    POLICY_NEEDS,
    insurance,
)
