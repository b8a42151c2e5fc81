"""Small projects for tests. Tables go in as tidy rows, as an import gives them."""

import csv

import numpy as np

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.states import State
from ltc_engine.importing.tidy import table_from_tidy
from ltc_engine.project.edits import replace_table, set_settings
from ltc_engine.project.model import Project
from ltc_engine.project.resolve import resolve

WELL_ILL = (State("well"), State("ill", needs_care=True))
BOTH = ("male", "female")
ILL_COSTS = ("state service cost", [("ill", "care", 1000)])


def table(name, header, rows, states=WELL_ILL):
    return table_from_tidy(name, header.split(), enumerate(rows, start=2), states)[0]


def build(settings=None, states=WELL_ILL, **tables):
    """Each table is (header, rows). The projection runs from 2020 to 2022 unless told otherwise."""
    years = {"projection.base_year": 2020, "projection.end_year": 2022}
    project = set_settings(Project(states), "Base", years | (settings or {}))
    for name, (header, rows) in tables.items():
        project = replace_table(project, "Base", table(name, header, rows, states))
    return project


def village(settings=None, **tables):
    """1,000 people aged 70; a tenth die each year, and a fifth of the living are ill."""
    usual = {
        "population": ("sex age persons", [("all", 70, 1000)]),
        "mortality": ("sex age qx", [("all", "70+", 0.1)]),
        "prevalence": ("sex age state prevalence", [("all", "70+", "ill", 0.2)]),
    }
    return build({"projection.method": "prevalence"} | (settings or {}), **usual | tables)


def inputs_of(project, scenario=None, draws=None):
    return Inputs(resolve(project, scenario or project.root.name), draws)


def run(project, analysis, scenario=None, draws=None):
    return ANALYSES[analysis].run(inputs_of(project, scenario, draws))


def values(result, table_name, measure):
    """The first draw of one measure."""
    return result.table(table_name).measure(measure).values[0]


def notes(result):
    return " ".join(note.text for note in result.notes)


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def ladder(count):
    """States s0, s1, ...; all but the first need care."""
    return tuple(State(f"s{at}", needs_care=at > 0) for at in range(count))


def moves(matrices, states=WELL_ILL, sexes=("all",)):
    """The transitions table of {age band: matrix over the living states}."""
    names = [state.name for state in states]
    rows = [
        (sex, age, start, end, float(chance))
        for sex in sexes
        for age, matrix in matrices.items()
        for start, row in zip(names, matrix, strict=True)
        for end, chance in zip([*names, "dead"], [*row, max(1 - sum(row), 0)], strict=True)
        if end != start
    ]
    return "sex age from to probability", rows


def followed(matrices, settings=None, **tables):
    """Well and ill under observed matrices. Everyone starts well, and illness costs 1,000."""
    usual = {"transitions": moves(matrices), "costs": ILL_COSTS}
    return build(settings, **usual | tables)


def at(result, table_name, measure, **labels):
    """The first draw of one measure at the given labels. Unnamed axes of length 1 are dropped."""
    table = result.table(table_name)
    where = tuple(
        axis.values.index(labels[axis.name]) if axis.name in labels else slice(None)
        for axis in table.axes
    )
    return np.broadcast_to(table.measure(measure).values[0], table.shape)[where].squeeze()
