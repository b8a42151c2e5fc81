"""Every setting, declared once, and the checks on their values."""

from collections.abc import Mapping

from ltc_engine.assumptions import financing, insurance
from ltc_engine.assumptions.ages import OLDEST_AGE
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
USUAL_AGE = 65
_AN_AGE = Bounds(0, OLDEST_AGE)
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
        "prevalence.healthy_ageing", "Healthy ageing", "Projection",
        "Where prevalence is applied, it moves to older ages from 65 by this share of the gain in "
        "life expectancy since the base year.",
        "rate", 0.0, bounds=Bounds(0, 2), unit="of the gain"),
    SettingSpec(
        "transitions.basis", "Basis", "Transitions",
        "Where the yearly chances of moving between states come from.",
        "choice", "auto",
        {"auto": "Whichever is filled in", "none": "None", "laws": "Laws",
         "observed": "Observed transitions", "intensities": "Intensities"}),
    SettingSpec(
        "transitions.step_years", "Length of an observed step", "Transitions",
        "The years that the observed transitions span, such as the time between two surveys.",
        "whole", 1, bounds=Bounds(1, 50), unit="years"),
    SettingSpec(
        "transitions.within_step", "Within an observed step", "Transitions",
        "Take the one-year root of each matrix, or let the multi-state life table run in a "
        "straight line across the step.",
        "choice", "root", {"root": "One-year root", "linear": "Straight line"}),
    SettingSpec(
        "transitions.first_age", "First age of the intensities", "Transitions",
        "The youngest age to which the intensities apply.", "whole", 65, bounds=_AN_AGE),
    SettingSpec(
        "transitions.last_age", "Last age of the intensities", "Transitions",
        "The oldest year of age to which they apply: 109 runs to the 110th birthday.",
        "whole", 109, bounds=_AN_AGE),
    SettingSpec(
        "transitions.first_wave_year", "Year of the first wave", "Transitions",
        "The year in which the intensities' wave number is 1.",
        "whole", None, bounds=_A_YEAR, if_empty="The base year"),
    SettingSpec(
        "transitions.wave_years", "Time between waves", "Transitions",
        "The years in which the intensities' wave number rises by 1.",
        "number", 1.0, bounds=Bounds(0, 50, above_low=True), unit="years"),
    SettingSpec(
        "cost.method", "Costing", "Cost",
        "Share out known spending among those needing care, or price each state by service.",
        "choice", "auto",
        {"auto": "Top-down, if given", "top_down": "Top-down",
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
        "The yearly rise in the cost of each person's care, above inflation.",
        "rate", 0.0, bounds=_YEARLY_RATE, unit="a year"),
    SettingSpec(
        "lifetime.age", "Starting age", "Lifetime",
        "The age of the person in headlines, working tables and the range of costs.",
        "whole", None, bounds=_AN_AGE, if_empty=f"{USUAL_AGE}, or the nearest"),
    SettingSpec(
        "lifetime.year", "Valuation year", "Lifetime",
        "The year whose rates a lifetime starts from.",
        "whole", None, bounds=_A_YEAR, if_empty="The base year"),
    SettingSpec(
        "lifetime.rates", "Rates over a lifetime", "Lifetime",
        "Hold the valuation year's rates, or follow the trends as the person ages.",
        "choice", "period", {"period": "Period: held", "cohort": "Cohort: follow the trends"}),
    SettingSpec(
        "lifetime.inflation", "Inflation of care costs", "Lifetime",
        "The yearly rise in prices over a lifetime, on top of real cost growth.",
        "rate", 0.0, bounds=_YEARLY_RATE, unit="a year"),
    SettingSpec(
        "lifetime.discount", "Discount rate", "Lifetime",
        "The interest at which later years' costs and measures are brought to the starting age.",
        "rate", 0.0, bounds=_YEARLY_RATE, unit="a year"),
    SettingSpec(
        "lifetime.cost_from", "Lifetime costs come from", "Lifetime",
        "Follow people between states, or apply prevalence to the life table.",
        "choice", "auto",
        {"auto": "Transitions, if there are any", "transitions": "Transitions",
         "prevalence": "Prevalence"}),
    SettingSpec(
        "lifetime.between_bands", "Costs and measures by age", "Lifetime",
        "Whether amounts given by age band are interpolated between the bands' midpoints, where "
        "people are followed between states.",
        "choice", "interpolate", {"interpolate": "Interpolated", "hold": "Held across each band"}),
    SettingSpec(
        "lifetime.death_order", "Who dies first", "Lifetime",
        "For the range of costs from prevalence alone: the frailest in each state, or anyone. "
        "The mean is the same; the tail is not.",
        "choice", "random", {"random": "Anyone, at random", "frailest": "The frailest"}),
    SettingSpec(
        "lifetime.threshold", "Cost threshold", "Lifetime",
        "The range of costs gives the chance of passing this amount.",
        "number", 100_000.0, bounds=NOT_NEGATIVE, unit=CURRENCY),
    SettingSpec(
        "lifetime.tail", "Costliest share of lives", "Lifetime",
        "The tail mean is the mean cost of this share of lives.",
        "rate", 0.05, bounds=Bounds(0.0001, 1)),
    SettingSpec(
        "cohort.horizon", "Horizon", "Cohort forecast", "How far ahead the cohort is followed.",
        "whole", 10, bounds=Bounds(1, LONGEST_HORIZON), unit="years"),
    SettingSpec(
        "cohort.start", "People in an age band start", "Cohort forecast",
        "Spread each band of the population over its ages, or start all of it at its first age.",
        "choice", "spread", {"spread": "Spread over its ages", "first_age": "At its first age"}),
    *financing.SETTINGS,
    *insurance.SETTINGS,
    SettingSpec(
        "time_counting", "Time counting", "Conventions",
        "Who is credited with a year of age: those alive at its start, at its end, or the average.",
        "choice", "mid_year",
        {"mid_year": "Mid-year", "start": "Start of year", "end": "End of year",
         "exact": "Exact (intensities only)"}),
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


def setting_with_unit(name: str, value: SettingValue, currency: str) -> str:
    """`2% a year`, `€7,000 a year`, `1 year`."""
    text, unit = setting_text(name, value), SETTINGS[name].unit
    if value is None or not unit:
        return text
    if unit.startswith(CURRENCY):
        return f"{currency}{' ' * currency[-1:].isalpha()}{text}{unit.removeprefix(CURRENCY)}"
    return "1 year" if (value, unit) == (1, "years") else f"{text} {unit}"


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
