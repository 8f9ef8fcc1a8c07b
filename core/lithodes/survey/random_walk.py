"""Log biomass as a random walk, seen through surveys with normal error.

x[t] - x[t-1] ~ N(0, sigma^2) and log(survey[t]) ~ N(x[t], log(1 + CV^2)), with a flat prior on the
first x. This is the "Survey Average Random Effects" program and rema's model. It is linear and
normal, so a Kalman filter gives exactly what their Laplace approximation does. Arrays are years by
strata, which are independent walks. Log sigma has a value for each, though they may share one.
A relative index sees x + log q in the same way.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithodes.maths import HALF_LOG_TWO_PI, Array

# A tiny imaginary step in a parameter carries exact derivatives through the same arithmetic.
_STEP = 1e-30
_Numbers: TypeAlias = NDArray[Any]


def _from_earlier_years(
    precision: Array, information: _Numbers, log_sigma: _Numbers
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
    precision: Array, information: _Numbers, log_sigma: _Numbers
) -> tuple[_Numbers, _Numbers]:
    """The mean and variance of each year's x. The mean is its covariance times `information`."""
    known_before, told_before = _from_earlier_years(precision, information, log_sigma)
    known_after, told_after = _from_earlier_years(precision[::-1], information[::-1], log_sigma)
    variance = 1 / (known_before + precision + known_after[::-1])
    return (told_before + information + told_after[::-1]) * variance, variance


@dataclass(frozen=True)
class Seen:
    logs: Array
    precision: Array
    """One over the variance of the logarithm, or zero where nothing was seen."""


def _negative_log_normal(surprise: _Numbers, variance: _Numbers) -> _Numbers:
    found: _Numbers = HALF_LOG_TWO_PI + 0.5 * (np.log(variance) + surprise**2 / variance)
    return found


@dataclass(frozen=True)
class RandomWalk:
    """Its parameters are two rows by strata: log sigma, and the index's log catchability."""

    survey: Seen
    index: Seen

    @property
    def precision(self) -> Array:
        return self.survey.precision + self.index.precision

    def _information(self, log_q: _Numbers) -> _Numbers:
        survey, index = self.survey, self.index
        return survey.precision * survey.logs + index.precision * (index.logs - log_q)

    def _stepped(self, parameters: Array) -> list[_Numbers]:
        """With an imaginary step in each row that has an effect."""
        rows = np.eye(2)[: 2 if self.index.precision.any() else 1]
        return [parameters + _STEP * 1j * row[:, None] for row in rows]

    def negative_log_likelihood(self, parameters: Array) -> tuple[Array, Array]:
        """Each stratum's marginal one, with every constant, and its slopes in the parameters."""
        totals = np.array([self._by_stratum(*one) for one in self._stepped(parameters)])
        slopes = np.zeros_like(parameters)
        slopes[: len(totals)] = totals.imag / _STEP
        return totals[0].real, slopes

    def _by_stratum(self, log_sigma: _Numbers, log_q: _Numbers) -> _Numbers:
        survey, index = self.survey, self.index
        precision, information = self.precision, self._information(log_q)
        known, told = _from_earlier_years(precision, information, log_sigma)
        # The first survey of a stratum only places its walk.
        later = (known.real > 0) & (precision > 0)
        terms = np.zeros_like(known)
        terms[later] = _negative_log_normal(
            information[later] / precision[later] - told[later] / known[later],
            1 / known[later] + 1 / precision[later],
        )
        # Two values of one year are their weighted mean, and a difference that the walk cannot see.
        both = (survey.precision > 0) & (index.precision > 0)
        terms[both] += _negative_log_normal(
            (index.logs - log_q - survey.logs)[both],
            1 / survey.precision[both] + 1 / index.precision[both],
        )
        total: _Numbers = terms.sum(axis=0)
        return total

    def smoothed(self, parameters: Array, spread: Array) -> "SmoothedWalk":
        """`spread` has a last axis of directions, over which the parameters' errors are spread."""
        slopes = np.zeros((2, *self.precision.shape))
        for row, (log_sigma, log_q) in enumerate(self._stepped(parameters)):
            mean, variance = _from_all_years(self.precision, self._information(log_q), log_sigma)
            slopes[row] = mean.imag / _STEP
        covariances = np.einsum("psd,qsd->pqs", spread, spread)
        by_parameters = np.einsum("pys,pqs,qys->ys", slopes, covariances, slopes)
        log_se = np.sqrt(variance.real + by_parameters)
        return SmoothedWalk(self, parameters, mean.real, log_se, slopes, spread)


@dataclass(frozen=True)
class SmoothedWalk:
    _walk: RandomWalk
    parameters: Array
    log_biomass: Array
    log_se: Array
    _slopes: Array
    """Of log biomass, in each of its stratum's parameters."""
    _spread: Array

    @property
    def log_sigma(self) -> Array:
        log_sigma: Array = self.parameters[0]
        return log_sigma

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
        moved = np.einsum("ps,psd->d", np.sum(in_logs * self._slopes, axis=1), self._spread)
        variance = np.sum(in_logs * covariances.real) + moved @ moved
        return float(np.sqrt(max(variance, 0.0)))
