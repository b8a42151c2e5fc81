"""Weighted prevalence by sex and age band, from records whose states are known."""

from dataclasses import dataclass, replace

import numpy as np

from ltc_engine.analyses import results
from ltc_engine.analyses.results import PERSONS, SHARE, Axis, Chart, Headline, Measure, ResultTable
from ltc_engine.assumptions.ages import OLDEST_AGE, AgeBand, parse_age
from ltc_engine.assumptions.arrays import Array, Integers, Mask, ratio
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.states import ALL, States
from ltc_engine.assumptions.table import SEXES, Row, Source, Table
from ltc_engine.assumptions.validation import table_problems
from ltc_engine.estimation.banding import band_of
from ltc_engine.estimation.classification.classify import RECORDS, Classified
from ltc_engine.estimation.estimate import FIT_AXIS, Estimate
from ltc_engine.estimation.records import Records
from ltc_engine.notes import InputError, Key, Note, in_words

THIN = 30
"""A cell is thin below this effective sample size."""


@dataclass(frozen=True)
class Tabulation:
    """Names of columns. `sex` goes with its entry for women, and `wave` with the one to use."""

    age: str
    bands: tuple[AgeBand, ...]
    sex: tuple[str, str] | None = None
    weight: str | None = None
    person: str | None = None
    wave: tuple[str, str] | None = None


@dataclass(frozen=True, eq=False)
class _Sample:
    """The living, each array [record]. `state` is -1 where it is not known."""

    sexes: tuple[str, ...]
    sex: Integers
    age: Integers
    band: Integers
    state: Integers
    weight: Array
    person: Integers

    def shares(self, group: Integers, groups: int, states: int) -> Array:
        """[sex, group, state]: a state's weight over that of all known states; NaN for nobody."""
        known, totals = self.state >= 0, np.zeros((len(self.sexes), groups, states))
        np.add.at(totals, (self.sex[known], group[known], self.state[known]), self.weight[known])
        return ratio(totals, totals.sum(axis=-1, keepdims=True), np.nan)

    def count(self, chosen: Mask, bands: int) -> Array:
        """[sex, band]."""
        counts = np.zeros((len(self.sexes), bands))
        np.add.at(counts, (self.sex[chosen], self.band[chosen]), 1)
        return counts

    def effective_size(self, bands: int) -> Array:
        """[sex, band]: Kish's (sum of w)^2 / sum of w^2, where w is a person's weight in the cell.

        Adding up a person's waves first treats them as wholly correlated, which is cautious.
        """
        known, cells = self.state >= 0, len(self.sexes) * bands
        keys = (self.person * cells + self.sex * bands + self.band)[known]
        pairs, pair = np.unique(keys, return_inverse=True)
        w = np.bincount(pair, self.weight[known])
        total, squares = np.array([np.bincount(pairs % cells, x, cells) for x in (w, w**2)], float)
        return ratio(total**2, squares).reshape(-1, bands)


def tabulate_prevalence(
    records: Records, classified: Classified, how: Tabulation, assumptions: Assumptions
) -> Estimate:
    states, bands = assumptions.states, how.bands
    notes = [*records.notes, *classified.notes]
    sample = _sample(records, classified.state, how, len(states), notes)
    shares = sample.shares(sample.band, len(bands), len(states))
    size = sample.effective_size(len(bands))
    axes = (results.sex_axis(sample.sexes), Axis("age", "Age", tuple(map(str, bands))))
    if (is_thin := (size > 0) & (size < THIN - 1e-9)).any():
        thin = f"Thin cells, with an effective sample under {THIN}: {_cells(is_thin, axes)}."
        notes.insert(0, Note(thin))
    shown = {"state": tuple(state.name for state in states[1:])}
    result = results.Result(
        (
            _by_age(sample, shares, bands, states),
            *_by_band(sample, shares, size, axes, states),
            *classified.tables,
        ),
        _headlines(sample, size, states),
        (Chart("fit", "Prevalence by age", "fit", "by_age", "share", "age", "state", only=shown),),
        f"Weighted by “{how.weight}”" if how.weight else "Not weighted",
        (*notes, *_cautions(sample, how, states)),
    )
    if not size.all():
        refusal = f"Nobody is in a known state among {_cells(size == 0, axes)}. Change the bands."
        return Estimate(result, source=records.source("Tabulated"), refusal=refusal)
    rows: dict[Key, Row] = {
        (sex, str(band), state.name): (float(shares[s, b, at]), round(float(size[s, b]), 1))
        for s, sex in enumerate(sample.sexes)
        for b, band in enumerate(bands)
        for at, state in enumerate(states)
        if at
    }
    table = Table.empty("prevalence").with_rows(rows)
    return _to_apply(Estimate(result, (table,), source=records.source("Tabulated")), assumptions)


def _sample(
    records: Records, state: Integers, how: Tabulation, dead: int, notes: list[Note]
) -> _Sample:
    age, weight = records.numbers(how.age), records.weights(how.weight)
    female = records.is_female(*how.sex) if how.sex else np.zeros(len(records))
    kept = state != dead
    if how.wave:
        column = records.column(how.wave[0])
        kept &= column.spread([text == how.wave[1] for text in column.texts], 0) > 0
    band = band_of(age, how.bands)
    for cause, is_out in (
        (f"the age is missing or not from 0 to {OLDEST_AGE}", ~((age >= 0) & (age <= OLDEST_AGE))),
        (f"the age is under {how.bands[0].first}", band < 0),
        ("the sex is missing", np.isnan(female)),
        ("the weight is missing or 0", ~(weight > 0)),
    ):
        if count := int((kept & is_out).sum()):
            notes.append(Note(f"Records left out because {cause}: {count:,}."))
        kept &= ~is_out
    if not (state[kept] >= 0).any():
        said = " ".join(note.text for note in notes)
        raise InputError(
            f"“{records.name}” leaves nobody alive and in a known state. {said}".strip()
        )
    person = np.arange(len(records))
    if how.person:
        person = records.column(how.person).codes
        records.refuse(kept & (person < 0), how.person, "does not say who this is")
    present, sex = np.unique(female[kept].astype(np.int64), return_inverse=True)
    sexes = tuple(SEXES[at] for at in present) if how.sex else (ALL,)
    ages = age[kept].astype(np.int64)
    return _Sample(sexes, sex, ages, band[kept], state[kept], weight[kept], person[kept])


def _by_age(
    sample: _Sample, shares: Array, bands: tuple[AgeBand, ...], states: States
) -> ResultTable:
    ages = np.arange(sample.age.min(), sample.age.max() + 1)
    observed = sample.shares(sample.age - ages[0], len(ages), len(states))
    both = np.array([[observed, shares[:, band_of(ages * 1.0, bands)]]])
    axes = (
        replace(FIT_AXIS, labels=("Single ages", "Age bands")),
        results.sex_axis(sample.sexes),
        results.age_axis(ages.tolist()),
        results.state_axis(states),
    )
    measures = (Measure("share", "Prevalence", SHARE, both),)
    return ResultTable("by_age", "Prevalence by single age", axes, measures, ~np.isnan(both[0]))


def _by_band(
    sample: _Sample, shares: Array, size: Array, axes: tuple[Axis, Axis], states: States
) -> tuple[ResultTable, ResultTable]:
    """The standard error is sqrt(p (1 - p) / effective size)."""
    error = np.sqrt(ratio(shares * (1 - shares), size[..., None], np.nan))
    known, unknown = (sample.count(m, size.shape[1]) for m in (sample.state >= 0, sample.state < 0))
    figures = (
        Measure("prevalence", "Prevalence", SHARE, shares[None]),
        Measure("error", "Standard error", SHARE, error[None]),
    )
    sizes = (
        Measure("records", "State known", RECORDS, known[None]),
        Measure("unknown", "State not known", RECORDS, unknown[None]),
        Measure("effective", "Effective sample size", PERSONS, size[None]),
    )
    with_states = (*axes, results.state_axis(states))
    return (
        ResultTable("prevalence", "Prevalence by band", with_states, figures, ~np.isnan(shares)),
        ResultTable("sizes", "Sample sizes", axes, sizes),
    )


def _needs_care(sample: _Sample, states: States) -> Mask:
    return np.isin(sample.state, [at for at, state in enumerate(states) if state.needs_care])


def _headlines(sample: _Sample, size: Array, states: States) -> tuple[Headline, ...]:
    known, weight = sample.state >= 0, sample.weight
    needing = weight[_needs_care(sample, states)].sum() / weight[known].sum()
    return (
        Headline("needing_care", "Share needing care", SHARE, np.array([needing])),
        Headline("records", "Records used", RECORDS, np.array([known.sum() * 1.0])),
        Headline("unknown", "State not known", RECORDS, np.array([(~known).sum() * 1.0])),
        Headline("smallest", "Smallest effective sample", PERSONS, np.array([size.min()])),
    )


def _cautions(sample: _Sample, how: Tabulation, states: States) -> list[Note]:
    texts, weight = [], sample.weight / sample.weight.sum()
    if unknown := weight[sample.state < 0].sum():
        least = weight[_needs_care(sample, states)].sum()
        texts.append(
            "Those whose state is not known are left out, and may differ from the rest. With them, "
            f"the share needing care would be between {least:.1%} and {least + unknown:.1%}."
        )
    if how.wave:
        texts.append(f"Only records whose “{how.wave[0]}” is {how.wave[1]} are used.")
    if not how.person and not how.wave:
        texts.append(
            "Each record counts as a different person. If people appear in several waves, choose "
            "one wave or the person column, or the sample sizes will be too large."
        )
    elif (persons := len(np.unique(sample.person))) < len(sample.person):
        texts.append(
            f"The records pool several waves of {persons:,} persons. In the effective sample "
            "size, a person counts once in each cell."
        )
    if (youngest := int(sample.age.min())) > how.bands[0].first:
        texts.append(f"Nobody is younger than {youngest}, but the first band is {how.bands[0]}.")
    texts.append(f"The oldest is {sample.age.max()}. The shares at {how.bands[-1]} hold for life.")
    return [*map(Note, texts)]


def _cells(chosen: Mask, axes: tuple[Axis, Axis]) -> str:
    sexes, bands = (axis.texts for axis in axes)
    return in_words([f"{sexes[s].lower()} aged {bands[b]}" for s, b in np.argwhere(chosen)])


def _to_apply(estimate: Estimate, assumptions: Assumptions) -> Estimate:
    """Keeps the scenario's figures for the ages and the sex that the survey does not cover."""
    (table,), source = estimate.tables, estimate.source
    first = table.bands[0].first
    effect = f"Prevalence is replaced from age {first}."
    joined = _joined(table, assumptions.table("prevalence"))
    if joined and not table_problems(joined, assumptions.states):
        table, before = joined, assumptions.sources.get("prevalence", Source())
        effect += " Its figures stay wherever the survey has nobody of that age or sex."
        text = f"From age {first}: {source.text} Elsewhere: {before.text or 'as entered.'}"
        is_weaker = before.standing in ("illustrative", "stand-in") and source.standing == "own"
        source = Source(text, before.standing if is_weaker else source.standing)
    elif first:
        effect += f" Anyone younger is taken to be in “{assumptions.states[0].title}”."
        effect += " The present rows are dropped, as they do not join these." * bool(joined)
    if table.labels("sex") in (SEXES[:1], SEXES[1:]):
        effect += f" It has only {table.labels('sex')[0]} rows; the other sex is still needed."
    if assumptions.table("population").labels("state"):
        effect += " The projection still starts from the states in Population."
    return replace(estimate, tables=(table,), source=source, effect=effect)


def _joined(new: Table, old: Table) -> Table | None:
    """None if the old table has nothing that the new one lacks."""
    first, sexes = new.bands[0].first, new.labels("sex")
    kept: dict[Key, Row] = {}
    for (label, age, state), row in old.rows.items():
        band = parse_age(age)
        for sex in SEXES if label == ALL and ALL not in sexes else (label,):
            if ALL not in sexes and sex not in sexes:
                kept[sex, age, state] = row
            elif band.first < first:
                kept[sex, str(AgeBand(band.first, min(band.last, first - 1))), state] = row
    is_by_sex = any(sex != ALL for sex, _, _ in kept)
    added = {
        (sex, age, state): row
        for (label, age, state), row in new.rows.items()
        for sex in (SEXES if label == ALL and is_by_sex else (label,))
    }
    return new.with_rows(kept | added) if kept else None
