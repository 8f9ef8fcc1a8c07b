"""The bases of `s()` and `te()`. All are thin-plate splines (Wood 2003, 2006).

Such a spline is a plane plus a sum of d e(r) over its knots, where r is the distance to a knot and
the d are orthogonal to every plane. Its roughness is d'Ed, with E the e between the knots. Of one
covariate, e is r^3 / 12: a natural cubic spline, with the integral of its squared bend. Of two,
e is in proportion to r^2 log r.
"""

from collections.abc import Callable, Sequence

import numpy as np

from lithodes.kinds.cpue.covariates import Floats, Integers, Smooth
from lithodes.kinds.cpue.design import batches
from lithodes.records.cpue.terms import MAX_KNOTS

# Of more points than MAX_KNOTS, these many are knots. The leading eigenvectors need no more.
_THINNED = 300
_ROUNDING = 1e-14
_CELLS_AT_ONCE = 40_000


def _radial(points: Floats, knots: Floats) -> Floats:
    squares = np.square(points[:, :1] - knots[:, 0])
    if points.shape[1] == 1:
        return np.multiply(squares, np.sqrt(squares) / 12, out=squares)
    squares += np.square(points[:, 1:] - knots[:, 1])
    squares *= np.log(squares + 1e-300)
    return squares


def _distinct(points: Floats) -> tuple[Floats, Integers]:
    """In order, so that the order of the rows changes nothing, and each row's place among them."""
    keys = points[:, 0] if points.shape[1] == 1 else points[:, 0] + 1j * points[:, 1]
    distinct, place = np.unique(keys, return_inverse=True)
    return distinct.view(float).reshape(-1, points.shape[1]), place


def _leading(matrix: Floats, count: int) -> Floats:
    """The eigenvectors whose eigenvalues are largest in size."""
    if len(matrix) > max(4 * count, _THINNED):
        from scipy.sparse.linalg import eigsh

        start = np.random.default_rng(2003).normal(size=len(matrix))
        return np.asarray(eigsh(matrix, count, v0=start)[1], dtype=float)
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors[:, np.argsort(-np.abs(values))[:count]], dtype=float)


class _ThinPlate:
    """Functions with a diagonal roughness: a constant, the slopes, and then ever more bends.

    With as many functions as knots, they are orthonormal over the knots.
    """

    def __init__(self, knots: Floats, size: int) -> None:
        self._centre = knots.mean(axis=0)
        self._knots = knots = knots - self._centre
        _, spreads, axes = np.linalg.svd(knots, full_matrices=False)
        is_spread = spreads > 1e-9 * spreads[0]
        self._slopes = axes[is_spread].T / spreads[is_spread]
        planes, radial = self._planes(knots), _radial(knots, knots)
        leading = _leading(radial, size) if size < len(knots) else np.eye(len(knots))
        allowed = leading @ np.linalg.svd(leading.T @ planes)[0][:, planes.shape[1] :]
        bends, vectors = np.linalg.eigh(allowed.T @ radial @ allowed)
        kept = np.flatnonzero(bends > _ROUNDING * bends.max(initial=0))[::-1]
        self._weights = allowed @ vectors[:, kept] / bends[kept]
        self._tilts = planes.T @ radial @ self._weights
        self.roughness = np.concatenate([np.zeros(planes.shape[1]), 1 / bends[kept]])

    def _planes(self, centred: Floats) -> Floats:
        constant = np.full((len(centred), 1), len(self._knots) ** -0.5)
        return np.hstack([constant, centred @ self._slopes])

    def at(self, points: Floats) -> Floats:
        """Axes: point, function."""
        points, place = points - self._centre, None
        if points.shape[1] == 1:
            # Soak times and depths repeat, where positions hardly do.
            points, place = _distinct(points)
        functions = np.empty((len(points), len(self.roughness)))
        for rows in batches(len(points), _CELLS_AT_ONCE // len(self._knots)):
            planes = self._planes(points[rows])
            bent = _radial(points[rows], self._knots) @ self._weights - planes @ self._tilts
            functions[rows] = np.hstack([planes, bent])
        return functions if place is None else functions.take(place, axis=0)


def _centred(
    name: str,
    points: Floats,
    functions: Callable[[Floats], Floats],
    roughness: Floats,
    knots: tuple[float, ...] = (),
) -> Smooth:
    """Without the first function, a constant, which the years stand in for."""
    basis = functions(points)[:, 1:]
    basis = basis - (means := basis.mean(axis=0))
    spreads = np.sqrt(np.einsum("ij,ij->j", basis, basis) / len(basis))
    spreads[spreads <= _ROUNDING * np.abs(means)] = 1
    basis /= spreads
    roughness = roughness[:, 1:] / spreads**2

    return Smooth(
        name,
        basis.T,
        knots,
        at=lambda others: np.transpose((functions(others)[:, 1:] - means) / spreads),
        roughness=roughness[roughness.any(axis=1)],
    )


def thin_plate(name: str, points: Floats, size: int, knots: Floats | None = None) -> Smooth:
    """mgcv's `bs = "tp"`. The axes of the points and knots are point and covariate."""
    knots = _distinct(points if knots is None else knots)[0]
    if len(knots) > MAX_KNOTS:
        knots = knots[np.linspace(0, len(knots) - 1, max(_THINNED, 6 * size)).round().astype(int)]
    plate = _ThinPlate(knots, size)
    return _centred(name, points, plate.at, plate.roughness[None])


def quantile_knots(values: Floats, size: int) -> Floats:
    distinct = np.unique(values)
    return np.asarray(np.quantile(distinct, np.linspace(0, 1, min(size, len(distinct)))), float)


def cubic(name: str, points: Floats, knots: Sequence[Floats]) -> Smooth:
    """mgcv's `bs = "cr"`; of two covariates, their tensor product, with a penalty for each."""
    margins = [_ThinPlate(own[:, None], len(own)) for own in knots]
    if len(margins) == 1:
        (only,) = margins
        return _centred(name, points, only.at, only.roughness[None], tuple(knots[0].tolist()))
    first, second = margins

    def products(points: Floats) -> Floats:
        pairs = first.at(points[:, :1])[:, :, None] * second.at(points[:, 1:])[:, None, :]
        return pairs.reshape(len(points), -1)

    roughness = np.meshgrid(first.roughness, second.roughness, indexing="ij")
    return _centred(name, points, products, np.reshape(roughness, (2, -1)))
