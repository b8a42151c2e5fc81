"""The settings that describe who pays for care."""

from ltc_engine.assumptions.declarations import (
    CURRENCY,
    NOT_NEGATIVE,
    PROBABILITY,
    Bounds,
    SettingSpec,
)

CO_PAYMENT = "financing.co_payment"
YEARLY_CAP = "financing.yearly_cap"
LIFETIME_CAP = "financing.lifetime_cap"
FIRST_WORKING_AGE = "financing.first_working_age"
LAST_WORKING_AGE = "financing.last_working_age"

_GROUP = "Public financing"
_A_WORKING_AGE = Bounds(0, 100)

# fmt: off
SETTINGS: tuple[SettingSpec, ...] = (
    SettingSpec(
        CO_PAYMENT, "Co-payment", _GROUP,
        "The share that the person pays of the cost left after any allowance. The state pays the "
        "rest.",
        "rate", None, bounds=PROBABILITY, if_empty="The person pays all"),
    SettingSpec(
        YEARLY_CAP, "Yearly cap", _GROUP,
        "The most that a person pays in a year, after the allowance and co-payment. It is in "
        "base-year prices, and rises with inflation and real cost growth.",
        "number", None, bounds=NOT_NEGATIVE, unit=f"{CURRENCY} a year", if_empty="No cap"),
    SettingSpec(
        LIFETIME_CAP, "Lifetime cap", _GROUP,
        "The most that a person pays from the starting age on, before discounting. It is in "
        "base-year prices, and what is left of it rises with inflation and real cost growth.",
        "number", None, bounds=NOT_NEGATIVE, unit=CURRENCY, if_empty="No cap"),
    SettingSpec(
        FIRST_WORKING_AGE, "First working age", _GROUP,
        "The youngest age of those who share the public budget.",
        "whole", 20, bounds=_A_WORKING_AGE),
    SettingSpec(
        LAST_WORKING_AGE, "Last working age", _GROUP,
        "The oldest age of those who share the public budget: 64 runs to the 65th birthday.",
        "whole", 64, bounds=_A_WORKING_AGE),
)
# fmt: on
