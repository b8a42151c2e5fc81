"""A region's figures as records, labelled from their rows, header cells and section lines."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ltc_engine.assumptions.declarations import TableSpec
from ltc_engine.importing.blocks import Part, Region
from ltc_engine.importing.columns import Column, are_ages, mostly
from ltc_engine.importing.facets import facets, line_facets, split_labels
from ltc_engine.importing.figures import text_of
from ltc_engine.importing.records import Codes, Dimension, Records, coded, column_letter
from ltc_engine.importing.words import declared_value, is_total, is_year, sexes_in
from ltc_engine.notes import InputError


def melt(region: Region, columns: Sequence[Column], spec: TableSpec) -> Records:
    values = [column.at for column in columns if column.role == "value"]
    rows = np.array(region.rows, dtype=np.int64)
    if not len(rows):
        raise InputError(f"{spec.title}: there are no rows under the header.")
    if not values:
        raise InputError(f"{spec.title}: no column holds figures.")
    sizes = [len(part.rows) for part in region.parts]
    of_row = np.repeat(np.arange(len(rows)), len(values))
    of_column = np.tile(np.arange(len(values)), len(rows))
    of_part = np.repeat(np.arange(len(sizes)), sizes)[of_row]
    dimensions = _down(columns, values, of_row, of_column)
    has_ages = any(dimension.role == "age" for dimension in dimensions)
    dimensions += _across(region, values, of_part * len(values) + of_column, spec, has_ages)
    dimensions += _sections(region, of_part)
    letters = [column_letter(at) for at in values]
    spans = [f"rows {part.rows[0] + 1} to {part.rows[-1] + 1}" for part in region.parts]
    dimensions.append(Dimension("", "column", "label", letters, of_column, is_last_resort=True))
    if not region.is_tidy:
        dimensions.append(Dimension("", "part", "label", spans, of_part, is_last_resort=True))
    first = region.parts[0]
    corner = [text_of(region.sheet.rows[at][0]) for at in first.header if values[0] > 0]
    titles = [*region.lines(first), *filter(None, corner)]
    return Records(
        region.sheet, rows[of_row], np.array(values)[of_column], dimensions, titles, region.is_tidy
    )


def _filled_on(texts: Sequence[str]) -> list[str]:
    before = ""
    return [before := text or before for text in texts]


def _down(
    columns: Sequence[Column], values: list[int], of_row: Codes, of_column: Codes
) -> list[Dimension]:
    stubs = [column for column in columns if column.role not in ("value", "ignore")]
    ages = [column for column in stubs if column.role == "age"]
    innermost = max((column.at for column in stubs if column.at < values[0]), default=0)
    dimensions = []
    for column in stubs:
        if any(column is other for other in ages[1:]):
            continue
        spans_rows = column.at < innermost and not column.region.is_tidy
        labels, codes = coded(_filled_on(column.texts) if spans_rows else column.texts)
        found = Dimension(column.heading, column.place, column.role, labels, codes[of_row])
        if column.role == "age" and len(ages) > 1:
            # Tables side by side: each figure takes the nearest ages on its left.
            labels, codes = coded([text for age in ages for text in age.texts])
            nearest = np.array([max(sum(age.at < at for age in ages) - 1, 0) for at in values])
            codes = codes.reshape(len(ages), -1)[nearest[of_column], of_row]
            found = replace(found, labels=labels, codes=codes)
        if column.role == "age" and sum(bool(sexes_in(label)) for label in labels) > 1:
            # Each sex's total heads its own ages.
            named, codes = coded(_filled_on([t if sexes_in(t) else "" for t in column.texts]))
            named = [label or "all" for label in named]
            dimensions.append(Dimension("", column.place, "sex", named, codes[of_row]))
        is_mixed = column.role in ("label", "sex") and not column.region.is_tidy
        if is_mixed and mostly(lambda t: len(t.split()) > 1 and sexes_in(t), column.sample):
            dimensions += _split(replace(found, role="label"), may_be_ages=not ages)
        else:
            dimensions.append(found)
    return dimensions


def _across(
    region: Region, values: list[int], codes: Codes, spec: TableSpec, has_ages: bool
) -> list[Dimension]:
    headers = [_header_labels(region, region.parts[0], values)]
    for part in region.parts[1:]:
        own = _header_labels(region, part, values)
        headers.append(own if len(own) == len(headers[0]) else headers[-1])
    dimensions = []
    for level, row in enumerate(region.parts[0].header):
        labels, index = coded([label for header in headers for label in header[level]])
        found = Dimension("", f"row {row + 1}", "label", labels, index[codes], is_across=True)
        if mostly(lambda label: declared_value(label, spec), labels) or region.is_tidy:
            dimensions.append(found)
        elif mostly(is_year, labels) and not any(map(sexes_in, labels)):
            dimensions.append(replace(found, role="year"))
        else:
            takes_age = any(key.name == "age" for key in spec.keys)
            is_matrix = "to" in spec.required_keys and all(map(str.isdecimal, labels))
            dimensions += _split(found, takes_age and not has_ages and not is_matrix)
    return dimensions


def _split(dimension: Dimension, may_be_ages: bool) -> list[Dimension]:
    parts = []
    for name, labels in split_labels(dimension.labels).items():
        is_age = name == "rest" and may_be_ages and are_ages(labels)
        role = "age" if is_age else "label" if name == "rest" else name
        parts.append(replace(dimension.relabelled(labels), role=role))
    return parts


def _header_labels(region: Region, part: Part, values: list[int]) -> list[list[str]]:
    """[header row][value column], with each spanning label over all its columns."""
    width = values[-1] + 1
    rows = [[text_of(cell) for cell in region.sheet.rows[at][:width]] for at in part.header]
    rows = [row + [""] * (width - len(row)) for row in rows]
    levels = [[row[at] for at in values] for row in rows]
    for level, row in enumerate(rows[:-1]):
        stub = [text if len(facets(text)) > 1 else "" for text in row[: values[0]]]
        spread = _filled_on([*stub, *row[values[0] :]])
        named = [text for text in levels[level] if text]
        below = levels[level + 1]
        size = len(values) // max(len(named), 1)
        # A label may be centred over its group, which the repeats beneath it reveal.
        if len(named) > 1 and not any(stub) and all(below) and below == below[:size] * len(named):
            levels[level] = [text for text in named for _ in range(size)]
        else:
            levels[level] = [spread[at] for at in values]
    return levels


def _sections(region: Region, of_part: Codes) -> list[Dimension]:
    """What a line says holds until another line says otherwise."""
    said: list[dict[str, str]] = []
    changing: set[str] = set()
    for part in region.parts:
        now = dict(said[-1]) if said else {}
        corners = [text_of(region.sheet.rows[at][0]) for at in part.header[-1:]]
        lines = [*region.lines(part), *(c for c in corners if not line_facets(c)["rest"])]
        new: dict[str, str] = {}
        for line in lines:
            new |= {name: text for name, text in line_facets(line).items() if text}
        if "total" in new and "sex" not in new:
            new["sex" if "sex" in now or not said else "rest"] = new["total"]
        changing |= set(new) if said else {"age"} & set(new)
        said.append(now | new)
    names = [name for name in ("sex", "age", "year", "rest") if name in changing]
    if "rest" in names and "sex" not in names and is_total(said[0].get("sex", "")):
        said[0]["rest"] = said[0]["sex"]
    dimensions = []
    for name in names:
        labels, codes = coded([each.get(name, "") for each in said])
        role = "label" if name == "rest" else name
        dimensions.append(Dimension("", "section", role, labels, codes[of_part]))
    return dimensions
