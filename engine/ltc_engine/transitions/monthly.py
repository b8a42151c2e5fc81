"""One-month matrices from any basis: exp(Q / 12), or a twelfth root of the one-year matrix."""

import numpy as np

from ltc_engine.assumptions.arrays import Array, Integers, Mask
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import Place
from ltc_engine.transitions.basis import BASIS_TABLES, basis_name
from ltc_engine.transitions.exponential import exponential_and_integral
from ltc_engine.transitions.intensities import rates
from ltc_engine.transitions.roots import valid_roots

MONTHS = 12
_EXACT = 1e-8
_CLIPPING_MAY_MISS = 1e-4
_DESCENT_MAY_MISS = 0.02
_DESCENT_STEPS = 12


def monthly_matrices(
    inputs: Inputs,
    yearly: Array,
    years: range,
    ages: range,
    cells: tuple[Integers, Integers],
    group: Mask,
) -> tuple[Array, Array]:
    """A month's moves; and the moves of those who spend all of it in a group of states.

    yearly is [draw, year, sex, age, from, to], cells are positions in `years` and `ages`, and
    group is [draw, state]. Both results are [draw, sex, cell, from, to].
    """

    def picked(values: Array) -> Array:
        return np.moveaxis(values[:, np.minimum(cells[0], values.shape[1] - 1), :, cells[1]], 0, 2)

    inside = (group[:, :, None] & group[:, None, :])[:, None, None]
    if (basis := basis_name(inputs)) == "intensities":
        moves = picked(rates(inputs, years, ages))
        leaving = moves.sum(axis=-1, keepdims=True) * np.eye(len(inputs.states))
        generators = (moves[..., :-1] - leaving) / MONTHS
        staying = exponential_and_integral(generators * inside)[0] * inside
        return exponential_and_integral(generators)[0], staying
    monthly, misses = twelfth_roots(picked(yearly))
    if misses.max() > _EXACT:
        _, sex, cell = np.unravel_index(misses.argmax(), misses.shape)
        inputs.note(
            "No valid monthly matrix gives some of the one-year chances, so a close one is used. "
            f"Twelve months of it miss them by at most {misses.max():.2g} "
            f"({inputs.sexes[sex]}, age {ages[cells[1][cell]]}).",
            Place(BASIS_TABLES[str(basis)]),
        )
    return monthly, monthly * inside


def twelfth_roots(yearly: Array) -> tuple[Array, Array]:
    """Valid roots of [..., from, to], and the most by which each one's power misses its matrix.

    Principal roots are taken together and clipped, and those that then miss are moved together
    towards the least-squares fit. Only the worst are fitted in full, which is slower.
    """
    size = yearly.shape[-1]
    flat = yearly.reshape(-1, size, size)
    # An age band repeats one matrix.
    is_new = np.append(True, (flat[1:] != flat[:-1]).any(axis=(1, 2)))
    distinct, position = flat[is_new], np.cumsum(is_new) - 1
    roots = _clipped_principal_roots(distinct)
    misses = _misses(roots, distinct)
    if (rough := misses > _CLIPPING_MAY_MISS).any():
        roots[rough] = _descended(roots[rough], distinct[rough])
        misses = _misses(roots, distinct)
    if (worst := ~(misses <= _DESCENT_MAY_MISS)).any():
        fitted = valid_roots(distinct[worst], MONTHS)
        roots[worst], misses[worst] = fitted.matrices, fitted.errors
    return roots[position].reshape(yearly.shape), misses[position].reshape(yearly.shape[:-2])


def _clipped_principal_roots(matrices: Array) -> Array:
    """NaN where repeated or zero eigenvalues make this method unsafe."""
    values, vectors = np.linalg.eig(matrices)
    safe = (np.linalg.cond(vectors) < 1e6) & (np.abs(values).min(axis=-1) > 1e-12)
    values, vectors = values[safe], vectors[safe]
    living = (vectors * (values[:, None] + 0j) ** (1 / MONTHS) @ np.linalg.inv(vectors)).real
    dying = np.maximum(1 - living.sum(axis=-1, keepdims=True), 0)
    living = np.maximum(living, 0)
    roots = np.full(matrices.shape, np.nan)
    roots[safe] = living / (living.sum(axis=-1, keepdims=True) + dying)
    return roots


def _descended(roots: Array, yearly: Array) -> Array:
    """Projected gradient steps on the sum of squares of root^12 - yearly, deaths included."""
    for _ in range(_DESCENT_STEPS):
        square = roots @ roots
        cube = square @ roots
        sixth = cube @ cube
        gap = sixth @ sixth - yearly
        # The chain rule, back through the four products.
        slope = _through_square(_through_square(gap + gap.sum(-1, keepdims=True), sixth), cube)
        slope = square.swapaxes(1, 2) @ slope + _through_square(slope @ roots.swapaxes(1, 2), roots)
        rows = np.concatenate([roots - slope / MONTHS**2, 1 - roots.sum(-1, keepdims=True)], -1)
        roots = _nearest_chances(rows)[..., :-1]
    return roots


def _through_square(slope: Array, matrices: Array) -> Array:
    """A gradient in M M, as a gradient in M."""
    transposed = matrices.swapaxes(1, 2)
    return np.asarray(slope @ transposed + transposed @ slope)


def _nearest_chances(rows: Array) -> Array:
    """The nearest rows that sum to 1 with no negative entry."""
    largest = np.sort(rows)[..., ::-1].cumsum(axis=-1)
    excess = ((largest - 1) / np.arange(1, rows.shape[-1] + 1)).max(axis=-1, keepdims=True)
    return np.asarray(np.maximum(rows - excess, 0))


def _misses(roots: Array, yearly: Array) -> Array:
    gaps = np.linalg.matrix_power(roots, MONTHS) - yearly
    in_death = np.abs(gaps.sum(axis=-1)).max(axis=-1)
    return np.asarray(np.maximum(np.abs(gaps).max(axis=(-2, -1)), in_death))
