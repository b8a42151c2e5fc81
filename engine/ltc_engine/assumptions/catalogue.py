"""Every assumption table, declared once."""

from dataclasses import replace

from ltc_engine.assumptions import insurance
from ltc_engine.assumptions.declarations import (
    CURRENCY,
    NOT_NEGATIVE,
    POSITIVE,
    PROBABILITY,
    Bounds,
    TableSpec,
    ValueColumn,
)
from ltc_engine.assumptions.keys import (
    AGE,
    FROM,
    MEASURE,
    SERVICE,
    SEX,
    STATE,
    TERM,
    TO,
    YEAR,
    optional,
)
from ltc_engine.notes import InputError

COVARIANCE = "intensity_covariance"

_AN_AGE = Bounds(0, 200)
_SPAN = Bounds(0, 500, above_low=True)
_STEEPNESS = Bounds(1, 10)
_YEARLY_FACTOR = Bounds(0.5, 1.5)

# fmt: off
_SAMPLE_SIZE = ValueColumn(
    "sample_size", "Sample size", "persons", POSITIVE,
    "Persons surveyed at this sex and age, in all states together. It gives standard errors.",
    optional=True)

_DEMOGRAPHY = (
    TableSpec(
        "population", "Population", "People", "Persons alive in the base year.",
        (SEX, AGE, optional(STATE)),
        (ValueColumn("persons", "Persons", "persons", NOT_NEGATIVE,
                     "Head count, in ones. A band is spread over its ages by the life table."),),
        across=("sex", "state"), counts=True),
    TableSpec(
        "mortality", "Mortality", "People",
        "The life table of the whole population, for the base year or by calendar year.",
        (SEX, AGE, optional(YEAR)),
        (ValueColumn("qx", "Chance of dying", "probability", PROBABILITY,
                     "qx: the chance of dying within the age or band. In an open band such as "
                     "100+, the chance within one year."),
         ValueColumn("ax", "Years lived by those who die", "years", Bounds(0, 131),
                     "ax: years lived in the band by those who die in it. In an open band it is "
                     "the life expectancy, and sets the death rate there. An import works it out "
                     "from Lx or ex.", optional=True)),
        across=("sex", "year"), log_scale=True),
    TableSpec(
        "fertility", "Fertility", "People", "Births by the mother's age.",
        (AGE, optional(YEAR)),
        (ValueColumn("rate", "Birth rate", "births per woman a year", Bounds(0, 1),
                     "Where Total fertility is given, only the shape of these rates counts."),),
        across=("year",)),
    TableSpec(
        "total_fertility", "Total fertility", "People",
        "The level to which the fertility rates are scaled, by year.",
        (YEAR,),
        (ValueColumn("rate", "Total fertility", "births per woman", Bounds(0, 15),
                     "It moves in a straight line between the years given, and holds outside "
                     "them."),)),
    TableSpec(
        "migration", "Migration", "People", "Arrivals less departures.",
        (SEX, AGE, optional(YEAR)),
        (ValueColumn("persons", "Net migrants", "persons a year", Bounds(),
                     "Negative where more leave than arrive."),),
        across=("sex", "year"), counts=True),
    TableSpec(
        "prevalence", "Prevalence", "Care needs",
        "The share of people in each state. The first state takes the remainder.",
        (SEX, AGE, STATE),
        (ValueColumn("prevalence", "Prevalence", "share", PROBABILITY,
                     "The share of people of this sex and age who are in the state."),
         _SAMPLE_SIZE),
        across=("sex", "state"), remainder="first_state", skips_first_state=True),
)

_LAWS = (
    TableSpec(
        "laws", "Laws by age", "Care needs",
        "Formulas for the onset and severity of disability, and the extra mortality it brings.",
        (SEX,),
        (ValueColumn("alpha", "Onset level (alpha)", "multiple", Bounds(0, 1000),
                     "Scales the chance of becoming disabled at every age."),
         ValueColumn("A", "Onset when young (A)", "probability", PROBABILITY,
                     "The lower limit of the onset curve, before scaling."),
         ValueColumn("B", "Onset steepness (B)", "factor a year", _STEEPNESS,
                     "How fast onset rises with age."),
         ValueColumn("C", "Onset middle age (C)", "years", _AN_AGE,
                     "The age at which onset is halfway between its limits."),
         ValueColumn("D", "Onset when old (D)", "probability", PROBABILITY,
                     "The upper limit of the onset curve, before scaling."),
         ValueColumn("E", "Age of the dip in onset (E)", "years", _AN_AGE,
                     "The centre of the dip in onset after retirement."),
         ValueColumn("dip_depth", "Depth of the dip", "share", PROBABILITY,
                     "The share by which onset falls at the centre of the dip.", default=1 / 3),
         ValueColumn("dip_width", "Width of the dip", "years", _SPAN,
                     "How far the dip reaches on either side.", default=4),
         ValueColumn("P", "Severity when young (P)", "factor", Bounds(0, 1, above_low=True),
                     "Each further step of severity is this much less likely in the young."),
         ValueColumn("Q", "Severity steepness (Q)", "factor a year", _STEEPNESS,
                     "How fast the severity factor rises to 1 with age."),
         ValueColumn("R", "Severity middle age (R)", "years", _AN_AGE,
                     "The age at which the severity factor is halfway to 1."),
         ValueColumn("F", "Worsening factor (F)", "factor a state", Bounds(0, 10),
                     "Each state already reached multiplies the chance of worsening by this."),
         ValueColumn("extra_limit", "Extra mortality when old", "probability", PROBABILITY,
                     "The upper limit of extra mortality, before each state's share of it.",
                     default=0.15),
         ValueColumn("extra_steepness", "Extra mortality steepness", "factor a year", _STEEPNESS,
                     "How fast extra mortality rises with age.", default=1.1),
         ValueColumn("extra_age", "Extra mortality middle age", "years", _AN_AGE,
                     "The age at which extra mortality is half its limit.", default=50)),
        across=("sex",), parameters=True),
    TableSpec(
        "law_states", "Laws by state", "Care needs",
        "What the laws assume of each state after the first.",
        (SEX, STATE),
        (ValueColumn("W", "Weight (W)", "multiple", Bounds(0, 1000),
                     "How likely this state is as the outcome of onset, beside the others."),
         ValueColumn("recovery", "Recovery", "probability", PROBABILITY,
                     "The yearly chance of improving by one state, for those who neither die "
                     "nor worsen."),
         ValueColumn("extra_share", "Extra mortality", "multiple", Bounds(0, 100),
                     "The multiple of the extra mortality curve that this state bears.")),
        skips_first_state=True),
)

_OTHER_BASES = (
    TableSpec(
        "transitions", "Observed transitions", "Care needs",
        "The chance of moving between states over one step, whose length is a setting. Staying "
        "takes the remainder.",
        (SEX, AGE, FROM, TO),
        (ValueColumn("probability", "Probability", "probability", PROBABILITY,
                     "The chance of being in this state at the end of the step."),
         replace(_SAMPLE_SIZE, help="Persons observed from this sex, age and starting state.")),
        across=("to",), remainder="stay"),
    TableSpec(
        "intensities", "Intensities", "Care needs",
        "Each move's yearly rate: multiplier × exp(intercept + age × x + female + wave × w). A "
        "move with no row cannot happen.",
        (FROM, TO),
        (ValueColumn("intercept", "Intercept", "log rate", Bounds(-200, 200),
                     "The logarithm of the rate for men at age 0 and wave 0."),
         ValueColumn("age", "Age", "a year of age", Bounds(-5, 5),
                     "Added for each whole year of age.", default=0),
         ValueColumn("female", "Female", "log ratio", Bounds(-50, 50), "Added for women.",
                     default=0),
         ValueColumn("wave", "Wave", "a wave", Bounds(-5, 5),
                     "The trend: added for each survey wave, as the settings count them.",
                     default=0),
         ValueColumn("multiplier", "Multiplier", "multiple", Bounds(0, 1000),
                     "Scales the rate, for scenarios such as 10% less onset.", default=1)),
        sparse=True),
    TableSpec(
        COVARIANCE, "Covariance of intensities", "Care needs",
        "The sampling error of fitted intensities: the covariance of each pair of their terms, "
        "given once. A panel fit fills it in.",
        (FROM, TO, TERM,
         replace(FROM, name="other_from", title="Other from"),
         replace(TO, name="other_to", title="Other to"),
         replace(TERM, name="other_term", title="Other term")),
        (ValueColumn("covariance", "Covariance", "product of the terms' units", Bounds(),
                     "For a term paired with itself, the square of its standard error."),),
        across=("other_from", "other_to", "other_term"), sparse=True),
)

_USE_OF_CARE = (
    TableSpec(
        "admissions", "Care home admissions", "Care needs",
        "First admissions to a care home in one year, and the population that they come from.",
        (SEX, AGE),
        (ValueColumn("first_admissions", "First admissions", "persons a year", NOT_NEGATIVE,
                     "Persons admitted who had never been residents before."),
         ValueColumn("population", "Population", "persons", POSITIVE,
                     "Everyone of this sex and age, residents included."),
         ValueColumn("resident_qx", "Residents' qx", "probability", PROBABILITY,
                     "A resident's chance of dying within the age or band."),
         ValueColumn("lx", "Survivors (lx)", "persons", POSITIVE,
                     "The life table's survivors. If empty, Mortality gives them.", optional=True),
         ValueColumn("Lx", "Person-years (Lx)", "years", NOT_NEGATIVE,
                     "The life table's years lived in the band. Give it with lx.", optional=True))),
    TableSpec(
        "measures", "Other measures", "Care needs",
        "Anything else that a year in a state brings, such as unpaid hours, to total over a life.",
        (optional(SEX), optional(AGE), STATE, MEASURE),
        (ValueColumn("amount", "Amount", "a person a year", NOT_NEGATIVE,
                     "Averaged over everyone in the state."),),
        across=("sex",), sparse=True),
)


def _reduction_factor(what: str, top: float, span: float) -> tuple[ValueColumn, ...]:
    return (
        ValueColumn("c", "Long-run level (c)", "share of today", Bounds(0, 2),
                    f"The share of today's {what} that remains in the end, up to the pivot age. "
                    "1 means no trend."),
        ValueColumn("h", "Pace up to the pivot age (h)", "share", PROBABILITY,
                    "The share of the whole fall that comes in one period."),
        ValueColumn("k", "Pace at the top age (k)", "share", PROBABILITY,
                    "The same share at the top age."),
        ValueColumn("pivot", "Pivot age", "years", _AN_AGE,
                    "Above this age the trend weakens.", default=65),
        ValueColumn("top", "Top age", "years", _AN_AGE,
                    "From this age there is no trend.", default=top),
        ValueColumn("span", "Span", "years", _SPAN,
                    "The ages over which the trend fades. It is smooth at top age less pivot age.",
                    default=span),
        ValueColumn("period", "Period", "years", _SPAN,
                    "The length of time to which the paces refer.", default=20),
    )


_TRENDS = (
    TableSpec(
        "mortality_trend", "Mortality trend", "Trends",
        "How death rates fall after the base year, by age.",
        (SEX,), _reduction_factor("mortality", top=125, span=60),
        across=("sex",), parameters=True),
    TableSpec(
        "disability_trend", "Disability trend", "Trends",
        "How the laws' onset, severity and worsening change after the base year.",
        (SEX,),
        (*_reduction_factor("onset", top=110, span=65),
         ValueColumn("beta", "Severity trend (beta)", "factor a year", _YEARLY_FACTOR,
                     "Multiplies the severity factor each year.", default=1),
         ValueColumn("gamma", "Worsening trend (gamma)", "factor a year", _YEARLY_FACTOR,
                     "Multiplies the worsening factor's excess over 1 each year.", default=1)),
        across=("sex",), parameters=True),
)

_MONEY = (
    TableSpec(
        "spending", "Spending", "Money",
        "Total spending on care in one year, from which the top-down cost per person follows.",
        (SERVICE,),
        (ValueColumn("amount", "Spending", f"{CURRENCY} a year", NOT_NEGATIVE,
                     "In ones, for the year of spending in the settings."),)),
    TableSpec(
        "costs", "Costs", "Money", "What a year in each state costs, by service.",
        (optional(SEX), optional(AGE), STATE, SERVICE),
        (ValueColumn("cost", "Cost", f"{CURRENCY} a person a year", NOT_NEGATIVE,
                     "Averaged over everyone in the state, in base-year prices."),),
        across=("sex",), sparse=True),
    TableSpec(
        "care_hours", "Paid hours", "Money",
        "Services bought by the hour. Hours a day × price × 365 is added to Costs.",
        (optional(SEX), optional(AGE), STATE, SERVICE),
        (ValueColumn("hours_per_day", "Hours", "hours a day", Bounds(0, 100),
                     "Averaged over everyone in the state, all carers together."),
         ValueColumn("hourly_price", "Price", f"{CURRENCY} an hour", NOT_NEGATIVE,
                     "In base-year prices.")),
        across=("sex",), sparse=True),
    TableSpec(
        "allowances", "Public allowances", "Money",
        "What the state pays towards a year in each state. The person pays the rest.",
        (optional(SEX), optional(AGE), STATE),
        (ValueColumn("allowance", "Allowance", f"{CURRENCY} a person a year", NOT_NEGATIVE,
                     "No more than the cost is ever paid."),),
        across=("sex",), sparse=True),
    TableSpec(
        "measure_prices", "Value of measures", "Money",
        "A price for any of the other measures, such as an hourly rate for unpaid care.",
        (MEASURE,),
        (ValueColumn("price", "Value", f"{CURRENCY} a unit", NOT_NEGATIVE,
                     "The value is reported beside the measure, and is no part of cost."),)),
    TableSpec(
        "gdp", "GDP", "Money", "Gross domestic product, against which cost is shown as a share.",
        (YEAR,),
        (ValueColumn("gdp", "GDP", f"{CURRENCY} a year", POSITIVE,
                     "In ones, and in the same prices as the costs."),),
        log_scale=True),
)
# fmt: on

TABLES: dict[str, TableSpec] = {
    spec.name: spec
    for spec in (
        *_DEMOGRAPHY,
        *_LAWS,
        *_OTHER_BASES,
        *_USE_OF_CARE,
        *_TRENDS,
        *_MONEY,
        *insurance.TABLES,
    )
}


def table_spec(name: str) -> TableSpec:
    if name not in TABLES:
        raise InputError(f"There is no table “{name}”. The tables are: {', '.join(TABLES)}.")
    return TABLES[name]
