"""From a fit to the tables and settings of the `intensities` basis."""

import itertools
import math
from dataclasses import replace

import numpy as np

from ltc_engine.analyses.results import Result
from ltc_engine.assumptions.ages import OLDEST_AGE
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.catalogue import COVARIANCE
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.assumptions.states import DEAD, States
from ltc_engine.assumptions.table import Cell, Source, Table
from ltc_engine.assumptions.validation import table_problems
from ltc_engine.estimation.estimate import Estimate
from ltc_engine.estimation.intensities.covariates import sex_term
from ltc_engine.estimation.intensities.fit import NOT_CONVERGED, PanelFit
from ltc_engine.notes import Note, in_words

_LONGEST_USUAL_YEARS = 15
_STEEP_AGE_EFFECT = math.log(2) / 3


def estimate_of(fit: PanelFit, states: States, source: Source, result: Result) -> Estimate:
    """`states` are the project's, in the order of the model's. Notes on applying join `result`."""
    if not fit.converged:
        return Estimate(result, source=source, refusal=NOT_CONVERGED)
    tables = _tables(fit, states)
    if refusal := _refusal(fit, states, tables[0]):
        return Estimate(result, source=source, refusal=f"This fit cannot be applied: {refusal}")
    settings: dict[str, SettingValue] = {"transitions.basis": "intensities"}
    notes, ages = _notes(fit), fit.data.ages
    effect = "Intensities and their covariance are replaced, and become the transition basis"
    if ages is not None and fit.model.age in fit.data.terms:
        first = math.floor(ages.min())
        oldest = min(math.floor((ages + fit.data.length * fit.data.unit_years).max()), OLDEST_AGE)
        last = max(oldest, int(SETTINGS["transitions.last_age"].default or 0))
        settings |= {"transitions.first_age": first, "transitions.last_age": last}
        effect += f" for ages {first} to {last}"
        beyond = f"Above {oldest} the rates are extrapolated, and b" if last > oldest else "B"
        notes.append(
            f"The records cover ages {first} to {oldest}. {beyond}elow {first} there are none: "
            "a projection takes younger people from Mortality and Prevalence."
        )
    else:
        notes.append("Age is not in the model, so the same rates apply at every age.")
    if any(not fit.vanished[move] for move, _ in fit.unidentified):
        effect += ". Some figures are not identified: see the notes"
    result = replace(result, notes=(*result.notes, *map(Note, notes)))
    return Estimate(result, tables, settings, source, f"{effect}.")


def _has_whole_ages(fit: PanelFit) -> bool:
    return fit.data.ages is not None and not (fit.data.ages % 1).any()


def _columns(fit: PanelFit) -> dict[str, Array]:
    """Each column of the table, as a mix of the fit's terms.

    The basis holds one rate from x to x + 1, so it takes the fitted line at x + ½. Ages last
    birthday are half a year short already.
    """
    data, unit = fit.data, np.eye(len(fit.terms))
    middle = 0.0 if _has_whole_ages(fit) else 0.5
    columns = {"intercept": unit[0]}
    for name, term, origin in (("age", fit.model.age, middle), ("female", sex_term(fit.model), 0)):
        if term in data.terms:
            at = data.terms.index(term)
            columns[name] = unit[at + 1] / data.spreads[at]
            columns["intercept"] = columns["intercept"] + (origin - data.means[at]) * columns[name]
    return columns


def _tables(fit: PanelFit, states: States) -> tuple[Table, Table]:
    names, columns = [*(state.name for state in states), DEAD], _columns(fit)
    kept, mix = np.flatnonzero(~fit.vanished), np.array([*columns.values()])
    values = fit.parameters[kept] @ mix.T
    values[:, 0] -= math.log(fit.data.unit_years)
    keys = [
        (names[fit.model.moves[move][0]], names[fit.model.moves[move][1]], column)
        for move in kept
        for column in columns
    ]
    cells: dict[Cell, float] = {(key[:2], key[2]): values.flat[at] for at, key in enumerate(keys)}
    whole = np.einsum("ft,mtnu,gu->mfng", mix, fit.covariance[kept][:, :, kept], mix, optimize=True)
    covariance = whole.reshape(len(keys), len(keys))
    pairs = itertools.combinations_with_replacement(range(len(keys)), 2)
    return (
        Table.empty("intensities").with_cells(cells),
        Table.empty(COVARIANCE).with_rows(
            {keys[a] + keys[b]: (float(covariance[a, b]),) for a, b in pairs}
        ),
    )


def _refusal(fit: PanelFit, states: States, table: Table) -> str:
    model, data = fit.model, fit.data
    if np.median(data.length) * data.unit_years > _LONGEST_USUAL_YEARS:
        return (
            f"the usual interval would be {np.median(data.length) * data.unit_years:,.0f} years. "
            f"Give column “{model.columns.time}” in years, or add the ages, which show its unit."
        )
    if data.ages is not None and not 0 <= data.ages.min() <= data.ages.max() <= OLDEST_AGE:
        return f"column “{model.age}” does not hold ages in years."
    if unseen := [state.title for at, state in enumerate(states) if at not in data.start]:
        return f"nobody is followed from {in_words(unseen, 'or')}, so its rates are not known."
    mortal = {DEAD}
    for _ in states:
        mortal |= {start for start, end in table.rows if end in mortal}
    if immortal := [state.title for state in states if state.name not in mortal]:
        return f"nobody in {in_words(immortal, 'or')} would ever die."
    if loose := [
        model.words(model.moves[move])
        for move, term in fit.unidentified
        if fit.terms[term] == model.age and not fit.vanished[move]
    ]:
        return (
            f"the records do not show how {in_words(loose)} varies with age, so a projection "
            "would be arbitrary. Allow fewer moves, or use fewer covariates."
        )
    if problems := table_problems(table, states):
        return f"{problems[0].text} Allow fewer moves, or use fewer covariates."
    return ""


def _notes(fit: PanelFit) -> list[str]:
    model, data, notes = fit.model, fit.data, []
    if model.age in data.terms and _has_whole_ages(fit):
        notes.append("The ages are whole numbers, so they are taken as age last birthday.")
    if model.age in data.terms and model.hold_age:
        notes.append(
            "Age is held at each interval’s start, which overstates the rates that rise with age."
        )
    if model.age in data.terms:
        is_steep = (np.abs(fit.coefficients()[0][:, 1]) > _STEEP_AGE_EFFECT) & ~fit.vanished
        if steep := [model.words(model.moves[at]) for at in np.flatnonzero(is_steep)]:
            notes.append(
                f"These rates double or halve within three years of age: {in_words(steep)}. "
                "Check them at the youngest and oldest ages."
            )
    if others := [
        f"“{term}” at {mean:.4g}"
        for term, mean in zip(data.terms, data.means, strict=True)
        if term not in (model.age, sex_term(model))
    ]:
        notes.append(f"The basis takes other covariates at their means: {in_words(others)}.")
    if sex_term(model) not in data.terms:
        notes.append("Sex is not in the model, so the same rates apply to men and women.")
    return notes
