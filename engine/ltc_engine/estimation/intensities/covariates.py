"""Columns of the records as terms of the log rates, and the clock by which age advances."""

import math

import numpy as np

from ltc_engine.assumptions.ages import OLDEST_AGE
from ltc_engine.assumptions.arrays import Array, Mask
from ltc_engine.estimation.intensities.model import TIME_UNITS, PanelModel
from ltc_engine.estimation.panel import Panel
from ltc_engine.estimation.records import Records
from ltc_engine.importing.figures import number_of
from ltc_engine.notes import InputError, Note

_MOST_CATEGORIES = 20


def term_values(records: Records, model: PanelModel) -> dict[str, Array]:
    """Each term's name -> [record], NaN where missing. Age comes first, and then sex."""
    terms = {}
    if model.age:
        ages = terms[model.age] = records.numbers(model.age)
        if not model.hold_age:
            records.refuse((ages < 0) | (ages > OLDEST_AGE), model.age, "is not an age in years")
    if model.sex:
        terms[sex_term(model)] = records.is_female(*model.sex)
    for name in model.covariates:
        if name != model.age and not (model.sex and name == model.sex[0]):
            terms |= _covariate(records, name)
    return terms


def sex_term(model: PanelModel) -> str:
    if model.sex is None:
        return ""
    name, female = model.sex
    return name if female == "1" else f"{name}={female}"


def _covariate(records: Records, name: str) -> dict[str, Array]:
    """Words give a term of 0 or 1 for each category after the first."""
    column = records.column(name)
    labels = column.labels
    if not labels:
        raise InputError(f"“{records.name}”, column “{name}”: it is empty.")
    numeric = sum(number_of(text, ".") is not None for text in labels[:100])
    if len(labels) > _MOST_CATEGORIES or numeric * 2 > len(labels):
        return {name: records.years(name)}
    try:
        return {name: records.numbers(name)}
    except InputError:
        spellings = {label.casefold(): label for label in labels}
        return {
            f"{name}={label}": column.spread([text.casefold() == folded for text in column.texts])
            for folded, label in list(spellings.items())[1:]
        }


def years_in_unit(panel: Panel, model: PanelModel, ages: Array | None, notes: list[Note]) -> float:
    """How many years one unit of time is, going by how fast the `ages` [observation] rise."""
    if model.unit_years:
        return model.unit_years
    name = model.columns.time
    if ages is None or not changes(panel, ages):
        notes.append(Note(f"No ages show the unit of column “{name}”, so it is taken as years."))
        return 1.0
    rise, passed = np.diff(ages)[panel.starts], np.diff(panel.time)[panel.starts]
    is_known: Mask = ~np.isnan(rise)
    pace = float(rise[is_known].sum() / passed[is_known].sum())
    if pace <= 0:
        raise InputError(
            f"“{panel.records.name}”: column “{model.age}” falls as column “{name}” rises."
        )
    for word, years in TIME_UNITS.items():
        if abs(math.log(pace / years)) < 0.2:
            if years != 1:
                notes.append(Note(f"Going by the ages, column “{name}” counts {word}s."))
            return years
    notes.append(Note(f"Going by the ages, one unit of column “{name}” is {pace:.4g} years."))
    return pace


def changes(panel: Panel, ages: Array) -> bool:
    """False where the column repeats each person's age at entry."""
    return bool((np.abs(np.diff(ages)[panel.starts]) > 0).any())


def ages_from_entry(panel: Panel, ages: Array, unit_years: float) -> Array:
    """Each person's first age, plus the time since."""
    is_new = np.r_[True, panel.person[1:] != panel.person[:-1]]
    first = np.maximum.accumulate(np.where(is_new, np.arange(len(ages)), 0))
    return ages[first] + (panel.time - panel.time[first]) * unit_years
