"""The Hessian in the random effects, factorized a year at a time.

No year's field meets another's. So each has a sparse factorization of its own, and the effects
that the years share, the lasting field among them, have a dense one of what is left.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from lithodes.kinds.cpue.covariates import Floats
from lithodes.kinds.cpue.design import batches

_ROWS_AT_ONCE = 2_000


class Curvature:
    """Vectors hold each year's field in turn, and then the shared effects."""

    def __init__(
        self,
        by_year: Sequence[sparse.csr_array],
        weights: Sequence[Floats],
        yearly_precision: sparse.csc_array,
        shared_precision: Floats,
    ) -> None:
        """`by_year` has that year's rows, by its own field's values and then the shared effects."""
        self._size = size = yearly_precision.shape[0]
        self._factors, self._carried = [], []
        left, self.log_determinant = shared_precision.copy(), 0.0
        for rows, own_weights in zip(by_year, weights, strict=True):
            whole = sparse.csc_array(rows.T @ (sparse.diags_array(own_weights) @ rows))
            # The matrix is symmetric and positive definite, so it needs no pivoting.
            factor = splu(
                whole[:size, :size] + yearly_precision,
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0,
                options={"SymmetricMode": True},
            )
            with_shared = whole[:, size:].toarray()
            carried = factor.solve(with_shared[:size])
            left += with_shared[size:] - with_shared[:size].T @ carried
            self.log_determinant += float(np.log(factor.U.diagonal()).sum())
            self._factors.append(factor)
            self._carried.append(carried)
        root = linalg.cho_factor(left)
        self.log_determinant += 2 * float(np.log(np.diag(root[0])).sum())
        self.shared_covariance: Floats = linalg.cho_solve(root, np.eye(len(left)))

    def solve(self, right: Floats) -> Floats:
        *yearly, shared = np.split(right, self._size * np.arange(1, len(self._factors) + 1))
        passed_on = sum(one @ carried for one, carried in zip(yearly, self._carried, strict=True))
        shared = self.shared_covariance @ (shared - passed_on)
        each = zip(self._factors, yearly, self._carried, strict=True)
        own = [factor.solve(one) - carried @ shared for factor, one, carried in each]
        return np.concatenate([*own, shared])

    def covariance(self, year: int) -> Floats:
        """The inverse's part for one year's field and the shared effects."""
        across = -self._carried[year] @ self.shared_covariance
        own = self._factors[year].solve(np.eye(self._size)) - across @ self._carried[year].T
        return np.block([[own, across], [across.T, self.shared_covariance]])


def variances(rows: sparse.csr_array, covariance: Floats) -> Floats:
    """The diagonal of Z V Z'."""
    pieces = (rows[some] for some in batches(rows.shape[0], _ROWS_AT_ONCE))
    return np.concatenate([one.multiply(one @ covariance).sum(axis=1) for one in pieces])
