"""What a term becomes: some columns of the model matrix, and any penalties on their coefficients.

Every penalty is diagonal, with axes penalty and column. Smoothing parameters `lambdas` make each
coefficient normal about zero, with the precision `lambdas @ penalties`. Zero leaves it free.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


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

    @property
    def penalties(self) -> Floats:
        return np.empty((0, self.width))

    def label(self, column: int) -> str:
        return f"{self.name} {self.levels[column]}"

    def suited_to(self, rows: Integers) -> "Covariate":
        """Still for all rows, but as a model of these alone would make it."""
        return self

    def among(self, rows: Integers) -> Self:
        return replace(self, codes=self.codes[rows])

    def times(self, coefficients: Floats) -> Floats:
        return np.take(coefficients, self.codes, axis=0)

    def totals(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.codes, values, self.width), dtype=float)

    def means(self, values: Floats) -> Floats:
        return self.totals(values) / np.bincount(self.codes, minlength=self.width)


class RandomEffect(Factor):
    """Levels that are drawn from one normal distribution, so that none is a baseline."""

    @property
    def penalties(self) -> Floats:
        return np.ones((1, self.width))


@dataclass(frozen=True, eq=False)
class Spline:
    name: str
    basis: Floats
    """Axes: function, row. No sum of the functions is a constant."""
    knots: tuple[float, ...]
    at: Callable[[Floats], Floats] = field(kw_only=True)
    """The basis at other points, whose axes are point and covariate."""

    @property
    def width(self) -> int:
        return len(self.basis)

    @property
    def penalties(self) -> Floats:
        return np.empty((0, self.width))

    def label(self, column: int) -> str:
        return f"{self.name} column {column + 1}"

    def suited_to(self, rows: Integers) -> "Covariate":
        return self

    def among(self, rows: Integers) -> Self:
        return replace(self, basis=self.basis.T[rows].T)

    def times(self, coefficients: Floats) -> Floats:
        return self.basis.T @ coefficients

    def totals(self, values: Floats) -> Floats:
        return self.basis @ values


@dataclass(frozen=True, eq=False)
class Smooth(Spline):
    """A curve or a surface that pays for its bends. Each function sums to zero over the rows."""

    roughness: Floats = field(kw_only=True)
    from_rows: Callable[[Integers], "Smooth"] | None = None

    def suited_to(self, rows: Integers) -> "Covariate":
        return self.from_rows(rows) if self.from_rows else self

    @property
    def penalties(self) -> Floats:
        return self.roughness

    def label(self, column: int) -> str:
        return super().label(column) if self.roughness[:, column].any() else f"{self.name} slope"


Covariate: TypeAlias = Factor | Spline
