"""The work of `ltc fit-panel`, and what it prints."""

import json
import math
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ltc_desktop.cli.console import open_to_edit, show, show_notes
from ltc_engine.analyses.results import Result
from ltc_engine.estimation.intensities import codes
from ltc_engine.estimation.intensities.applying import estimate_of
from ltc_engine.estimation.intensities.fit import NOT_CONVERGED, PanelFit, fit_panel
from ltc_engine.estimation.intensities.model import PanelModel, every_move
from ltc_engine.estimation.panel import PanelColumns, panel_of
from ltc_engine.estimation.record_files import chosen_sheet, read_records
from ltc_engine.estimation.records import Records
from ltc_engine.estimation.stacking import stacked
from ltc_engine.notes import InputError, Note, in_words
from ltc_engine.progress import unwatched
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.project.writing import save_project
from ltc_engine.steps import scenario_named

NO_CONVERGENCE = 1


def run(options: Namespace) -> int:
    if options.scenario and not options.into:
        raise InputError("--scenario needs --into, the project that takes the fit.")
    project = open_to_edit(options.into) if options.into else None
    scenario = scenario_named(project, options.scenario) if project else ""
    records = chosen_sheet(read_records(Path(options.records), unwatched), options.sheet)
    records, notes = stacked(records) if options.wide else records, list[Note]()
    fit = fit_panel(records, _model(records, options, project, notes), unwatched)
    notes += fit.notes
    if project and fit.converged:
        estimate = estimate_of(fit, project.states, records.source("Fitted"), Result(()))
        changed = estimate.applied(project, scenario)
        notes += map(Note, estimate.warnings(resolve(project, scenario)))
        notes += [*estimate.result.notes, Note(f"In “{scenario}”: {estimate.effect}")]
        save_project(changed, Path(options.into))
    summary = _summary(fit, notes)
    show(json.dumps(summary, indent=2, allow_nan=False) + "\n" if options.json else _text(summary))
    show_notes(notes)
    if not fit.converged:
        print(f"ltc: {NOT_CONVERGED}", file=sys.stderr)
    return 0 if fit.converged else NO_CONVERGENCE


def _model(
    records: Records, options: Namespace, project: Project | None, notes: list[Note]
) -> PanelModel:
    column, person = records.column(options.state), records.column(options.id).codes
    # A state that only people of weight 0 are in is no state.
    is_counted = np.isin(person, person[~(records.weights(options.weight) == 0)])
    used = replace(column, codes=column.codes[is_counted]).labels or column.labels
    names = codes.state_codes(records, options.state, options.dead, used)
    living = len(names) - 1
    if names[-1] not in column.labels:
        notes.append(_no_deaths(records, _columns(records, options, names), names))
    if negative := [name for name in names[:-1] if name.startswith("-")]:
        text = f"“{negative[0]}” is fitted as a living state. If it means not known, empty it."
        notes.append(Note(text))
    if project:
        names, note = codes.in_project_order(records, options.state, names, project.states)
        notes.append(note)
    covariates = tuple(dict.fromkeys(_spelt(records, name) for name in options.covariate))
    sex, female = codes.sex_among(records, covariates) or (None, None)
    if project and sex and not female:
        raise InputError(
            f"“{records.name}”, column “{sex}”: nothing says which entry means a woman. Write "
            "male and female in it, or name it “female” with 1 for women and 0 for men."
        )
    age, hold_age = options.age and _spelt(records, options.age), options.hold_age
    if project and not age and (age := next((c for c in covariates if c.lower() == "age"), None)):
        # The same model; but a mere covariate would go into the project at its mean.
        hold_age = True
        notes.append(
            Note(f"“{age}” is held over each interval. With --age it advances, as it should.")
        )
    return PanelModel(
        _columns(records, options, names),
        names,
        every_move(living) if options.allow is None else codes.moves_named(options.allow, names),
        options.exact_death,
        age,
        hold_age,
        (sex, female) if sex and female else None,
        covariates,
    )


def _columns(records: Records, options: Namespace, names: tuple[str, ...]) -> PanelColumns:
    positions = dict.fromkeys(records.column(options.state).texts, 0)
    positions |= {name: at for at, name in enumerate(names)}
    return PanelColumns(
        options.id, options.time, options.state, positions, len(names) - 1, options.weight
    )


def _spelt(records: Records, name: str) -> str:
    column = records.column(name)
    return next(known for known, each in records.columns.items() if each is column)


def _no_deaths(records: Records, columns: PanelColumns, names: tuple[str, ...]) -> Note:
    """Where some state is never left, the code for dead is more likely mistyped than unused."""
    panel = panel_of(records, columns)
    text = f"“{records.name}”, column “{columns.state}”: nobody is in state “{names[-1]}”"
    if len(np.unique(panel.state[panel.starts])) < columns.living:
        raise InputError(f"{text}. Give --dead one of {in_words(names[:-1], 'or')}.")
    return Note(f"{text}, so there are no deaths.")


def _summary(fit: PanelFit, notes: list[Note]) -> dict[str, Any]:
    names, data = fit.model.names, fit.data
    moves = [{"from": names[start], "to": names[end]} for start, end in fit.model.moves]
    values, errors = fit.coefficients()
    return {
        "minus2loglik": _figure(fit.minus2loglik),
        "converged": fit.converged,
        "intensities": [
            {**move, "rate": _figure(rate), "se": _figure(error)}
            for move, rate, error in zip(moves, *fit.rates(), strict=True)
        ],
        "rates_at": dict(zip(data.terms, data.means.tolist(), strict=True)),
        "rates_per": fit.model.columns.time,
        "coefficients": [
            {**move, "term": term, "estimate": _figure(values[m, t]), "se": _figure(errors[m, t])}
            for t, term in enumerate(fit.terms)
            for m, move in enumerate(moves)
        ],
        "unidentified": [{**moves[m], "term": fit.terms[t]} for m, t in fit.unidentified],
        "persons": int(data.person.max()) + 1,
        "intervals": len(data.length),
        "notes": [note.text for note in notes] + [NOT_CONVERGED] * (not fit.converged),
    }


def _figure(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _text(summary: dict[str, Any]) -> str:
    means = in_words([f"{term} {mean:.6g}" for term, mean in summary["rates_at"].items()])
    lines = [
        f"{'Converged' if summary['converged'] else 'Not converged'}: -2 log L = "
        f"{summary['minus2loglik']:.3f}, from {summary['intervals']:,} intervals of "
        f"{summary['persons']:,} persons",
        "",
        f"Rates for one unit of “{summary['rates_per']}”"
        + f", at the means: {means}" * bool(means),
        *_rows(summary["intensities"], "rate"),
    ]
    for term in summary["rates_at"]:
        effects = [each for each in summary["coefficients"] if each["term"] == term]
        lines += ["", f"Change in log rate for one unit of “{term}”", *_rows(effects, "estimate")]
    return "\n".join(lines) + "\n"


def _rows(entries: list[dict[str, Any]], figure: str) -> list[str]:
    def number(value: float | None) -> str:
        return "not known" if value is None else f"{value:.5g}"

    rows = [("Move", figure.capitalize(), "Standard error")]
    rows += [(f"{e['from']} to {e['to']}", number(e[figure]), number(e["se"])) for e in entries]
    width = max(len(row[0]) for row in rows)
    return [f"  {move:{width}}{value:>14}{error:>17}" for move, value, error in rows]
