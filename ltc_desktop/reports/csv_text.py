"""The one writer of CSV. A spreadsheet that opens its output runs none of it."""

import csv
import io
from collections.abc import Iterable, Sequence

from ltc_engine.importing.formula_guard import guarded

CsvCell = str | int | float | None


def csv_text(header: Sequence[str], rows: Iterable[Sequence[CsvCell]]) -> str:
    """Numbers keep every digit and None is an empty cell. Write it without newline translation."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(guarded, header))
    writer.writerows([guarded(c) if isinstance(c, str) else c for c in row] for row in rows)
    return text.getvalue()
