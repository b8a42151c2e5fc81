import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ltc_engine.assumptions.table import Source
from ltc_engine.estimation.smoothing import smooth_prevalence, usual_bandwidth
from ltc_engine.notes import InputError
from ltc_engine.project.edits import set_source
from ltc_engine.project.resolve import resolve
from tests.engine.builders import build, ladder, notes, run

BANDS = {"65-69": 0.03, "70-74": 0.07, "75-79": 0.06, "80-84": 0.18, "85+": 0.35}
# R 4.2.2, whose normal kernel has a standard deviation of 0.3706506 bandwidths:
#   x <- c(67, 72, 77, 82, 87); y <- c(.03, .07, .06, .18, .35); h <- sd(x) * 5^-.2
#   ksmooth(x, y, "normal", bandwidth = h / 0.3706506, x.points = c(x, 74))
R_BANDWIDTH = 5.72988634748
R_AT_BANDS = [0.0503879689020, 0.0695871421689, 0.1119239610064, 0.1820270198721, 0.2522639885224]
R_AT_74 = 0.0828331382390


def surveyed(shares, sizes=None):
    sizes = sizes or [""] * len(shares)
    rows = [("all", age, "ill", p, n) for (age, p), n in zip(shares.items(), sizes, strict=True)]
    return build(
        prevalence=("sex age state prevalence sample_size", rows),
        mortality=("sex age qx", [("all", "65+", 0.1)]),
    )


def smooth(project, **choices):
    return smooth_prevalence(resolve(project, "Base"), **choices)


def by_age(estimate):
    return {key[1]: row[0] for key, row in estimate.tables[0].rows.items()}


def test_agrees_with_r():
    project = surveyed(BANDS)
    assert usual_bandwidth(resolve(project, "Base")) == pytest.approx(R_BANDWIDTH)
    assert by_age(smooth(project)) == pytest.approx(dict(zip(BANDS, R_AT_BANDS, strict=True)))


def test_single_ages_keep_the_open_band():
    shares = by_age(smooth(surveyed(BANDS), single_ages=True))
    assert list(shares) == [*map(str, range(65, 85)), "85+"]
    assert (shares["74"], shares["85+"]) == pytest.approx((R_AT_74, R_AT_BANDS[-1]))


def test_sample_sizes_weight_the_ages_and_are_then_dropped():
    project = surveyed({65: 0.1, 66: 0.2, 67: 0.6}, [300, 200, 100])
    estimate, k = smooth(project, bandwidth=1, by_sample_size=True), math.exp(-0.5)
    assert by_age(estimate)["66"] == pytest.approx((30 * k + 40 + 60 * k) / (400 * k + 200))
    assert not estimate.tables[0].has_values("sample_size")
    assert "Sample sizes are dropped" in notes(estimate.result)


def test_a_very_narrow_kernel_takes_the_nearest_band():
    shares = by_age(smooth(surveyed(BANDS), bandwidth=0.01, single_ages=True))
    assert (shares["69"], shares["70"]) == (0.03, 0.07)


def test_warns_of_bias_and_of_smoothing_twice_and_stays_illustrative():
    project = set_source(surveyed(BANDS), "Base", "prevalence", Source("Made up", "illustrative"))
    estimate = smooth(project)
    assert "age 85+): the share not in “well” goes from 35.0% to 25.2%" in notes(estimate.result)
    applied = estimate.applied(project, "Base")
    assert run(applied, "sullivan").illustrative == ("Prevalence",)
    assert "smoothed before" in notes(smooth(applied).result)


@pytest.mark.parametrize(
    ("project", "choices", "message"),
    [
        (build(), {}, "Prevalence table is empty"),
        (surveyed({65: 0.1, 66: 0.2}), {}, "at least 3 ages"),
        (surveyed(BANDS), {"bandwidth": 0}, "bandwidth must be"),
        (surveyed(BANDS), {"bandwidth": math.nan}, "bandwidth must be"),
        (surveyed(BANDS, [9, "", 9, 9, 9]), {"by_sample_size": True}, "70-74. has no sample size"),
    ],
)
def test_refuses(project, choices, message):
    with pytest.raises(InputError, match=message):
        smooth(project, **choices)


@given(st.lists(st.floats(0, 1), min_size=3, max_size=12), st.floats(0.01, 100))
def test_shares_stay_in_range_and_leave_the_same_remainder(shares, bandwidth):
    rows = [
        ("female", 65 + at, state, share)
        for at, p in enumerate(shares)
        for state, share in (("s1", p), ("s2", 1 - p))
    ]
    project = build(states=ladder(3), prevalence=("sex age state prevalence", rows))
    applied = resolve(smooth(project, bandwidth=bandwidth).applied(project, "Base"), "Base")
    assert not applied.problems()
    for age in applied.table("prevalence").labels("age"):
        mild, severe = (applied.table("prevalence").rows["female", age, s][0] for s in ("s1", "s2"))
        assert min(shares) - 1e-9 <= mild <= max(shares) + 1e-9
        assert mild + severe == pytest.approx(1)
