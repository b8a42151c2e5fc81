"""Length of stay: two continuance curves against the observed one, and a scenario's exits."""

from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses.results import (
    SHARE,
    Axis,
    Chart,
    Headline,
    Measure,
    Result,
    ResultTable,
    Unit,
)
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.table import Source, Standing
from ltc_engine.estimation.estimate import FIT_AXIS, Estimate
from ltc_engine.estimation.records import Records
from ltc_engine.estimation.stays.curves import Curve, fit_curves
from ltc_engine.estimation.stays.lengths import UNITS_A_YEAR, StayColumns, Stays, stays_of
from ltc_engine.estimation.stays.scaling import StayTarget, scaled_to_stay
from ltc_engine.notes import InputError, Note
from ltc_engine.progress import Progress
from ltc_engine.project import edits
from ltc_engine.project.model import Project

CURVES = {"exponential": "One exponential", "mixture": "Mixture of two"}
_POINTS = 100


@dataclass(frozen=True)
class StayChoices:
    """`curve` is the one to apply; None takes the lower AIC.

    is_so_far: the lengths are those of current residents up to one day, not whole stays.
    """

    unit: str
    is_so_far: bool = False
    curve: str | None = None
    target: StayTarget | None = None


class _Scaling(Estimate):
    def applied(self, project: Project, scenario: str) -> Project:
        """As cell edits: a replaced table would lose the trends that the scenario inherits."""
        if self.refusal:
            raise InputError(self.refusal)
        (table,) = self.tables
        project = edits.edit_table(project, scenario, table)
        return edits.set_source(project, scenario, table.name, self.source)


def estimate_stays(
    assumptions: Assumptions,
    records: Records,
    columns: StayColumns,
    choices: StayChoices,
    progress: Progress,
) -> Estimate:
    stays = stays_of(records, columns)
    fitted = fit_curves(stays, choices.is_so_far, progress)
    single, mixture = (curve.of_entrants() if choices.is_so_far else curve for curve in fitted)
    curves = dict(zip(CURVES, (single, mixture), strict=True))
    better = "mixture" if not mixture.fault and mixture.aic < single.aic else "exponential"
    name = choices.curve or better
    notes = [Note(f"{CURVES[each]} {c.fault}.") for each, c in curves.items() if c.fault]
    notes += _remarks(stays, single, mixture, choices)
    result = Result(
        (_continuance(stays, fitted, choices), _parameters(single, mixture, choices.unit)),
        _headlines(single, mixture, choices.unit),
        (Chart("fit", "Continuance curves", "fit", "fit", "share", "length", "curve"),),
        notes=(*notes, *stays.notes),
    )
    source = records.source(f"Exits scaled to a mean stay ({CURVES[name].lower()}) fitted")
    try:
        if fault := curves[name].fault:
            raise InputError(f"{CURVES[name]} {fault}. It cannot be applied.")
        if choices.target is None:
            raise InputError("To apply a curve, choose the state that these stays are in.")
        years = curves[name].mean / UNITS_A_YEAR[choices.unit]
        table, effect, follows = scaled_to_stay(assumptions, choices.target, years, progress)
    except InputError as error:
        return Estimate(result, source=source, refusal=str(error))
    if name == "mixture":
        follows.append(Note("The model keeps the mixture’s mean, not its short and long stays."))
    was = assumptions.sources.get(table.name, Source())
    standing: Standing = (
        "illustrative" if records.is_simulated or was.standing == "illustrative" else "own"
    )
    return _Scaling(
        replace(result, notes=(*result.notes, *follows)),
        (table,),
        source=Source(f"{was.text} {source.text}".strip(), standing),
        effect=f"takes the mean of the {name} and {effect}",
    )


def _remarks(stays: Stays, single: Curve, mixture: Curve, choices: StayChoices) -> list[Note]:
    unit, lines = choices.unit, []
    if not mixture.fault:
        lead = single.aic - mixture.aic
        lines.append(
            f"AIC favours {'the mixture' if lead > 0 else 'one exponential'} by {abs(lead):,.1f}. "
            f"In the mixture {mixture.shares[0]:.0%} of stays average {mixture.means[0]:,.2f} "
            f"{unit}, and the rest {mixture.means[1]:,.2f}."
        )
    for title, curve in zip(CURVES.values(), (single, mixture), strict=True):
        beyond = curve.shares * curve.means @ np.exp(-stays.longest / curve.means) / curve.mean
        if beyond > 0.1 and not curve.fault:
            lines.append(
                f"{title}: {beyond:.0%} of the mean stay lies beyond the longest length "
                f"observed, {stays.longest:,.4g} {unit}."
            )
    if choices.is_so_far:
        lines.append("Means and shares are those of entrants, if admissions have been steady.")
    return [Note(line) for line in lines]


def _headlines(single: Curve, mixture: Curve, unit: str) -> tuple[Headline, ...]:
    """Prevalence = incidence x mean stay, so the incidences are as the means, inverted."""
    length, plain = Unit(unit, 2), Unit("", 1)
    suffix = "" if unit == "years" else f" ({unit})"
    figures = [
        (single, "exponential_mean", f"Exponential: mean stay{suffix}", length, single.mean),
        (mixture, "mixture_mean", f"Mixture: mean stay{suffix}", length, mixture.mean),
        (single, "exponential_aic", "Exponential: AIC", plain, single.aic),
        (mixture, "mixture_aic", "Mixture: AIC", plain, mixture.aic),
        (mixture, "ratio", "Incidence, mixture ÷ exponential", length, single.mean / mixture.mean),
    ]
    return tuple(
        Headline(name, title, Unit("times", 2) if name == "ratio" else shown, np.array([value]))
        for curve, name, title, shown, value in figures
        if not (curve.fault or single.fault)
    )


def _continuance(stays: Stays, curves: tuple[Curve, Curve], choices: StayChoices) -> ResultTable:
    ends, surviving = stays.continuance()
    power = 10.0 ** np.floor(np.log10(stays.longest / _POINTS))
    gap = next(power * k for k in (1, 2, 5, 10) if power * k * _POINTS >= stays.longest)
    lengths = np.arange(0, stays.longest * (1 + 1e-9), gap).round(12)
    if stays.is_grouped:
        lengths = np.union1d(lengths, ends)
    observed = np.append(1.0, surviving)[np.searchsorted(ends, lengths, side="right")]
    if stays.is_grouped:
        observed[~np.isin(lengths, np.append(ends, 0))] = np.nan
    values = np.full((2, 3, len(lengths)), np.nan)  # [source, curve, length]
    values[0, 0], values[1, 1:] = observed, [curve.continuance(lengths) for curve in curves]
    method = "Life table" if stays.is_grouped else "Kaplan-Meier"
    axes = (
        FIT_AXIS,
        Axis("curve", "Curve", ("observed", *CURVES), (method, *CURVES.values())),
        Axis("length", f"Length of stay ({choices.unit})", tuple(lengths.tolist())),
    )
    title = "Residents who have stayed longer" if choices.is_so_far else "Stays that last longer"
    measure = Measure("share", title, SHARE, values[None])
    return ResultTable("fit", "Continuance curves", axes, (measure,), np.isfinite(values))


def _parameters(single: Curve, mixture: Curve, unit: str) -> ResultTable:
    length, plain = Unit(unit, 3), Unit("", 3)

    def both(name: str, title: str, shown: Unit, *values: float) -> Measure:
        sound = [np.nan if c.fault else v for c, v in zip((single, mixture), values, strict=True)]
        return Measure(name, title, shown, np.array([sound]))

    measures = (
        both("mean", "Mean stay", length, single.mean, mixture.mean),
        both("short_share", "Short stays", SHARE, np.nan, mixture.shares[0]),
        both("short_mean", "Mean short stay", length, np.nan, mixture.means[0]),
        both("long_mean", "Mean long stay", length, np.nan, mixture.means[1]),
        both("loglik", "Log-likelihood", plain, single.log_likelihood, mixture.log_likelihood),
        both("aic", "AIC", plain, single.aic, mixture.aic),
    )
    axis = Axis("curve", "Curve", tuple(CURVES), tuple(CURVES.values()))
    return ResultTable("parameters", "Parameters", (axis,), measures)
