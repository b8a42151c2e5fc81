"""Shorter forms of long result tables. Only counts of persons are ever added up."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ltc_engine.analyses.chart_data import is_working, narrowed
from ltc_engine.analyses.results import Label, ResultTable
from ltc_engine.assumptions.ages import AgeBand

LONGEST_WHOLE = 1200
"""A table with no more rows than this in any scenario is given whole."""
_STEP, _OPEN_AGE = 5, 100
# A unit of persons is not enough: survivors at successive ages are the same people.
_ADDS_OVER_AGES = {"projection"}


def row_count(table: ResultTable) -> int:
    return math.prod(table.shape) if table.present is None else int(table.present.sum())


def condensed(
    tables: Sequence[ResultTable], quoted: Collection[object]
) -> tuple[list[ResultTable], str]:
    """One table from each scenario, and words for what was done to them, if anything.

    Ages and years in `quoted` are among those kept.
    """
    tables, words = list(tables), []
    if max(map(row_count, tables)) <= LONGEST_WHOLE:
        return tables, ""
    if tables[0].name in _ADDS_OVER_AGES:
        tables = [_in_bands(table) for table in tables]
        words.append("ages are added up into bands")
    for name in ("age", "to_age", "year"):
        axes = [a for table in tables for a in table.axes if a.name == name and a.is_numeric]
        if not axes or max(map(row_count, tables)) <= LONGEST_WHOLE:
            continue
        every = {value for axis in axes for value in axis.values}
        kept: set[Label] = {v for v in every if int(v) % _STEP == 0 or v in quoted}
        kept |= {axis.values[end] for axis in axes for end in (0, -1)}
        if kept != every:
            tables = [narrowed(table, {name: kept}) or table for table in tables]
            words.append(f"only selected {'years' if name == 'year' else 'ages'} are given")
    text = " and ".join(dict.fromkeys(words))
    if text and is_working(tables[0]):
        text += ", so the rows do not add up to the result"
    return tables, text


def _in_bands(table: ResultTable) -> ResultTable:
    axis = table.axis("age")
    ages, position = [int(age) for age in axis.values], table.axes.index(axis)
    firsts = [age for age in ages if age == ages[0] or (age % _STEP == 0 and age <= _OPEN_AGE)]
    ends = [*firsts[1:], ages[-1] + 1]
    bands = (AgeBand(a, b - 1, b == ends[-1]) for a, b in zip(firsts, ends, strict=True))
    banded = replace(axis, title="Age band", values=tuple(map(str, bands)), labels=())
    starts = [ages.index(first) for first in firsts]
    measures = (
        replace(
            measure,
            values=np.add.reduceat(
                np.broadcast_to(measure.values[0], table.shape), starts, position
            )[None],
        )
        for measure in table.measures
    )
    axes = tuple(banded if each is axis else each for each in table.axes)
    return replace(table, axes=axes, measures=tuple(measures))
