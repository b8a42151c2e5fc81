"""The sampling error of shares with a sample size, and of intensities with a covariance.

Scenarios share a survey's error only while they rest on the same survey, which is known by its
sample sizes or variances as last entered whole.
"""

import numpy as np

from ltc_engine.assumptions.arrays import Array, Integers, ratio
from ltc_engine.assumptions.catalogue import COVARIANCE, TABLES
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.remainders import describe_group
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.table import Table, column_values
from ltc_engine.notes import InputError, Key, Note, Place
from ltc_engine.studies.uncertainty.random_numbers import GammaQuantiles, streams, uniforms
from ltc_engine.studies.variation import Variation

_ROUNDING = 1e-3
"""How far below 0 an eigenvalue of the correlations may be, as printed figures are rounded."""


def sampled_tables(assumptions: Assumptions) -> list[str]:
    counted = [
        name
        for name, spec in TABLES.items()
        if spec.remainder and assumptions.table(name).has_values("sample_size")
    ]
    is_fitted = assumptions.has("intensities") and assumptions.has(COVARIANCE)
    return counted + ["intensities"] * is_fitted


class SampledShares:
    """Each group of shares, with its remainder, is Dirichlet with parameters p (n - 1).

    That gives each share the mean p and the variance p (1 - p) / n.
    """

    def __init__(self, assumptions: Assumptions, name: str, seed: int) -> None:
        table = assumptions.table(name)
        self._selection = Selection(name, table.spec.values[0].name)
        sizes, surveyed = _sizes(table), _sizes(assumptions.originals.get(name, table))
        places = {group: at for at, group in enumerate(sizes)}
        typed, of_row = column_values(table, self._selection.column), [k[:-1] for k in table.rows]
        group = np.array([places[each] for each in of_row])
        # The outcomes are the table's rows, and then each group's remainder.
        self._group, self._rows = np.append(group, np.arange(len(sizes))), len(typed)
        self._shares = np.append(typed, np.maximum(1 - np.bincount(group, typed), 0))
        n = np.array([*sizes.values()])[self._group]
        self._gammas = GammaQuantiles(self._shares * np.maximum(n - 1, n / 2))
        self._by_group = np.argsort(self._group, kind="stable")
        self._firsts = np.searchsorted(self._group[self._by_group], np.arange(len(sizes)))
        outcomes = [*table.rows, *((*each, "") for each in sizes)]
        self._streams = streams(
            seed, ((name, key, surveyed.get(key[:-1]) or sizes[key[:-1]]) for key in outcomes)
        )
        self.notes = []
        if lacking := [each for each, size in sizes.items() if not size]:
            more = f" and {len(lacking) - 1} more" * (len(lacking) > 1)
            text = f"{describe_group(table, lacking[0])}{more}: with no sample size, there is"
            self.notes.append(Note(f"{text} no sampling error.", Place(name)))

    def draw(self, variation: Variation, numbers: Integers) -> None:
        gammas = self._gammas.at(uniforms(self._streams, numbers))
        totals = np.add.reduceat(gammas[:, self._by_group], self._firsts, axis=1)[:, self._group]
        shares = np.where(totals > 0, ratio(gammas, totals), self._shares)
        variation.put(self._selection, shares[:, : self._rows])


class SampledIntensities:
    """The terms are multivariate normal. Rows of the covariance for absent moves are ignored."""

    def __init__(self, assumptions: Assumptions, seed: int) -> None:
        table, given = assumptions.table("intensities"), Inputs(assumptions).table(COVARIANCE)
        rows = {move: at for at, move in enumerate(table.rows)}
        pairs = {
            (key[:3], key[3:]): value or 0.0
            for key, (value,) in given.rows.items()
            if key[:2] in rows and key[3:5] in rows
        }
        terms = sorted({term for pair in pairs for term in pair})
        places = {term: at for at, term in enumerate(terms)}
        covariance = np.zeros((len(terms), len(terms)))
        for (one, other), value in pairs.items():
            covariance[places[one], places[other]] = covariance[places[other], places[one]] = value
        self._root = _root(covariance)
        self._cells = [(term[2], rows[term[:2]]) for term in terms]
        fitted = assumptions.originals.get(COVARIANCE, given)
        self._streams = streams(seed, ((t, fitted.get(t + t, "covariance")) for t in terms))
        self.notes = []
        if lacking := [move for move in rows if all(term[:2] != move for term in terms)]:
            more = f" and {len(lacking) - 1} more" * (len(lacking) > 1)
            text = f"{table.describe(lacking[0])}{more}: with no covariance, there is"
            self.notes.append(Note(f"{text} no sampling error.", Place(table.name)))

    def draw(self, variation: Variation, numbers: Integers) -> None:
        from scipy.special import ndtri

        errors = np.einsum("dk,tk->td", ndtri(uniforms(self._streams, numbers)), self._root)
        for column in dict(self._cells):
            selection = Selection("intensities", column)
            values = variation.get(selection)
            for (term, row), error in zip(self._cells, errors, strict=True):
                if term == column:
                    values[:, row] += error
            variation.put(selection, values)


def _sizes(table: Table) -> dict[Key, float]:
    """Each group's sample size, or 0."""
    sizes: dict[Key, float] = {}
    for key in table.rows:
        sizes[key[:-1]] = max(sizes.get(key[:-1], 0.0), float(table.get(key, "sample_size") or 0))
    return sizes


def _root(covariance: Array) -> Array:
    """R with R R' = covariance. The correlations' symmetric root is unique, even if singular."""
    errors = np.sqrt(np.diag(covariance))
    scale = np.outer(errors, errors)
    values, vectors = np.linalg.eigh(ratio(covariance, scale))
    if (values < -_ROUNDING).any() or covariance[scale == 0].any():
        raise InputError(
            f"{TABLES[COVARIANCE].title}: no set of estimates can have these covariances, as some "
            "are too large for their variances. Correct the table, or leave out sampling error.",
            Place(COVARIANCE),
        )
    return np.asarray(errors[:, None] * (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)
