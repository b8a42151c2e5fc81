"""Prevalence that moves to older ages as people live longer."""

import numpy as np

from ltc_engine.analyses.people.prevalence import first_known_age, prevalence
from ltc_engine.analyses.people.survival import life_expectancy, survival
from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.inputs import Inputs, integers, one_year
from ltc_engine.notes import Place

FROM_AGE = 65
SETTING = "prevalence.healthy_ageing"


def prevalence_with_healthy_ageing(inputs: Inputs, years: range, ages: range) -> Array:
    """prevalence(x - share (e(x, year) - e(x, base year))), as [draw, year, sex, age, state]."""
    share = inputs.number(SETTING, axes=3)
    if not share.any():
        return inputs.shared(prevalence, years, ages)
    later, base = (survival(inputs, each) for each in (years, one_year(inputs.base_year)))
    gain = life_expectancy(later, "mid_year") - life_expectancy(base, "mid_year")
    if not gain.any() and years[-1] != inputs.base_year:
        words = "Healthy ageing changes nothing, because life expectancy does not change."
        inputs.note(words, Place(setting=SETTING))
    x = integers(ages)
    shift = share * gain.take(x - base.span.ages.start, axis=-1, mode="clip") * (x >= FROM_AGE)
    known = range(min(ages.start, first_known_age(inputs)), ages.stop)
    mix = prevalence(inputs, years, known)
    youngest = np.minimum(x, first_known_age(inputs))
    position = (np.clip(x - shift, youngest, ages[-1]) - known.start)[..., None]
    below, above = (
        np.take_along_axis(mix, whole(position).astype(np.int64), axis=3)
        for whole in (np.floor, np.ceil)
    )
    return np.asarray(below + (above - below) * (position % 1))
