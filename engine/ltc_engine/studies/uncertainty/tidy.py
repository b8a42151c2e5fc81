"""The intervals of several analyses and scenarios as tidy columns, for `ltc uncertainty`."""

from collections.abc import Mapping

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.catalogue import ANALYSES, analysis_named
from ltc_engine.analyses.results import Label
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import InputError, MissingInputError, Note, in_words
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve
from ltc_engine.studies.uncertainty import summary
from ltc_engine.studies.uncertainty.simulation import Plan, Sample, simulate
from ltc_engine.studies.uncertainty.study import notes_by_scenario

Rows = list[tuple[Label | None, ...]]
_FIGURE = ("analysis", "figure", "title", "unit")
_STATISTICS = ("single_run", "mean", "sd", "lower", "median", "upper")
_POINT = ("analysis", "chart", "series", "axis", "at", "single_run")
HEADERS = {
    "intervals": ("scenario", *_FIGURE, *_STATISTICS),
    "differences": ("scenario", "less", *_FIGURE, *_STATISTICS),
    "fans": ("scenario", *_POINT, "lower", "lower_quartile", "median", "upper_quartile", "upper"),
}


def tidy_intervals(
    project: Project, names: list[str], analysis: str | None, plan: Plan
) -> tuple[dict[str, dict[str, list[Label | None]]], list[Note]]:
    """Differences are from the first scenario. With nothing uncertain, a figure has no row."""
    analyses = list(ANALYSES.values()) if analysis is None else [analysis_named(analysis)]
    rows: dict[str, Rows] = {name: [] for name in HEADERS}
    remarks: dict[str, list[Note]] = {}
    firsts: dict[str, Sample] = {}
    for name in names:
        try:
            samples, skipped = _samples(project, name, analyses, plan)
        except InputError as error:
            raise InputError(f"Scenario “{name}”: {error}", error.place) from error
        remarks[name] = skipped + _notes(samples)
        for key, sample in samples.items():
            if sample.used:
                case = summary.own_case(name, sample)
                rows["intervals"] += _headline_rows((name, key), case, plan)
                rows["fans"] += _fan_rows(key, case)
            sample.curves, sample.lines = [], []
            if key in firsts and (sample.used or firsts[key].used):
                case = summary.difference_case(name, sample, names[0], firsts[key])
                rows["differences"] += _headline_rows((name, names[0], key), case, plan)
        if name == names[0]:
            firsts = samples
    if not rows["intervals"]:
        raise InputError(
            "No analysis that can run reads a distribution or a sampling error, so there are no "
            "intervals to give. Add distributions under Studies > Uncertainty, or import "
            "prevalence or transitions with their sample sizes."
        )
    tables = {
        name: {column: [row[at] for row in rows[name]] for at, column in enumerate(header)}
        for name, header in HEADERS.items()
    }
    basis = f"Intervals hold {plan.level * 100:g}% of {plan.draws:,} draws, with seed {plan.seed}."
    return tables, [Note(basis), *plan.notes, *notes_by_scenario(remarks)]


def _samples(
    project: Project, name: str, analyses: list[Analysis], plan: Plan
) -> tuple[dict[str, Sample], list[Note]]:
    inputs, samples, skipped = Inputs(resolve(project, name)), {}, []
    if problems := inputs.assumptions.problems():
        raise problems[0].error()
    for analysis in analyses:
        try:
            samples[analysis.name] = Sample(analysis, inputs, plan)
        except MissingInputError as error:
            if len(analyses) == 1:
                raise
            skipped.append(Note(f"Skipped {analysis.name}. {error}"))
    simulate(inputs.assumptions, list(samples.values()), plan)
    return samples, skipped


def _notes(samples: Mapping[str, Sample]) -> list[Note]:
    about: dict[str, list[str]] = {}
    for name, sample in samples.items():
        basis = [Note(f"Basis: {sample.single.basis}.")] * bool(sample.single.basis)
        for note in (*sample.notes(), *sample.single.notes, *basis):
            about.setdefault(note.text, []).append(name)
    return [
        Note(text + f" ({in_words(names)})" * (len(names) < len(samples)))
        for text, names in about.items()
    ]


def _headline_rows(labels: tuple[str, ...], case: summary.Case, plan: Plan) -> Rows:
    rows: Rows = []
    for headline, draws in case.headlines:
        unit = "fraction" if headline.unit.kind == "percent" else headline.unit.label
        found = {"single_run": headline.value, **summary.statistics(draws, plan)}
        figures = (found[name] for name in _STATISTICS)
        rows.append((*labels, headline.name, headline.title, unit, *figures))
    return rows


def _fan_rows(analysis: str, case: summary.Case) -> Rows:
    rows: Rows = []
    for curves, single, quantiles in case.fans:
        chart = curves.chart
        for index in np.argwhere(np.isfinite(quantiles).all(axis=-1)):
            labels = {a.name: a.values[at] for a, at in zip(curves.axes, index, strict=True)}
            x = labels.pop(chart.x)
            series = "; ".join(f"{name}={label}" for name, label in labels.items())
            figures = (float(single[*index]), *quantiles[*index].tolist())
            rows.append((case.scenario, analysis, chart.name, series, chart.x, x, *figures))
    return rows
