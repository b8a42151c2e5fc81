"""What the figures measure: which of the table's value columns, or which life-table function."""

from ltc_engine.importing.figures import number_of
from ltc_engine.importing.questions import options_of, quoted
from ltc_engine.importing.records import Dimension
from ltc_engine.importing.selection import Selection
from ltc_engine.importing.state_labels import TOTAL, is_denominator
from ltc_engine.importing.words import life_table_measure, value_named

_LIFE_TABLE_BASES = {
    "qx": "Chance of dying (qx)",
    "mx": "Death rate (mx)",
    "deaths": "Deaths, with exposure",
    "lx": "Survivors (lx)",
    "dx": "Life-table deaths (dx)",
}
_CLOSERS = {"ax", "lx", "Lx", "Tx", "ex"}
_ALIASES = ("column", "measure", "indicator")


def settle_measures(selection: Selection) -> str:
    """Returns the name of the main figure: the one whose unit may need converting."""
    spec, dimension = selection.spec, selection.with_role("figure")
    main = spec.values[0].name
    if dimension is None:
        if spec.name == "mortality":
            main = _ask_basis(selection, "measure")
        elif sum(value.required for value in spec.values) > 1:
            names = [value.name for value in spec.values if value.required]
            raise selection.fault(f"it needs rows or columns named {quoted(names, 12)}.")
        selection.settle_all("figure", main)
        return main
    named = {label: value_named(label, spec) for label in dimension.present(selection.kept)}
    if spec.name == "mortality":
        main, meanings = _life_table(selection, dimension, named)
    elif len(spec.values) == 1 or spec.remainder:
        meanings = _one_figure(selection, dimension, named)
    else:
        meanings = {label: name for label, name in named.items() if name}
    if unread := [label for label in named if label not in meanings]:
        selection.questions.note(f"Not read, as the table does not need it: {quoted(unread)}.")
    selection.settle("figure", dimension, meanings)
    return main


def _ask_label(
    selection: Selection, dimension: Dimension, labels: list[str], default: str | None
) -> str:
    def read(text: str) -> str | None:
        name = value_named(text, selection.spec)
        alike = [t for t in labels if name and value_named(t, selection.spec) == name]
        return alike[0] if len(alike) == 1 else None

    label = selection.questions.ask(
        "figure",
        "Measure",
        options_of({label: label or "(blank)" for label in labels}),
        default,
        aliases=[dimension.heading, *_ALIASES],
        flag='--column "{}"',
        read=read,
        is_detail=len(labels) == 1,
    )
    if label and len(labels) > 1:
        selection.picked.append(label)
    return labels[0] if label is None else label


def _one_figure(
    selection: Selection, dimension: Dimension, named: dict[str, str | None]
) -> dict[str, str]:
    main = selection.spec.values[0].name
    beside = {label: name for label, name in named.items() if name and name != main}
    if selection.spec.remainder:
        beside = {t: TOTAL for t in named if is_denominator(t)} | beside
    labels = [label for label in named if label not in beside]
    if not labels:
        raise selection.fault(f"no column gives the {main}.")
    likely = [label for label in labels if named[label]] or labels
    default = likely[0] if len(likely) == 1 else None
    return beside | {_ask_label(selection, dimension, labels, default): main}


def _life_table(
    selection: Selection, dimension: Dimension, named: dict[str, str | None]
) -> tuple[str, dict[str, str]]:
    names = list(named.values())
    bases = [b for b in _LIFE_TABLE_BASES if b in names and (b != "deaths" or "exposure" in names)]
    labels = [t for t, name in named.items() if name is None or name in bases]
    if not labels:
        raise selection.fault(
            f"the file gives {quoted(list(named))}, but it needs qx, mx, lx, or deaths with "
            "exposure."
        )
    best = [label for label in labels if bases and named[label] == bases[0]] or labels
    label = _ask_label(selection, dimension, labels, best[0] if len(best) == 1 else None)
    main = named[label] or _ask_basis(selection, "measure")
    wanted = _CLOSERS | {"qx": {"mx"}, "lx": {"dx"}, "deaths": {"exposure"}}.get(main, set())
    if main in ("mx", "deaths", "dx"):
        # Survivors would be preferred to the measure that was chosen.
        wanted -= {"lx"} if main != "mx" else set()
    helpers = {t: n for t, n in named.items() if n and n in wanted and names.count(n) == 1}
    if main == "deaths" and "exposure" not in helpers.values():
        raise selection.fault("more than one column could be the exposure. Mark one as not read.")
    return main, {t: n for t, n in helpers.items() if n != main} | {label: main}


def _ask_basis(selection: Selection, name: str) -> str:
    """Only a title or the figures themselves can say. A table that ends at exactly 1 is qx."""
    stated = {life_table_measure(line) for line in selection.titles()} & {"qx", "mx", "lx"}
    cells = selection.records.cells(selection.kept[[0, -1]])
    first, last = (number_of(cell, ".") or number_of(cell, ",") for cell in cells)
    default = stated.pop() if len(stated) == 1 else None
    if default is None and last == 1 and (first or 0) < 1:
        default = "qx"
    options = options_of({basis: _LIFE_TABLE_BASES[basis] for basis in ("qx", "mx", "lx")})
    basis = selection.questions.ask(
        name, "What the figures are", options, default, aliases=["column"], read=life_table_measure
    )
    if basis:
        selection.questions.note(f"No heading names the measure. It was read as {basis}.")
    return basis or "qx"
