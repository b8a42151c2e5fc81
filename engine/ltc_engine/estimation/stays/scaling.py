"""Scaling the exits from a state, so that a scenario's mean stay in it is a given one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs, one_year
from ltc_engine.assumptions.remainders import describe_group, group_sums
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.states import state_title
from ltc_engine.assumptions.table import Cell, Table, column_values
from ltc_engine.notes import InputError, Note
from ltc_engine.progress import Progress
from ltc_engine.transitions.basis import BASIS_TABLES, basis_name, basis_span, chain
from ltc_engine.transitions.chain import Chain
from ltc_engine.transitions.intensities import rates

_MOST_DOUBLINGS = 7
_CLOSE_ENOUGH = 0.001


@dataclass(frozen=True)
class StayTarget:
    """The state, and the age at entry, whose mean stay is to be the fitted one."""

    state: str
    age: int
    keeps_prevalence: bool = True


def scaled_to_stay(
    assumptions: Assumptions, target: StayTarget, years: float, progress: Progress
) -> tuple[Table, str, list[Note]]:
    """The basis's new table, a sentence on what changed, and what follows from it."""
    inputs = Inputs(assumptions)
    basis, title = basis_name(inputs), state_title(assumptions.states, target.state)
    if basis not in ("intensities", "observed"):
        has = "follows laws, whose exits cannot be scaled one state at a time"
        raise InputError(
            f"This scenario {has if basis else 'has no transitions'}. A mean stay needs "
            "intensities or observed transitions as the basis."
        )
    table, ages = inputs.table(BASIS_TABLES[basis]), basis_span(inputs).ages
    if target.age not in ages:
        raise InputError(f"The age at entry must be from {ages[0]} to {ages[-1]}, as the basis is.")
    scale = _scaled_intensities if basis == "intensities" else _scaled_matrices

    def scaled(factor: float) -> Assumptions:
        tables = {**assumptions.tables, table.name: scale(table, target, factor)}
        return replace(assumptions, tables=tables)

    def mean_at(factor: float) -> float:
        progress(0.9, "Scaling the exits")
        return mean_stay(scaled(factor), target)

    before = mean_stay(assumptions, target)
    if (factor := _factor(mean_at, years)) is None:
        raise InputError(
            f"No scaling of {table.spec.title} gives {title} a mean stay of {years:.2f} years; it "
            f"is now {before:.2f}."
            + " Matrices cannot hold a stay much shorter than their step."
            * (basis == "observed")
        )
    after = scaled(factor)
    new = after.table(table.name)
    if basis == "intensities":
        how = f"multiplies every rate out of {title}, death included, by {factor:.3f}"
        entry = ", and every rate into it alike"
    else:
        how = (
            f"raises the chance of staying in {title} to the power {factor:.3f}, with every exit, "
            "death included, scaled to match"
        )
        entry = ", and entry scaled as the exits are"
    effect = (
        f"{how}{entry * target.keeps_prevalence}, at all ages. The mean stay from age "
        f"{target.age} goes from {before:.2f} to {years:.2f} years."
    )
    was, now = _years_ahead(assumptions, target), _years_ahead(after, target)
    at = inputs.state_names.index(target.state)
    notes = [
        f"If applied, someone {assumptions.states[0].title} at {target.age} can expect "
        f"{now[at]:.2f} years in {title} (now {was[at]:.2f}) and {now.sum():.2f} years of life "
        f"(now {was.sum():.2f}), averaging the sexes."
    ]
    if basis == "observed":
        notes += _capped_entry(table, new, target.state)
    elif years < 2 and inputs.choice("time_counting") != "exact":
        notes.append("Stays this short are counted well only if time is counted exactly.")
    return new, effect, [Note(text) for text in notes]


def mean_stay(assumptions: Assumptions, target: StayTarget) -> float:
    """Years until first leaving, ageing through the base year's rates; the sexes' average."""
    inputs = Inputs(assumptions)
    at, span = inputs.state_names.index(target.state), basis_span(inputs)
    year = one_year(inputs.base_year)
    if basis_name(inputs) == "intensities":
        leaving = rates(inputs, year, span.ages)[..., at, :].sum(axis=-1)[..., None, None]
        within = ratio(-np.expm1(-leaving), leaving, 1.0)
        staying = Chain(span, np.exp(-leaving), 0.5, within)
    else:
        whole = chain(inputs, year, span)
        staying = replace(whole, matrices=whole.matrices[..., at : at + 1, at : at + 1])
    totals = staying.totals(np.ones((1,) * 6), np.ones(1))
    return float(totals[0, :, span.ages.index(target.age)].mean())


def _years_ahead(assumptions: Assumptions, target: StayTarget) -> Array:
    """[state], for someone in the first state."""
    inputs = Inputs(assumptions)
    span, each = basis_span(inputs), np.eye(len(inputs.states))[None, None, None, None]
    totals = chain(inputs, one_year(inputs.base_year), span).totals(each, np.ones(1))
    return np.asarray(totals[0, :, span.ages.index(target.age), 0].mean(axis=0))


def _factor(mean_at: Callable[[float], float], years: float) -> float | None:
    from scipy.optimize import brentq

    is_too_long = mean_at(1.0) > years
    near, by = 1.0, 2.0 if is_too_long else 0.5
    for _ in range(_MOST_DOUBLINGS):
        if (mean_at(near * by) > years) != is_too_long:
            factor = float(brentq(lambda f: mean_at(f) - years, near, near * by, rtol=1e-7))
            return factor if abs(mean_at(factor) / years - 1) < _CLOSE_ENOUGH else None
        near *= by
    return None


def _scaled_intensities(table: Table, target: StayTarget, factor: float) -> Table:
    cells: dict[Cell, float | None] = {
        (key, "multiplier"): multiplier * factor
        for key, multiplier in zip(table.rows, column_values(table, "multiplier"), strict=True)
        if key[0] == target.state or (target.keeps_prevalence and key[1] == target.state)
    }
    return table.with_cells(cells)


def _scaled_matrices(table: Table, target: StayTarget, factor: float) -> Table:
    """Staying p becomes p^factor, so exits are multiplied by (1 - p^factor) / (1 - p)."""
    leaving = group_sums(table)
    multiples = {
        (sex, age): (1 - max(1 - exits, 0) ** factor) / exits
        for (sex, age, start), exits in leaving.items()
        if start == target.state and exits > 0
    }
    cells: dict[Cell, float | None] = {}
    for key, chance in zip(table.rows, column_values(table, "probability"), strict=True):
        scaled = chance * multiples.get((key[0], key[1]), 1.0)
        if key[2] == target.state:
            cells[key, "probability"] = min(scaled, 1.0)
        elif key[3] == target.state and target.keeps_prevalence:
            cells[key, "probability"] = min(scaled, chance + max(1 - leaving[key[:-1]], 0))
    return table.with_cells(cells)


def _capped_entry(before: Table, after: Table, state: str) -> list[str]:
    was = group_sums(before)
    capped = [
        group
        for group, total in group_sums(after).items()
        if group[-1] != state and was[group] < 1 - 1e-9 < total
    ]
    others = f" and {len(capped) - 1} more" * (len(capped) > 1)
    return [
        f"{describe_group(after, group)}{others}: entry is held where it leaves nobody staying."
        for group in capped[:1]
    ]
