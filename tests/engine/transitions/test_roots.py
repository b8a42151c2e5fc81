import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import matrix_power
from numpy.testing import assert_allclose
from scipy.optimize import LinearConstraint, minimize

from ltc_engine.notes import InputError
from ltc_engine.transitions.roots import valid_roots
from tests.engine.builders import at, followed, notes, run, table

NO_SHORTCUT = np.array([[0.8, 0.2], [0, 0.7]])


def assert_valid(root, observed, steps):
    assert root.matrices.min() >= 0
    assert root.matrices.sum(axis=1).max() <= 1 + 1e-12
    gap = matrix_power(root.matrices, steps) - observed
    assert root.errors == pytest.approx(max(abs(gap).max(), abs(gap.sum(axis=1)).max()), abs=1e-12)


@pytest.mark.parametrize(
    "yearly",
    [
        pytest.param([[0.8, 0.1], [0.2, 0.6]], id="plain"),
        pytest.param([[0.8, 0.1], [0, 0.8]], id="defective"),
        pytest.param([[0.6, 0.3], [0.4, 0.2]], id="singular"),
        pytest.param([[0, 0], [0, 0]], id="everyone dies"),
        pytest.param([[1, 0], [0, 1]], id="nobody moves"),
        pytest.param([[0.7, 0.2, 0], [0, 0.7, 0.2], [0.2, 0, 0.7]], id="complex eigenvalues"),
    ],
)
@pytest.mark.parametrize("steps", [2, 3, 5])
def test_the_root_of_a_power_is_the_matrix(yearly, steps):
    root = valid_roots(matrix_power(np.array(yearly, dtype=float), steps), steps)
    assert not root.is_clipped
    assert not root.is_fitted
    assert_allclose(root.matrices, yearly, atol=1e-8)


@pytest.mark.parametrize(
    "observed",
    [[[0.1, 0.8], [0.8, 0.1]], [[0, 0.9], [0, 0]], NO_SHORTCUT],
    ids=["complex root", "no root", "negative entry"],
)
@pytest.mark.parametrize("steps", [2, 12])
def test_no_nearby_valid_matrix_beats_a_repair(observed, steps):
    observed = np.array(observed, dtype=float)
    root = valid_roots(observed, steps)
    assert root.is_fitted
    assert_valid(root, observed, steps)

    def squares(matrices):
        gap = matrix_power(matrices, steps) - observed
        return (gap**2).sum(axis=(-1, -2)) + (gap.sum(axis=-1) ** 2).sum(axis=-1)

    nearby = np.maximum(root.matrices + np.random.default_rng(1).normal(0, 0.002, (500, 2, 2)), 0)
    nearby /= np.maximum(nearby.sum(axis=-1, keepdims=True), 1)
    assert squares(root.matrices) <= squares(nearby).min() + 1e-10


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 4), min_size=12, max_size=12), st.integers(2, 5))
def test_every_matrix_gets_a_valid_root(counts, steps):
    counts = np.reshape(counts, (3, 4))
    observed = counts[:, :3] / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    root = valid_roots(observed, steps)
    assert_valid(root, observed, steps)
    assert root.is_clipped or root.is_fitted or root.errors < 1e-7


def test_a_root_depends_neither_on_its_batch_nor_on_what_was_done_with_an_earlier_copy():
    batch = 0.5 * np.eye(3) + np.random.default_rng(1).dirichlet([0.3] * 4, (2, 10, 3))[..., :3] / 2
    together = valid_roots(batch, 3).matrices
    for place in np.ndindex(2, 10):
        valid_roots(batch[place], 3).matrices[:] = 0
        assert_allclose(valid_roots(batch[place], 3).matrices, together[place], atol=1e-12)


@pytest.mark.parametrize("steps", [2, 5, 12])
def test_fits_agree_with_a_general_optimiser(steps):
    rows = np.random.default_rng(steps).dirichlet([0.2] * 4, (4, 3))[..., :3]
    batch = 0.6 * np.eye(3) + 0.4 * rows
    roots = valid_roots(batch, steps)
    assert roots.is_fitted.any()

    def squares(entries, observed):
        gap = matrix_power(entries.reshape(3, 3), steps) - observed
        return (gap**2).sum() + (gap.sum(axis=1) ** 2).sum()

    for observed, root in zip(batch[roots.is_fitted], roots.matrices[roots.is_fitted], strict=True):
        fit = minimize(
            squares,
            (np.eye(3) + (observed - np.eye(3)) / steps).ravel(),
            (observed,),
            method="SLSQP",
            bounds=[(0, 1)] * 9,
            constraints=LinearConstraint(np.kron(np.eye(3), np.ones(3)), ub=1),
            tol=1e-14,
        )
        assert_allclose(root.ravel(), fit.x, atol=1e-5)


def test_notes_name_only_the_bands_that_were_repaired():
    barely = [[0.99, 0.01], [0, 0.9]]
    bands = {"70-74": [[0.64, 0.15], [0, 0.49]], "75-79": barely, "80+": NO_SHORTCUT}
    said = notes(run(followed(bands, {"transitions.step_years": 2}), "expectancy"))
    assert "(all 75-79): the one-year matrix had entries between -0.001 and 0" in said
    assert "(all 80+): no valid one-year matrix" in said
    assert "70-74" not in said


def test_yearly_matrices_are_used_as_they_stand():
    result = run(followed({"70+": NO_SHORTCUT}), "expectancy")
    used = at(result, "transition_matrices", "probability", age=70)
    assert_allclose(used, [[0.8, 0.2, 0], [0, 0.7, 0.3]], atol=1e-12)
    assert "one-year matrix" not in notes(result)


def test_a_row_must_sum_to_one():
    def imported(dying):
        ends = zip(("well", "ill", "dead"), (0.7, 0.2, dying), strict=True)
        rows = [("all", 70, "well", end, chance) for end, chance in ends]
        rows += [("all", 70, "ill", "well", 0), ("all", 70, "ill", "dead", 0.3)]
        return table("transitions", "sex age from to probability", rows)

    assert imported(0.1).get(("all", "70", "well", "dead"), "probability") == 0.1
    with pytest.raises(InputError, match=r"70.*well.*sum to 1\.1"):
        imported(0.2)
