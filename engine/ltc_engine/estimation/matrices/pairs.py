"""What became of each person one step after a wave, and how old they were at it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ltc_engine.assumptions.ages import OLDEST_AGE
from ltc_engine.assumptions.arrays import Array, Integers, ratio
from ltc_engine.estimation.panel import Panel
from ltc_engine.notes import InputError, Note

ALIVE, OFF_STEP, LOST = -1, -2, -3
"""Outcomes with no state: known to be alive; next seen at another interval; never seen again."""
_SLACK = 1e-6
_LONGEST_STEP = 50


@dataclass(frozen=True)
class Pairing:
    """`step` and `tolerance` are in years. Whatever is None is taken from the data.

    deaths: dated on the `day`, or at the `wave` that found them.
    """

    step: int | None = None
    tolerance: float | None = None
    deaths: Literal["day", "wave"] | None = None
    knows_every_death: bool = False


@dataclass(frozen=True, eq=False)
class Pairs:
    """Each array is [pair]. `start` indexes the panel; `outcome` is a state or one of the above."""

    start: Integers
    outcome: Integers
    step: int
    notes: tuple[Note, ...]


def pairs_of(panel: Panel, pairing: Pairing) -> Pairs:
    """Deaths and survivors are kept or dropped by the same rule, lest mortality be biased."""
    time, is_dead = panel.time, panel.state == panel.dead
    gaps, ends_dead = time[panel.starts + 1] - time[panel.starts], is_dead[panel.starts + 1]
    usual = float(np.median(gaps if ends_dead.all() else gaps[~ends_dead]))
    step = pairing.step or max(round(usual), 1)
    tolerance = min(step, usual) / 4 if pairing.tolerance is None else pairing.tolerance
    if not 1 <= step <= _LONGEST_STEP:
        raise InputError(f"A step is 1 to {_LONGEST_STEP} years, not {step:,}. Is time in years?")
    if not 0 <= tolerance <= step / 2:
        raise InputError(f"The tolerance must be from 0 to half the step, {step / 2:g} years.")
    is_early = gaps < 0.75 * usual
    looks_dated = bool(ends_dead.any()) and (
        is_early[ends_dead].mean() > 0.25 + is_early[~ends_dead].sum() / max((~ends_dead).sum(), 1)
    )
    is_dated = looks_dated if pairing.deaths is None else pairing.deaths == "day"
    reach = tolerance + _SLACK

    end = _nearest(panel, step)
    is_paired = (np.abs(time[end] - time - step) <= reach) & ~(is_dated & is_dead[end])
    last = np.searchsorted(panel.person, panel.person, side="right") - 1
    followed_for = time[last] - time
    outcome = np.where(followed_for >= step - reach, OFF_STEP, LOST)
    counts_early_deaths = is_dated or pairing.knows_every_death or step > 1.5 * usual
    if counts_early_deaths:
        outcome[(outcome == OFF_STEP) | pairing.knows_every_death] = ALIVE
    if step <= 1.5 * usual:
        outcome[(outcome == LOST) & (followed_for > 0)] = OFF_STEP
    outcome[is_paired] = panel.state[end[is_paired]]
    if counts_early_deaths:
        horizon = step + (_SLACK if is_dated else reach)
        outcome[is_dead[last] & (followed_for <= horizon)] = panel.dead

    # After the last wave only deaths can be recorded, so no step may begin there.
    survey_end = time[~is_dead].max() if is_dated else time.max()
    wave = np.arange(len(time)) - np.searchsorted(panel.person, panel.person)
    is_followed = (time + step - reach <= survey_end) & (wave < wave.max())
    start = _one_after_another(panel, np.where(is_paired, time[end], time + step - reach))
    start = start[~is_dead[start] & is_followed[start]]
    if not len(seen := start[is_paired[start]]):
        raise InputError(
            f"“{panel.records.name}”: no two waves are {step} ± {tolerance:.2g} years apart. The "
            f"usual gap is {usual:.3g}. Change the step, or fit intensities instead."
        )
    mean_gap = float((time[end] - time)[seen].mean())
    dating = "on the day" if is_dated else "at the wave that found them"
    notes = [
        f"Waves are paired if {step} ± {tolerance:.2g} years apart (on average {mean_gap:.2f}). "
        f"Deaths are taken as dated {dating}."
    ]
    if abs(mean_gap / step - 1) > 0.05:
        notes.append(
            f"The gap is not the whole step, so moves are misstated by about "
            f"{abs(mean_gap / step - 1):.0%}. Intensities suit such waves better."
        )
    if looks_dated and not is_dated:
        notes.append(
            "Many deaths fall between waves. Unless dated on the day, they are miscounted."
        )
    if late := int((outcome == panel.dead)[~is_dead & ~is_followed].sum()):
        notes.append(f"Deaths left out because no wave followed to count survivors: {late:,}.")
    return Pairs(start, outcome[start], step, tuple(map(Note, notes)))


def ages_of(panel: Panel, name: str) -> tuple[Array, list[Note]]:
    """[observation]. An empty age follows from the person's others and the time between."""
    records = panel.records
    given = records.numbers(name)
    is_used = np.zeros(len(records), dtype=bool)
    is_used[panel.record[panel.state != panel.dead]] = True
    is_faulty = is_used & ((given < 0) | (given > OLDEST_AGE))
    records.refuse(is_faulty, name, f"is not an age from 0 to {OLDEST_AGE}")
    age, time = np.where(is_used, given, np.nan)[panel.record], panel.time
    twice = panel.starts[np.isfinite(np.diff(age)[panel.starts])]
    if len(twice):
        pace = np.diff(age)[twice].sum() / np.diff(time)[twice].sum()
        if not np.diff(age)[twice].any():
            first = np.searchsorted(panel.person, panel.person)
            note = Note(f"“{name}” never changes, so it is read as the age when first seen.")
            return age[first] + time - time[first], [note]
        if not 0.8 < pace < 1.25:
            raise InputError(
                f"“{records.name}”, column “{name}”: people age {pace:.2g} years for each unit of "
                "time. Time must be in years or dates, not wave numbers or months."
            )
    is_given = np.isfinite(age)
    return np.where(is_given, age, np.round(persons_mean(panel, age - time) + time, 6)), []


def persons_mean(panel: Panel, values: Array) -> Array:
    """[observation]: the mean of the same person's values that are not NaN."""
    totals = np.bincount(panel.person, np.nan_to_num(values)).astype(float)
    counts = np.bincount(panel.person, np.isfinite(values)).astype(float)
    return ratio(totals, counts, np.nan).take(panel.person)


def _nearest(panel: Panel, step: int) -> Integers:
    """[observation]: the same person's observation that is closest to one step later."""
    clock = panel.time - panel.time.min()
    clock = clock + panel.person * (clock.max() + 4 * step)
    after = np.minimum(np.searchsorted(clock, clock + step), len(clock) - 1)
    before = np.maximum(after - 1, 0)
    is_closer = np.abs(clock[after] - clock - step) < np.abs(clock[before] - clock - step)
    return np.asarray(np.where(is_closer, after, before))


def _one_after_another(panel: Panel, ends: Array) -> Integers:
    """The observations that begin steps, such that none of a person's steps overlap."""
    is_start, free_from = np.zeros(len(ends), dtype=bool), np.full(panel.person[-1] + 1, -np.inf)
    at = np.flatnonzero(np.diff(panel.person, prepend=-1))
    has_next = np.append(np.diff(panel.person) == 0, False)
    while len(at):
        begins = at[panel.time[at] >= free_from[panel.person[at]]]
        is_start[begins], free_from[panel.person[begins]] = True, ends[begins]
        at = at[has_next[at]] + 1
    return np.flatnonzero(is_start)
