"""The chance of ever needing care, the age at which need begins, and how long it lasts."""

from dataclasses import replace

import numpy as np

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.lifetime import (
    Life,
    basis_words,
    headlines_by_sex,
    life_by_transitions,
    person_axes,
    starting_age,
)
from ltc_engine.analyses.results import (
    SHARE,
    YEARS,
    Axis,
    Chart,
    Measure,
    Result,
    ResultTable,
    Unit,
)
from ltc_engine.assumptions.arrays import Array, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import in_words
from ltc_engine.transitions.basis import BASIS_NEED, note_yearly_steps

_LONGEST_SHOWN = 30
_FINE_SHARE = Unit("%", 2, "percent")


def onset(inputs: Inputs) -> Result:
    """Need is seen at birthdays, so a spell that begins and ends between two is missed."""
    life = life_by_transitions(inputs, yearly=True)
    age, care = starting_age(inputs, life.ages), inputs.needs_care
    note_yearly_steps(inputs, "The onset of need")
    count = life.years_until_nobody_is_left(age)
    steps = life.chain_from(age, count)
    start = life.mix[:, :1, :, life.ages.index(age), None, :]
    # Those who enter care are taken out of the chain, so that only a first entry counts.
    never = replace(steps, matrices=steps.matrices * ~care).forward(start * ~care)[:, 0, :, :-1, 0]
    first = np.einsum("...f,...f->...", never, steps.matrices[:, 0] @ care)
    already = start[:, 0, :, 0] @ care
    ever = already + first.sum(axis=-1)
    mean_age = ratio(first @ (age + 0.5 + np.arange(count)), first.sum(axis=-1))
    if no_onset := [sex for at, sex in enumerate(inputs.sexes) if not first[0, at].any()]:
        inputs.note(
            f"Nobody ({in_words(no_onset)}) begins to need care after age {age}, so there is no "
            "mean age at onset. It is shown as 0."
        )
    lasting = _years_in_care(inputs, life, age, count)
    mean_years = ratio(lasting @ (np.arange(lasting.shape[-1]) / 2), ever)
    sexes, ages = person_axes(inputs, range(age, life.ages.stop))
    by_age = np.add.reduceat(first, np.arange(len(ages.values)), axis=-1)
    shown = range(min(_LONGEST_SHOWN, count) + 1)
    longer = np.stack([lasting[..., 2 * years + 1 :].sum(axis=-1) for years in shown], axis=-1)
    summary = (
        Measure("ever", "Chance of ever needing care", SHARE, ever),
        Measure("already", "Needing care at the start", SHARE, already),
        Measure("age_at_onset", "Mean age at onset", Unit("years", 1), mean_age),
        Measure("years", "Years in care, if any", YEARS, mean_years),
    )
    working = (
        Measure(
            "never", "Alive, never in need", _FINE_SHARE, never[:, :, : by_age.shape[-1]].sum(-1)
        ),
        Measure("onset", "First needing care at this age", _FINE_SHARE, by_age),
        Measure(
            "so_far",
            "Has needed care by its end",
            _FINE_SHARE,
            already[..., None] + by_age.cumsum(-1),
        ),
    )
    tables = (
        ResultTable("onset", "Onset of need", (sexes,), summary),
        ResultTable("onset_working", "Onset working", (sexes, ages), working),
        ResultTable(
            "years_in_care",
            "Time in care",
            (sexes, Axis("years", "Years in care", tuple(shown))),
            (Measure("probability", "Chance of a longer time", SHARE, longer),),
        ),
    )
    headlines = headlines_by_sex(
        inputs,
        age,
        ("ever", "ever needing care", SHARE, ever),
        ("age", "mean age at onset", summary[2].unit, mean_age),
        ("years", "time in care, if any", YEARS, mean_years),
        ever="have a chance of {} of ever needing care",
    )
    charts = (
        Chart(
            "so_far",
            f"Chance of having needed care, from age {age}",
            "lines",
            "onset_working",
            "so_far",
            "age",
            "sex",
        ),
        Chart(
            "onset",
            f"Age at first need, from age {age}",
            "lines",
            "onset_working",
            "onset",
            "age",
            "sex",
        ),
        Chart(
            "lasting",
            f"Chance of a longer time in care, from age {age}",
            "lines",
            "years_in_care",
            "probability",
            "years",
            "sex",
        ),
    )
    words = basis_words(inputs, life).replace("exact", "mid-year")
    return Result(tables, headlines, charts, f"{words}; need seen at birthdays")


def _years_in_care(inputs: Inputs, life: Life, age: int, count: int) -> Array:
    """[draw, sex, half-years]: the chance of each total time in states needing care."""
    matrices, care = life.path(life.chain.matrices, age, count), inputs.needs_care
    start = life.mix[:, 0, :, life.ages.index(age)]
    leading = np.broadcast_shapes(start.shape[:2], matrices.shape[:2])
    alive = np.zeros((*leading, len(care), 2 * count + 1))
    alive[..., 0] = start
    ended = np.zeros((*leading, 2 * count + 1))
    at_end = round(2 * life.chain.moment)
    for year in range(count):
        alive[:, :, care] = np.roll(alive[:, :, care], 2 - at_end, axis=-1)
        matrix = matrices[:, :, year]
        ended += np.einsum("...f,...fh->...h", np.maximum(1 - matrix.sum(axis=-1), 0), alive)
        alive = matrix.swapaxes(-1, -2) @ alive
        alive[:, :, care] = np.roll(alive[:, :, care], at_end, axis=-1)
    return np.asarray(ended + alive.sum(axis=2))


ONSET = Analysis(
    "onset",
    "Onset",
    "Onset of need",
    "The chance of ever needing care, the age at which need begins, and how long it lasts.",
    (BASIS_NEED,),
    onset,
)
