"""The panel as the likelihood reads it: one entry for each pair of consecutive observations."""

from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.ages import OLDEST_AGE
from ltc_engine.assumptions.arrays import Array, Integers
from ltc_engine.estimation.intensities import covariates
from ltc_engine.estimation.intensities.model import PanelModel, listed
from ltc_engine.estimation.panel import Panel, panel_of
from ltc_engine.estimation.records import Records
from ltc_engine.notes import InputError, Note


@dataclass(frozen=True, eq=False)
class Intervals:
    """Arrays are [interval], and `design` is [term, interval], at each interval's start.

    The design's first row is 1, for the level. The others are `terms`, less their `means` and
    over their `spreads`. Age, if it is a term, is the first of them.

    ageing: how far the design's age moves in one unit of time; 0 where it is held.
    jumps:  the most moves that any interval needs.
    """

    person: Integers
    start: Integers
    end: Integers
    length: Array
    weight: Array
    design: Array
    terms: tuple[str, ...]
    means: Array
    spreads: Array
    ages: Array | None
    is_female: Array | None
    unit_years: float
    ageing: float
    jumps: int
    notes: tuple[Note, ...]


def intervals_of(records: Records, model: PanelModel) -> Intervals:
    panel = panel_of(records, model.columns)
    notes = list(panel.notes)
    values = {t: v[panel.record] for t, v in covariates.term_values(records, model).items()}
    unit = covariates.years_in_unit(panel, model, values.get(model.age or ""), notes)
    if model.age and not covariates.changes(panel, values[model.age]):
        notes.append(Note(f"Column “{model.age}” does not change, so it is the age at entry."))
        if not model.hold_age:
            values[model.age] = covariates.ages_from_entry(panel, values[model.age], unit)
    first, second = _pairs(panel, values, notes)
    weight, length = panel.weight[first], panel.time[second] - panel.time[first]
    values = {term: each[first] for term, each in values.items()}
    ages, is_female = values.get(model.age or ""), values.get(covariates.sex_term(model))
    advances = ages is not None and not model.hold_age
    if ages is not None and advances:
        _refuse_great_ages(panel, model, second, ages + length * unit)
    for term in [term for term, each in values.items() if each.min() == each.max()]:
        if not (advances and term == model.age):
            notes.append(Note(f"“{term}” is the same in every interval, so it is left out."))
            del values[term]
    raw = np.array([*values.values()]).reshape(len(values), len(first))
    means = np.average(raw, axis=1, weights=weight) if values else np.zeros(0)
    spreads = np.sqrt(((raw - means[:, None]) ** 2 * weight).sum(axis=1) / weight.sum())
    if advances:
        spreads[0] = max(spreads[0], length.mean() * unit)
    return Intervals(
        np.unique(panel.person[first], return_inverse=True)[1],
        panel.state[first],
        panel.state[second],
        length,
        weight,
        np.vstack([np.ones(len(first)), (raw - means[:, None]) / spreads[:, None]]),
        tuple(values),
        means,
        spreads,
        ages,
        is_female,
        unit,
        unit / spreads[0] if advances else 0.0,
        _most_jumps(panel, model, first, second),
        tuple(notes),
    )


def _pairs(panel: Panel, values: dict[str, Array], notes: list[Note]) -> tuple[Integers, Integers]:
    """The observations that start and end each interval. A person's last needs no covariates."""
    is_lacking = np.zeros(len(panel.time), dtype=bool)
    for each in values.values():
        is_lacking[panel.starts] |= np.isnan(each[panel.starts])
    if is_lacking.any():
        notes.append(
            Note(
                f"Observations left out because a covariate is missing: {is_lacking.sum():,}. "
                f"The first is row {panel.row(int(is_lacking.argmax()))}."
            )
        )
    kept = np.flatnonzero(~is_lacking)
    first, second = kept[:-1], kept[1:]
    is_pair = panel.person[first] == panel.person[second]
    if count := int((is_pair & (panel.weight[first] == 0)).sum()):
        notes.append(Note(f"Intervals left out because they start with weight 0: {count:,}."))
    is_pair &= panel.weight[first] > 0
    if not is_pair.any():
        raise InputError(
            f"“{panel.records.name}”: no interval starts with a weight and every covariate."
        )
    return first[is_pair], second[is_pair]


def _refuse_great_ages(panel: Panel, model: PanelModel, second: Integers, ages: Array) -> None:
    if ages.max() > OLDEST_AGE + 1:
        raise panel.records.fault(
            int(panel.record[second[ages.argmax()]]),
            model.columns.time,
            f"this person would be {ages.max():,.0f} years old. Give the times in years, or the "
            "age at each observation",
        )


def _most_jumps(panel: Panel, model: PanelModel, first: Integers, second: Integers) -> int:
    """Refuses an interval that no chain of allowed moves explains."""
    fewest = np.where(np.eye(len(model.names)), 0, np.inf)
    for move in model.moves:
        fewest[move] = 1
    for via in range(len(fewest)):
        fewest = np.minimum(fewest, fewest[:, via, None] + fewest[via])
    needed = fewest[panel.state[first], panel.state[second]]
    if len(faulty := np.flatnonzero(np.isinf(needed))):
        places = [
            f"rows {panel.row(a)} and {panel.row(b)}, "
            + model.words((panel.state[a], panel.state[b]))
            for a, b in zip(first[faulty], second[faulty], strict=True)
        ]
        raise InputError(
            f"“{panel.records.name}”, {listed(places, 3)}: no chain of the allowed moves leads "
            "from the one state to the other. Allow more moves, or correct the records."
        )
    return int(needed.max())
