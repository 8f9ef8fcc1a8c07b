"""The marginal likelihood by the Laplace approximation, with its exact gradient.

log mean = offset + fixed effects + the lasting field + the year's field + penalized effects.
The last three are integrated out, and the fixed effects are maximized, as in sdmTMB.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lithodes.kinds.cpue.covariates import Floats, Integers
from lithodes.kinds.cpue.likelihood import Likelihood
from lithodes.survey.spatial.curvature import Curvature, variances
from lithodes.survey.spatial.fields import Matern

_MOST_STEPS = 100
_SETTLED = 1e-10
# Steps with an older curvature go on for as long as each is this much shorter than the last.
_QUICK = 0.25
_LONGEST_STEP = 3.0
_HARMLESS_STEP = 1e-4


class Effects(NamedTuple):
    """What the coefficients do to some rows or cells."""

    fixed: sparse.csr_array
    random: sparse.csr_array
    """By the year's field, the lasting field and the penalized coefficients."""


class Parameters(NamedTuple):
    fixed: Floats
    fields: Floats
    """The logs of the range, the lasting field's SD and the yearly fields' SD."""
    log_penalties: Floats
    family: Floats


@dataclass(frozen=True)
class Mode:
    """The random effects at their best for some parameters."""

    parameters: Parameters
    value: float
    gradient: Floats
    effects: Floats
    curvature: Curvature
    skew: Floats
    """How far their mean lies below their mode, to first order."""
    predictor: Floats


class Laplace:
    def __init__(
        self,
        likelihood: Likelihood,
        offset: Floats,
        years: Integers,
        columns: Effects,
        penalties: Floats,
        matern: Matern,
    ) -> None:
        self._likelihood, self._offset, self._fixed = likelihood, offset, columns.fixed
        self._penalties, self._matern, self._size = penalties, matern, matern.size
        self._rows = [np.flatnonzero(years == one) for one in range(years.max() + 1)]
        self._by_year = [columns.random[rows] for rows in self._rows]
        self._yearly = len(self._rows) * self._size
        length = self._yearly + columns.random.shape[1] - self._size
        cells = columns.random.tocoo()
        is_own = cells.col < self._size
        places = cells.col + np.where(is_own, years[cells.row], len(self._rows) - 1) * self._size
        self._random = sparse.csr_array((cells.data, (cells.row, places)), (len(years), length))
        self._last: tuple[Floats, Curvature | None] = np.zeros(length), None

    def of_year(self, year: int) -> Integers:
        """Where a year's field and the shared effects are among all random effects."""
        own = np.arange(year * self._size, (year + 1) * self._size)
        return np.append(own, np.arange(self._yearly, self._random.shape[1]))

    def penalized(self, effects: Floats) -> Floats:
        return effects[self._yearly + self._size :]

    def split(self, x: Floats) -> Parameters:
        return Parameters(*np.split(x, np.cumsum([self._fixed.shape[1], 3, len(self._penalties)])))

    def at(self, x: Floats) -> Mode:
        """It starts from the last mode, and raises ArithmeticError if it finds none."""
        parameters = self.split(x)
        log_range, *log_sds = parameters.fields.tolist()
        lasting, yearly = (self._matern.precision(log_range, one) for one in log_sds)
        precisions = np.exp(parameters.log_penalties) @ self._penalties
        shared = sparse.block_diag([lasting, sparse.diags_array(precisions)])
        prior = sparse.csr_array(sparse.block_diag([*[yearly] * len(self._rows), shared]))
        fixed = self._offset + self._fixed @ parameters.fixed

        def curvature_at(weights: Floats) -> Curvature:
            by_year = [weights[rows] for rows in self._rows]
            return Curvature(self._by_year, by_year, yearly, shared.toarray())

        try:
            effects = self._descended(fixed, parameters.family, prior, curvature_at)
            predictor = fixed + self._random @ effects
            curvature = curvature_at(self._likelihood.kernel(predictor, parameters.family)[2])
        except (RuntimeError, ValueError) as failure:
            raise ArithmeticError("the curvature cannot be factorized") from failure
        self._last = effects, curvature
        of_lasting, of_yearly = (self._matern.log_determinant(log_range, one) for one in log_sds)
        of_prior = of_lasting + len(self._rows) * of_yearly + np.log(precisions).sum()
        value = (effects @ (prior @ effects) + curvature.log_determinant - of_prior) / 2
        return self._with_gradient(parameters, float(value), effects, curvature, predictor)

    def _descended(
        self,
        fixed: Floats,
        family: Floats,
        prior: sparse.csr_array,
        curvature_at: Callable[[Floats], Curvature],
    ) -> Floats:
        def joint(effects: Floats) -> tuple[float, Floats, Floats]:
            value, scores, weights = self._likelihood.kernel(fixed + self._random @ effects, family)
            pull = prior @ effects
            return effects @ pull / 2 - value, pull - self._random.T @ scores, weights

        (effects, curvature), last = self._last, math.inf
        value, gradient, weights = joint(effects)
        for _ in range(_MOST_STEPS):
            step = curvature.solve(gradient) if curvature else None
            if step is None or np.abs(step).max() > max(min(_QUICK * last, 1.0), _SETTLED):
                step = (curvature := curvature_at(weights)).solve(gradient)
            if (last := np.abs(step).max()) <= _SETTLED:
                return effects - step
            step *= min(1.0, _LONGEST_STEP / last)
            while not (trial := joint(effects - step))[0] <= value:
                # So near the mode, the objective's rounding hides any gain.
                if not np.abs(step).max() > _HARMLESS_STEP:
                    break
                step /= 2
            effects, (value, gradient, weights) = effects - step, trial
        raise ArithmeticError("the random effects do not settle")

    def _with_gradient(
        self,
        parameters: Parameters,
        value: float,
        effects: Floats,
        curvature: Curvature,
        predictor: Floats,
    ) -> Mode:
        size, years = self._size, len(self._rows)
        _, scores, weights = self._likelihood.kernel(predictor, parameters.family)
        slopes = self._likelihood.slopes(predictor, parameters.family)
        leverages, of_yearly = np.empty(len(predictor)), np.zeros((size, size))
        for year, rows in enumerate(self._rows):
            covariance = curvature.covariance(year)
            leverages[rows] = variances(self._by_year[year], covariance)
            of_yearly += covariance[:size, :size]
        # The determinant changes with each row's predictor, and so with the mode as it moves.
        by_predictor = slopes.weights_by_predictor * leverages / 2
        skew = curvature.solve(self._random.T @ by_predictor)
        shift, pulled = self._random @ skew, effects - 2 * skew

        fields, pulls = (one[: self._yearly + size].reshape(-1, size) for one in (effects, pulled))
        log_range, log_lasting, log_yearly = parameters.fields.tolist()
        shared = curvature.shared_covariance
        moments = shared[:size, :size] + np.outer(fields[-1], pulls[-1])
        lasting = self._matern.slopes(log_range, log_lasting, moments, 1)
        moments = of_yearly + fields[:-1].T @ pulls[:-1]
        yearly = self._matern.slopes(log_range, log_yearly, moments, years)

        penalties = np.exp(parameters.log_penalties)[:, None] * self._penalties
        squares = np.diag(shared)[size:] + self.penalized(effects * pulled)
        by_family = slopes.weights_by_parameter @ leverages / 2 + slopes.scores_by_parameter @ shift
        gradient = np.concatenate(
            [
                self._fixed.T @ (by_predictor - scores - weights * shift),
                [lasting[0] + yearly[0], lasting[1], yearly[1]],
                penalties @ (squares - 1 / penalties.sum(axis=0)) / 2,
                by_family - slopes.gradient,
            ]
        )
        return Mode(parameters, value - slopes.value, gradient, effects, curvature, skew, predictor)
