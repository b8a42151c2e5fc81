"""The sheet of numbers from which the workbook's charts are drawn."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ltc_desktop.charts.figure import Figure, Series
from ltc_desktop.reports.excel.book import Book, SheetEntry, write_text
from ltc_desktop.reports.excel.page import line_count
from ltc_engine.assumptions.arrays import Array

_FIRST_WIDTH, _WIDTH = 26, 19
Options = dict[str, Any]


@dataclass(frozen=True)
class Cells:
    """XlsxWriter's options that tie a chart's words and series to cells.

    Each has a copy of what the cells hold, for viewers that do not read them.
    """

    title: Options
    x_title: Options
    value_title: Options
    series: list[Options]


class ChartCells:
    """One block a chart, one below another. The sheet is made when first needed."""

    def __init__(self, book: Book) -> None:
        self._book, self._row = book, 0
        self._sheet: Any = None

    @property
    def entries(self) -> list[SheetEntry]:
        words = "The numbers behind each chart. Change one and its chart follows."
        return [SheetEntry(self._sheet.name, words)] if self._sheet else []

    def write(self, figure: Figure, title: str) -> Cells:
        book = self._book
        if self._sheet is None:
            self._sheet = book.add_sheet("Chart data")
            self._sheet.set_column(0, 0, _FIRST_WIDTH)
            self._sheet.set_column(1, 100, _WIDTH)
            self._sheet.set_landscape()
            self._sheet.freeze_panes(0, 1)
        sheet, top = self._sheet, self._row
        names = [figure.x.title, *(series.name for series in figure.series)]
        write_text(sheet, top, 0, title, book.style(bold=True, font_size=12))
        write_text(sheet, top + 1, 0, " · ".join(_remarks(figure)))
        sheet.set_row(top + 2, 15 * max(line_count(name, _WIDTH - 2) for name in names) + 2)
        for column, name in enumerate(names):
            write_text(
                sheet, top + 2, column, name, book.number_heading if column else book.heading
            )
        is_plain = figure.x.is_numeric and (figure.kind in ("lines", "fan") or not figure.x.labels)
        keys = list(figure.x.values if is_plain else figure.x.texts)
        columns = [
            [value if math.isfinite(value) else None for value in _drawn(figure, series).tolist()]
            for series in figure.series
        ]
        first, last, style = top + 3, top + 2 + len(keys), book.number_style(figure.unit)
        for row, (key, *values) in enumerate(zip(keys, *columns, strict=True), start=first):
            if isinstance(key, str):
                write_text(sheet, row, 0, key)
            else:
                sheet.write_number(row, 0, key, book.left)
            for column, value in enumerate(values, start=1):
                if value is not None:
                    sheet.write_number(row, column, value, style)
        axis_title = figure.value_title(multiple(figure)[0])
        if is_mirrored(figure):
            axis_title += f": {figure.panels[0]} on the left, {figure.panels[1]} on the right"
        write_text(sheet, last + 1, 0, "Title of the chart's axis:", book.note)
        write_text(sheet, last + 1, 1, axis_title, book.style(font_size=10))
        self._row = last + 3
        return Cells(
            {"name": [sheet.name, top, 0], "data": [title]},
            {"name": [sheet.name, top + 2, 0], "data": names[:1]},
            {"name": [sheet.name, last + 1, 1], "data": [axis_title]},
            [
                {
                    "name": [sheet.name, top + 2, column],
                    "name_data": [names[column]],
                    "categories": [sheet.name, first, 0, last, 0],
                    "categories_data": keys,
                    "values": [sheet.name, first, column, last, column],
                    "values_data": values,
                }
                for column, values in enumerate(columns, start=1)
            ],
        )


def multiple(figure: Figure) -> tuple[str, int]:
    """The word for the multiple in which the value axis counts, and its power of a thousand."""
    values = np.nan_to_num(figure.values)
    largest = np.abs(values.sum(axis=0) if figure.has_total else values).max()
    if figure.unit.kind != "percent" and not figure.log_scale:
        for word, power in (("trillions", 4), ("billions", 3), ("millions", 2)):
            if largest >= 2 * 1000**power:
                return word, power
    return "", 0


def is_mirrored(figure: Figure) -> bool:
    return figure.kind == "pyramid" and len(figure.panels) == 2


def _drawn(figure: Figure, series: Series) -> Array:
    if figure.log_scale:
        return np.where(series.values > 0, series.values, np.nan)
    return -series.values if is_mirrored(figure) and series.panel == 0 else series.values


def _remarks(figure: Figure) -> list[str]:
    remarks = [figure.value_title()]
    if is_mirrored(figure):
        remarks.append(f"{figure.panels[0]} have a minus sign, which draws them on the left")
    if figure.log_scale and any((series.values <= 0).any() for series in figure.series):
        remarks.append("Zeros are left empty, as a log scale cannot show them")
    return remarks
