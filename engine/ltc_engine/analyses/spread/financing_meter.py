"""Lifetime cost under a lifetime cap, which needs a meter of what each person has paid.

The meter runs in constant prices, and costs are counted in present values, so both are carried.
Throughout, charges is [year, state, payer] in constant prices and before the cap, and factor is
[year], which turns them into present values.
"""

from dataclasses import dataclass

import numpy as np

from ltc_engine.analyses.amounts import PRIVATE, TOTAL
from ltc_engine.analyses.spread.distributions import GRID_POINTS, Distribution, line_years
from ltc_engine.assumptions.arrays import Array, Integers, ratio

METER_CELLS = 64
VALUE_STEP = 0.02
_NEGLIGIBLE = 1e-13
_RARE = 1e-6
_COARSER = 8
_NEARLY = 1 - 1e-9


@dataclass(frozen=True)
class CappedLives:
    """One payer's present values, and three expectations by year of age.

    owed, paid: the present value of private spending, before and after the cap.
    reached:    the chance of reaching the cap in that year.
    """

    distribution: Distribution
    owed: Array
    paid: Array
    reached: Array


class _Meter:
    """Charges groups of lives under the cap, and keeps the yearly expectations."""

    def __init__(self, charges: Array, factor: Array, cap: float, payer: int) -> None:
        self._charges, self._factor, self._cap, self._payer = charges, factor, cap, payer
        self._owed, self._paid, self._reached = np.zeros((3, len(charges)))

    def charge(
        self, year: int, share: float, state: Integers, chance: Array, spent: Array, value: Array
    ) -> tuple[Array, Array]:
        """The meter and the payer's present value after `share` of a year in `state`."""
        owed = (share * self._charges[year, :, PRIVATE])[state]
        paid = np.minimum(owed, np.maximum(self._cap - spent, 0))
        after, full, factor = spent + paid, self._cap * _NEARLY, self._factor[year]
        self._owed[year] += factor * (chance * owed).sum()
        self._paid[year] += factor * (chance * paid).sum()
        self._reached[year] += chance[(spent < full) & (after >= full)].sum()
        if self._payer != PRIVATE:
            paid = (share * self._charges[year, :, TOTAL])[state] - paid
        return after, value + factor * paid

    def result(self, distribution: Distribution) -> CappedLives:
        self._reached[0] += self._cap == 0
        return CappedLives(distribution, self._owed, self._paid, self._reached)


def capped_by_prevalence(
    qx: Array,
    mix: Array,
    lived: Array,
    order: str,
    charges: Array,
    factor: Array,
    cap: float,
    payer: int,
) -> CappedLives:
    """Exact: the line holds few enough histories to follow every one.

    lived is [year]: the years charged for each person who starts that year.
    """
    meter = _Meter(charges, factor, cap, payer)
    qx = np.append(qx[:-1], 1.0)
    share_in_last_year = ratio(lived - (1 - qx), qx)
    spent, value = np.zeros((2, 1))
    values, chances = [], []
    for year, (origin, state, dying, living) in enumerate(line_years(qx, mix, order)):
        spent, value = spent[origin], value[origin]
        values.append(meter.charge(year, share_in_last_year[year], state, dying, spent, value)[1])
        chances.append(dying)
        spent, value = meter.charge(year, 1, state, living, spent, value)
    amounts, chance = np.concatenate(values), np.concatenate(chances)
    return meter.result(Distribution.of(amounts[chance > 0], chance[chance > 0]))


def capped_by_transitions(
    start: Array,
    matrices: Array,
    moment: float,
    charges: Array,
    factor: Array,
    cap: float,
    payer: int,
) -> CappedLives:
    """Carry groups of lives forward, each with a state, a meter and a present value so far.

    Each year, the groups in one state and one cell of a grid of meter and value are pooled at
    their mean. A history that is alone in its cell therefore stays exact.
    """
    meter = _Meter(charges, factor, cap, payer)
    most = charges[..., PRIVATE if payer == PRIVATE else TOTAL].max(axis=1) * factor
    scale = min(float(most.max()), cap / 8 if payer == PRIVATE else np.inf) or 1.0
    dying = np.maximum(1 - matrices.sum(axis=-1), 0)
    state, chance = np.arange(len(start)), start
    spent, value = np.zeros((2, len(start)))
    values, chances = [], []
    for year, matrix in enumerate(matrices):
        if moment < 1:
            spent, value = meter.charge(year, 1 - moment, state, chance, spent, value)
        values.append(value)
        chances.append(chance * dying[year][state])
        cell = _cells(chance, spent / cap if cap else spent, value / scale)
        state, chance, spent, value = _moved(matrix, cell, state, chance, spent, value)
        if not len(state):
            break
        if moment > 0:
            spent, value = meter.charge(year, moment, state, chance, spent, value)
    return meter.result(
        _pooled(np.concatenate([*values, value]), np.concatenate([*chances, chance]))
    )


def _cells(chance: Array, meter: Array, value: Array) -> Integers:
    """Number the cells in use from 0. `meter` is a share of the cap, and `value` of a scale.

    Cells widen with the value. Zero and the cap have their own, and rare lives share wider ones.
    """
    width = np.where(chance < _RARE, _COARSER, 1)
    across = np.ceil(meter * METER_CELLS / width - 1e-9) * width + (meter >= _NEARLY)
    up = np.ceil(np.log1p(value) / (VALUE_STEP * width)) * width
    cell = (up * (METER_CELLS + 2) + across).astype(np.int64)
    used = np.flatnonzero(np.bincount(cell))
    number = np.empty(used[-1] + 1, dtype=np.int64)
    number[used] = np.arange(len(used))
    return np.asarray(number[cell])


def _moved(
    matrix: Array, cell: Integers, state: Integers, chance: Array, spent: Array, value: Array
) -> tuple[Integers, Array, Array, Array]:
    """The survivors' states, chances, meters and values, pooled by cell and new state."""
    cells = int(cell.max()) + 1
    place = state * cells + cell
    chance, spent, value = (
        (matrix.T @ np.bincount(place, weights, len(matrix) * cells).reshape(-1, cells)).ravel()
        for weights in (chance, chance * spent, chance * value)
    )
    kept = np.flatnonzero(chance > _NEGLIGIBLE)
    chance = chance[kept]
    return kept // cells, chance, spent[kept] / chance, value[kept] / chance


def _pooled(amounts: Array, chances: Array) -> Distribution:
    """Near amounts are pooled at their mean. The least and the greatest stay apart."""
    top = float(amounts.max()) or 1.0
    cell = np.ceil(np.sqrt(amounts / top) * GRID_POINTS).astype(np.int64)
    cell += amounts >= top * _NEARLY
    chance, amount = np.bincount(cell, chances), np.bincount(cell, chances * amounts)
    used = chance > 0
    return Distribution(amount[used] / chance[used], chance[used].astype(float))
