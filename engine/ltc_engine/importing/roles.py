"""Which dimension holds the states, which the services, and which says what is measured."""

from collections.abc import Callable
from dataclasses import replace

from ltc_engine.assumptions.declarations import TableSpec
from ltc_engine.importing.columns import Column, mostly
from ltc_engine.importing.questions import Questions, options_of
from ltc_engine.importing.reading import Option
from ltc_engine.importing.records import Dimension
from ltc_engine.importing.selection import Selection
from ltc_engine.importing.state_labels import is_denominator, state_named
from ltc_engine.importing.words import fold, heading_role, value_named


def role_options(spec: TableSpec, holds_figures: bool) -> list[Option]:
    roles = {"value": "Figures"} if holds_figures else {}
    roles |= {key.name: key.title for key in spec.keys}
    roles |= {"sex": "Sex", "year": "Year"}
    roles |= {"figure": "What is measured", "label": "Other labels", "ignore": "Not read"}
    return options_of(roles)


def apply_column_answers(columns: list[Column], spec: TableSpec, questions: Questions) -> None:
    options = role_options(spec, holds_figures=True)
    for column in columns:
        column.role = questions.answer(column.place, options) or column.role


def record_column_roles(
    columns: list[Column], dimensions: list[Dimension], spec: TableSpec, questions: Questions
) -> None:
    """Of a long run of columns of figures, only the first few are listed."""
    final = {dimension.place: dimension.role for dimension in dimensions}
    options, figures = role_options(spec, holds_figures=True), 0
    for column in columns:
        figures += column.role == "value"
        if column.role != "value" or figures <= 24:
            title = column.place.replace("c", "C", 1)
            title += f" ({column.heading[:30]})" if column.heading else ""
            role = final.get(column.place, column.role) if column.role == "label" else column.role
            questions.ask(column.place, title, options, role, is_detail=True)


def assign_roles(selection: Selection) -> None:
    spec, dimensions = selection.spec, selection.dimensions
    if not selection.records.is_tidy:
        _find_states(selection)
    _give(selection, "figure", lambda d: _figure_score(d, spec))
    for key in spec.keys:
        if key.kind == "text" and not selection.records.is_tidy:
            _give(selection, key.name, lambda d: len(d.labels) - 0.5 - d.is_across)
    options = role_options(spec, holds_figures=False)
    places = [dimension.place for dimension in dimensions]
    for at, dimension in enumerate(dimensions):
        is_heading = dimension.is_across or dimension.place == "section"
        if is_heading and not selection.records.is_tidy:
            name = dimension.place
            if places.count(name) > 1:
                name += f" part {places[: at + 1].count(name)}"
            title = f"{name.capitalize()} ({', '.join(filter(None, dimension.labels[:2]))[:30]})"
            role = selection.questions.ask(name, title, options, dimension.role, is_detail=True)
            dimensions[at] = replace(dimension, role=role or dimension.role)
    selection.dimensions = [
        replace(d, role="label") if d.role in ("sex", "age") and not selection.takes(d.role) else d
        for d in dimensions
        if d.role != "ignore"
    ]


def _give(selection: Selection, role: str, score: Callable[[Dimension], float]) -> None:
    """To the first dimension with the best score above 0, unless one has the role already."""
    dimensions = selection.dimensions
    free = [d for d in dimensions if d.role == "label" and not d.is_last_resort]
    best = max(free, key=score, default=None)
    if best and score(best) > 0 and all(d.role != role for d in dimensions):
        dimensions[dimensions.index(best)] = replace(best, role=role)


def _figure_score(dimension: Dimension, spec: TableSpec) -> float:
    named = {label: value_named(label, spec) for label in dimension.labels[:200]}
    exact = sum(label == name for label, name in named.items())
    return len(set(named.values()) - {None}) + exact / 100


def _find_states(selection: Selection) -> None:
    spec, states = selection.spec, selection.states

    def matches(dimension: Dimension) -> float:
        return len({state_named(label, states) for label in dimension.labels[:50]} - {None})

    def likeness(dimension: Dimension) -> float:
        labels = dimension.labels
        if "state" not in spec.required_keys:
            return matches(dimension) - 1
        has_base = spec.name == "prevalence" and 1 < len(labels) < 15 and dimension.is_across
        has_base = has_base and any(map(is_denominator, labels))
        is_named = heading_role(dimension.heading) == "state"
        return matches(dimension) + is_named + has_base / 2

    if selection.takes("state"):
        for at, dimension in enumerate(selection.dimensions):
            # “State” may head a column of regions.
            if fold(dimension.heading) == "state" and likeness(dimension) <= 0:
                selection.dimensions[at] = replace(dimension, role="label")
        _give(selection, "state", likeness)
    if selection.takes("from"):

        def axis(dimension: Dimension, is_across: bool) -> float:
            labels = dimension.labels
            if len(labels) < 2 or mostly(lambda label: value_named(label, spec), labels):
                return 0
            placed = dimension.is_across == is_across and dimension.place != "section"
            return matches(dimension) + placed * (20 if matches(dimension) else 0.5)

        _give(selection, "from", lambda d: axis(d, is_across=False))
        _give(selection, "to", lambda d: axis(d, is_across=True))
