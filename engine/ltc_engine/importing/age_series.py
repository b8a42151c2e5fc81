"""A file's ages as groups that count everyone once, with no totals or overlaps."""

import itertools
import re

import numpy as np

from ltc_engine.assumptions.ages import OLDEST_AGE, AgeBand, parse_age
from ltc_engine.importing import age_labels
from ltc_engine.importing.figures import NUMBER, kind_of
from ltc_engine.importing.questions import options_of, quoted
from ltc_engine.importing.records import Dimension, groups
from ltc_engine.importing.selection import Selection
from ltc_engine.importing.words import fold, is_total, sexes_in

_SUMMARY = re.compile(
    r"median|mean|average|moyen|medi[ao]|durchschnitt|ratio|%|source|note"
    r"|\bunk|not stated|unspecified|inconnu|no consta|desconocid|unbekannt"
)
_SKIP = "(skip)"


def settle_ages(selection: Selection, main: str) -> None:
    if not selection.takes("age"):
        return
    dimension = selection.with_role("age")
    if dimension is None:
        if "age" in selection.spec.required_keys:
            label = selection.questions.ask("age", "Age (the file gives none)", [], is_free=True)
            selection.settle_all("age", str(parse_age(label or "0+")))
        return
    bands = _bands(selection, dimension)
    if not selection.records.is_tidy or _is_abridged(bands):
        bands = _widened(selection, bands, main)
    if age_labels.ends_are_shared(set(bands.values())):
        example = next(t for t, band in bands.items() if band.width > 1 and not band.is_open)
        bands = {
            label: band if band.is_open or band.width == 1 else AgeBand(band.first, band.last - 1)
            for label, band in bands.items()
        }
        selection.questions.note(
            f"Each age group ends where the next begins, so “{example}” is age {bands[example]}."
        )
    selection.settle("age", dimension, {label: str(band) for label, band in bands.items()})
    _drop_overlaps(selection)


def _bands(selection: Selection, dimension: Dimension) -> dict[str, AgeBand]:
    bands, dated, other = {}, [], []
    for label in dimension.present(selection.kept):
        if band := age_labels.age_of(label):
            bands[label] = band
        elif band := age_labels.age_from_date(label):
            bands[label] = band
            dated.append(f"“{label}” as {band}")
        elif _is_no_age(selection, dimension, label):
            other.append(label or "(blank)")
        elif not selection.records.is_tidy and not re.search(r"\d", label):
            if (answer := _ask_age(selection, label)) == _SKIP:
                other.append(label)
            elif answer:
                bands[label] = parse_age(answer)
        else:
            cause = (
                f"“{label}” is not an age. Write ages like 67, 65-69 or 85+, up to {OLDEST_AGE}."
            )
            raise selection.fault(cause, selection.first_row(dimension, label))
    if not bands:
        raise selection.fault(f"{dimension.title} holds no ages.")
    if dated:
        selection.questions.note(f"Ages that had become dates were read back: {', '.join(dated)}.")
    if other:
        selection.questions.note(f"Left out {quoted(other)}: not an age group.")
    return bands


def _is_no_age(selection: Selection, dimension: Dimension, label: str) -> bool:
    if is_total(label) or _SUMMARY.search(fold(label)):
        return True
    if selection.records.is_tidy:
        return False
    cells = selection.records.cells(dimension.only(selection.kept, [label]))
    return not label or bool(sexes_in(label)) or NUMBER not in map(kind_of, cells)


def _ask_age(selection: Selection, label: str) -> str | None:
    options = options_of({_SKIP: "Leave out"})
    return selection.questions.ask(f"age:{label}", f"Age for “{label}”", options, is_free=True)


def _is_abridged(bands: dict[str, AgeBand]) -> bool:
    return sorted({band.first for band in bands.values()})[:4] == [0, 1, 5, 10]


def _widened(selection: Selection, bands: dict[str, AgeBand], main: str) -> dict[str, AgeBand]:
    """0, 1, 5, 10 name groups by their first ages."""
    if not age_labels.are_group_starts(set(bands.values())):
        return bands
    # qx at 60, 65 and 70 may be for one year or for five.
    is_doubtful = main == "qx" and not _is_abridged(bands)
    choices = {"groups": "The first age of each group", "single": "Single ages"}
    reading = selection.questions.ask(
        "ages", "The ages are", options_of(choices), None if is_doubtful else "groups"
    )
    if reading == "single":
        return bands
    starts = sorted({band.first for band in bands.values()})
    following = dict(itertools.pairwise(starts))
    selection.questions.note(f"Each age starts a group, and the last is {starts[-1]} and over.")
    return {
        label: AgeBand(band.first, following[band.first] - 1)
        if band.first in following
        else AgeBand(band.first, OLDEST_AGE, is_open=True)
        for label, band in bands.items()
    }


def _drop_overlaps(selection: Selection) -> None:
    """Series by series, and among the groups that have a figure."""
    ages, kept = selection.keys["age"], selection.kept
    bands = {code: parse_age(label) for code, label in enumerate(ages.labels) if label}
    if not _overlapping(set(bands.values())):
        return
    series = groups([d for name, d in selection.keys.items() if name != "age"], kept)
    is_figure = np.array([kind_of(cell) == NUMBER for cell in selection.records.cells(kept)])
    stays = np.ones(len(kept), dtype=bool)
    dropped: set[AgeBand] = set()
    order = np.argsort(series, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(series[order])) + 1):
        codes = ages.codes[kept[members]]
        given = {bands[code] for code in codes[is_figure[members]].tolist()}
        if not given:
            continue
        best = age_labels.without_overlaps(given)
        if selection.records.is_tidy:
            # In a tidy file only a subtotal is harmless. Any other overlap is a slip, to be shown.
            best |= {b for b in given if sum(age_labels.holds(b, each) for each in best) < 2}
        spare = {bands[code] for code in codes.tolist()} - best
        spare = {band for band in spare if band in given or _overlapping({band, *best})}
        stays[members] = [bands[code] not in spare for code in codes.tolist()]
        dropped |= spare & given
    selection.kept = kept[stays]
    if dropped:
        labels = quoted([str(band) for band in sorted(dropped)], 12)
        selection.questions.note(f"Left out ages {labels}: they overlap the groups that were read.")


def _overlapping(bands: set[AgeBand]) -> bool:
    ordered = sorted(bands)
    return any(b.first <= a.last for a, b in itertools.pairwise(ordered))
