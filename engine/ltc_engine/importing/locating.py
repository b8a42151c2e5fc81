"""Choosing the sheet, the table within it and its header rows."""

from ltc_engine.assumptions.declarations import TableSpec
from ltc_engine.importing.blocks import MOST_HEADER_ROWS, Region, find_regions, with_header_rows
from ltc_engine.importing.columns import find_columns
from ltc_engine.importing.melting import melt
from ltc_engine.importing.questions import Questions
from ltc_engine.importing.reading import Option
from ltc_engine.importing.words import fold
from ltc_engine.importing.workbook import Sheet, Workbook
from ltc_engine.notes import InputError, in_words

_ROWS_TRIED = 150


def choose_sheet(book: Workbook, spec: TableSpec, questions: Questions) -> Sheet:
    if not book.sheets:
        raise InputError(f"{spec.title}: the file is empty.")
    sheets = {sheet.name: sheet for sheet in book.sheets}
    options = [Option(name, name) for name in sheets]
    name = questions.answer("sheet", options)
    if len(sheets) == 1:
        return book.sheets[0]
    if name is None:
        likely = [each for each in sheets if fold(each) in (fold(spec.name), fold(spec.title))]
        if not likely:
            fits = {each: _sheet_fit(sheet, spec) for each, sheet in sheets.items()}
            likely = [each for each, fit in fits.items() if fit == max(fits.values())]
        if len(likely) == 1:
            name = likely[0]
            questions.note(f"The sheet “{name}” was read, as no other looks like this table.")
        else:
            options.sort(key=lambda option: option.value not in likely)
    chosen = questions.ask("sheet", "Sheet", options, name, flag='--sheet "{}"')
    return sheets[questions.settled(chosen)]


def _sheet_fit(sheet: Sheet, spec: TableSpec) -> bool:
    top = Sheet(sheet.name, sheet.rows[:_ROWS_TRIED], sheet.separator)
    return any(_fit(region, spec) for region in find_regions(top, spec))


def _fit(region: Region, spec: TableSpec) -> int:
    """0 for figures that cannot be the table; 1 if bare numbers, such as durations, run across."""
    if region.is_tidy:
        return 2
    try:
        dimensions = melt(region, find_columns(region, spec), spec).dimensions
    except InputError:
        return 0
    roles = {dimension.role for dimension in dimensions}
    if {"age", "year"} & set(spec.required_keys) - roles and "to" not in spec.required_keys:
        return 0
    unnamed = [d.labels for d in dimensions if d.is_across and d.role == "label"]
    return 1 if any(len(t) > 1 and all(map(str.isdecimal, t)) for t in unnamed) else 2


def choose_region(sheet: Sheet, spec: TableSpec, questions: Questions) -> Region:
    regions = find_regions(sheet, spec)
    if not regions:
        needed = [*spec.required_keys, *(value.name for value in spec.values if value.required)]
        cause = "no table of figures was found" if any(map(any, sheet.rows)) else "it is empty"
        raise InputError(f"{spec.title}: {cause}. It needs {in_words(needed)}.")
    fits = [_fit(region, spec) for region in regions] if len(regions) > 1 else [2]
    offered = [(r, fit) for r, fit in zip(regions, fits, strict=True) if fit or not max(fits)]
    options = [Option(str(at), _describe(r)) for at, (r, _) in enumerate(offered, start=1)]
    best = [o for o, (_, fit) in zip(options, offered, strict=True) if fit == max(fits)]
    default = best[0].value if len(best) == 1 else None
    chosen = questions.ask(
        "block", "Table", options, default, aliases=["table"], is_detail=len(options) == 1
    )
    region = offered[int(questions.settled(chosen)) - 1][0]
    if len(regions) > 1:
        questions.note(f"The sheet has other figures too. Only {_span(region)} were read.")
    return _with_header(region, questions)


def _span(region: Region) -> str:
    rows = region.rows or region.parts[0].header
    return f"rows {rows[0] + 1} to {rows[-1] + 1}"


def _describe(region: Region) -> str:
    lines = region.lines(region.parts[0])
    return _span(region).capitalize() + (f": {lines[0][:60]}" if lines else "")


def _with_header(region: Region, questions: Questions) -> Region:
    first = region.parts[0]
    counts = range(min(len(first.above), MOST_HEADER_ROWS) + 1)
    options = [Option(str(count), str(count)) for count in counts]
    found = str(len(first.header))
    count = questions.ask("header", "Header rows", options, found, is_detail=True)
    return region if count == found else with_header_rows(region, int(count or 0))
