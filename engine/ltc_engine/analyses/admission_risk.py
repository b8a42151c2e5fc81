"""The risk of ever entering a care home, from one year's first admissions and a life table."""

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.life_table import LIFE_YEARS, LIVES, RADIX
from ltc_engine.analyses.lifetime import headlines_by_sex, starting_age
from ltc_engine.analyses.people.survival import person_years, survival, survivors
from ltc_engine.analyses.results import (
    PERSONS,
    PROBABILITY,
    SHARE,
    Axis,
    Chart,
    Measure,
    Result,
    ResultTable,
    age_axis,
    sex_axis,
)
from ltc_engine.assumptions.ages import OLDEST_AGE, AgeBand
from ltc_engine.assumptions.arrays import Array, Axes, Mask, ratio
from ltc_engine.assumptions.inputs import Inputs, one_year
from ltc_engine.notes import InputError, MissingInputError, Place

_PLACE = Place("admissions")


def admission_risk(inputs: Inputs) -> Result:
    """lifetime_risk(x) = sum of admitted from x on / never(x)

    risk(x to y)     = sum of admitted from x to y - 1 / never(x)
    ever_resident(x) = 1 - sum of died_outside from x on / l(x)
    """
    bands = _bands(inputs)
    firsts = [band.first for band in bands]
    year = one_year(inputs.whole("lifetime.year", if_empty=inputs.base_year))
    first_admissions, population, resident_qx = (
        _column(inputs, name, year, firsts)
        for name in ("first_admissions", "population", "resident_qx")
    )
    lx, big_l = _life_table(inputs, year, bands)
    never, admitted, died_outside = _follow(
        inputs, bands, lx, big_l * first_admissions / population, resident_qx
    )
    to_come = _from_here_on(admitted)
    risk = np.minimum(ratio(to_come, never), 1)
    ever = np.clip(ratio(lx - _from_here_on(died_outside), lx), 0, 1)
    between = ratio(np.maximum(to_come[..., None] - to_come[..., None, :], 0), never[..., None])
    axes = (sex_axis(inputs.sexes), age_axis(firsts))
    risks = (
        Measure("lifetime_risk", "Risk of first entry", SHARE, risk),
        Measure("ever_resident", "Chance of ever being a resident", SHARE, ever),
    )
    working = (
        Measure("first_admissions", "First admissions", PERSONS, first_admissions),
        Measure("population", "Population", PERSONS, population),
        Measure("resident_qx", "Residents' qx", PROBABILITY, resident_qx),
        Measure("lx", "Survivors, lx", LIVES, lx),
        Measure("Lx", "Person-years, Lx", LIFE_YEARS, big_l),
        Measure("admitted", "Admitted", LIVES, admitted),
        Measure("never", "Never admitted", LIVES, never),
        Measure("died_outside", "Died outside", LIVES, died_outside),
    )
    tables = (
        ResultTable("admission_risk", "Risk of entering a care home", axes, risks),
        ResultTable(
            "admission_risk_between_ages",
            "Risk of entry between ages",
            (*axes, Axis("to_age", "By age", tuple(firsts))),
            (Measure("risk", "Risk of first entry", SHARE, between),),
            present=np.broadcast_to(np.less.outer(firsts, firsts), between.shape[1:]),
        ),
        ResultTable("admission_working", "Care home working", axes, working + risks),
    )
    wanted = starting_age(inputs, range(firsts[0], OLDEST_AGE + 1))
    at = int(np.searchsorted(firsts, wanted, side="right")) - 1
    headlines = headlines_by_sex(
        inputs,
        firsts[at],
        ("risk", "risk of first entry", SHARE, risk[..., at]),
        ("ever", "ever a resident", SHARE, ever[..., at]),
        risk="who have never been in a care home have a chance of {} of entering one",
    )
    return Result(tables, headlines, _charts(firsts, at), f"Period rates of {year.start}")


def _follow(
    inputs: Inputs, bands: list[AgeBand], lx: Array, expected: Array, resident_qx: Array
) -> tuple[Array, Array, Array]:
    """never(x+1) = never(x) - admitted(x) - died_outside(x), where died_outside is

    (l(x) - admitted / 2) q(x)                                      in the first band,
    l(x) - l(x+1) - (l(x) - never(x) + admitted / 2) resident_qx    in later ones,
    never(x) - admitted                                             in the last.
    """
    shape = np.broadcast_shapes(lx.shape, expected.shape, resident_qx.shape)
    never, admitted, died = np.zeros((3, *shape))
    capped = np.zeros(shape, dtype=bool)
    never[..., 0] = lx[..., 0]
    for at in range(len(bands)):
        alive, outside = lx[..., at], never[..., at]
        entering = admitted[..., at] = np.minimum(expected[..., at], outside)
        if at == len(bands) - 1:
            dying = outside - entering
        elif at == 0:
            dying = (alive - entering / 2) * ratio(alive - lx[..., 1], alive)
        else:
            residents = alive - outside + entering / 2
            dying = alive - lx[..., at + 1] - residents * resident_qx[..., at]
        # Those never admitted cannot outnumber the next age's survivors.
        fewest = np.maximum(outside - entering - lx[..., at + 1], 0) if at + 1 < len(bands) else 0
        died[..., at] = np.clip(dying, fewest, outside - entering)
        capped[..., at] = (entering < expected[..., at]) | (abs(died[..., at] - dying) > 1e-6)
        if at + 1 < len(bands):
            never[..., at + 1] = outside - entering - died[..., at]
    if capped.any():
        inputs.note(
            f"Care home admissions ({_where(inputs, capped, bands)}): admissions or residents' "
            "deaths are more than the life table has room for, so they are capped.",
            _PLACE,
        )
    return never, admitted, died


def _from_here_on(values: Array) -> Array:
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def _bands(inputs: Inputs) -> list[AgeBand]:
    table = inputs.table("admissions")
    if len(table.bands) * len(table.labels("sex")) != len(table.rows):
        raise InputError("Care home admissions needs the same age bands for both sexes.", _PLACE)
    if not table.bands[-1].is_open:
        inputs.note(
            f"Care home admissions ends at age {table.last_age}, so later entries are not counted. "
            f"Write its last band as {table.bands[-1].first}+ if that includes them.",
            _PLACE,
        )
    if first := table.bands[0].first:
        inputs.note(
            f"Care home admissions starts at age {first}, so nobody is taken to have been a "
            "resident before then.",
            _PLACE,
        )
    return table.bands


def _column(inputs: Inputs, name: str, year: range, firsts: list[int]) -> Array:
    """[draw, sex, band]."""
    axes: Axes = {"sex": inputs.sexes, "age": range(firsts[-1] + 1)}
    return inputs.grid("admissions", name, year, axes)[:, 0][..., firsts]


def _life_table(inputs: Inputs, year: range, bands: list[AgeBand]) -> tuple[Array, Array]:
    """lx and Lx by band: the table's own if it gives them, and otherwise from mortality."""
    firsts, table = [band.first for band in bands], inputs.table("admissions")
    if table.has_values("lx") or table.has_values("Lx"):
        lx, big_l = _column(inputs, "lx", year, firsts), _column(inputs, "Lx", year, firsts)
        rises = np.diff(lx, axis=-1, prepend=np.inf) > 0
        for faulty, cause in (
            (np.isnan(lx + big_l), "lx and Lx must be given at every age, or at none"),
            (rises, "lx is higher than at the age before"),
        ):
            if faulty.any():
                where = _where(inputs, faulty, bands)
                raise InputError(f"Care home admissions ({where}): {cause}.", _PLACE)
        return lx, big_l
    try:
        life = survival(inputs, year)
    except MissingInputError as error:
        words = "For Care home, fill in: Mortality, or lx and Lx in Care home admissions."
        raise MissingInputError(words, error.place) from error
    ages = life.span.ages
    if firsts[0] not in ages or firsts[-1] not in ages:
        raise InputError(
            f"Care home admissions has ages {firsts[0]} to {bands[-1]}, but the life table has "
            f"only {ages[0]} to {ages[-1]}.",
            _PLACE,
        )
    at = [ages.index(first) for first in firsts]
    lived = person_years(life, inputs.choice("time_counting"))[:, 0]
    if life.span.extends and not bands[-1].is_open:
        # The life table's last age stands for all later ones, which a closed band leaves out.
        lived[..., -1] *= life.rates.qx[:, 0, :, -1]
    covered = lived[..., : bands[-1].last + 1 - ages.start]
    return RADIX * survivors(life.rates.qx)[:, 0][..., at], RADIX * np.add.reduceat(covered, at, -1)


def _where(inputs: Inputs, faulty: Mask, bands: list[AgeBand]) -> str:
    _, sex, band = np.argwhere(faulty)[0]
    return f"{inputs.sexes[sex]}, age {bands[band]}"


def _charts(firsts: list[int], at: int) -> tuple[Chart, ...]:
    # One wide band of the young would squeeze the ages that matter into a corner.
    is_wide = len(firsts) > 2 and firsts[1] - firsts[0] > 20
    ages = {"age": tuple(firsts[is_wide:])}
    table = "admission_risk"
    return (
        Chart(
            "risk",
            "Lifetime risk of first entry",
            "lines",
            table,
            "lifetime_risk",
            "age",
            "sex",
            only=ages,
        ),
        Chart(
            "ever",
            "Chance of ever being a resident",
            "lines",
            table,
            "ever_resident",
            "age",
            "sex",
            only=ages,
        ),
        Chart(
            "between",
            "Risk of entry by a later age",
            "lines",
            "admission_risk_between_ages",
            "risk",
            "to_age",
            "sex",
            only={"to_age": ages["age"]},
            chosen={"age": firsts[at]},
        ),
    )


ADMISSION_RISK = Analysis(
    "admission_risk",
    "Care home",
    "Risk of entering a care home",
    "The risk of ever entering a care home, by sex and age.",
    (("admissions",),),
    admission_risk,
)
