"""The life table, Sullivan's method and the risk of admission as spreadsheet formulas.

In a formula, `{lx}` is this row's cell in the column `lx`. `{lx_before}` and `{lx_next}` are the
cells for the ages on either side, and `{lx_on}` runs from this age to the last.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ltc_desktop.reports.outcomes import Outcome
from ltc_engine.analyses.life_table import RADIX
from ltc_engine.analyses.lifetime import life_by_prevalence
from ltc_engine.analyses.people.survival import Survival, survival
from ltc_engine.analyses.results import Axis, Measure, ResultTable, Unit
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs, one_year


@dataclass(frozen=True)
class Formula:
    """`first` and `last` replace `usual` at those ages. A lone age is both, and `last` wins."""

    usual: str
    first: str = ""
    last: str = ""

    def at(self, is_first: bool, is_last: bool) -> str:
        return (is_last and self.last) or (is_first and self.first) or self.usual


@dataclass(frozen=True)
class Working:
    """One scenario's figures. A measure with no formula is an input."""

    table: ResultTable
    formulas: dict[str, Formula]


@dataclass(frozen=True)
class Method:
    title: str
    words: Sequence[str]
    working: Callable[[Outcome], Working]


_SURVIVORS = Formula("{lx_before}*(1-{qx_before})", first=str(RADIX))
_TIME_LIVED = "(1-(1-{ax})*{qx})"
_SURVIVAL_WORDS = (
    f"lx starts at {RADIX:,}; next lx = lx × (1 − qx). Lx = lx × (1 − (1 − ax) × qx). If the last "
    "age is open (marked +), its rates repeat for ever, so its Lx is also divided by qx.",
    "ax is the part of the year credited to those who die in it: 1 when time is counted at the "
    "start of the year, 0 at the end, and otherwise ½ or what the mortality table implies. Banded "
    "mortality has already been spread over single years, and trends applied.",
)


def _life_table(outcome: Outcome) -> Working:
    inputs, table = Inputs(outcome.assumptions), outcome.result.table("life_table")
    life = survival(inputs, one_year(inputs.base_year))
    extended = "/{qx}" * life.span.extends
    formulas = {
        "lx": _SURVIVORS,
        "Lx": _person_years(life),
        "ex": Formula(_TIME_LIVED + "+(1-{qx})*{ex_next}", last=_TIME_LIVED + extended),
    }
    return Working(_with_ax(table, _counted_ax(inputs, life)[:, 0], life), formulas)


def _sullivan(outcome: Outcome) -> Working:
    inputs, table = Inputs(outcome.assumptions), outcome.result.table("sullivan_working")
    person = life_by_prevalence(inputs)
    life = survival(inputs, person.years)
    by_age = _counted_ax(inputs, life)[..., -len(person.ages) :]
    ax = person.path(by_age, int(table.axis("age").values[0]))
    formulas = {
        "lx": _SURVIVORS,
        "Lx": _person_years(life),
        "in_state": Formula("{Lx}*{prevalence}"),
        "onward": Formula("SUM({in_state_on})"),
        "years": Formula("IF({lx}>0,{onward}/{lx},0)"),
    }
    return Working(_with_ax(table, ax[..., None], life), formulas)


def _admissions(outcome: Outcome) -> Working:
    table = outcome.result.table("admission_working")
    bands = tuple(map(str, outcome.assumptions.table("admissions").bands))
    left = "{never}-{admitted}"

    def capped(dying: str) -> str:
        return f"MIN(MAX({dying},{left}-{{lx_next}},0),{left})"

    formulas = {
        "admitted": Formula("MIN({Lx}*{first_admissions}/{population},{never})"),
        "never": Formula("{never_before}-{admitted_before}-{died_outside_before}", first="{lx}"),
        "died_outside": Formula(
            capped("{lx}-{lx_next}-({lx}-{never}+{admitted}/2)*{resident_qx}"),
            first=capped("IF({lx}>0,({lx}-{admitted}/2)*({lx}-{lx_next})/{lx},0)"),
            last=left,
        ),
        "lifetime_risk": Formula("IF({never}>0,MIN(SUM({admitted_on})/{never},1),0)"),
        "ever_resident": Formula("IF({lx}>0,MAX(1-SUM({died_outside_on})/{lx},0),0)"),
    }
    return Working(_rebuilt(table, bands, table.measures), formulas)


METHODS = {
    "life_table": Method(
        "Life table formulas",
        (
            *_SURVIVAL_WORDS,
            "Life expectancy = Lx ÷ lx + (1 − qx) × the next age's. This is the sum of Lx from "
            "this age on ÷ lx, in a form that holds at ages that nobody reaches.",
        ),
        _life_table,
    ),
    "sullivan": Method(
        "Sullivan formulas",
        (
            "Years expected in a state = the sum of Lx × prevalence from this age on ÷ lx, for a "
            "person followed from the starting age.",
            *_SURVIVAL_WORDS,
        ),
        _sullivan,
    ),
    "admission_risk": Method(
        "Care home formulas",
        (
            "Admitted = Lx × first admissions ÷ population. Those never admitted fall by those "
            "admitted and those who died outside a care home.",
            "Died outside = all deaths less residents' deaths, with entrants exposed for half the "
            "band. In the first band, residents die at the life table's rate; in the last, all who "
            "are not admitted die outside. MIN and MAX keep each within the life table.",
            "Risk of first entry = admitted from this age on ÷ never admitted. Chance of ever "
            "being a resident = 1 − died outside from this age on ÷ lx.",
        ),
        _admissions,
    ),
}
"""By the name of the analysis."""


def _person_years(life: Survival) -> Formula:
    lived = "{lx}*" + _TIME_LIVED
    return Formula(lived, last=lived + "/{qx}" * life.span.extends)


def _counted_ax(inputs: Inputs, life: Survival) -> Array:
    """[draw, year, sex, age]."""
    ax = {"start": 1.0, "end": 0.0}.get(inputs.choice("time_counting"), life.rates.ax)
    return np.broadcast_to(ax, np.broadcast_shapes(life.rates.qx.shape, life.rates.ax.shape))


def _with_ax(table: ResultTable, ax: Array, life: Survival) -> ResultTable:
    qx, *rest = table.measures
    *ages, last = table.axis("age").texts
    measures = (
        Measure("qx", "Chance of dying, qx", qx.unit, qx.values),
        Measure("ax", "Time lived by those dying, ax", Unit("years", 4), ax),
        *rest,
    )
    return _rebuilt(table, (*ages, last + "+" * life.span.extends), measures)


def _rebuilt(table: ResultTable, ages: Sequence[str], measures: Sequence[Measure]) -> ResultTable:
    """As a working table, with the reader's words for its ages."""
    axes = (Axis("age", "Age", a.values, tuple(ages)) if a.name == "age" else a for a in table.axes)
    return ResultTable("formulas_working", table.title, tuple(axes), tuple(measures))
