"""The `observed` basis, tabulated from pairs of survey waves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses import results
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.results import Axis, Chart, Headline, Measure, Result, ResultTable, Unit
from ltc_engine.assumptions.ages import AgeBand
from ltc_engine.assumptions.arrays import Array, Integers, Mask, ratio
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.states import ALL, DEAD, States
from ltc_engine.assumptions.table import SEXES, Row, Table
from ltc_engine.estimation.banding import band_of
from ltc_engine.estimation.estimate import FIT_AXIS, Estimate
from ltc_engine.estimation.matrices.pairs import (
    ALIVE,
    LOST,
    OFF_STEP,
    Pairing,
    ages_of,
    pairs_of,
    persons_mean,
)
from ltc_engine.estimation.panel import Panel
from ltc_engine.notes import InputError, Key, Note, in_words
from ltc_engine.progress import Progress

THIN_BELOW = 30
_MOST_NAMED = 4
_PAIRS = Unit("pairs", 0)


@dataclass(frozen=True, eq=False)
class _Tally:
    """Sums of 1, the weight and its square, as [sex, age, from, outcome].

    Outcomes are the living states, dead, and then LOST, OFF_STEP and ALIVE, which index from
    the end.
    """

    persons: Array
    weights: Array
    squares: Array

    @staticmethod
    def of(cells: tuple[Integers, ...], weight: Array, shape: tuple[int, ...]) -> "_Tally":
        flat, size = np.ravel_multi_index(cells, shape, mode="wrap"), int(np.prod(shape))
        sums = (np.bincount(flat, weight**power, size) for power in range(3))
        return _Tally(*(each.astype(float).reshape(shape) for each in sums))

    def banded(self, firsts: Sequence[int]) -> "_Tally":
        sums = (self.persons, self.weights, self.squares)
        return _Tally(*(np.add.reduceat(each, firsts, axis=1) for each in sums))

    @property
    def chances(self) -> Array:
        """[sex, age, from, to]; NaN in an empty row.

        q = dead / (dead + seen + alive but unseen), and p[j] = (1 - q) seen[j] / seen.
        """
        seen, dead = self.weights[..., : LOST - 1], self.weights[..., LOST - 1, None]
        all_seen = seen.sum(axis=-1, keepdims=True)
        q = ratio(dead, dead + all_seen + self.weights[..., ALIVE, None], np.nan)
        living = np.where(q == 1, 0, (1 - q) * ratio(seen, all_seen, np.nan))
        return np.concatenate([living, q], axis=-1)

    @property
    def effective_size(self) -> Array:
        """Kish's (sum of w)^2 / sum of w^2, as [sex, age, from]."""
        return ratio(self.weights[..., :LOST].sum(-1) ** 2, self.squares[..., :LOST].sum(-1))

    @property
    def is_thin(self) -> Mask:
        return self.effective_size < THIN_BELOW - 1e-9


def tabulate_matrices(
    assumptions: Assumptions,
    panel: Panel,
    age: str,
    sex: tuple[str, str] | None,
    bands: Sequence[AgeBand],
    pairing: Pairing,
    progress: Progress,
) -> Estimate:
    """`age` names a column, and `sex` a column with its entry for women."""
    progress(0.2, "Pairing the waves")
    states, pairs = assumptions.states, pairs_of(panel, pairing)
    ages, age_notes = ages_of(panel, age)
    ages, (sexes, position) = ages[pairs.start], _sexes(panel, sex)
    position, weight = position[pairs.start], panel.weight[pairs.start]
    kept, notes = np.ones(len(ages), dtype=bool), [*pairs.notes, *age_notes, *panel.notes]
    for is_out, cause in (
        (np.isnan(ages) | (position < 0), "age or sex is not known"),
        (band_of(ages, bands) < 0, f"they start below age {bands[0].first}"),
        (weight == 0, "their weight is 0"),
    ):
        if count := int((kept & is_out).sum()):
            notes.append(Note(f"Pairs left out because {cause}: {count:,}."))
        kept &= ~is_out
    if not (pairs.outcome[kept] >= 0).any():
        raise InputError(
            f"“{panel.records.name}”: no pair of waves has a known sex and starts at age "
            f"{bands[0].first} or over."
        )
    progress(0.5, "Counting")
    span = range(bands[0].first, max(int(ages[kept].max()), bands[-1].first) + 1)
    years_in = ages[kept].astype(np.int64) - span.start
    cells = (position[kept], years_in, panel.state[pairs.start][kept], pairs.outcome[kept])
    single = _Tally.of(cells, weight[kept], (len(sexes), len(span), len(states), len(states) + 4))
    tally = single.banded([band.first - span.start for band in bands])
    band_axis = Axis("age", "Age", tuple(map(str, bands)))
    axes = (results.sex_axis(sexes), band_axis, results.start_axis(states))
    refusal, row_notes = _check_rows(tally, axes)
    banded = tally.chances[:, band_of(np.array(span, dtype=float), bands)]
    result = _result(tally, axes, states, span, np.array([single.chances, banded]), pairs.step)
    estimate = Estimate(
        result,
        () if refusal else (_table(tally, axes),),
        {"transitions.basis": "observed", "transitions.step_years": pairs.step},
        panel.records.source("Tabulated"),
        f"replaces Observed transitions with these {pairs.step}-year matrices and makes them the "
        f"basis. They start at age {span.start}, and those of {bands[-1]} hold at all later ages.",
        refusal,
    )
    progress(0.7, "Trying the matrices in the scenario")
    needs = [] if refusal else _consequences(assumptions, estimate)
    notes = [*needs, *row_notes, *notes, *_follow_up_notes(tally, states)]
    effect = estimate.effect + " Read the first notes before you apply them." * bool(needs)
    return replace(estimate, result=replace(result, notes=tuple(notes)), effect=effect)


def _sexes(panel: Panel, sex: tuple[str, str] | None) -> tuple[tuple[str, ...], Integers]:
    """The sexes in the records, and each observation's position among them or -1."""
    if sex is None:
        return (ALL,), np.zeros(len(panel.time), dtype=np.int64)
    given = panel.records.is_female(*sex)[panel.record]
    female = np.where(np.isnan(given), persons_mean(panel, given).round(), given)
    found = [code for code in (0, 1) if (female == code).any()] or [0]
    position = np.where(np.isnan(female), -1, female - found[0]).astype(np.int64)
    return tuple(SEXES[code] for code in found), position


def _named(rows: Mask, axes: Sequence[Axis]) -> str:
    places = [
        ", ".join(axis.texts[at] for axis, at in zip(axes, row, strict=True))
        for row in np.argwhere(rows)
    ]
    others = len(places) - _MOST_NAMED
    return "; ".join(places[:_MOST_NAMED] + [f"and {others} more"] * (others > 0))


def _check_rows(tally: _Tally, axes: Sequence[Axis]) -> tuple[str, list[Note]]:
    """Why the matrices cannot be applied, if so, and which rows are weak."""
    chances = tally.chances
    is_empty = np.isnan(chances).any(axis=-1)
    flags = {
        "Empty rows": is_empty,
        f"Thin rows, with a sample under {THIN_BELOW}": ~is_empty & tally.is_thin,
        "Rows that nobody was seen to leave": np.diagonal(chances, axis1=2, axis2=3) == 1,
    }
    notes = [Note(f"{what}: {_named(rows, axes)}.") for what, rows in flags.items() if rows.any()]
    cure = "so the matrices cannot be applied. Use wider age bands, or no sex column."
    if is_empty.any():
        return f"Nobody was followed to a known state from some rows (see the notes), {cure}", notes
    if np.abs(np.linalg.eigvals(chances[:, -1, :, :-1])).max() > 1 - 1e-9:
        return f"At the chances of age {axes[1].texts[-1]} some people never die, {cure}", notes
    return "", notes


def _follow_up_notes(tally: _Tally, states: States) -> list[Note]:
    persons = tally.persons.sum(axis=(0, 1))
    wording = {
        LOST: "Lost to follow-up, and taken to fare like the rest (if their deaths would have "
        "been recorded, this overstates mortality)",
        OFF_STEP: "Pairs left out, dead or alive, as they are not one step apart (if only "
        "survivors miss waves, this overstates mortality)",
        ALIVE: "Alive but not seen at the step’s end, so shared out like the survivors seen",
    }
    notes = []
    for outcome, words in wording.items():
        parts = [
            f"{row[outcome]:,.0f} from {state.title} ({row[outcome] / row.sum():.1%})"
            for state, row in zip(states, persons, strict=True)
            if row[outcome]
        ]
        notes += [Note(f"{words}: {in_words(parts)}.")] * bool(parts)
    return notes


def _table(tally: _Tally, axes: Sequence[Axis]) -> Table:
    sexes, bands, names = ([str(value) for value in axis.values] for axis in axes)
    chances, sizes, ends = tally.chances, tally.effective_size, [*names, DEAD]
    rows: dict[Key, Row] = {
        (sexes[s], bands[b], names[i], ends[j]): (
            float(chances[s, b, i, j]),
            round(float(sizes[s, b, i]), 2),
        )
        for s, b, i, j in np.ndindex(chances.shape)
        if i != j
    }
    return Table.empty("transitions").with_rows(rows)


def _consequences(before: Assumptions, estimate: Estimate) -> list[Note]:
    """Ages that the scenario would lose, and analyses that would stop."""
    (table,) = estimate.tables
    after = replace(
        before,
        tables={**before.tables, table.name: table},
        settings={**before.settings, **estimate.settings},
        phased=tuple(change for change in before.phased if change.table != table.name),
    )
    notes, first = [], table.bands[0].first
    used = [before.table(name) for name in ("population", "transitions") if before.has(name)]
    if (youngest := min((each.bands[0].first for each in used), default=first)) < first:
        notes.append(
            f"The scenario starts at age {youngest}, but these matrices at {first}. A projection "
            "carries younger people by Mortality and Prevalence, or else leaves them out."
        )
    for name in ("projection", "expectancy"):
        if (fault := _fault(name, after)) and not _fault(name, before):
            notes.append(f"Once applied, the scenario needs attention: {fault}")
    return [Note(text) for text in dict.fromkeys(notes)]


def _fault(analysis: str, assumptions: Assumptions) -> str:
    try:
        ANALYSES[analysis].run(Inputs(assumptions))
    except InputError as error:
        return str(error)
    return ""


def _result(
    tally: _Tally, axes: tuple[Axis, ...], states: States, span: range, fit: Array, step: int
) -> Result:
    """`fit` is [source, sex, single age, from, to]."""
    end = replace(results.state_axis(states, with_dead=True), name="end", title="End state")
    persons, share = tally.persons[None], results.SHARE
    counted = persons[..., :LOST].sum(axis=-1)
    counts = (
        Measure("persons", "Pairs of waves", _PAIRS, persons[..., :LOST]),
        Measure("weight", "Weighted pairs", Unit("pairs", 1), tally.weights[None, ..., :LOST]),
        Measure("probability", "Probability", results.PROBABILITY, tally.chances[None]),
    )
    rows = (
        Measure("counted", "Pairs counted", _PAIRS, counted),
        Measure("size", "Effective sample", Unit("pairs", 1), tally.effective_size[None]),
        Measure("alive", "Alive, not seen", _PAIRS, persons[..., ALIVE]),
        Measure("off_step", "Not a step apart", _PAIRS, persons[..., OFF_STEP]),
        Measure("lost", "Lost to follow-up", _PAIRS, persons[..., LOST]),
    )
    title = f"State after {step} year{'s' * (step > 1)}, by age at the start"
    by_age = (FIT_AXIS, axes[0], results.age_axis(span), axes[2], end)
    shares = (Measure("share", "Share", share, fit[None]),)
    return Result(
        (
            ResultTable("fit", title, by_age, shares),
            ResultTable("counts", "Counts and probabilities", (*axes, end), counts),
            ResultTable("rows", "Sample and follow-up", axes, rows),
        ),
        tuple(
            Headline(name, words, unit, np.array([float(value)]))
            for name, words, unit, value in (
                ("pairs", "Pairs counted", _PAIRS, counted.sum()),
                ("off_step", "Not a step apart", _PAIRS, persons[..., OFF_STEP].sum()),
                ("lost", "Lost to follow-up", share, persons[..., LOST].sum() / persons.sum()),
                ("thin", "Thin or empty rows", Unit("rows", 0), tally.is_thin.sum()),
            )
        ),
        (Chart("fit", title, "fit", "fit", "share", "age", end.name),),
    )
