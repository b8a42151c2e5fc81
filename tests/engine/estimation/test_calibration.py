import math
from dataclasses import replace

import numpy as np
import pytest

from ltc_engine.assumptions.inputs import Inputs, one_year
from ltc_engine.assumptions.table import Source
from ltc_engine.estimation.calibration.calibrate import Calibration, calibrate
from ltc_engine.estimation.calibration.cohort import Cohort
from ltc_engine.estimation.calibration.parameters import LAW_TABLES, Parameter, usual_choice
from ltc_engine.notes import InputError
from ltc_engine.project.edits import replace_table, set_cells, set_source
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve
from ltc_engine.transitions.laws import law_matrices
from tests.engine.builders import BOTH, WELL_ILL, build, ladder, notes, run, table

PREVALENCE = "sex age state prevalence sample_size"
ALPHA, A, D = (Parameter(column) for column in ("alpha", "A", "D"))
FLAT = {
    "laws": (
        "sex alpha A B C D E P Q R F dip_depth",
        [("all", 1, 0.5, 1, 0, 0.5, 0, 1, 1, 0, 1, 0)],
    ),
    "law_states": ("sex state W recovery extra_share", [("all", "ill", 1, 0, 0)]),
}
"""Onset is alpha / 2 at every age, and nobody recovers."""


def root(project):
    return resolve(project, project.root.name)


def figure(estimate, name):
    return estimate.result.headline(name).value


def from_65(rows, states=WELL_ILL, sex="all", **tables):
    mortality = ("sex age qx", [(sex, age, 0.01 * 1.1 ** (age - 65)) for age in range(65, 106)])
    return build(states=states, prevalence=(PREVALENCE, rows), mortality=mortality, **tables)


def steady_onset(chance, **tables):
    rows = [("all", 65 + t, "ill", 1 - (1 - chance) ** t, "") for t in range(20)]
    return from_65(rows, **tables)


@pytest.fixture(scope="module")
def fitted(australia):
    return calibrate(root(australia))


def test_the_papers_parameters_have_the_known_errors(fitted):
    """The figures are from a separate implementation of the same criterion."""
    errors = [figure(fitted, f"rmse_before_{sex}") for sex in BOTH]
    assert errors == pytest.approx([3.33, 2.80], abs=0.005)


def test_australia_meets_its_targets_and_names_the_bounds_reached(fitted):
    assert figure(fitted, "rmse_male") <= 1.85
    assert figure(fitted, "rmse_female") <= 1.60
    assert "Ended on a bound (male): Onset when old (D) at its highest" in notes(fitted.result)


def test_the_laws_applied_have_the_error_reported(fitted, australia):
    applied = fitted.applied(australia, australia.root.name)
    cohort = Cohort(root(applied))
    errors = 100 * np.sqrt(((cohort.prevalence({})[0] - cohort.observed) ** 2).mean(axis=(1, 2)))
    assert errors == pytest.approx([figure(fitted, f"rmse_{sex}") for sex in BOTH])
    assert run(applied, "projected_cost").headlines[0].value > 0


def test_scipy_finds_no_closer_fit(fitted, australia):
    from scipy.optimize import least_squares

    assumptions = root(australia)
    cohort, free = Cohort(assumptions), usual_choice(assumptions)

    def gaps(x):
        values = {p: np.full((1, 2), value) for p, value in zip(free, x, strict=True)}
        return 100 * (cohort.prevalence(values)[0, 1] - cohort.observed[1]).ravel()

    start = [parameter.start(assumptions, "female") for parameter in free]
    best = least_squares(gaps, start, bounds=np.array([*free.values()]).T, x_scale="jac")
    assert figure(fitted, "rmse_female") <= np.sqrt(np.mean(best.fun**2)) + 0.001


def test_known_parameters_are_recovered_from_a_distant_start(australia):
    known, name = root(australia), australia.root.name
    matrices = law_matrices(Inputs(known), one_year(1998), range(100), False)[0, 0]
    rows = []
    for sex, by_age in zip(BOTH, matrices, strict=True):
        alive = np.eye(5)[0]
        for age, matrix in enumerate(by_age):
            shares = zip(known.states[1:], alive[1:] / alive.sum(), strict=True)
            rows += [(sex, age, state.name, float(share), "") for state, share in shares]
            alive = alive @ matrix
    project = replace_table(australia, name, table("prevalence", PREVALENCE, rows, known.states))
    far = {"A": 0.01, "B": 1.3, "C": 65, "D": 0.03, "E": 62, "P": 0.9, "Q": 1.05, "R": 60, "F": 2}
    cells = {((sex,), column): value for sex in BOTH for column, value in far.items()}
    project = set_cells(project, name, "laws", cells)
    weights = {(key, "W"): 1 for key in known.table("law_states").rows}
    project = set_cells(project, name, "law_states", weights)
    estimate = calibrate(root(project))
    found = root(estimate.applied(project, name))
    for sex in BOTH:
        assert figure(estimate, f"rmse_before_{sex}") > 10
        assert figure(estimate, f"worst_{sex}") < 0.01
        for p in usual_choice(known):
            assert p.given(found, sex) == pytest.approx(p.given(known, sex), rel=0.01)


def test_steady_onset_is_found_from_its_closed_form():
    estimate = calibrate(root(steady_onset(0.03, **FLAT)), Calibration({ALPHA: (0, 2)}))
    assert estimate.tables[0].get(("all",), "alpha") == pytest.approx(0.06, rel=1e-5)
    shown = estimate.result.table("parameters").tidy()
    assert (shown["before"], shown["fitted"]) == ([1], [pytest.approx(0.06, rel=1e-5)])
    assert "ages 85-105, where they were not fitted" in notes(estimate.result)


def test_sample_sizes_and_state_weights_decide_what_is_matched():
    rows = [("all", 65, "ill", 0, 1), ("all", 66, "ill", 0.1, 1e7), ("all", 67, "ill", 0.5, 1)]
    estimate = calibrate(root(from_65(rows, **FLAT)), Calibration({ALPHA: (0, 2)}, True))
    assert estimate.tables[0].get(("all",), "alpha") == pytest.approx(0.2, rel=1e-4)

    shares = {(65, "s1"): 0, (65, "s2"): 0, (66, "s1"): 0.1, (66, "s2"): 0.3}
    by_state = (FLAT["law_states"][0], [("all", state, 1, 0, 0) for state in ("s1", "s2")])
    rows = [("all", *key, share, "") for key, share in shares.items()]
    project = from_65(rows, ladder(3), laws=FLAT["laws"], law_states=by_state)
    for weights, alpha in (((0, 1, 0), 0.4), ((0, 0, 1), 1.2), ((0, 3, 1), 0.6)):
        estimate = calibrate(root(project), Calibration({ALPHA: (0, 2)}, state_weights=weights))
        assert estimate.tables[0].get(("all",), "alpha") == pytest.approx(alpha, rel=1e-4)


@pytest.mark.parametrize(("count", "sex"), [(2, "all"), (3, "female"), (12, "male")])
def test_a_project_without_laws_gains_valid_ones(count, sex):
    noise = np.random.default_rng(count)
    rows = [
        (sex, f"{age}-{age + 4}", state.name, noise.uniform(0.8, 1.2) * share / (count - 1), "")
        for age, share in zip(range(65, 105, 5), np.geomspace(0.05, 0.7, 8), strict=True)
        for state in ladder(count)[1:]
    ]
    project = from_65(rows, ladder(count), sex)
    project = set_source(project, "Base", "prevalence", Source("Made up", "illustrative"))
    estimate = calibrate(root(project))
    assert figure(estimate, f"rmse_{sex}") < figure(estimate, f"rmse_before_{sex}") / 2
    assert "given neutral values" in notes(estimate.result)
    applied = estimate.applied(project, "Base")
    matrices = law_matrices(Inputs(root(applied)), one_year(2020), range(131), False)
    assert matrices.min() >= 0
    assert matrices.sum(axis=-1).max() <= 1 + 1e-12
    assert "Laws by age" in run(applied, "expectancy").illustrative


def test_mortality_from_65_leaves_out_younger_prevalence(australia):
    whole = root(australia)
    mortality = whole.table("mortality")
    tables = {name: each for name, each in whole.tables.items() if name not in LAW_TABLES}
    tables["mortality"] = mortality.without(key for key in mortality.rows if int(key[1]) < 65)
    estimate = calibrate(replace(whole, tables=tables))
    assert "Only ages 65 to 109 are fitted. Left out: 0-4, 5-14" in notes(estimate.result)


def test_a_parameter_with_no_effect_is_named():
    choices = Calibration({ALPHA: (0, 2), Parameter("E"): (50, 90)})
    estimate = calibrate(root(steady_onset(0.03, **FLAT)), choices)
    assert "no effect on this fit: Age of the dip in onset (E)" in notes(estimate.result)


def test_a_fit_that_does_not_converge_applies_nothing(australia):
    estimate = calibrate(root(australia), Calibration(most_steps=2))
    with pytest.raises(InputError, match="did not converge"):
        estimate.applied(australia, australia.root.name)


def test_a_lone_start_is_not_taken_on_trust(australia):
    assert "More starting points" in notes(calibrate(root(australia), Calibration(starts=1)).result)


def test_progress_can_cancel(australia):
    def cancel(_fraction, _words):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        calibrate(root(australia), progress=cancel)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        (Calibration({}), "at least one parameter"),
        (Calibration({A: (0.2, 0.1)}), "must be below the highest"),
        (Calibration({A: (0, 2)}), "above the highest value allowed"),
        (Calibration({A: (0, math.nan)}), "not a number"),
        (Calibration(dict.fromkeys((ALPHA, A, D), (0, 1))), "only scales A and D"),
        (Calibration({Parameter("F"): (0, 1)}), "plays no part"),
        (Calibration(by_sample_size=True), "has no sample size"),
        (Calibration(state_weights=(0, 0)), "weight above 0"),
        (Calibration(state_weights=(1, -1)), "weight of 0 or more"),
        (Calibration(youngest=82), "too few figures"),
        (Calibration(youngest=90), "at least 2 ages"),
        (Calibration(starts=0), "number of starts"),
    ],
)
def test_refuses(choices, message):
    with pytest.raises(InputError, match=message):
        calibrate(root(steady_onset(0.03)), choices)


def test_names_the_table_that_is_missing():
    with pytest.raises(InputError, match="Mortality table is empty"):
        calibrate(root(open_example("usa")))
