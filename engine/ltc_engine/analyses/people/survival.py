"""Survival of the whole population, whatever their state."""

from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.people.prevalence import prevalence
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.mortality import AgeSpan, Mortality, mortality, mortality_span
from ltc_engine.notes import InputError, Place
from ltc_engine.transitions.basis import basis_name, basis_span, chain
from ltc_engine.transitions.chain import Chain

MORTALITY_NEED = ("mortality", "transitions", "intensities")


@dataclass(frozen=True)
class Survival:
    span: AgeSpan
    rates: Mortality


def survival(inputs: Inputs, years: range) -> Survival:
    """From the mortality table or, where that is empty, as the basis implies."""
    if not inputs.has("mortality") and basis_name(inputs) in ("observed", "intensities"):
        return inputs.shared(_implied, years)
    span = mortality_span(inputs)
    rates = inputs.shared(mortality, years, span.ages)
    _check_last_age(inputs, span, rates.qx)
    return Survival(span, rates)


def survivors(qx: Array) -> Array:
    """l(x) out of 1, along the last axis."""
    alive = np.cumprod(1 - qx, axis=-1)
    return np.concatenate([np.ones_like(alive[..., :1]), alive[..., :-1]], axis=-1)


def time_lived(rates: Mortality, counting: str) -> Array:
    """The part of the year credited to each person alive at its start: L(x) / l(x)."""
    if counting == "start":
        return np.ones_like(rates.qx)
    return 1 - rates.qx if counting == "end" else 1 - (1 - rates.ax) * rates.qx


def person_years(table: Survival, counting: str) -> Array:
    """L(x) out of 1, as [draw, year, sex, age]. A last age that extends includes all later ones."""
    qx = table.rates.qx
    lived = survivors(qx) * time_lived(table.rates, counting)
    if table.span.extends:
        lived[..., -1] = ratio(lived[..., -1], qx[..., -1])
    return lived


def life_expectancy(table: Survival, counting: str) -> Array:
    """e(x) = L(x) / l(x) + p(x) e(x+1), which holds even at ages that nobody reaches."""
    qx, ex = table.rates.qx, time_lived(table.rates, counting).copy()
    if table.span.extends:
        ex[..., -1] /= qx[..., -1]
    for at in reversed(range(qx.shape[-1] - 1)):
        ex[..., at] += (1 - qx[..., at]) * ex[..., at + 1]
    return ex


def _implied(inputs: Inputs, years: range) -> Survival:
    """Follow the mix of states at the basis's first age, under each year's own rates."""
    span = basis_span(inputs)
    steps = chain(inputs, years, span)
    alive = steps.forward(prevalence(inputs, years, span.ages[:1]))[..., 0, :]
    lx = alive.sum(axis=-1)
    qx = np.clip(1 - ratio(lx[..., 1:], lx[..., :-1]), 0, 1)
    ax = np.full((1, 1, 1, 1), 0.5)
    if steps.exact_time is not None:
        lived = np.einsum("...f,...ft->...", alive[..., :-1, :], steps.exact_time)
        ax = ratio(lived - lx[..., 1:], lx[..., :-1] - lx[..., 1:], 0.5)
    if span.extends:
        qx[..., -1], last_ax = _beyond(steps, alive[..., -2, :])
        if steps.exact_time is not None:
            ax[..., -1] = last_ax
    inputs.note(
        "Mortality is empty, so survival is what the transitions imply.", Place("mortality")
    )
    return Survival(span, Mortality(qx, ax, np.ones_like(ax)))


def _beyond(steps: Chain, alive: Array) -> tuple[Array, Array]:
    """The qx and ax that, repeated, give the last age the expectancy that the chain gives it.

    That age's own qx would not, because the mix of states goes on changing.
    """
    birthdays, years = (
        np.einsum("...f,...ft->...", alive, counted.time_from_last_age(np.ones(1)))
        for counted in (replace(steps, moment=0.0, exact_time=None), steps)
    )
    lx = alive.sum(axis=-1)
    return ratio(lx, birthdays, 1.0), ratio(years - birthdays + lx, lx, 0.5)


def _check_last_age(inputs: Inputs, span: AgeSpan, qx: Array) -> None:
    if span.extends and (immortal := qx[..., -1:] <= 0).any():
        raise InputError(
            f"Mortality ({inputs.locate(immortal, span.ages[-1:])}): nobody dies at the last age, "
            "so its rate cannot be extended. Merge the oldest groups, or set Last age to stop.",
            Place("mortality"),
        )
    last = inputs.table("mortality").bands[-1]
    at = last.first - span.ages.start
    many_reach_it = survivors(qx)[..., at] > 0.01
    if last.is_open and (many_reach_it & ((qx[..., at] >= 1) | (not span.extends))).any():
        inputs.note(
            f"Mortality (age {last}): everyone who reaches {last.first} is taken to die within a "
            "year, which understates the very old. Give that band its life expectancy (ax), or a "
            "one-year chance of dying with Last age set to extend.",
            Place("mortality"),
        )
