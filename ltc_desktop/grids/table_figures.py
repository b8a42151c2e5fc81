"""A picture of an assumption table: its values or, for parameters, the curves that they make."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from ltc_desktop.charts.figure import Figure, LegendEntry, Series
from ltc_desktop.charts.palette import Dashes
from ltc_desktop.grids.numbers import decimals_for
from ltc_desktop.grids.pivot import Pivot
from ltc_engine.analyses.results import Axis, Unit, age_axis, sex_axis
from ltc_engine.assumptions.ages import parse_age
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.catalogue import COVARIANCE
from ltc_engine.assumptions.declarations import KeyColumn, ValueColumn
from ltc_engine.assumptions.inputs import Inputs, one_year
from ltc_engine.assumptions.mortality import reduction_factor
from ltc_engine.assumptions.settings import projection_years
from ltc_engine.assumptions.states import DEAD, state_title
from ltc_engine.notes import InputError, Key
from ltc_engine.project.model import PALETTE
from ltc_engine.transitions.intensities import intensity_span, rates
from ltc_engine.transitions.laws import curves

Line = tuple[str, str, Array]
"""What a line shows (which sets its colour), for which sex (its dashes), and its values."""
_AGES = range(111)
_MOST_YEARS = 4
_DASHED: Dashes = (4, 2)


def table_figure(pivot: Pivot, row: Key | None, value: ValueColumn) -> Figure | None:
    """`row` and `value` are under the cursor. None if there is nothing to draw."""
    if not pivot.table.rows or pivot.spec.name == COVARIANCE:
        return None
    if pivot.spec.name not in _CURVES:
        return _values(pivot, row or pivot.rows[0], value)
    try:
        with np.errstate(all="ignore"):
            return _CURVES[pivot.spec.name](Inputs(pivot.assumptions))
    except InputError:
        return None


def _values(pivot: Pivot, row: Key, value: ValueColumn) -> Figure:
    """Along age or year if the table has one, with its other row labels held at the cursor's."""
    kinds = [key.kind for key in pivot.down]
    at = next((kinds.index(kind) for kind in ("age", "year", "state") if kind in kinds), 0)
    along = pivot.down[at]
    is_numeric = along.kind in ("age", "year")
    labels = pivot.table.sorted_labels(along.name, pivot.states)
    free = [a for a, key in enumerate(pivot.down) if a != at and key.kind in ("sex", "text")]
    free = [a for a in free if is_numeric or pivot.spec.name != "measures"]
    choices = [
        pivot.table.labels(k.name) if a in free else (row[a],) for a, k in enumerate(pivot.down)
    ]
    choices[at] = ("",)
    lines: list[Line] = []
    for down, across in itertools.product(itertools.product(*choices), _few_years(pivot)):
        keys = [pivot.key((*down[:at], label, *down[at + 1 :]), across) for label in labels]
        named = [*((pivot.down[a], down[a]) for a in free), *zip(pivot.across, across, strict=True)]
        if not pivot.is_remainder(keys[0]):
            words = ", ".join(pivot.word(k, label) for k, label in named if k.kind != "sex")
            sex = "".join(pivot.word(k, label) for k, label in named if k.kind == "sex")
            values = np.array([pivot.table.get(key, value.name) for key in keys], dtype=np.float64)
            lines.append((words, sex, values))
    held = [
        f"{k.title}: {pivot.word(k, row[a])}"
        for a, k in enumerate(pivot.down)
        if a not in (at, *free)
    ]
    unit = Unit(
        pivot.unit(value),
        decimals_for(v for line in lines for v in np.nan_to_num(line[2]).tolist()),
    )
    is_log = pivot.spec.log_scale and along.kind == "age" and value.required
    # Bars are piled up, which suits services but not the two sexes.
    if not is_numeric and len({sex for _, sex, _ in lines}) > 1:
        held.append(lines[0][1])
        lines = [(words, "", values) for words, sex, values in lines if sex == lines[0][1]]
    title = ", ".join([value.title, *held])
    if value.name == "qx" and not pivot.table.is_by_single_ages:
        title += (
            " within each band"
            + " (in one year, for the open band)" * pivot.table.bands[-1].is_open
        )
    return _figure(
        "lines" if is_numeric else "bars", title, _axis(pivot, along, labels), unit, lines, is_log
    )


def _few_years(pivot: Pivot) -> list[Key]:
    """The columns to draw: of many years, only a few evenly spaced."""
    if "year" not in [key.name for key in pivot.across]:
        return list(pivot.across_labels)
    years = pivot.table.sorted_labels("year", pivot.states)
    kept = {years[round(at)] for at in np.linspace(0, len(years) - 1, _MOST_YEARS)}
    return [labels for labels in pivot.across_labels if labels[-1] in kept]


def _axis(pivot: Pivot, key: KeyColumn, labels: Sequence[str]) -> Axis:
    if key.kind == "age":
        middles = tuple((band.first + band.last_named) / 2 for band in map(parse_age, labels))
        return Axis("age", "Age", middles, tuple(labels))
    if key.kind == "year":
        return Axis("year", "Year", tuple(map(int, labels)))
    return Axis(
        key.name, key.title, tuple(labels), tuple(pivot.word(key, label) for label in labels)
    )


def _figure(
    kind: str, title: str, x: Axis, unit: Unit, lines: Sequence[Line], is_log: bool = False
) -> Figure:
    lines = [line for line in lines if np.isfinite(line[2]).any()]
    if not any(words for words, _, _ in lines):
        lines = [(sex, "", values) for _, sex, values in lines]
    colours = dict(zip(dict.fromkeys(words for words, _, _ in lines), itertools.cycle(PALETTE)))
    dashes = dict(
        zip(dict.fromkeys(sex for _, sex, _ in lines), ((), _DASHED, (1, 2)), strict=False)
    )
    legend = [LegendEntry(words, colour) for words, colour in colours.items() if words]
    legend += [
        LegendEntry(sex, PALETTE[-1], dash) for sex, dash in dashes.items() if len(dashes) > 1
    ]
    series = [
        Series(
            ", ".join(filter(None, (words, sex))) or title,
            values,
            colours[words],
            dashes[sex],
            False,
        )
        for words, sex, values in lines
    ]
    y_title = unit.label[:1].upper() + unit.label[1:]
    return Figure(kind, title, "", x, unit, y_title, series, legend, log_scale=is_log)


def _by_sex(inputs: Inputs, words: str, values: Array) -> list[Line]:
    """`values` is [draw, year, sex, age]."""
    return [(words, sex, values[0, 0, at]) for at, sex in enumerate(sex_axis(inputs.sexes).texts)]


def _laws(inputs: Inputs) -> Figure:
    law = curves(inputs, one_year(inputs.base_year), _AGES)
    lines = _by_sex(inputs, "Onset", law.onset) + _by_sex(inputs, "Severity", law.severity)
    lines += _by_sex(inputs, "Extra mortality", law.extra_mortality)
    return _figure(
        "lines", "The laws’ curves", age_axis(_AGES), Unit("value", 4), lines, is_log=True
    )


def _outcomes(inputs: Inputs) -> Figure:
    year, names = one_year(inputs.base_year), inputs.state_names[1:]
    weights = inputs.grid("law_states", "W", year, {"sex": inputs.sexes, "state": names})
    odds = weights[..., None, :] * curves(inputs, year, _AGES).severity[..., None] ** np.arange(
        len(names)
    )
    shares = np.moveaxis(ratio(odds, odds.sum(axis=-1, keepdims=True)), -1, 0)
    pairs = zip(inputs.states[1:], shares, strict=True)
    lines = [line for state, share in pairs for line in _by_sex(inputs, state.title, share)]
    return _figure("lines", "State reached at onset", age_axis(_AGES), Unit("share", 3), lines)


def _trend(table: str, what: str) -> Callable[[Inputs], Figure]:
    def figure(inputs: Inputs) -> Figure:
        years = projection_years(inputs.assumptions.settings)
        lines = [
            line
            for year in (years[len(years) // 2], years[-1])
            for line in _by_sex(
                inputs, str(year), reduction_factor(inputs, table, one_year(year), _AGES)
            )
        ]
        title = f"{what} as a share of {years[0]}"
        return _figure("lines", title, age_axis(_AGES), Unit("share", 3), lines)

    return figure


def _intensities(inputs: Inputs) -> Figure:
    ages, names = intensity_span(inputs).ages, (*inputs.state_names, DEAD)
    values = rates(inputs, one_year(inputs.base_year), ages)
    lines = [
        line
        for move in inputs.table("intensities").rows
        for line in _by_sex(
            inputs,
            " to ".join(state_title(inputs.states, name) for name in move),
            values[..., names.index(move[0]), names.index(move[1])],
        )
    ]
    title = f"Rates in {inputs.base_year}"
    return _figure("lines", title, age_axis(ages), Unit("rate", 4), lines, is_log=True)


_CURVES: dict[str, Callable[[Inputs], Figure]] = {
    "laws": _laws,
    "law_states": _outcomes,
    "mortality_trend": _trend("mortality_trend", "Mortality"),
    "disability_trend": _trend("disability_trend", "Onset"),
    "intensities": _intensities,
}
