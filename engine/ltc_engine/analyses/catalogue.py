"""Every analysis, in the order in which a reader meets them."""

from ltc_engine.analyses.admission_risk import ADMISSION_RISK
from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.cohort_forecast import COHORT_FORECAST
from ltc_engine.analyses.cost_distribution import COST_DISTRIBUTION
from ltc_engine.analyses.expectancy import EXPECTANCY
from ltc_engine.analyses.insurance.insured_cost import INSURED_COST
from ltc_engine.analyses.insurance.premiums import INSURANCE
from ltc_engine.analyses.life_table import LIFE_TABLE
from ltc_engine.analyses.lifetime_cost import LIFETIME_COST
from ltc_engine.analyses.lifetime_measures import LIFETIME_MEASURES
from ltc_engine.analyses.onset import ONSET
from ltc_engine.analyses.projected_cost import PROJECTED_COST
from ltc_engine.analyses.projection import PROJECTION
from ltc_engine.analyses.public_budget import PUBLIC_BUDGET
from ltc_engine.analyses.sullivan import SULLIVAN
from ltc_engine.notes import InputError

ANALYSES: dict[str, Analysis] = {
    analysis.name: analysis
    for analysis in (
        PROJECTION,
        PROJECTED_COST,
        PUBLIC_BUDGET,
        LIFE_TABLE,
        SULLIVAN,
        EXPECTANCY,
        COHORT_FORECAST,
        ONSET,
        ADMISSION_RISK,
        LIFETIME_COST,
        COST_DISTRIBUTION,
        LIFETIME_MEASURES,
        INSURANCE,
        INSURED_COST,
    )
}


def analysis_named(name: str) -> Analysis:
    if name not in ANALYSES:
        raise InputError(f"There is no analysis “{name}”. The analyses are: {', '.join(ANALYSES)}.")
    return ANALYSES[name]
