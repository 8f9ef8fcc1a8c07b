"""The lowest point of a quadratic bowl, found again cheaply as more of its coordinates are set."""

import numpy as np
from numpy.typing import NDArray

from lithodes.maths import Array

_BLOCK = 32


class Quadratic:
    """gradient . step + step . curvature . step / 2, from one Cholesky factor.

    It raises `LinAlgError` unless the curvature is positive definite.
    """

    def __init__(self, curvature: Array, gradient: Array) -> None:
        # The transpose is already in LAPACK's order.
        self._factor = factor = np.linalg.cholesky(curvature.T)
        # NumPy cannot solve with a triangle, and SciPy is slow to import. So we go by blocks.
        blocks = (slice(at, at + _BLOCK) for at in range(0, len(factor), _BLOCK))
        self._inverses = [(own, np.linalg.inv(factor[own, own])) for own in blocks]
        self._downhill = self._forward(-gradient)

    def lowest(self, is_set: NDArray[np.bool_], values: Array) -> Array:
        """Among the steps that have these values wherever they are set."""
        downhill = self._downhill
        if is_set.any():
            pulls = self._forward(1.0 * np.equal.outer(range(len(values)), np.flatnonzero(is_set)))
            excess = pulls.T @ downhill - values[is_set]
            downhill = downhill - pulls @ np.linalg.solve(pulls.T @ pulls, excess)
        return np.where(is_set, values, self._backward(downhill))

    def _forward(self, right: Array) -> Array:
        found = right.copy()
        for own, inverse in self._inverses:
            found[own] = inverse @ (
                right[own] - self._factor[own, : own.start] @ found[: own.start]
            )
        return found

    def _backward(self, right: Array) -> Array:
        found = right.copy()
        for own, inverse in reversed(self._inverses):
            found[own] = found[own] @ inverse
            found[: own.start] -= found[own] @ self._factor[own, : own.start]
        return found
