"""A buyer's private lifetime cost with and without the policy, on the same simulated lives."""

from itertools import chain

import numpy as np

from ltc_engine.analyses.amounts import COST_NEED
from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.insurance.payers import Bills, simulated_bills
from ltc_engine.analyses.insurance.policy import POLICY_NEEDS, policy_words, read_policy
from ltc_engine.analyses.lifetime import headlines_by_sex, life_by_transitions, starting_age
from ltc_engine.analyses.results import (
    SHARE,
    Axis,
    Chart,
    Measure,
    Result,
    ResultTable,
    money,
    sex_axis,
)
from ltc_engine.analyses.spread.cost_curves import QUANTILE_AXIS, QUANTILES, curve_axis
from ltc_engine.analyses.spread.distributions import Distribution
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import Place

_COVER = Axis(
    "cover",
    "Cover",
    ("without", "with", "with_premiums"),
    ("No policy", "With the policy", "With the policy and its premiums"),
)
_PAYERS = Axis(
    "payer",
    "Payer",
    ("total", "public", "insurer", "private", "premiums"),
    ("Total cost", "Public", "Insurer", "Private", "Gross premiums"),
)
_LIVES_SHOWN = 100
_DECIMALS = 6
"""Finer differences between a cost and a benefit are rounding."""


def insured_cost(inputs: Inputs) -> Result:
    life = life_by_transitions(inputs, yearly=True)
    policy, age = read_policy(inputs, life), starting_age(inputs, life.ages)
    unit, sexes = money(inputs.assumptions.currency), sex_axis(inputs.sexes)
    draws = simulated_bills(inputs, life, policy, age)
    first = next(draws)
    amounts = curve_axis(np.array([[_distributions(bills) for bills in first]]), unit)
    points = np.array(amounts.values, dtype=np.float64)
    summaries = [[_summary(bills, points) for bills in draw] for draw in chain([first], draws)]
    mean, error, shown, quantiles, passing, surplus = (
        np.array([[summary[part] for summary in draw] for draw in summaries]) for part in range(6)
    )
    if surplus.any():
        inputs.note(
            "Benefits are paid in cash, and pass the person's own costs in up to "
            f"{surplus.max() * 100:.2g}% of lives. Their private cost is below zero.",
            Place("benefits"),
        )
    tables = (
        ResultTable(
            "insured_cost_quantiles",
            "Quantiles of private cost",
            (sexes, _COVER, QUANTILE_AXIS),
            (Measure("cost", "Private cost", unit, quantiles),),
        ),
        ResultTable(
            "insured_cost",
            "Mean cost by payer, with the policy",
            (sexes, _PAYERS),
            (
                Measure("mean", "Mean", unit, mean),
                Measure("standard_error", "Simulation standard error", unit, error),
            ),
        ),
        ResultTable(
            "insured_cost_exceedance",
            "Chance of passing each private cost",
            (sexes, _COVER, amounts),
            (Measure("probability", "Chance of a higher private cost", SHARE, passing),),
        ),
        ResultTable(
            "insured_cost_working",
            f"The first {_LIVES_SHOWN} simulated lives",
            (sexes, Axis("life", "Life", tuple(range(1, _LIVES_SHOWN + 1)))),
            tuple(
                Measure(str(name), title, unit, shown[:, :, at])
                for at, (name, title) in enumerate(zip(_PAYERS.values, _PAYERS.labels, strict=True))
            ),
        ),
    )
    headlines = headlines_by_sex(
        inputs,
        age,
        ("without", "1 in 100 pays over, uninsured", unit, quantiles[:, :, 0, -1]),
        ("with", "1 in 100 pays over, insured", unit, quantiles[:, :, 2, -1]),
        **{
            "without": "with no policy have a chance of 1 in 100 of paying more than {}",
            "with": "who buy it have that chance of paying more than {}, premiums included",
        },
    )
    charts = (
        Chart(
            "cover",
            f"Range of private cost from age {age}",
            "lines",
            "insured_cost_exceedance",
            "probability",
            "cost",
            "cover",
        ),
        Chart(
            "by_payer",
            "Who pays, with the policy",
            "bars",
            "insured_cost",
            "mean",
            "sex",
            "payer",
            only={"payer": ("public", "insurer", "private")},
        ),
    )
    basis = f"{policy_words(inputs, life, policy)}; {len(first[0].total):,} simulated lives"
    return Result(tables, headlines, charts, basis)


def _distributions(bills: Bills) -> list[Distribution]:
    chances = np.full(len(bills.total), 1 / len(bills.total))
    costs = np.stack([bills.uninsured, bills.private, bills.private + bills.premiums])
    return [Distribution(amounts, chances) for amounts in np.sort(costs.round(_DECIMALS))]


def _summary(bills: Bills, points: Array) -> tuple[Array, ...]:
    """By payer, the mean, its error and some lives; by cover, quantiles and the curve; and the
    share of lives with a surplus.
    """
    by_payer = np.stack([bills.total, bills.public, bills.insurer, bills.private, bills.premiums])
    spread = _distributions(bills)
    return (
        by_payer.mean(axis=1),
        by_payer.std(axis=1, ddof=1) / np.sqrt(len(bills.total)),
        by_payer[:, :_LIVES_SHOWN].copy(),
        np.array([each.quantiles(np.array(QUANTILES)) for each in spread]),
        np.array([each.passing(points) for each in spread]),
        np.mean(spread[1].amounts < 0, keepdims=True),
    )


INSURED_COST = Analysis(
    "insured_cost",
    "Insured cost",
    "Private cost with and without insurance",
    "How widely a buyer's private lifetime cost varies, with and without the policy.",
    (*POLICY_NEEDS, COST_NEED),
    insured_cost,
)
