"""Every setting, declared once, and the checks on their values."""

from collections.abc import Mapping

from ltc_engine.assumptions.declarations import (
    CURRENCY,
    FIRST_YEAR,
    LAST_YEAR,
    NOT_NEGATIVE,
    Bounds,
    SettingSpec,
    SettingValue,
)
from ltc_engine.notes import InputError, Place, in_words

LONGEST_HORIZON = 150
DEFAULT_HORIZON = 40
_A_YEAR = Bounds(FIRST_YEAR, LAST_YEAR)
_YEARLY_RATE = Bounds(-0.2, 0.5)

# fmt: off
_DECLARED = (
    SettingSpec(
        "projection.base_year", "Base year", "Projection",
        "The year of the population table, from which trends are counted.",
        "whole", 2025, bounds=_A_YEAR),
    SettingSpec(
        "projection.end_year", "End year", "Projection", "The last year projected.",
        "whole", None, bounds=_A_YEAR, if_empty=f"{DEFAULT_HORIZON} years on"),
    SettingSpec(
        "projection.method", "Method", "Projection",
        "Move people between states, or project the population alone and apply prevalence.",
        "choice", "transitions",
        {"transitions": "Transitions between states", "prevalence": "Prevalence by age"}),
    SettingSpec(
        "projection.survival", "Survival", "Projection",
        "How a life table ages people counted by age last birthday: by L(x+1)/L(x), or by "
        "1 - qx, which overstates the very old.",
        "choice", "cohort", {"cohort": "Cohort, L(x+1)/L(x)", "exact_age": "Exact age, 1 - qx"}),
    SettingSpec(
        "projection.boys_per_girl", "Boys born per girl", "Projection", "The sex ratio at birth.",
        "number", 1.053, bounds=Bounds(0.5, 2)),
    SettingSpec(
        "mortality.improvement", "Flat mortality improvement", "Projection",
        "A yearly fall in the chance of dying at every age, on top of any other trend.",
        "rate", 0.0, bounds=Bounds(-0.1, 0.2), unit="a year"),
    SettingSpec(
        "transitions.basis", "Basis", "Transitions",
        "Where the yearly chances of moving between states come from.",
        "choice", "auto", {"auto": "Whichever is filled in", "none": "None", "laws": "Laws"}),
    SettingSpec(
        "cost.method", "Costing", "Cost",
        "Share out known spending among those needing care, or price each state by service.",
        "choice", "auto",
        {"auto": "Top-down if given, else bottom-up", "top_down": "Top-down",
         "bottom_up": "Bottom-up"}),
    SettingSpec(
        "cost.spending_year", "Year of spending", "Cost",
        "The year to which the Spending table or the cost per person refers.",
        "whole", None, bounds=_A_YEAR, if_empty="The base year"),
    SettingSpec(
        "cost.per_person", "Cost per person needing care", "Cost",
        "A top-down cost given directly. It takes the place of the Spending table.",
        "number", None, bounds=NOT_NEGATIVE, unit=f"{CURRENCY} a year", if_empty="From Spending"),
    SettingSpec(
        "cost.real_growth", "Real cost growth", "Cost",
        "The yearly rise in the projected cost of each person's care, above inflation.",
        "rate", 0.0, bounds=_YEARLY_RATE, unit="a year"),
    SettingSpec(
        "time_counting", "Time counting", "Conventions",
        "Who is credited with a year of age: those alive at its start, at its end, or the average.",
        "choice", "mid_year",
        {"mid_year": "Mid-year", "start": "Start of year", "end": "End of year"}),
    SettingSpec(
        "last_age", "Last age", "Conventions",
        "What follows a table's last age, where it gives no life expectancy of its own.",
        "choice", "extend", {"extend": "Extend its rates", "stop": "Stop after that year"}),
)
# fmt: on

SETTINGS: dict[str, SettingSpec] = {spec.name: spec for spec in _DECLARED}


def setting_spec(name: str) -> SettingSpec:
    if name not in SETTINGS:
        raise InputError(f"There is no setting “{name}”. The settings are: {', '.join(SETTINGS)}.")
    return SETTINGS[name]


def checked_setting(name: str, value: SettingValue) -> SettingValue:
    """`value` in its stored form. Text is read as a number, with `%` allowed, or as a choice."""
    spec = setting_spec(name)

    def refuse(cause: str) -> InputError:
        return InputError(f"Setting {spec.title} ({name}): {cause}.", Place(setting=name))

    if value is None or value == "":
        if spec.default is not None:
            raise refuse("it cannot be empty")
        return None
    if spec.kind == "choice":
        if (choice := str(value).strip().lower()) not in spec.choices:
            raise refuse(f"“{value}” is not one of {in_words(list(spec.choices), 'or')}")
        return choice
    text = str(value).strip()
    try:
        number = float(text[:-1].strip() + "e-2") if text.endswith("%") else float(text)
    except ValueError:
        raise refuse(f"“{value}” is not a number") from None
    if fault := spec.bounds.fault(number):
        raise refuse(fault + (" (write 2% as 0.02 or 2%)" if spec.kind == "rate" else ""))
    if spec.kind != "whole":
        return number
    if not number.is_integer():
        raise refuse(f"{value} is not a whole number")
    return int(number)


def setting_text(name: str, value: SettingValue) -> str:
    """A value in the reader's words."""
    spec = SETTINGS[name]
    if value is None:
        return spec.if_empty
    if isinstance(value, str):
        return spec.choices[value]
    if spec.kind == "rate":
        return f"{value * 100:.12g}%"
    return str(value) if spec.kind == "whole" else f"{value:,.12g}"


def projection_years(settings: Mapping[str, SettingValue]) -> range:
    """The base year to the end year, both included."""
    base = int(settings["projection.base_year"] or 0)
    end = int(settings["projection.end_year"] or base + DEFAULT_HORIZON)
    if not base < end <= base + LONGEST_HORIZON:
        raise InputError(
            f"Setting End year (projection.end_year): {end} must be 1 to {LONGEST_HORIZON} "
            f"years after the base year, {base}.",
            Place(setting="projection.end_year"),
        )
    return range(base, end + 1)
