"""The binomial, normal and gamma likelihoods, and the residual that any distribution gives."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import digamma, expit, gammaln, ndtri, zeta

from lithodes.kinds.cpue import Likelihood, Slopes
from lithodes.maths import Array

LOG_SCALES = (-18.0, 18.0)
"""The limits of a squared CV. A model that reaches the lower one fits every row exactly."""


def normal_scores(tails: Array, is_upper: ArrayLike = True) -> Array:
    """From the chance of a catch as far out as each row's, in its upper or its lower tail."""
    scores: Array = np.where(is_upper, -1, 1) * ndtri(np.clip(tails, 1e-300, 1 - 1e-16))
    return scores


class BinomialLikelihood(Likelihood):
    """Each y is 0 or 1, and the predictor is the logit of its chance."""

    def start(self, predictor: Array) -> Array:
        return np.empty(0)

    def named(self, parameters: Array) -> dict[str, float]:
        return {}

    def kernel(self, predictor: Array, parameters: Array) -> tuple[float, Array, Array]:
        # From the chance of the other outcome, which keeps its digits where every pot has catch.
        signs = 2 * self.y - 1
        other, log_own = expit(-signs * predictor), -np.logaddexp(0, -signs * predictor)
        return float(log_own.sum()), signs * other, other * np.exp(log_own)

    def slopes(self, predictor: Array, parameters: Array) -> Slopes:
        value, _, weights = self.kernel(predictor, parameters)
        none, by_predictor = np.empty((0, len(self.y))), -weights * np.tanh(predictor / 2)
        return Slopes(value, np.empty(0), np.empty((0, 0)), by_predictor, none, none)

    def expected_weights(self, predictor: Array, parameters: Array) -> Array:
        weights: Array = expit(predictor) * expit(-predictor)
        return weights

    def deviance(self, predictor: Array, parameters: Array) -> float:
        return -2 * self.kernel(predictor, parameters)[0]


class _Scaled(Likelihood):
    """The one parameter is the log of a scale, by which the deviance and weights are divided."""

    bounds = (LOG_SCALES,)
    longest_steps = (2.0,)

    def _units(self, predictor: Array) -> tuple[Array, Array, Array]:
        """At a scale of one: each row's deviance, score and weight."""
        raise NotImplementedError

    def _saturated(self, log_scale: float) -> tuple[float, float, float]:
        """The log-likelihood of a perfect fit, and its two derivatives."""
        raise NotImplementedError

    def _weights_by_predictor(self, weights: Array) -> Array:
        raise NotImplementedError

    def start(self, predictor: Array) -> Array:
        return np.log([max(self._units(predictor)[0].mean(), 1e-300)])

    def kernel(self, predictor: Array, parameters: Array) -> tuple[float, Array, Array]:
        (deviances, scores, weights), scale = self._units(predictor), math.exp(parameters[0])
        return -deviances.sum() / (2 * scale), scores / scale, weights / scale

    def slopes(self, predictor: Array, parameters: Array) -> Slopes:
        value, scores, weights = self.kernel(predictor, parameters)
        saturated, slope, bend = self._saturated(parameters[0])
        return Slopes(
            saturated + value,
            np.array([slope - value]),
            np.array([[bend + value]]),
            self._weights_by_predictor(weights),
            -scores[None],
            -weights[None],
        )

    def expected_weights(self, predictor: Array, parameters: Array) -> Array:
        return np.full(len(self.y), math.exp(-parameters[0]))

    def deviance(self, predictor: Array, parameters: Array) -> float:
        return float(self._units(predictor)[0].sum())


class NormalLikelihood(_Scaled):
    """Each y is the log of a catch, and the scale is its variance."""

    def named(self, parameters: Array) -> dict[str, float]:
        return {"sigma": math.exp(parameters[0] / 2)}

    def _units(self, predictor: Array) -> tuple[Array, Array, Array]:
        return (self.y - predictor) ** 2, self.y - predictor, np.ones(len(self.y))

    def _saturated(self, log_scale: float) -> tuple[float, float, float]:
        return -len(self.y) * (math.log(2 * math.pi) + log_scale) / 2, -len(self.y) / 2, 0

    def _weights_by_predictor(self, weights: Array) -> Array:
        return np.zeros_like(weights)


class GammaLikelihood(_Scaled):
    """The predictor is the log of the mean, and the variance is phi mu^2."""

    def __init__(self, y: Array) -> None:
        super().__init__(y)
        self._log_y = np.log(y)

    def named(self, parameters: Array) -> dict[str, float]:
        return {"phi": math.exp(parameters[0])}

    def _units(self, predictor: Array) -> tuple[Array, Array, Array]:
        misses = self._log_y - predictor
        scores = np.expm1(misses)
        return 2 * (scores - misses), scores, np.exp(misses)

    def _saturated(self, log_scale: float) -> tuple[float, float, float]:
        rows, shape = len(self.y), math.exp(-log_scale)
        value = -shape * (log_scale + 1) - gammaln(shape)
        slope = shape * (log_scale + digamma(shape))
        bend = shape - slope - shape**2 * zeta(2, shape)
        return float(rows * value - self._log_y.sum()), float(rows * slope), float(rows * bend)

    def _weights_by_predictor(self, weights: Array) -> Array:
        return -weights
