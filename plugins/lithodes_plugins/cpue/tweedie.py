"""The Tweedie distribution: a Poisson number of gamma lumps, with variance phi mu^p.

Its density above zero is a series over the number of lumps (Dunn and Smyth 2005).
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.special import digamma, gammainc, gammaincc, gammaln, zeta

from lithodes.kinds.cpue import Likelihood, Slopes
from lithodes.maths import Array
from lithodes_plugins.cpue.likelihoods import LOG_SCALES, normal_scores

LEAST_POWER, MOST_POWER = 1.01, 1.99
_ROWS_AT_ONCE = 2_000


def _lumps(y: Array, power: float, phi: float) -> Array:
    """The Poisson mean for a mean of y, and also the likeliest number of lumps in a catch of y."""
    lumps: Array = y ** (2 - power) / (phi * (2 - power))
    return lumps


def _stride(lumps: Array, power: float) -> Array:
    """Terms that fall off like a bell need only be taken a little under one SD apart."""
    return np.maximum(np.floor(np.sqrt(lumps * (power - 1)) / 1.5), 1)


def _windows(y: Array, power: float, phi: float) -> Iterator[tuple[slice, Array, float]]:
    """Runs of rising catches, the numbers of lumps that matter to them, and those numbers' stride.

    In the square root of the number, all catches' terms fall off alike: by e^-32 at these ends.
    """
    roots, spread = np.floor(np.sqrt(_lumps(y, power, phi))), math.sqrt(power - 1)
    edges = np.union1d(np.flatnonzero(np.diff(roots)) + 1, range(0, len(y), _ROWS_AT_ONCE))
    for start, stop in pairwise([*edges, len(y)]):
        first = np.maximum(np.floor(max(roots[start] - 5.7 * spread, 0) ** 2) - 1, 1)
        last, stride = (roots[start] + 1 + 4 * spread) ** 2 + 2, float(_stride(first, power))
        yield slice(start, stop), np.arange(first, last, stride), stride


def log_series(y: Array, repeats: Array, power: float, phi: float) -> tuple[float, Array, Array]:
    """The sum of the log densities' parts that no mean changes, for rising catches above zero.

    With its gradient and Hessian in the power and log phi. The term for j lumps is
    z^j / (y j! Gamma(j shape)), and derivatives are moments of j with the terms as weights.
    """
    above, below, log_phi = power - 1, 2 - power, math.log(phi)
    shape, shape_slope, shape_bend = below / above, -(above**-2), 2 * above**-3
    log_y = np.log(y)
    scaled = log_y - math.log(above) - log_phi
    log_z = shape * scaled - log_phi - math.log(below)
    z_slope = shape_slope * scaled - shape / above + 1 / below
    z_bend = shape_bend * scaled - 2 * shape_slope / above + shape / above**2 + below**-2

    logs, moments = np.empty(len(y)), np.empty((6, len(y)))
    for rows, j, stride in _windows(y, power, phi):
        terms = np.outer(j, log_z[rows]) - (gammaln(j + 1) + gammaln(j * shape))[:, None]
        largest = terms.max(axis=0)
        terms = np.exp(terms - largest)
        totals = terms.sum(axis=0)
        logs[rows] = largest + np.log(stride * totals)
        # g is the slope of log Gamma(j shape) in the shape. Centring keeps the variances' digits.
        g, middle = j * digamma(j * shape), len(j) // 2
        dj, dg = j - j[middle], g - g[middle]
        own = np.array([dj, dg, dj * dj, dj * dg, dg * dg, j * j * zeta(2, j * shape)])
        own = own @ terms / totals
        own[2:5] -= own[[0, 0, 1]] * own[[0, 1, 1]]
        own[:2] += [[j[middle]], [g[middle]]]
        moments[:, rows] = own

    j, g, j_variance, covariance, g_variance, g_slope = moments
    by_power = j * z_slope - g * shape_slope
    twice_by_power = j * z_bend - g * shape_bend + shape_slope**2 * (g_variance - g_slope)
    twice_by_power += z_slope * (z_slope * j_variance - 2 * shape_slope * covariance)
    by_both = -j * shape_slope - (z_slope * j_variance - shape_slope * covariance) / above
    hessian = np.array([[twice_by_power, by_both], [by_both, j_variance / above**2]])
    gradient = np.array([by_power, -j / above])
    return float(repeats @ (logs - log_y)), gradient @ repeats, hessian @ repeats


class TweedieLikelihood(Likelihood):
    """The predictor is the log of the mean. The parameters are the power, and the log of what phi
    would be if the mean catch were the unit, so that no other unit changes the fit."""

    bounds = ((LEAST_POWER, MOST_POWER), LOG_SCALES)
    # The density of whole counts has a spike at a power of one, which a long step could land on.
    longest_steps = (0.15, 2.0)

    def __init__(self, y: Array) -> None:
        super().__init__(y)
        self._log_unit, self._y = math.log(y.mean()), y / y.mean()
        self._distinct, repeats = np.unique(self._y[y > 0], return_counts=True)
        self._repeats = repeats.astype(float)

    def start(self, predictor: Array) -> Array:
        return np.array([1.5, math.log(self._deviance(predictor, 1.5) / len(self.y))])

    def named(self, parameters: Array) -> dict[str, float]:
        power, log_phi = parameters
        return {"power": float(power), "phi": math.exp(log_phi + (2 - power) * self._log_unit)}

    def _halves(self, predictor: Array, parameters: Array) -> tuple[Array, Array]:
        """y mu^(1 - p) / phi and mu^(2 - p) / phi, of which everything here is made."""
        power, log_phi = parameters
        exponents = np.minimum((1 - power) * (predictor - self._log_unit) - log_phi, 600)
        return self._y * np.exp(exponents), self.expected_weights(predictor, parameters)

    def expected_weights(self, predictor: Array, parameters: Array) -> Array:
        weights: Array = np.exp((2 - parameters[0]) * (predictor - self._log_unit) - parameters[1])
        return weights

    def kernel(self, predictor: Array, parameters: Array) -> tuple[float, Array, Array]:
        above, below = parameters[0] - 1, 2 - parameters[0]
        caught, expected = self._halves(predictor, parameters)
        value = -caught.sum() / above - expected.sum() / below
        return value, caught - expected, above * caught + below * expected

    def slopes(self, predictor: Array, parameters: Array) -> Slopes:
        power, phi, log_mu = parameters[0], math.exp(parameters[1]), predictor - self._log_unit
        value, gradient, hessian = log_series(self._distinct, self._repeats, power, phi)
        value -= self._repeats.sum() * self._log_unit
        above, below = power - 1, 2 - power
        caught, expected = self._halves(predictor, parameters)
        for half, exponent in ((caught, -above), (expected, below)):
            parts, log_slope = -half / abs(exponent), 1 / exponent - log_mu
            total, by_power = parts.sum(), parts @ log_slope
            twice_by_power = parts @ log_slope**2 + total / exponent**2
            value += total
            gradient += [by_power, -total]
            hessian += [[twice_by_power, -by_power], [-by_power, total]]
        scores, weights = caught - expected, above * caught + below * expected
        return Slopes(
            value,
            gradient,
            hessian,
            below**2 * expected - above**2 * caught,
            np.array([-log_mu * scores, -scores]),
            np.array([scores - log_mu * weights, -weights]),
        )

    def deviance(self, predictor: Array, parameters: Array) -> float:
        power = parameters[0]
        return self._deviance(predictor, power) * math.exp((2 - power) * self._log_unit)

    def _deviance(self, predictor: Array, power: float) -> float:
        saturated = self._repeats @ self._distinct ** (2 - power) / ((1 - power) * (2 - power))
        return max(2 * float(saturated - self.kernel(predictor, np.array([power, 0]))[0]), 1e-300)


def quantile_residuals(
    y: Array, mu: Array, power: float, phi: float, random: np.random.Generator
) -> Array:
    """Dunn and Smyth (1996). Each is taken from its nearer tail, where it keeps its digits."""
    mu = np.maximum(mu, 1e-130)
    lumps, shape = _lumps(mu, power, phi), (2 - power) / (power - 1)
    in_scales, is_high = y / (phi * (power - 1) * mu ** (power - 1)), y > mu
    tails = np.where(is_high, 0, np.exp(-lumps) * np.where(y > 0, 1, random.uniform(size=len(y))))
    # The numbers of lumps that matter lie about the mean's, and reach toward the catch's own.
    root = np.sqrt(lumps)
    toward = np.clip(np.sqrt(_lumps(y, power, phi)), root - 8, root + 8)
    first = np.maximum(np.floor(np.maximum(np.minimum(root, toward) - 3, 0) ** 2), 1)
    last, stride = (np.maximum(root, toward) + 2.5) ** 2, _stride(first, power)
    for rows, tail in ((is_high, gammaincc), (~is_high & (y > 0), gammainc)):
        active = np.flatnonzero(rows)
        j = first[active]
        while len(active):
            chances = np.exp(j * np.log(lumps[active]) - lumps[active] - gammaln(j + 1))
            tails[active] += stride[active] * chances * tail(j * shape, in_scales[active])
            j = j + stride[active]
            has_more = j <= last[active]
            active, j = active[has_more], j[has_more]
    return normal_scores(tails, is_high)
