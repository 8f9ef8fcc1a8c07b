"""Maps the sampler's unbounded space onto the box that the parameters' bounds make.

A logit for each parameter would bend every ridge. A mean F and its deviations make one that is a
hundred times longer than it is wide and that ends at their bounds, so no sampler could follow it.
Here a point that nears a bound is pushed back along the covariance, and the ridge stays straight:

    x = y + R push,    push = clip(v) - v,    x = clip(v) for the parameters near a bound

y is the unbounded point, R the correlation matrix and `clip` a smooth clip to the bounds, all in
standard deviations. The map from x to y is R times the gradient of a strictly convex function that
is infinitely steep at the bounds, so it is one to one and onto.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack
from scipy.special import expit

from lithodes.maths import Array

# In standard deviations. This softness makes a bound curve the density as much as the data do.
_SOFTNESS = 0.5
_NEAR = 5.0
_TOLERANCE = 1e-9
_MAX_STEPS = 60
_SHORTEST_STEP = 1e-6


class Mapped(NamedTuple):
    x: Array
    log_jacobian: float
    """Up to a constant."""
    pull_back: Callable[[Array], Array]
    """Turns a log density's gradient by x into the gradient, Jacobian included, by the position."""


class SoftClip:
    """The identity far from the bounds, and an exponential approach to each."""

    def __init__(self, lower: Array, upper: Array, softness: Array | float) -> None:
        self._lower, self._upper, self._softness = lower, upper, softness
        self._steepest = -np.expm1((lower - upper) / softness)

    def _beyond(self, v: Array) -> tuple[Array, Array]:
        return (self._lower - v) / self._softness, (v - self._upper) / self._softness

    def push(self, v: Array) -> Array:
        under, over = self._beyond(v)
        push: Array = self._softness * (np.logaddexp(0, under) - np.logaddexp(0, over))
        return push

    def slope(self, v: Array) -> Array:
        under, over = self._beyond(v)
        slope: Array = expit(-under) * expit(-over) * self._steepest
        return slope

    def slope_of_log_slope(self, v: Array) -> Array:
        under, over = self._beyond(v)
        slope: Array = (expit(under) - expit(over)) / self._softness
        return slope


def _within_reach(root: Array, lower: Array, upper: Array) -> NDArray[np.bool_]:
    """The parameters with a bound that is near, and not hidden behind a nearer one."""
    normals, distances = np.vstack([-root, root]), np.concatenate([-lower, upper])
    kept: list[int] = []
    for bound in np.argsort(distances, kind="stable")[: np.sum(distances < _NEAR)]:
        correlation, nearer = normals[kept] @ normals[bound], distances[kept]
        sideways = (distances[bound] - correlation * nearer) ** 2
        # The square of the shortest way to this bound that does not cross each nearer one.
        detour = nearer**2 + sideways / np.maximum(1 - correlation**2, np.finfo(float).eps)
        if not (detour[correlation * distances[bound] > nearer] > _NEAR**2).any():
            kept.append(bound)
    return np.isin(np.arange(len(root)), np.array(kept) % len(root))


class BoundedMap:
    """Where no bound is near, a standard normal position becomes the normal approximation."""

    def __init__(self, centre: Array, root: Array, lower: Array, upper: Array) -> None:
        """The approximation's covariance is `root` times its transpose."""
        self._centre, self._lower, self._upper = centre, lower, upper
        self._sd = np.linalg.norm(root, axis=1)
        self._root = root / self._sd[:, None]
        lower, upper = (lower - centre) / self._sd, (upper - centre) / self._sd
        is_near = _within_reach(self._root, lower, upper)
        self._near = np.flatnonzero(is_near)
        self._along = self._root @ self._root[is_near].T
        self._among = np.asfortranarray(self._along[is_near])
        self._near_clip = SoftClip(lower[is_near], upper[is_near], _SOFTNESS)
        # Bounds that are seldom reached are kept one by one, which costs far less. They are as
        # sharp as any ridge is narrow, so as not to bend it from afar.
        sd_given_others = 1 / np.linalg.norm(np.linalg.inv(self._root), axis=0)
        self._far_clip = SoftClip(
            np.where(is_near, -np.inf, lower),
            np.where(is_near, np.inf, upper),
            _SOFTNESS * sd_given_others,
        )

    def __call__(self, position: Array) -> Mapped:
        """Raises FloatingPointError where the position is too far out to be mapped."""
        near, y = self._near, self._root @ position
        v = self._solve(y[near])
        pushed = y + self._along @ self._near_clip.push(v)
        far_slope, slope = self._far_clip.slope(pushed), self._near_clip.slope(v)
        x = self._centre + self._sd * (pushed + self._far_clip.push(pushed))
        log_determinant, inverse = _inverted(self._system(slope))
        log_jacobian = np.log(far_slope).sum() + np.log(slope).sum() - log_determinant

        def pull_back(gradient: Array) -> Array:
            by_y = gradient * self._sd * far_slope + self._far_clip.slope_of_log_slope(pushed)
            by_slope = np.einsum("ij,ji->i", inverse, self._among) - inverse.diagonal()
            by_v = (by_y @ self._along) * (slope - 1)
            by_v += self._near_clip.slope_of_log_slope(v) * (1 + slope * by_slope)
            by_y[near] += by_v @ inverse
            by_position: Array = by_y @ self._root
            return by_position

        # Rounding alone can cross a bound.
        return Mapped(np.clip(x, self._lower, self._upper), float(log_jacobian), pull_back)

    def _system(self, slope: Array) -> Array:
        """The derivative of y by v."""
        system: Array = self._among * (1 - slope)
        np.einsum("ii->i", system)[:] += slope
        return system

    def _solve(self, y: Array) -> Array:
        """The v that goes with y, by Newton's method with halving."""

        def miss_at(v: Array) -> Array:
            push = self._near_clip.push(v)
            miss: Array = v + push - self._among @ push - y
            return miss

        v, miss = y, miss_at(y)
        for _ in range(_MAX_STEPS):
            if (size := np.linalg.norm(miss)) < _TOLERANCE:
                return v
            step, length = lapack.dgesv(self._system(self._near_clip.slope(v)), miss)[2], 1.0
            while not np.linalg.norm(miss := miss_at(v - length * step)) < size:
                if (length := length / 2) < _SHORTEST_STEP:
                    raise FloatingPointError("the position is too far beyond the bounds")
            v = v - length * step
        raise FloatingPointError("the position is too far beyond the bounds")


def _inverted(matrix: Array) -> tuple[float, Array]:
    """The logarithm of the determinant, and the inverse."""
    if not matrix.size:
        return 0.0, matrix
    factors, pivots, _ = lapack.dgetrf(matrix)
    return float(np.log(np.abs(factors.diagonal())).sum()), lapack.dgetri(factors, pivots)[0]
