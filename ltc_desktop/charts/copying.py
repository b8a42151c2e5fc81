"""Results as tab-separated text that a spreadsheet reads as it was meant."""

import math
from collections.abc import Iterable
from decimal import Decimal

from PySide6.QtCore import QLocale

from ltc_desktop.charts.figure import ILLUSTRATIVE, Figure
from ltc_engine.analyses.results import Axis, Unit
from ltc_engine.importing.formula_guard import guarded


def text_cell(text: str) -> str:
    """One cell, which a spreadsheet will neither run as a formula nor read as quoted."""
    text = " ".join(text.replace("\t", " ").splitlines()).lstrip()
    return f"'{text}" if text.startswith('"') else guarded(text)


def number_cells(values: Iterable[float], unit: Unit | None = None) -> list[str]:
    """At full precision, with the reader's decimal mark. A percentage carries its sign."""
    mark = QLocale().decimalPoint()
    if unit and unit.kind == "percent":
        texts = ["" if math.isnan(v) else f"{Decimal(repr(v)).scaleb(2):f}%" for v in values]
    else:
        texts = ["" if math.isnan(value) else repr(value) for value in values]
    return texts if mark == "." else [text.replace(".", mark) for text in texts]


def axis_cells(axis: Axis) -> list[str]:
    if axis.is_numeric and not axis.labels:
        return number_cells(value for value in axis.values if not isinstance(value, str))
    return [text_cell(text) for text in axis.texts]


def figure_text(figure: Figure) -> str:
    """A line that says what the figures are, then a column for each series."""
    about = (figure.title, figure.value_title(), figure.subtitle, figure.basis, figure.remark)
    caption = " · ".join(filter(None, (*about, ILLUSTRATIVE * figure.illustrative)))
    columns = [[text_cell(figure.x.title), *axis_cells(figure.x)]] + [
        [text_cell(series.name), *number_cells(series.values.tolist(), figure.unit)]
        for series in figure.series
    ]
    if figure.has_total:
        columns.append(["Total", *number_cells(figure.totals.tolist(), figure.unit)])
    return "\n".join([text_cell(caption), *map("\t".join, zip(*columns, strict=True))]) + "\n"
