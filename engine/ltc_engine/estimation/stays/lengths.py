"""Lengths of stay from records, and the continuance curve that they show."""

from dataclasses import dataclass

import numpy as np

from ltc_engine.assumptions.arrays import Array, Mask
from ltc_engine.estimation.records import Records
from ltc_engine.notes import InputError, Note

UNITS_A_YEAR = {"days": 365.25, "months": 12.0, "years": 1.0}


@dataclass(frozen=True)
class StayColumns:
    """With `upto`, rows are groups from `length` up to it, and `weight` counts their stays.

    unfinished: a column, and its entry for a stay that had not ended.
    """

    length: str
    upto: str | None = None
    unfinished: tuple[str, str] | None = None
    weight: str | None = None


@dataclass(frozen=True, eq=False)
class Stays:
    """Each array is [distinct stay]. It ended from `low` to `high`; never, if that is infinite."""

    low: Array
    high: Array
    weight: Array
    notes: tuple[Note, ...] = ()

    @property
    def has_ended(self) -> Mask:
        return np.isfinite(self.high)

    @property
    def is_grouped(self) -> bool:
        return not (self.low == self.high).any()

    @property
    def longest(self) -> float:
        return float(np.where(self.has_ended, self.high, self.low).max())

    def continuance(self) -> tuple[Array, Array]:
        """Lengths, and the product of (1 - ended / at risk) up to each: Kaplan-Meier's curve."""
        ended = self.has_ended
        lengths, at = np.unique(self.high[ended], return_inverse=True)
        left_at = np.where(ended, self.high, self.low)
        order = np.argsort(left_at)
        remaining = self.weight[order][::-1].cumsum()[::-1]
        at_risk = remaining[np.searchsorted(left_at[order], lengths)]
        return lengths, np.cumprod(np.maximum(1 - np.bincount(at, self.weight[ended]) / at_risk, 0))


def stays_of(records: Records, columns: StayColumns) -> Stays:
    low, weight = records.numbers(columns.length), records.weights(columns.weight)
    notes = list(records.notes)
    records.refuse(low < 0, columns.length, "is negative, which a length of stay cannot be")
    if columns.upto:
        records.refuse(np.isnan(low), columns.length, "does not say where the group starts")
    elif count := int(np.isnan(low).sum()):
        notes.append(Note(f"Stays left out because their length is not known: {count:,}."))
    if columns.weight:
        records.refuse(np.isnan(weight) & (low >= 0), columns.weight, "gives no weight or count")
    kept = (low >= 0) & (weight > 0)
    if not (low[kept] > 0).any():
        raise InputError(f"“{records.name}”, column “{columns.length}”: no length is above 0.")
    if columns.upto:
        high = _group_ends(records, columns.upto, low, notes)
        if weight.sum() < 1.01 or abs(weight.sum() - 100) < 0.5:
            notes.append(Note("If these counts are shares or percentages, AIC means nothing."))
    else:
        high = _stay_ends(records, columns, low, kept, notes)
        weight = weight / weight[kept].mean()
        if columns.weight:
            notes.append(Note("Weights are scaled to average 1. Under weights AIC is a guide."))
    if not np.isfinite(high[kept]).any():
        raise InputError(f"“{records.name}”: no stay has ended, so no curve can be fitted.")
    spans, at = np.unique(np.c_[low, high][kept], axis=0, return_inverse=True)
    weight = np.bincount(at.ravel(), weight[kept]).astype(float)
    return Stays(spans[:, 0], spans[:, 1], weight, tuple(notes))


def _stay_ends(
    records: Records, columns: StayColumns, low: Array, kept: Mask, notes: list[Note]
) -> Array:
    high = low.copy()
    if columns.unfinished:
        name, entry = columns.unfinished
        column = records.column(name)
        records.refuse(kept & (column.codes < 0), name, "does not say whether the stay ended")
        high[column.spread([text == entry for text in column.texts]) == 1] = np.inf
    if count := int((kept & (high == 0)).sum()):
        # At exactly 0 a mixture's likelihood has no maximum.
        high[high == 0] = half = low[kept & (low > 0)].min() / 2
        notes.append(Note(f"Stays of length 0, read as under {half:g}: {count:,}."))
    return high


def _group_ends(records: Records, name: str, low: Array, notes: list[Note]) -> Array:
    high = np.nan_to_num(records.numbers(name), nan=np.inf)
    is_closed = np.isfinite(high)
    following = np.append(np.unique(low), np.inf)[np.searchsorted(np.unique(low), low, "right")]
    is_inner = is_closed & np.isfinite(following)
    if is_inner.any() and (following[is_inner] - high[is_inner] == 1).all():
        high = high + 1
        notes.append(Note("Each group is read as running up to the start of the next."))
    records.refuse(high <= low, name, "is not above the start of its group")
    groups, at = np.unique(np.c_[low, high][is_closed], axis=0, return_inverse=True)
    overlaps = np.zeros(len(low), dtype=bool)
    overlaps[is_closed] = np.append(groups[:-1, 1] > groups[1:, 0], False)[at.ravel()]
    records.refuse(overlaps, name, "overlaps the next group")
    return high
