"""The negative binomial likelihood, with variance mu + mu^2 / theta, and its maximum."""

import math

import numpy as np
from scipy.special import digamma, expit, gammaln, polygamma, xlogy

from lithodes.kinds.cpue import Design, Glm, Likelihood, Sample, Slopes
from lithodes.maths import Array

POISSON_THETA = 1e6
"""Theta stops here when the counts vary no more than Poisson counts."""
_LEAST_THETA = 1e-6
_MAX_ITERATIONS = 300
# Twice the log-likelihood that a Newton step may still promise at the maximum.
_TOLERANCE = 1e-9
_MAX_HALVINGS = 40


class NegativeBinomialLikelihood(Likelihood):
    """The predictor is the log of the mean, and the parameter is log theta."""

    bounds = ((math.log(_LEAST_THETA), math.log(POISSON_THETA)),)
    longest_steps = (2.0,)

    def __init__(self, y: Array) -> None:
        super().__init__(y)
        # Gamma functions are taken once for each distinct count.
        self._distinct, self._repeats = np.unique(y, return_counts=True)

    def _gammas(self, theta: float) -> float:
        y = self._distinct
        terms = gammaln(y + theta) - gammaln(theta) - gammaln(y + 1) - y * math.log(theta)
        return float(self._repeats @ terms)

    def _kernel(self, log_mu: Array, mu: Array, theta: float) -> float:
        """The part of the log-likelihood that depends on the means."""
        return float(self.y @ log_mu - (self.y + theta) @ np.log1p(mu / theta))

    def _deviance(self, log_mu: Array, mu: Array, theta: float) -> float:
        y = self._distinct
        saturated = self._repeats @ (xlogy(y, y) - (y + theta) * np.log1p(y / theta))
        return 2 * (float(saturated) - self._kernel(log_mu, mu, theta))

    def theta_slopes(self, mu: Array, theta: float) -> tuple[float, float]:
        """The score and the observed information of theta, with the means held."""
        y, total = self._distinct, mu + theta
        excess = (mu - self.y) / total
        score = self._repeats @ (digamma(y + theta) - digamma(theta))
        score += np.sum(excess - np.log1p(mu / theta))
        information = self._repeats @ (polygamma(1, theta) - polygamma(1, y + theta))
        information += np.sum((excess - mu / theta) / total)
        return float(score), float(information)

    def start(self, predictor: Array) -> Array:
        mu = np.exp(predictor)
        return -np.log([np.clip(np.mean((self.y / mu - 1) ** 2 - 1 / mu), 0.05, 5)])

    def named(self, parameters: Array) -> dict[str, float]:
        return {"theta": math.exp(parameters[0])}

    def kernel(self, predictor: Array, parameters: Array) -> tuple[float, Array, Array]:
        mu, theta = np.exp(predictor), math.exp(parameters[0])
        shrink = theta / (theta + mu)
        weights = (1 + self.y / theta) * mu * shrink**2
        return self._kernel(predictor, mu, theta), (self.y - mu) * shrink, weights

    def slopes(self, predictor: Array, parameters: Array) -> Slopes:
        mu, theta = np.exp(predictor), math.exp(parameters[0])
        value, scores, weights = self.kernel(predictor, parameters)
        (score, information), shrink = self.theta_slopes(mu, theta), theta / (theta + mu)
        return Slopes(
            self._gammas(theta) + value,
            np.array([theta * score]),
            np.array([[theta * score - theta**2 * information]]),
            weights * (2 * shrink - 1),
            np.array([scores * (1 - shrink)]),
            np.array([weights * (1 + theta / (self.y + theta) - 2 * shrink)]),
        )

    def expected_weights(self, predictor: Array, parameters: Array) -> Array:
        weights: Array = math.exp(parameters[0]) * expit(predictor - parameters[0])
        return weights

    def deviance(self, predictor: Array, parameters: Array) -> float:
        return self._deviance(predictor, np.exp(predictor), math.exp(parameters[0]))


class Counts(NegativeBinomialLikelihood):
    """A sample's counts, and their fits by maximum likelihood."""

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample.count)
        self.sample, self._offset = sample, np.log(sample.effort)

    def _better_theta(self, log_mu: Array, mu: Array, theta: float) -> tuple[float, float]:
        """A Newton step in log theta, and what it promised."""
        score, information = self.theta_slopes(mu, theta)
        slope, bend = theta * score, theta**2 * information - theta * score
        step = min(max(slope / bend, -2), 2) if bend > 0 else math.copysign(2, slope)
        step = min(max(step, math.log(_LEAST_THETA / theta)), math.log(POISSON_THETA / theta))
        promised = slope * step
        if abs(step) > 0.1:
            before = self._gammas(theta) + self._kernel(log_mu, mu, theta)
            while abs(step) > 0.1:
                trial = theta * math.exp(step)
                if self._gammas(trial) + self._kernel(log_mu, mu, trial) >= before:
                    break
                step /= 2
        return theta * math.exp(step), promised

    def _means(self, design: Design, coefficients: Array) -> tuple[Array, Array]:
        log_mu = design.times(coefficients) + self._offset
        return log_mu, np.exp(np.clip(log_mu, -300, 300))

    def _start(self, design: Design, near: Glm | None, theta: float) -> Array:
        """The coefficients that come closest to a neighbouring fit, or to the strata's means."""
        if near is None:
            strata, effort = self.sample.strata, self.sample.effort
            log_cpue = strata.times(np.log((strata.totals(self.y) + 0.1) / strata.totals(effort)))
        elif design.covariates[: len(near.design.covariates)] == near.design.covariates:
            return np.pad(near.coefficients, (0, design.width - near.design.width))
        else:
            log_cpue = near.design.times(near.coefficients)
        mu = np.exp(np.clip(log_cpue + self._offset, -300, 300))
        weights = mu / (1 + mu / theta)
        return design.solve(design.gram(weights), design.totals(weights * log_cpue))

    def fit(self, design: Design, near: Glm | None = None, held: float | None = None) -> Glm:
        """Newton steps in the coefficients and theta by turns, as they are nearly independent."""
        theta = held or (near.theta if near and near.converged else None) or 1.0
        coefficients = self._start(design, near if near and near.converged else None, theta)
        log_mu, mu = self._means(design, coefficients)
        converged = False
        for _ in range(_MAX_ITERATIONS if design.rank < len(self.y) else 0):
            shrink = theta / (theta + mu)
            score = design.totals((self.y - mu) * shrink)
            # Observed information is positive for this model, and converges where scoring crawls.
            step = design.solve(design.gram((1 + self.y / theta) * mu * shrink**2), score)
            promised = float(step @ score)
            before = self._kernel(log_mu, mu, theta)
            rounding = 1e-13 * float(self.y @ np.abs(log_mu) + abs(before))
            for _ in range(_MAX_HALVINGS):
                trial = self._means(design, coefficients + step)
                if np.max(trial[0]) < 300 and self._kernel(*trial, theta) >= before - rounding:
                    break
                step /= 2
            else:
                break
            coefficients, (log_mu, mu) = coefficients + step, trial
            if held is None:
                theta, by_theta = self._better_theta(log_mu, mu, theta)
                promised += by_theta
            if converged := promised < _TOLERANCE:
                break
        log_likelihood = self._gammas(theta) + self._kernel(log_mu, mu, theta)
        deviance = self._deviance(log_mu, mu, theta)
        return Glm(design, coefficients, log_likelihood, deviance, converged, theta=theta)
