"""Every analysis, in the order in which a reader meets them."""

from ltc_engine.analyses.analysis import Analysis
from ltc_engine.analyses.life_table import LIFE_TABLE
from ltc_engine.analyses.projected_cost import PROJECTED_COST
from ltc_engine.analyses.projection import PROJECTION
from ltc_engine.notes import InputError

ANALYSES: dict[str, Analysis] = {
    analysis.name: analysis for analysis in (PROJECTION, PROJECTED_COST, LIFE_TABLE)
}


def analysis_named(name: str) -> Analysis:
    if name not in ANALYSES:
        raise InputError(f"There is no analysis “{name}”. The analyses are: {', '.join(ANALYSES)}.")
    return ANALYSES[name]
