import runpy
from pathlib import Path

import numpy as np
import pytest

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.estimation.records import Column, Records
from ltc_engine.estimation.stays import curves as stay_curves
from ltc_engine.estimation.stays.fit import StayChoices, estimate_stays
from ltc_engine.estimation.stays.lengths import StayColumns, stays_of
from ltc_engine.estimation.stays.scaling import StayTarget
from ltc_engine.notes import InputError
from ltc_engine.project.edits import adjust
from ltc_engine.project.resolve import resolve
from tests.engine.builders import build, followed, notes, values

EXACT, GROUPS = StayColumns("t"), StayColumns("t", "to", weight="n")
CENSORED = StayColumns("t", unfinished=("ended", "0"))
# R's survival::aml.
AML = {
    "t": [9, 13, 13, 18, 23, 28, 31, 34, 45, 48, 161, 5, 5, 8, 8, 12, 16, 23, 27, 30, 33, 43, 45],
    "ended": [1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1],
}
RATES = (
    "from to intercept",
    [("well", "ill", np.log(0.1)), ("well", "dead", -3), ("ill", "dead", np.log(0.25))],
)


def records(data):
    columns = {k: Column.of(None if x is None else float(x) for x in v) for k, v in data.items()}
    return Records("stays.csv", columns, np.arange(len(data["t"])) + 2)


def fit(data, columns=EXACT, project=None, unit="months", **choices):
    assumptions = resolve(project or build(), "Base")
    choices = StayChoices(unit, **choices)
    return estimate_stays(assumptions, records(data), columns, choices, lambda *_: None)


def figure(estimate, name):
    return values(estimate.result, "parameters", name)


def exact_groups(shares, means):
    cuts = np.array([0, 1, 3, 6, 12, 24, 60])
    left = np.exp(-cuts[:, None] / np.array(means)) @ shares
    return {"t": cuts, "to": [*cuts[1:], None], "n": -np.diff(left, append=0) * 5000}


def test_censored_stays_agree_with_survreg_and_survfit():
    estimate = fit(AML, CENSORED)
    assert figure(estimate, "mean")[0] == pytest.approx(37.6666666666)
    assert figure(estimate, "aic")[0] == pytest.approx(2 + 2 * 83.3179595408)
    curve = dict(zip(*stays_of(records(AML), CENSORED).continuance(), strict=True))
    assert [curve[t] for t in (13, 23, 48)] == pytest.approx(
        [0.695652174, 0.546583851, 0.082815735]
    )


@pytest.mark.parametrize("ends", [[1, 3, 6, 12, 24, None], [0, 2, 5, 11, 23, None]])
def test_grouped_stays_agree_with_survreg(ends):
    data = {"t": [0, 1, 3, 6, 12, 24], "to": ends, "n": [300, 180, 110, 120, 130, 160]}
    estimate = fit(data, GROUPS)
    assert figure(estimate, "mean")[0] == pytest.approx(9.58521111876)
    assert figure(estimate, "loglik")[0] == pytest.approx(-1965.94363208079)
    assert stays_of(records(data), GROUPS).continuance()[1] == pytest.approx(
        [0.7, 0.52, 0.41, 0.29, 0.16]
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_mixture_is_recovered_from_its_own_expected_counts(seed):
    share, short, long = np.random.default_rng(seed).uniform([0.2, 1, 15], [0.8, 5, 60])
    estimate = fit(exact_groups([share, 1 - share], [short, long]), GROUPS)
    found = [figure(estimate, name)[1] for name in ("short_share", "short_mean", "long_mean")]
    assert found == pytest.approx([share, short, long], rel=1e-4)
    ratio = figure(estimate, "mean")[0] / (share * short + (1 - share) * long)
    assert estimate.result.headline("ratio").value == pytest.approx(ratio, rel=1e-4)


def test_residents_stays_so_far_give_the_mean_of_entrants():
    """Equal numbers enter for 4 and for 36 months, so residents are 1 to 9."""
    estimate = fit(exact_groups([0.1, 0.9], [4, 36]), GROUPS, is_so_far=True)
    assert figure(estimate, "mean")[1] == pytest.approx(20, rel=1e-4)


def test_weights_give_the_weighted_mean():
    estimate = fit({"t": [1, 2, 9, 50], "w": [100, 200, 100, 0]}, StayColumns("t", weight="w"))
    assert figure(estimate, "mean")[0] == pytest.approx(3.5)


@pytest.mark.parametrize(
    ("shares", "means", "words"), [([1], [9], "no better"), ([0.7, 0.3], [4, 1e9], "hardly ever")]
)
def test_a_degenerate_mixture_is_said_and_not_applied(shares, means, words):
    estimate = fit(exact_groups(shares, means), GROUPS, curve="mixture")
    assert words in estimate.refusal
    assert words in notes(estimate.result)
    assert np.isnan(figure(estimate, "mean")[1])


def test_a_fit_that_does_not_converge_is_not_applied(monkeypatch):
    monkeypatch.setattr(stay_curves, "_MOST_STEPS", 1)
    estimate = fit(exact_groups([0.5, 0.5], [2, 40]), GROUPS, curve="mixture")
    assert "did not converge" in estimate.refusal


@pytest.mark.parametrize(
    ("data", "columns", "words"),
    [
        ({"t": [1, -2]}, EXACT, "row 3.*negative"),
        ({"t": [0, 0]}, EXACT, "no length"),
        ({"t": [1, 2], "ended": [0, 0]}, CENSORED, "no stay has ended"),
        ({"t": [1, 2], "ended": [1, None]}, CENSORED, "row 3.*whether"),
        ({"t": [0, 2], "to": [3, 6], "n": [5, 5]}, GROUPS, "row 2.*overlaps"),
    ],
)
def test_bad_input(data, columns, words):
    with pytest.raises(InputError, match=words):
        fit(data, columns)


@pytest.mark.parametrize(("keeps", "entry"), [(True, 2), (False, None)])
def test_intensities_are_scaled_to_the_mean_and_keep_their_trend(keeps, entry):
    project = build(intensities=RATES)
    project = adjust(
        project, "Base", Adjustment("intensities", "multiplier", "scale", 0.9, years=(2020, 2030))
    )
    estimate = fit({"t": [12, 36]}, project=project, target=StayTarget("ill", 80, keeps))
    after = resolve(estimate.applied(project, "Base"), "Base")
    assert after.table("intensities").get(("ill", "dead"), "multiplier") == pytest.approx(2)
    assert after.table("intensities").get(("well", "ill"), "multiplier") == pytest.approx(entry)
    assert len(after.phased) == 1


def test_matrices_are_scaled_to_the_mean():
    """Counted at mid-year, the mean is (1 + p) / 2 / (1 - p): 2 years at p = 0.6."""
    project = followed({"65+": [[0.85, 0.1], [0.05, 0.8]]})
    estimate = fit({"t": [1, 3]}, project=project, unit="years", target=StayTarget("ill", 80))
    found = {key[2:]: row[0] for key, row in estimate.tables[0].rows.items()}
    assert found == pytest.approx(
        {("ill", "well"): 0.1, ("ill", "dead"): 0.3, ("well", "ill"): 0.2, ("well", "dead"): 0.05}
    )


def test_a_basis_that_cannot_take_the_mean_refuses(australia):
    project, data = followed({"65+": [[0.85, 0.1], [0.05, 0.8]]}), {"t": [1, 3]}
    assert (
        "shorter than their step"
        in fit(data, project=project, target=StayTarget("ill", 80)).refusal
    )
    assert "from 65" in fit(data, project=project, target=StayTarget("ill", 50)).refusal
    assert "no transitions" in fit(data, target=StayTarget("ill", 80)).refusal
    laws, choices = (
        resolve(australia, australia.root.name),
        StayChoices("years", target=StayTarget("mild", 80)),
    )
    assert (
        "follows laws"
        in estimate_stays(laws, records(data), EXACT, choices, lambda *_: None).refusal
    )


def test_the_sample_is_what_its_script_writes():
    script = runpy.run_path(str(Path(__file__).parents[3] / "scripts" / "simulate_stays.py"))
    assert script["SAMPLE"].read_text(encoding="utf-8") == script["simulated"]()
