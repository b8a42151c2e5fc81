"""A policy's terms, and the monthly steps of the people who buy it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ltc_engine.analyses.lifetime import Life
from ltc_engine.assumptions.arrays import Array, Mask
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import InputError, Place
from ltc_engine.transitions.basis import BASIS_NEED, note_yearly_steps
from ltc_engine.transitions.monthly import MONTHS, monthly_matrices

POLICY_NEEDS = (("benefits",), BASIS_NEED)
_LEFT_UNVALUED = 1e-5


@dataclass(frozen=True)
class Policy:
    """benefits is [draw, state], and v and growth are [draw]: 1 / (1 + interest), 1 + indexation.

    A spell is on claim from `waiting` months after its start until `exhausted` months after it.
    """

    benefits: Array
    waiting: int
    exhausted: int | None
    v: Array
    growth: Array

    @property
    def covered(self) -> Mask:
        """[draw, state], with one draw if all cover the same states."""
        covered = self.benefits > 0
        return covered[:1] if (covered == covered[0]).all() else covered


@dataclass(frozen=True)
class Steps:
    """Monthly matrices as [draw, sex, policy year, from, to]; `staying` never leaves a spell."""

    moving: Array
    staying: Array

    @property
    def years(self) -> int:
        return int(self.moving.shape[2])


def read_policy(inputs: Inputs, life: Life) -> Policy:
    benefits = inputs.grid("benefits", "benefit", life.years[:1], {"state": inputs.state_names})
    waiting, limit = (inputs.whole(f"insurance.{n}") for n in ("waiting_months", "benefit_years"))
    return Policy(
        benefits[:, 0],
        waiting,
        waiting + MONTHS * limit if limit else None,
        1 / (1 + inputs.number("insurance.interest")),
        1 + inputs.number("insurance.indexation"),
    )


def steps_from(inputs: Inputs, life: Life, policy: Policy, ages: Sequence[int]) -> list[Steps]:
    """For a buyer of each age in the valuation year, until the table stops or nobody is left."""
    note_yearly_steps(inputs, "Making the monthly steps of insurance")
    lived = [np.arange(life.ages.stop - age) for age in ages]
    reached = [years + life.ages.index(age) for years, age in zip(lived, ages, strict=True)]
    cells = np.concatenate(lived), np.concatenate(reached)
    moving, staying = monthly_matrices(
        inputs, life.chain.matrices, life.years, life.ages, cells, policy.covered
    )
    # Reserves at the last age need as long an extension as a buyer of that age.
    least_extension = life.years_until_nobody_is_left(life.ages[-1]) - 1
    steps, first = [], 0
    for age, years in zip(ages, map(len, lived), strict=True):
        count = max(life.years_until_nobody_is_left(age), years + least_extension)
        at = first + np.minimum(np.arange(count), years - 1)
        steps.append(Steps(moving[:, :, at], staying[:, :, at]))
        first += years
    return steps


def check_settles(life: Life, steps: Steps, factor: Array) -> None:
    """Amounts that grow by `factor` [draw] a year must be negligible where an extension ends."""
    if not life.chain.span.extends:
        return
    left = np.ones((1, steps.moving.shape[-1]))
    for matrix in np.moveaxis(np.linalg.matrix_power(steps.moving, MONTHS), 2, 0):
        left = left @ matrix * factor[:, None, None, None]
    if not left.max() < _LEFT_UNVALUED:
        raise InputError(
            f"At the rates of age {life.ages[-1]} benefits or costs grow nearly as fast as "
            "interest and deaths reduce them, so those rates cannot be extended. Change them, or "
            "set Last age to stop.",
            Place(setting="last_age"),
        )


def policy_words(inputs: Inputs, life: Life, policy: Policy) -> str:
    rates = "Cohort rates from" if len(life.years) > 1 else "Period rates of"
    waiting = f"{policy.waiting}-month wait" if policy.waiting else "no wait"
    years = inputs.whole("insurance.benefit_years")
    limit = f"{years}-year limit a spell" if years else "no limit"
    interest = inputs.number("insurance.interest")[0]
    return (
        f"{rates} {life.years.start}; buyers in state “{inputs.states[0].title}”; "
        f"{waiting}, {limit}; {interest * 100:.4g}% policy interest, "
        f"{inputs.number('insurance.loss_ratio')[0] * 100:.4g}% loss ratio"
    )
