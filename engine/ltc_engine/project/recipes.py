"""Ready-made scenarios. Each becomes ordinary rules and settings, and states what it does."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.settings import projection_years
from ltc_engine.assumptions.states import DEAD
from ltc_engine.assumptions.table import Table
from ltc_engine.notes import InputError, Place, in_words
from ltc_engine.project.edits import adjust, edit_table, set_settings
from ltc_engine.project.model import Project
from ltc_engine.project.tree import add_scenario, unused_name
from ltc_engine.transitions.basis import basis_name


@dataclass(frozen=True)
class Choices:
    """What the user fills in. `share` is a fraction; `year` is when a phased change is complete."""

    share: float
    year: int = 0
    source: str = ""
    target: str = ""
    relative_cost: float = 1.0


@dataclass(frozen=True)
class Plan:
    name: str
    rule: str
    adjustments: tuple[Adjustment, ...] = ()
    settings: Mapping[str, SettingValue] = field(default_factory=dict)
    tables: tuple[Table, ...] = ()


@dataclass(frozen=True)
class Recipe:
    """`asks` names the choices beyond `share`. `plan` raises InputError if it cannot apply."""

    title: str
    share_title: str
    usual_share: float
    asks: tuple[Literal["year", "services"], ...]
    plan: Callable[[Assumptions, Choices], Plan]
    lowest_share: float = 0.0


def add_planned(project: Project, parent: str, plan: Plan) -> Project:
    """The new scenario is the project's last."""
    name = unused_name(project, plan.name)
    project = set_settings(add_scenario(project, name, parent, plan.rule), name, plan.settings)
    for table in plan.tables:
        project = edit_table(project, name, table)
    for adjustment in plan.adjustments:
        project = adjust(project, name, adjustment)
    return project


def services(assumptions: Assumptions) -> list[str]:
    tables = (assumptions.table(name) for name in ("spending", "costs", "care_hours"))
    return list(dict.fromkeys(service for table in tables for service in table.labels("service")))


def _percent(share: float) -> str:
    return f"{share * 100:g}%"


def _phase(assumptions: Assumptions, year: int) -> tuple[int, int]:
    base = projection_years(assumptions.settings).start
    if year < base:
        raise InputError(f"The change cannot be complete before the base year, {base}.")
    return base, year


def _needs(assumptions: Assumptions, *names: str) -> str:
    """The first of these tables that is filled in."""
    for name in names:
        if assumptions.has(name):
            return name
    title = assumptions.table(names[-1]).spec.title
    raise InputError(f"This needs the {title} table, which is empty.", Place(names[-1]))


def _rate_rule(
    basis: str, factor: float, where: Mapping[str, tuple[str, ...]], years: tuple[int, int]
) -> Adjustment:
    is_observed = basis == "observed"
    table, column = ("transitions", "probability") if is_observed else (basis, "multiplier")
    return Adjustment(table, column, "scale", factor, where, years)


def _less_onset(assumptions: Assumptions, choices: Choices) -> Plan:
    years, factor = _phase(assumptions, choices.year), 1 - choices.share
    basis = basis_name(Inputs(assumptions))
    care = tuple(state.name for state in assumptions.states if state.needs_care)
    rest = tuple(state.name for state in assumptions.states if not state.needs_care)
    if basis is None or assumptions.settings["projection.method"] == "prevalence":
        name = _needs(assumptions, "prevalence")
        rule = Adjustment(name, "prevalence", "scale", factor, {"state": care}, years)
        what = "With no transitions to change, the prevalence of the states needing care"
    elif basis == "laws":
        rule = Adjustment("laws", "alpha", "scale", factor, years=years)
        what = "The laws’ chance of onset, and with it that of worsening,"
    else:
        rule = _rate_rule(basis, factor, {"from": rest, "to": care}, years)
        what = "Each move into a state needing care from one that does not"
    return Plan(
        f"Onset {_percent(choices.share)} lower by {choices.year}",
        f"{what} falls in a straight line from {years[0]}, to be {_percent(choices.share)} lower "
        f"at every age from {choices.year}.",
        (rule,),
    )


def _longer_life(assumptions: Assumptions, choices: Choices) -> Plan:
    years, factor = _phase(assumptions, choices.year), 1 - choices.share
    basis, rules = basis_name(Inputs(assumptions)), []
    if basis in ("observed", "intensities"):
        rules.append(_rate_rule(basis, factor, {"to": (DEAD,)}, years))
    if assumptions.has("mortality") or not rules:
        rules.append(
            Adjustment(_needs(assumptions, "mortality"), "qx", "scale", factor, years=years)
        )
    return Plan(
        f"Death rates {_percent(choices.share)} lower by {choices.year}",
        f"The chance of dying falls in a straight line from {years[0]}, to be "
        f"{_percent(choices.share)} lower at every age and in every state from {choices.year}, on "
        "top of any trend. The chances of needing care at each age stay as they are.",
        tuple(rules),
    )


def _healthy_ageing(assumptions: Assumptions, choices: Choices) -> Plan:
    _needs(assumptions, "prevalence")
    rule = (
        f"From age 65, prevalence moves to older ages by {_percent(choices.share)} of the gain in "
        "life expectancy at each age since the base year. It needs mortality that improves."
    )
    if (
        basis_name(Inputs(assumptions))
        and assumptions.settings["projection.method"] != "prevalence"
    ):
        rule += (
            " It also projects by prevalence where its parent follows transitions, so compare it "
            "with a scenario that does the same."
        )
    settings: dict[str, SettingValue] = {
        "prevalence.healthy_ageing": choices.share,
        "projection.method": "prevalence",
    }
    return Plan(f"Healthy ageing, {_percent(choices.share)}", rule, settings=settings)


def _migration(sign: int, assumptions: Assumptions, choices: Choices) -> Plan:
    table = assumptions.table(_needs(assumptions, "migration"))
    is_inflow = sum(row[0] or 0 for row in table.rows.values()) >= 0
    factor = 1 + sign * choices.share * (1 if is_inflow else -1)
    years = _phase(assumptions, choices.year)
    return Plan(
        f"{'High' if sign > 0 else 'Low'} migration",
        f"Net {'immigration' if is_inflow else 'emigration'} at every age moves in a straight line "
        f"from {years[0]}, to be {_percent(choices.share)} {'larger' if factor > 1 else 'smaller'} "
        f"from {choices.year}.",
        (Adjustment("migration", "persons", "scale", factor, years=years),),
    )


def _low_fertility(assumptions: Assumptions, choices: Choices) -> Plan:
    _needs(assumptions, "fertility")
    name, years = (
        _needs(assumptions, "total_fertility", "fertility"),
        _phase(assumptions, choices.year),
    )
    return Plan(
        "Low fertility",
        f"Births per woman fall in a straight line from {years[0]}, to be "
        f"{_percent(choices.share)} lower than otherwise from {choices.year}.",
        (Adjustment(name, "rate", "scale", 1 - choices.share, years=years),),
    )


def _cost_growth(assumptions: Assumptions, choices: Choices) -> Plan:
    growth = round(float(assumptions.settings["cost.real_growth"] or 0) + choices.share, 12)
    return Plan(
        f"Care costs {choices.share * 100:+g}% a year",
        f"The cost of each person’s care, in every service, grows {_percent(growth)} a year above "
        "inflation from the year of its prices, as it would if care wages did.",
        settings={"cost.real_growth": growth},
    )


def _service_shift(assumptions: Assumptions, choices: Choices) -> Plan:
    source, target = choices.source, choices.target.strip()
    if not source or not target or source == target:
        raise InputError("This needs two different services, from Spending, Costs or Paid hours.")
    years = _phase(assumptions, choices.year)
    rules, tables = [], []
    for name, column in (
        ("spending", "amount"),
        ("costs", "cost"),
        ("care_hours", "hours_per_day"),
    ):
        table = assumptions.table(name)
        moved = {key: row for key, row in table.rows.items() if key[-1] == source}
        if moved:
            rules.append(
                Adjustment(name, column, "scale", 1 - choices.share, {"service": (source,)}, years)
            )
        # A service that is new to a table starts with nothing, at the old one's price.
        new = {(*key[:-1], target): (0.0, *row[1:]) for key, row in moved.items()}
        tables.append(table := table.with_rows({**table.rows, **new, **table.rows}))
        for row, into in zip(moved.values(), new, strict=True):
            price, new_price = ((r[1] or 0) if len(r) > 1 else 1 for r in (row, table.rows[into]))
            gain = (row[0] or 0) * choices.share * choices.relative_cost * price / (new_price or 1)
            where = {name: (label,) for name, label in zip(table.keys, into, strict=True)}
            rules.append(Adjustment(name, column, "shift", float(f"{gain:.12g}"), where, years))
    changed = in_words(list(dict.fromkeys(assumptions.table(r.table).spec.title for r in rules)))
    return Plan(
        f"Shift to {target}",
        f"{_percent(choices.share)} of “{source}” moves to “{target}”, in a straight line from "
        f"{years[0]} to {choices.year}. Care that moves costs {_percent(choices.relative_cost)} of "
        f"what it did. This changes {changed}.",
        tuple(rules),
        tables=tuple(tables),
    )


RECIPES = {
    "less_onset": Recipe("Less onset", "Onset lower by", 0.1, ("year",), _less_onset),
    "longer_life": Recipe("Longer life", "Death rates lower by", 0.15, ("year",), _longer_life),
    "healthy_ageing": Recipe("Healthy ageing", "Share of the gain", 0.5, (), _healthy_ageing),
    "high_migration": Recipe(
        "High migration", "Change by", 0.33, ("year",), partial(_migration, 1)
    ),
    "low_migration": Recipe("Low migration", "Change by", 0.33, ("year",), partial(_migration, -1)),
    "low_fertility": Recipe("Low fertility", "Births lower by", 0.2, ("year",), _low_fertility),
    "service_shift": Recipe(
        "Shift between services", "Share that moves", 0.2, ("year", "services"), _service_shift
    ),
    "cost_growth": Recipe(
        "Cost or wage growth", "Extra growth a year", 0.01, (), _cost_growth, -0.2
    ),
}
