"""The coefficients that maximize a penalized likelihood, by Newton's method."""

from dataclasses import dataclass

import numpy as np

from lithodes.kinds.cpue import Design, Likelihood
from lithodes.maths import Array

_MAX_ITERATIONS = 100
_MAX_HALVINGS = 40
# The largest change in a row's predictor that a step may still promise at the maximum.
_TOLERANCE = 1e-6
_LONGEST_STEP = 10.0
# A level with no catch would run off to minus infinity, and take the determinant with it. This
# prior, with an SD of 1,000, stops it near -20 and moves no other coefficient's sixth digit.
_VAGUE = 1e-6


@dataclass(frozen=True, eq=False)
class Mode:
    coefficients: Array
    predictor: Array
    weights: Array
    penalty: float
    inverse: Array
    log_determinant: float
    """Both are of the penalized information, X'WX + S."""
    converged: bool


@dataclass(frozen=True, eq=False)
class Penalized:
    likelihood: Likelihood
    design: Design
    offset: Array

    def predictor(self, coefficients: Array) -> Array:
        return self.design.times(coefficients) + self.offset

    def inverted(self, information: Array, precisions: Array) -> tuple[Array, float]:
        """The inverse of X'WX + S over the estimated columns, and the log of its determinant."""
        from scipy.linalg.lapack import dpotrf, dpotri

        kept = np.ix_(self.design.estimated, self.design.estimated)
        matrix = (information + np.diag(precisions + self._vague))[kept]
        scale = np.sqrt(np.diag(matrix))
        factor, failure = dpotrf(matrix / scale / scale[:, None] + 1e-13 * np.eye(len(scale)))
        inverse = np.zeros_like(information)
        if failure or not np.isfinite(factor).all():
            return inverse, np.nan
        upper = dpotri(factor)[0]
        inverse[kept] = (upper + np.triu(upper, 1).T) / scale / scale[:, None]
        return inverse, 2 * float(np.log(np.diag(factor) * scale).sum())

    @property
    def _vague(self) -> Array:
        return np.where(self.design.penalized, 0, _VAGUE)

    def mode(self, parameters: Array, precisions: Array, start: Array) -> Mode:
        design, prior = self.design, precisions + self._vague
        b, predictor, converged = start, self.predictor(start), False
        value, scores, weights = self.likelihood.kernel(predictor, parameters)
        for _ in range(_MAX_ITERATIONS):
            inverse, log_determinant = self.inverted(design.gram(weights), precisions)
            step = inverse @ (design.totals(scores) - prior * b)
            change = design.times(step)
            longest = np.abs(change).max()
            if not np.isfinite(log_determinant + longest):
                break
            if converged := bool(longest < _TOLERANCE):
                break
            least = value - prior @ b**2 / 2 - 1e-12 * (abs(value) + len(change))
            for length in min(_LONGEST_STEP / longest, 1) / 2.0 ** np.arange(_MAX_HALVINGS):
                trial = self.likelihood.kernel(predictor + length * change, parameters)
                if trial[0] - prior @ (b + length * step) ** 2 / 2 >= least:
                    break
            else:
                break
            b, predictor = b + length * step, predictor + length * change
            value, scores, weights = trial
        penalty = float(prior @ b**2 / 2)
        return Mode(b, predictor, weights, penalty, inverse, log_determinant, converged)
