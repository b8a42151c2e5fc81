"""The tables and settings that describe an insurance policy."""

from ltc_engine.assumptions.declarations import (
    CURRENCY,
    NOT_NEGATIVE,
    Bounds,
    SettingSpec,
    TableSpec,
    ValueColumn,
)
from ltc_engine.assumptions.keys import STATE

# fmt: off
TABLES: tuple[TableSpec, ...] = (
    TableSpec(
        "benefits", "Insurance benefits", "Money",
        "What a policy pays in cash for a year on claim in each state, whatever care costs.",
        (STATE,),
        (ValueColumn("benefit", "Benefit", f"{CURRENCY} a year", NOT_NEGATIVE,
                     "The amount at issue. A state with no benefit is not covered."),),
        sparse=True, skips_first_state=True),
)

SETTINGS: tuple[SettingSpec, ...] = (
    SettingSpec(
        "insurance.waiting_months", "Waiting period", "Insurance",
        "Nothing is paid for this long at the start of each spell in the covered states.",
        "whole", 0, bounds=Bounds(0, 120), unit="months"),
    SettingSpec(
        "insurance.benefit_years", "Maximum benefit period", "Insurance",
        "The longest that benefits are paid in one spell, after its waiting period.",
        "whole", None, bounds=Bounds(1, 50), unit="years", if_empty="No limit"),
    SettingSpec(
        "insurance.indexation", "Indexation of benefits", "Insurance",
        "Benefits grow at this rate from issue, on claim or not. Premiums stay level.",
        "rate", 0.0, bounds=Bounds(0, 0.2), unit="a year"),
    SettingSpec(
        "insurance.waiver", "Premiums on claim", "Insurance",
        "Whether premiums stop while a benefit is being paid.",
        "choice", "waived", {"waived": "Waived", "payable": "Still payable"}),
    SettingSpec(
        "insurance.interest", "Interest for insurance", "Insurance",
        "Discounts premiums, benefits, and the costs that are set beside them.",
        "rate", 0.03, bounds=Bounds(-0.05, 0.5), unit="a year"),
    SettingSpec(
        "insurance.loss_ratio", "Loss ratio", "Insurance",
        "The present value of benefits as a share of that of gross premiums.",
        "rate", 1.0, bounds=Bounds(0.05, 2)),
    SettingSpec(
        "insurance.lives", "Lives simulated", "Insurance",
        "For the range of costs with and without the policy. Premiums are not simulated.",
        "whole", 10_000, bounds=Bounds(1000, 500_000), unit="of each sex"),
)
# fmt: on
