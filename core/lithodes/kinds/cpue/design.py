"""A model matrix that is never written out.

A factor is kept as one code a row, so X'WX is a few weighted tallies. Time and memory then grow
with rows times terms, however many vessels there are.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from lithodes.kinds.cpue.covariates import Covariate, Factor, Floats, Integers, Mask, Smooth, Spline

# The share of a column's sum of squares below which the columns before it explain it.
_ALIASED = 1e-9
# Rows are taken in batches that fit in the processor's cache.
_BATCH = 1_024


def _cross(first: Factor, second: Covariate, weights: Floats) -> Floats:
    """One block of X'WX."""
    if isinstance(second, Smooth):
        # It has many functions, and a sparse product tallies them all in one pass.
        from scipy.sparse import csc_array

        starts = np.arange(len(weights) + 1)
        by_level = csc_array((weights, first.codes, starts), (first.width, len(weights)))
        return np.asarray(by_level @ second.basis.T)
    if isinstance(second, Spline):
        blocks = [first.totals(function * weights) for function in second.basis]
        return np.reshape(blocks, (second.width, first.width)).T
    if first is second:
        return np.diag(first.totals(weights))
    pairs = first.codes * second.width + second.codes
    tally = np.bincount(pairs, weights, first.width * second.width)
    return np.asarray(tally, dtype=float).reshape(first.width, second.width)


def batches(rows: int, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, rows, size)]


def _unit_diagonal(gram: Floats) -> tuple[Floats, Floats]:
    # A level with no catch has next to no weight, and would otherwise be lost in rounding.
    scale = np.sqrt(np.maximum(np.diag(gram), 1e-290))
    return gram / scale / scale[:, None] + 1e-13 * np.eye(len(gram)), scale


class Design:
    """Covariates side by side. The first is a factor with no baseline, so it holds the intercept.

    Vectors and matrices have a place for every column. Baselines and aliased columns hold zero.
    """

    def __init__(self, covariates: Sequence[Covariate], rows: int) -> None:
        self.covariates = tuple(covariates)
        edges = list(accumulate((one.width for one in covariates), initial=0))
        self.spans = {
            one: slice(*ends) for one, ends in zip(covariates, pairwise(edges), strict=True)
        }
        self.width = edges[-1]
        self._rows = rows
        self._factors = [one for one in covariates if isinstance(one, Factor)]
        self._splines = [one for one in covariates if isinstance(one, Spline)]
        self._of_splines = np.repeat([one in self._splines for one in covariates], np.diff(edges))

    @cached_property
    def penalties(self) -> Floats:
        """Those of all the covariates. Axes: penalty, column."""
        return np.vstack(
            [
                np.pad(one.penalties, ((0, 0), (span.start, self.width - span.stop)))
                for one, span in self.spans.items()
            ]
        )

    @cached_property
    def penalized(self) -> Mask:
        return np.asarray(self.penalties.sum(axis=0) > 0)

    @cached_property
    def unweighted(self) -> Floats:
        return self.gram(np.ones(self._rows))

    @cached_property
    def _offered(self) -> Mask:
        offered = np.ones(self.width, dtype=bool)
        for one, span in self.spans.items():
            if isinstance(one, Factor) and one.baseline is not None:
                offered[span.start + one.baseline] = False
        return offered

    @cached_property
    def estimated(self) -> Mask:
        """As in R, a column is left out if those before it explain it. A penalized one stays."""
        gram = self.unweighted
        kept = self.penalized.copy()
        cholesky = np.zeros_like(gram)
        for column in np.flatnonzero(self._offered & ~self.penalized):
            left = gram[column, column:] - cholesky[column:, :column] @ cholesky[column, :column]
            if left[0] > _ALIASED * gram[column, column]:
                kept[column] = True
                cholesky[column:, column] = left / np.sqrt(left[0])
        return kept

    @property
    def aliased(self) -> Integers:
        return np.flatnonzero(self._offered & ~self.estimated)

    @property
    def rank(self) -> int:
        return int(self.estimated.sum())

    def labels(self) -> list[str]:
        return [one.label(column) for one in self.covariates for column in range(one.width)]

    def times(self, coefficients: Floats) -> Floats:
        total = np.zeros(self._rows)
        for one, span in self.spans.items():
            total += one.times(coefficients[span])
        return total

    def totals(self, values: Floats) -> Floats:
        """X'v."""
        return np.concatenate([one.totals(values) for one in self.covariates])

    def _curves(self) -> Iterator[tuple[slice, Floats]]:
        """Batches of rows, with the splines' columns of X."""
        for rows in batches(self._rows if self._splines else 0, _BATCH):
            yield rows, np.hstack([one.basis.T[rows] for one in self._splines])

    def gram(self, weights: Floats) -> Floats:
        """X'WX, for weights that are not negative."""
        gram = np.empty((self.width, self.width))
        for position, first in enumerate(self._factors):
            later: list[Covariate] = [*self._factors[position:], *self._splines]
            for second in later:
                block = _cross(first, second, weights)
                gram[self.spans[first], self.spans[second]] = block
                gram[self.spans[second], self.spans[first]] = block.T
        roots = (basis * np.sqrt(weights[rows, None]) for rows, basis in self._curves())
        gram[np.ix_(self._of_splines, self._of_splines)] = sum(one.T @ one for one in roots)
        return gram

    def variances(self, covariance: Floats) -> Floats:
        """The diagonal of X V X'."""
        total = np.zeros(self._rows)
        for position, first in enumerate(self._factors):
            for second in self._factors[position:]:
                block = covariance[self.spans[first], self.spans[second]]
                total += (1 if first is second else 2) * block[first.codes, second.codes]
        with_splines = covariance.compress(self._of_splines, axis=1)
        within, across = with_splines[self._of_splines], 2 * with_splines
        for rows, basis in self._curves():
            product = basis @ within
            for one in self._factors:
                product += across[self.spans[one]].take(one.codes[rows], axis=0)
            total[rows] += np.einsum("ij,ij->i", product, basis)
        return total

    def solve(self, gram: Floats, right: Floats, kept: Mask | None = None) -> Floats:
        """The inverse of `gram` times a vector or a matrix, over the estimated columns or these."""
        kept = self.estimated if kept is None else kept
        scaled, scale = _unit_diagonal(gram[np.ix_(kept, kept)])
        solution = np.zeros_like(right)
        solution[kept] = (np.linalg.solve(scaled, (right[kept].T / scale).T).T / scale).T
        return solution
