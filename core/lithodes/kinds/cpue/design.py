"""A model matrix that is never written out.

A factor is kept as one code a row, so X'WX is a few weighted tallies. Time and memory then grow
with rows times terms, however many vessels there are.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

# The share of a column's sum of squares below which the columns before it explain it.
_ALIASED = 1e-9


@dataclass(frozen=True, eq=False)
class Factor:
    name: str
    codes: Integers
    """Each row's position in `levels`."""
    levels: tuple[str, ...]
    baseline: int | None = None
    """The level that has no coefficient."""

    @property
    def width(self) -> int:
        return len(self.levels)

    def label(self, column: int) -> str:
        return f"{self.name} {self.levels[column]}"

    def times(self, coefficients: Floats) -> Floats:
        return coefficients[self.codes]

    def totals(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.codes, values, self.width), dtype=float)

    def means(self, values: Floats) -> Floats:
        return self.totals(values) / np.bincount(self.codes, minlength=self.width)


@dataclass(frozen=True, eq=False)
class Spline:
    name: str
    basis: Floats
    """Axes: function, row. Every function is zero at the first knot."""
    knots: tuple[float, ...]

    @property
    def width(self) -> int:
        return len(self.basis)

    def label(self, column: int) -> str:
        return f"{self.name} column {column + 1}"

    def times(self, coefficients: Floats) -> Floats:
        return coefficients @ self.basis

    def totals(self, values: Floats) -> Floats:
        return self.basis @ values


Covariate: TypeAlias = Factor | Spline


def _cross(first: Covariate, second: Covariate, weights: Floats) -> Floats:
    """One block of X'WX."""
    if isinstance(second, Spline):
        blocks = [first.totals(function * weights) for function in second.basis]
        return np.reshape(blocks, (second.width, first.width)).T
    if isinstance(first, Spline):
        return _cross(second, first, weights).T
    if first is second:
        return np.diag(first.totals(weights))
    pairs = first.codes * second.width + second.codes
    tally = np.bincount(pairs, weights, first.width * second.width)
    return np.asarray(tally, dtype=float).reshape(first.width, second.width)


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
        """As in R, a column is left out if those before it explain it."""
        gram = self.unweighted
        kept = np.zeros(self.width, dtype=bool)
        cholesky = np.zeros_like(gram)
        for column in np.flatnonzero(self._offered):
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

    def gram(self, weights: Floats) -> Floats:
        """X'WX."""
        gram = np.empty((self.width, self.width))
        for position, first in enumerate(self.covariates):
            for second in self.covariates[position:]:
                block = _cross(first, second, weights)
                gram[self.spans[first], self.spans[second]] = block
                gram[self.spans[second], self.spans[first]] = block.T
        return gram

    def solve(self, gram: Floats, right: Floats) -> Floats:
        """The inverse of `gram` times a vector or a matrix, over the estimated columns."""
        kept = self.estimated
        scaled, scale = _unit_diagonal(gram[np.ix_(kept, kept)])
        solution = np.zeros_like(right)
        solution[kept] = (np.linalg.solve(scaled, (right[kept].T / scale).T).T / scale).T
        return solution
