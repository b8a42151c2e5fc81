"""The fit beside R's msm 1.7, and beside the parameters of a simulated panel."""

import json

import numpy as np
import pytest

from ltc_engine.estimation.intensities.fit import fit_panel
from ltc_engine.estimation.record_files import chosen_sheet, read_records
from tests.engine.estimation.simulated_panels import model_of, quiet

CAV_MOVES = ((0, 1), (0, 3), (1, 0), (1, 2), (1, 3), (2, 1), (2, 3))


def fit_of(path, **choices):
    records = chosen_sheet(read_records(path, quiet), None)
    return fit_panel(records, model_of(3, time="years", **choices), quiet)


def cav(outside, name, **choices):
    fit = fit_of(outside / "msm" / "cav.csv", person="PTNUM", moves=CAV_MOVES, **choices)
    return fit, json.loads((outside / "msm" / f"{name}.json").read_text(encoding="utf-8"))


def by_move(matrix, fit):
    return [matrix[start][end] for start, end in fit.model.moves]


def rates_at(fit, values):
    mix = np.r_[1, (np.array(values) - fit.data.means) / fit.data.spreads]
    logs, errors = (each[:, 0] for each in fit.combined(mix[None]))
    return np.exp(logs), np.exp(logs) * errors


@pytest.mark.parametrize(
    ("name", "choices"),
    [
        ("cav_panel_death", {}),
        ("cav_deathexact", {"exact_death": True}),
        ("cav_deathexact_age", {"exact_death": True, "age": "age", "hold_age": True}),
        (
            "cav_deathexact_sex_restricted",
            {"exact_death": True, "covariates": ("sex",), "only": {"sex": ((0, 1), (0, 3))}},
        ),
    ],
)
def test_cav(outside, name, choices):
    fit, msm = cav(outside, name, **choices)
    assert fit.converged
    assert not fit.unidentified
    assert fit.minus2loglik == pytest.approx(msm["minus2loglik"], abs=0.001)
    assert fit.rates()[0] == pytest.approx(np.exp(msm["parameters"][:7]), rel=0.001)
    errors = np.sqrt(np.diag(msm["covariance"]))
    assert fit.coefficients()[1].T.ravel() == pytest.approx(errors, rel=0.01)
    for at in msm["at"]:
        given = at["covariates"]
        rates, errors = rates_at(fit, fit.data.means if given == "mean" else [*given.values()])
        assert rates == pytest.approx(by_move(at["Q"], fit), rel=0.001)
        assert errors == pytest.approx(by_move(at["Q_se"], fit), rel=0.01)


def test_the_sex_model_names_what_it_cannot_identify(outside):
    fit, msm = cav(outside, "cav_deathexact_sex", exact_death=True, covariates=("sex",))
    assert fit.converged
    assert fit.minus2loglik == pytest.approx(msm["minus2loglik"], abs=0.001)
    assert fit.unidentified == [(CAV_MOVES.index((1, 3)), 1)]
    assert "cannot identify: the effect of “sex” on 2 to 4." in fit.notes[-1].text
    rates, errors = rates_at(fit, [0])
    assert rates == pytest.approx(by_move(msm["at"][0]["Q"], fit), rel=0.001)
    assert errors == pytest.approx(by_move(msm["at"][0]["Q_se"], fit), rel=0.01)


@pytest.mark.parametrize(
    ("death", "name"), [("wave", "msm_wave_fisher_start"), ("exact", "msm_exact_tuned_start")]
)
def test_the_large_panel_with_age_held(outside, death, name):
    msm = json.loads((outside / "panel" / f"{name}.json").read_text(encoding="utf-8"))
    choices = {"age": "age", "sex": ("female", "1"), "exact_death": death == "exact"}
    fit = fit_of(outside / "panel" / f"panel_{death}death.csv", hold_age=True, **choices)
    assert fit.minus2loglik == pytest.approx(msm["minus2loglik"], abs=0.001)
    rates, errors = rates_at(fit, [80, 0])
    assert rates == pytest.approx(by_move(msm["q_age80_male"]["est"], fit), rel=0.001)
    assert errors == pytest.approx(by_move(msm["q_age80_male"]["se"], fit), rel=0.01)


@pytest.mark.parametrize("death", ["wave", "exact"])
def test_with_age_advancing_the_true_parameters_are_found(outside, death):
    folder = outside / "panel"
    truth = json.loads((folder / "true_parameters.json").read_text(encoding="utf-8"))["transitions"]
    choices = {"age": "age", "sex": ("female", "1"), "exact_death": death == "exact"}
    fit = fit_of(folder / f"panel_{death}death.csv", **choices)
    mix = np.diag(np.r_[1, 1 / fit.data.spreads])
    mix[0, 1:] = ([80, 0] - fit.data.means) / fit.data.spreads
    values, errors = fit.combined(mix)
    true = [(np.log(move["q0"]), move["b_age"], move["b_female"]) for move in truth]
    assert values.size == 27
    assert np.abs((values - true) / errors).max() < 3.5
