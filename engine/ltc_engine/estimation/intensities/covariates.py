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
_AGE_ROUNDING = 1.1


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
    name = model.columns.time
    has_clock = ages is not None and changes(panel, ages)
    if panel.records.column(name).dates:
        unit = 1.0
    elif model.unit_years:
        unit = model.unit_years
    elif ages is not None and has_clock:
        unit = _unit_by_ages(panel, model, ages, notes)
    else:
        word = next((word for word in TIME_UNITS if word in name.casefold()), "year")
        notes.append(Note(f"No ages show the unit of column “{name}”, so it is taken as {word}s."))
        unit = TIME_UNITS[word]
    if ages is not None and has_clock:
        gaps = np.abs(np.diff(ages) - unit * np.diff(panel.time))[panel.starts]
        if (is_off := gaps > _AGE_ROUNDING).any():
            row = panel.row(int(panel.starts[np.argmax(is_off)]))
            notes.append(
                Note(
                    f"In {is_off.sum():,} of {len(gaps):,} intervals, such as that from row {row}, "
                    f"columns “{model.age}” and “{name}” disagree by over a year about the time "
                    "that passed. Check both: the rates rest on them."
                )
            )
    return unit


def _unit_by_ages(panel: Panel, model: PanelModel, ages: Array, notes: list[Note]) -> float:
    name = model.columns.time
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
