"""Fits a model with smooths or random effects by restricted maximum likelihood (Wood 2011).

The coefficients b maximize l - b'Sb / 2. The penalties in S and the distribution's parameters
minimize -l + b'Sb / 2 + log det(X'WX + S) / 2 - log det+(S) / 2, with W the observed information.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lithodes.kinds.cpue import Design, Glm
from lithodes.maths import Array
from lithodes_plugins.cpue.likelihoods import LOG_SCALES
from lithodes_plugins.cpue.penalized import Penalized

_MAX_STEPS = 80
# Most fits end within these. In the others W changes in shape, so the curvature is measured.
_QUICK_STEPS, _NUDGE = 18, 1e-3
_MAX_HALVINGS = 12
# In the logarithm of a penalty: the longest step, and how far from its start it may go.
_LONGEST_STEP, _REACH = 3.0, 30.0
# The best penalty hardly depends on the number of rows, so the start is that for at most these.
_SMALL_SAMPLE = 1_000
_FLAT, _SHORT = 5e-5, 1e-5
# What the criterion may still be expected to fall by when rounding hides any further gain.
_SLIGHT = 1e-3


@dataclass(frozen=True, eq=False)
class Gam(Glm):
    parameters: Array = field(kw_only=True)
    parameter_errors: Array = field(kw_only=True)
    """Both are the distribution's, on the scale on which they are estimated."""
    logs: Array = field(kw_only=True)
    """The penalties' logarithms."""

    @property
    def df(self) -> float:
        return self.edf + self.smoothing_df + len(self.parameters)


@dataclass(frozen=True, eq=False)
class _Point:
    x: Array
    """The distribution's parameters, and then the penalties' logarithms."""
    coefficients: Array
    log_likelihood: float
    value: float
    gradient: Array
    curvature: Array
    moves: Array
    """The coefficients' slopes in x. Axes: coefficient, x."""


class _Criterion:
    def __init__(self, model: Penalized) -> None:
        self._model, self._design, self._own = model, model.design, len(model.likelihood.bounds)

    def at(self, x: Array, start: Array) -> _Point | None:
        """The gradient is exact. The curvature takes W to change only in scale."""
        design, own = self._design, self._own
        penalties = np.exp(x[own:, None]) * design.penalties
        precisions = penalties.sum(axis=0)
        if not (mode := self._model.mode(x[:own], precisions, start)).converged:
            return None
        inverse, b = mode.inverse, mode.coefficients
        slopes = self._model.likelihood.slopes(mode.predictor, x[:own])
        shares = penalties[:, design.penalized] / precisions[design.penalized]
        value = -slopes.value + mode.penalty + mode.log_determinant / 2
        value -= np.log(precisions[design.penalized]).sum() / 2

        pulls = np.vstack([*map(design.totals, slopes.scores_by_parameter), -penalties * b])
        moves, variances = inverse @ pulls.T, design.variances(inverse)
        taken, by_weights = penalties @ np.diag(inverse), slopes.weights_by_parameter @ variances
        by_penalties = (penalties @ b**2 + taken - shares.sum(axis=1)) / 2
        gradient = np.concatenate([by_weights / 2 - slopes.gradient, by_penalties])
        gradient += design.totals(variances * slopes.weights_by_predictor) @ moves / 2

        overlap = penalties @ inverse**2 @ penalties.T
        scaling, left = by_weights / (mode.weights @ variances), taken - overlap.sum(axis=1)
        across = -np.outer(scaling, left) / 2
        curvature = -pulls @ moves + np.block(
            [
                [np.outer(scaling, scaling) * left.sum() / 2 - slopes.hessian, across],
                [across.T, np.diag(gradient[own:]) + (shares @ shares.T - overlap) / 2],
            ]
        )
        if not np.isfinite(value + curvature.sum()):
            return None
        return _Point(x, b, slopes.value, value, gradient, curvature, moves)

    def near(self, point: _Point, x: Array) -> _Point | None:
        return self.at(x, point.coefficients + point.moves @ (x - point.x))

    def measured(self, point: _Point) -> _Point:
        """With the curvature from differences of the gradient."""
        curvature = point.curvature.copy()
        for row, nudge in enumerate(_NUDGE * np.eye(len(point.x))):
            if other := self.near(point, point.x + nudge):
                curvature[row] = (other.gradient - point.gradient) / _NUDGE
        return replace(point, curvature=(curvature + curvature.T) / 2)


def _positive(curvature: Array) -> Array:
    """Away from a minimum some curvatures are negative. Their size still says how far to step."""
    scale = np.sqrt(np.maximum(np.abs(np.diag(curvature)), 1e-8))
    values, vectors = np.linalg.eigh(curvature / scale / scale[:, None])
    vectors = vectors * scale[:, None]
    positive: Array = vectors * np.maximum(np.abs(values), 1e-7) @ vectors.T
    return positive


def _step(point: _Point, lower: Array, upper: Array, longest: Array) -> tuple[Array, float]:
    """Newton's, damped until it is short enough, and twice the gain that it promised undamped.

    Parameters that are held by a bound, or lie on a plateau, stay where they are.
    """
    gradient, step = point.gradient, np.zeros_like(point.x)
    is_held = np.where(gradient > 0, point.x <= lower, point.x >= upper)
    free = ~is_held & (np.maximum(np.abs(gradient), np.abs(np.diag(point.curvature))) > _FLAT)
    curvature, damping = _positive(point.curvature[np.ix_(free, free)]), _FLAT
    step[free] = -np.linalg.solve(curvature, gradient[free])
    promised = -float(gradient @ step)
    while np.any(np.abs(step) > longest):
        damped = curvature + np.diag(damping / longest[free] ** 2)
        step[free], damping = -np.linalg.solve(damped, gradient[free]), 1.5 * damping
    return step, promised


def _minimum(model: Penalized, point: _Point) -> tuple[_Point, bool]:
    likelihood, criterion = model.likelihood, _Criterion(model)
    logs = point.x[len(likelihood.bounds) :]
    bounds = [*likelihood.bounds, *zip(logs - _REACH, logs + _REACH, strict=True)]
    lower, upper = np.reshape(bounds, (-1, 2)).T
    longest = np.array([*likelihood.longest_steps, *[_LONGEST_STEP] * len(logs)])
    is_hard = False
    for steps in range(_MAX_STEPS):
        if is_hard := is_hard or steps >= _QUICK_STEPS:
            point = criterion.measured(point)
        step, promised = _step(point, lower, upper, longest)
        if np.all((np.abs(step) < _SHORT) | (np.abs(point.gradient) < _FLAT)):
            return point, True
        # Quick steps go on where rounding hides their gain, as the gradient still shows the way.
        bar = point.value + (0 if is_hard else 1e-6 + 1e-11 * abs(point.value))
        tries = (np.clip(point.x + step / 2**n, lower, upper) for n in range(_MAX_HALVINGS))
        trials = (criterion.near(point, x) for x in tries)
        if better := next((one for one in trials if one and one.value < bar), None):
            point = better
        elif is_hard:
            return point, promised < _SLIGHT
        else:
            is_hard = True
    return point, False


def _even_penalties(design: Design, weight: float) -> Array:
    """Logarithms at which each would halve its middle coefficient, with rows of this weight."""
    information = np.diag(design.unweighted) * weight
    used = (design.penalties > 0) & (information > 0)
    ratios = (information[at] / one[at] for one, at in zip(design.penalties, used, strict=True))
    return np.array([np.median(np.log(one)) if len(one) else 0.0 for one in ratios])


def covariances(
    model: Penalized, coefficients: Array, parameters: Array, logs: Array
) -> tuple[Array, Array]:
    """The Bayesian one, with the penalties taken as known, and the expected information in it."""
    design = model.design
    weights = model.likelihood.expected_weights(model.predictor(coefficients), parameters)
    information = design.gram(weights)
    return model.inverted(information, np.exp(logs) @ design.penalties)[0], information


def fit(model: Penalized, of_strata: Array) -> Gam:
    """`of_strata` are rough coefficients for the design's first covariate."""
    likelihood, design = model.likelihood, model.design
    start = np.pad(of_strata, (0, design.width - len(of_strata))) * design.estimated
    with np.errstate(all="ignore"):
        predictor = model.predictor(start)
        lower, upper = np.reshape(likelihood.bounds, (-1, 2)).T
        parameters = np.clip(likelihood.start(predictor), lower, upper)
        weight = likelihood.expected_weights(predictor, parameters).mean()
        logs = _even_penalties(design, weight * min(_SMALL_SAMPLE / len(predictor), 1))
        x, converged = np.concatenate([parameters, logs]), False
        has_rows = np.sum(design.estimated & ~design.penalized) < len(predictor)
        if has_rows and (point := _Criterion(model).at(x, start)):
            point, converged = _minimum(model, point)
        else:
            value, moves = likelihood.slopes(predictor, parameters).value, np.outer(0 * start, x)
            point = _Point(x, start, value, np.inf, 0 * x, np.eye(len(x)), moves)
        return _gam(model, point, converged)


def _gam(model: Penalized, point: _Point, converged: bool) -> Gam:
    likelihood, design, own = model.likelihood, model.design, len(model.likelihood.bounds)
    parameters, logs = np.split(point.x, [own])
    covariance, information = covariances(model, point.coefficients, parameters, logs)
    precisions, of_x = np.exp(logs) @ design.penalties, np.linalg.inv(_positive(point.curvature))
    shrinkage, moves = np.diag(covariance) * precisions, point.moves[:, own:]
    # Wood, Pya and Säfken (2016), to first order, and with their upper limit.
    added = np.trace(of_x[own:, own:] @ moves.T @ information @ moves)
    most = shrinkage.sum() - precisions @ covariance**2 @ precisions
    named: dict[str, Any] = likelihood.named(parameters)
    is_exact = np.any(parameters <= LOG_SCALES[0])
    return Gam(
        design,
        point.coefficients,
        point.log_likelihood,
        likelihood.deviance(model.predictor(point.coefficients), parameters),
        converged and not is_exact,
        precisions=precisions,
        shrinkage=shrinkage,
        smoothing_df=float(min(added, most)),
        parameters=parameters,
        parameter_errors=np.sqrt(np.diag(of_x))[:own],
        logs=logs,
        **named,
    )
