"""A result table as CSV, with the rows and comparison that are on screen."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from ltc_desktop.reports.csv_text import CsvCell, csv_text
from ltc_desktop.results.table_model import ResultModel
from ltc_engine.analyses.results import Label, Measure
from ltc_engine.files import write_bytes
from ltc_engine.progress import Progress

_ROWS_AT_ONCE = 2000
_BAND = re.compile(r"^(\d+)-(\d+)$")


def save_table(model: ResultModel, basis: str, path: Path, progress: Progress) -> None:
    """`basis` goes on every row, so that the file stays one plain table however it is sorted."""
    measures, last = model.measures, [basis] * bool(basis)
    keys = len(model.headings) - len(measures)
    header = model.headings[:keys] + [
        f"{heading} (%)" if measure.unit.kind == "percent" and "%" not in heading else heading
        for heading, measure in zip(model.headings[keys:], measures, strict=True)
    ]

    def rows() -> Iterator[list[CsvCell]]:
        for at, (scenario, labels, values) in enumerate(model.records()):
            if at % _ROWS_AT_ONCE == 0:
                progress(at / model.rowCount(), "Writing the table…")
            yield [scenario, *map(_label, labels), *map(_number, values, measures), *last]

    text = csv_text(header + ["Basis"] * len(last), rows())
    progress(1, "Saving…")
    write_bytes(path, text.encode("utf-8-sig", "replace"))


def _label(label: Label) -> Label:
    """Excel would read the age band 5-9 as a date, but leaves 5–9 alone."""
    return _BAND.sub(r"\1–\2", label) if isinstance(label, str) else label


def _number(value: float, measure: Measure) -> float | None:
    """Under a heading that says %, a half is 50."""
    if math.isnan(value):
        return None
    return float(Decimal(repr(value)).scaleb(2)) if measure.unit.kind == "percent" else value
