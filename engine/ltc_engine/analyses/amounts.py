"""What a year in each state brings: costs by service and payer, and other measures."""

import numpy as np

from ltc_engine.analyses.results import Axis
from ltc_engine.assumptions.ages import OLDEST_AGE, parse_age
from ltc_engine.assumptions.arrays import ABSENT, Array, Axes, Integers, lay_out
from ltc_engine.assumptions.financing import CO_PAYMENT, LIFETIME_CAP, YEARLY_CAP
from ltc_engine.assumptions.inputs import Inputs, integers
from ltc_engine.assumptions.table import Table
from ltc_engine.notes import MissingInputError, Place

COST_NEED = ("costs", "care_hours")
PAYERS = Axis("payer", "Payer", ("total", "public", "private"), ("Total", "Public", "Private"))
TOTAL, PUBLIC, PRIVATE = range(3)
DAYS_IN_YEAR = 365


def service_costs(
    inputs: Inputs, years: range, ages: range, interpolate: bool = False
) -> tuple[tuple[str, ...], Array]:
    """The services, and [draw, year, sex, age, state, service] in base-year prices."""
    given = [name for name in COST_NEED if inputs.has(name)]
    if not given:
        raise MissingInputError("The Costs and Paid hours tables are empty.", Place("costs"))
    services = tuple(
        dict.fromkeys(s for name in given for s in inputs.table(name).labels("service"))
    )

    def read(name: str, column: str) -> Array:
        return per_person(inputs, name, column, years, ages, {"service": services}, interpolate)

    costs = read("costs", "cost") if "costs" in given else np.zeros(1)
    if "care_hours" in given:
        daily = read("care_hours", "hours_per_day") * read("care_hours", "hourly_price")
        costs = costs + DAYS_IN_YEAR * daily
    return services, costs


def by_payer(inputs: Inputs, total: Array, years: range, ages: range) -> Array:
    """[draw, year, sex, age, state] -> [..., payer], under every rule but the lifetime cap."""
    private = private_part(inputs, total, years, ages)
    return np.stack(np.broadcast_arrays(total, total - private, private), axis=-1)


def private_part(inputs: Inputs, total: Array, years: range, ages: range) -> Array:
    """private = min(co-payment x max(cost - allowance, 0), yearly cap), in base-year prices."""
    private = total
    if inputs.has("allowances"):
        allowance = per_person(inputs, "allowances", "allowance", years, ages, {})
        private = np.maximum(private - allowance, 0)
    if inputs.is_set(CO_PAYMENT):
        private = private * inputs.number(CO_PAYMENT, 4)
    if inputs.is_set(YEARLY_CAP):
        private = np.minimum(private, inputs.number(YEARLY_CAP, 4))
    return private


def has_co_payment_or_cap(inputs: Inputs) -> bool:
    return any(map(inputs.is_set, (CO_PAYMENT, YEARLY_CAP, LIFETIME_CAP)))


def has_public_support(inputs: Inputs) -> bool:
    return inputs.has("allowances") or has_co_payment_or_cap(inputs)


def per_person(
    inputs: Inputs,
    name: str,
    column: str,
    years: range,
    ages: range,
    items: Axes,
    interpolate: bool = False,
) -> Array:
    """[draw, year, sex, age, state, *items], held across each age band or interpolated."""
    table = inputs.table(name)
    if table.bands and table.last_age < min(ages[-1], OLDEST_AGE):
        words = f"{table.spec.title} end at age {table.last_age}; the last ones hold above."
        inputs.note(words, Place(name))
    if table.bands and table.bands[0].first > ages.start:
        words = f"{table.spec.title} start at age {table.bands[0].first}; there are none below."
        inputs.note(words, Place(name))
    axes: Axes = {"sex": inputs.sexes, "age": ages, "state": inputs.state_names, **items}
    if not (interpolate and table.bands):
        return inputs.grid(name, column, years, axes, hold_last_age=True)
    inputs.check_sexes(table)
    every_age = {**axes, "age": range(OLDEST_AGE + 1)}
    below, above, weight = table.remember(
        ("midpoints", tuple(every_age.items())), lambda: _neighbours(table, every_age)
    )
    at = np.minimum(integers(ages), OLDEST_AGE)
    below, above, weight = below[:, at], above[:, at], weight[:, at]
    values = inputs.values(name, column, years)
    values = np.concatenate([values, np.zeros((*values.shape[:2], 1))], axis=-1)
    return np.asarray(values[:, :, below] * (1 - weight) + values[:, :, above] * weight)


def _neighbours(table: Table, axes: Axes) -> tuple[Integers, Integers, Array]:
    """For each cell, the rows whose midpoints lie either side of its age, and the upper's weight.

    An open band is taken to be as wide as the one before it.
    """
    rows = np.moveaxis(lay_out(table, axes, hold_last_age=True).rows[0], 1, -1)
    below, above, weight = rows.copy(), rows.copy(), np.zeros(rows.shape)
    bands = [parse_age(key[table.keys.index("age")]) for key in table.rows]
    for series in np.ndindex(rows.shape[:-1]):
        ages = np.flatnonzero(rows[series] != ABSENT)
        order = np.array(list(dict.fromkeys(rows[series][ages])))
        if len(order) < 2:
            continue
        widths = [bands[row].width for row in order]
        widths[-1] = widths[-2] if bands[order[-1]].is_open else widths[-1]
        midpoints = [bands[row].first + width / 2 for row, width in zip(order, widths, strict=True)]
        position = np.interp(ages + 0.5, midpoints, np.arange(len(order)))
        below[series][ages] = order[np.floor(position).astype(int)]
        above[series][ages] = order[np.ceil(position).astype(int)]
        weight[series][ages] = position % 1
    return np.moveaxis(below, -1, 1), np.moveaxis(above, -1, 1), np.moveaxis(weight, -1, 1)
