"""Log biomass as a random walk, seen through surveys with normal error.

x[t] - x[t-1] ~ N(0, sigma^2) and log(survey[t]) ~ N(x[t], log(1 + CV^2)), with a flat prior on the
first x. This is the "Survey Average Random Effects" program and rema's model. It is linear and
normal, so a Kalman filter gives exactly what their Laplace approximation does. Arrays are years by
strata, which are independent walks. Log sigma has a value for each, though they may share one.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithodes.maths import HALF_LOG_TWO_PI, Array

# A tiny imaginary step in log sigma carries exact derivatives through the same arithmetic.
_STEP = 1e-30
_Numbers: TypeAlias = NDArray[Any]


def _from_earlier_years(
    precision: Array, information: Array, log_sigma: _Numbers
) -> tuple[_Numbers, _Numbers]:
    """What earlier years say of each year: a precision, and the mean times that precision.

    In this form the flat prior is simply a precision of zero.
    """
    step_variance = np.exp(2 * log_sigma)
    known = np.zeros(precision.shape, dtype=complex)
    told = np.zeros(precision.shape, dtype=complex)
    for year in range(1, len(precision)):
        last_year = known[year - 1] + precision[year - 1]
        fading = 1 / (1 + last_year * step_variance)
        known[year] = last_year * fading
        told[year] = (told[year - 1] + information[year - 1]) * fading
    return known, told


def _from_all_years(
    precision: Array, information: Array, log_sigma: _Numbers
) -> tuple[_Numbers, _Numbers]:
    """The mean and variance of each year's x. The mean is its covariance times `information`."""
    known_before, told_before = _from_earlier_years(precision, information, log_sigma)
    known_after, told_after = _from_earlier_years(precision[::-1], information[::-1], log_sigma)
    variance = 1 / (known_before + precision + known_after[::-1])
    return (told_before + information + told_after[::-1]) * variance, variance


@dataclass(frozen=True)
class RandomWalk:
    log_survey: Array
    precision: Array
    """One over the variance of the log survey, or zero where there was no survey."""

    def negative_log_likelihood(self, log_sigma: Array) -> tuple[Array, Array]:
        """Each stratum's marginal one, with every constant, and its slope in log sigma."""
        known, told = _from_earlier_years(
            self.precision, self.precision * self.log_survey, log_sigma + _STEP * 1j
        )
        # The first survey of a stratum only places its walk.
        later = (known.real > 0) & (self.precision > 0)
        surprise = self.log_survey[later] - told[later] / known[later]
        variance = 1 / known[later] + 1 / self.precision[later]
        terms = np.zeros_like(known)
        terms[later] = HALF_LOG_TWO_PI + 0.5 * (np.log(variance) + surprise**2 / variance)
        total = terms.sum(axis=0)
        return total.real, total.imag / _STEP

    def smoothed(self, log_sigma: Array, spread: Array) -> "SmoothedWalk":
        """`spread` is strata by estimated sigmas: each log sigma's error, where it applies."""
        mean, variance = _from_all_years(
            self.precision, self.precision * self.log_survey, log_sigma + _STEP * 1j
        )
        slopes = mean.imag / _STEP
        log_se = np.sqrt(variance.real + slopes**2 * np.sum(spread**2, axis=1))
        return SmoothedWalk(self, log_sigma, mean.real, log_se, slopes, spread)


@dataclass(frozen=True)
class SmoothedWalk:
    _walk: RandomWalk
    log_sigma: Array
    log_biomass: Array
    log_se: Array
    _slopes: Array
    """Of log biomass, in its stratum's log sigma."""
    _spread: Array

    @property
    def total(self) -> Array:
        """Biomass by year, over all strata. There is no bias correction."""
        total: Array = np.exp(self.log_biomass).sum(axis=1)
        return total

    @property
    def total_log_se(self) -> Array:
        """Of a lognormal with the mean and variance of a sum of independent strata, as in rema."""
        variance = self.log_se**2
        log_means = self.log_biomass + variance / 2
        # In logarithms, since a walk far from any survey would overflow.
        log_variances = 2 * log_means + variance + np.log(-np.expm1(-variance))
        log_cv_squared = np.logaddexp.reduce(log_variances, axis=1) - 2 * np.logaddexp.reduce(
            log_means, axis=1
        )
        log_se: Array = np.sqrt(np.logaddexp(0.0, log_cv_squared))
        return log_se

    def standard_error(self, slopes: Array) -> float:
        """By the delta method, for a result with these derivatives in each year's total."""
        in_logs = slopes[:, None] * np.exp(self.log_biomass)
        covariances, _ = _from_all_years(self._walk.precision, in_logs, self.log_sigma)
        by_sigma = np.sum(in_logs * self._slopes, axis=0) @ self._spread
        variance = np.sum(in_logs * covariances.real) + by_sigma @ by_sigma
        return float(np.sqrt(max(variance, 0.0)))
