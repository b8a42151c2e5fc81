"""The chance of passing each lifetime cost, as tables and charts."""

import math

import numpy as np

from ltc_engine.analyses.results import SHARE, Axis, Chart, Measure, ResultTable, Unit
from ltc_engine.analyses.spread.cost_spread import Spread, each

QUANTILES = (0.5, 0.6, 0.7, 0.75, 0.8, 0.9, 0.95, 0.99)
QUANTILE_AXIS = Axis("quantile", "Quantile", QUANTILES, tuple(f"{q:.0%}" for q in QUANTILES))
_CURVE_POINTS = 200


def curve_axis(spread: Spread, unit: Unit) -> Axis:
    """Round steps up to the cost that one life in 500 passes."""
    top = max(float(each(spread[:1], lambda d: d.quantiles(np.array(0.998))).max()), 1.0)
    size = 10.0 ** math.floor(math.log10(top / _CURVE_POINTS))
    step = next(size * times for times in (1, 2, 5, 10) if size * times * _CURVE_POINTS >= top)
    title = f"Lifetime cost ({unit.label})" if unit.label else "Lifetime cost"
    return Axis("cost", title, tuple((step * np.arange(math.ceil(top / step) + 1)).tolist()))


def curve_table(
    name: str, title: str, sexes: Axis, kinds: Axis, amounts: Axis, spread: Spread
) -> ResultTable:
    chances = each(spread, lambda d: d.passing(np.array(amounts.values, dtype=np.float64)))
    measure = Measure("probability", "Chance of a higher cost", SHARE, chances)
    return ResultTable(name, title, (sexes, kinds, amounts), (measure,))


def curve_chart(table: ResultTable, title: str, split: str, shown: tuple[str, ...]) -> Chart:
    return Chart(
        split, title, "lines", table.name, "probability", "cost", split, only={split: shown}
    )
