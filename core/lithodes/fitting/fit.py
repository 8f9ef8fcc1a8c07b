"""A fit with its verdict and its uncertainty."""

from dataclasses import dataclass

import numpy as np

from lithodes.fitting.differences import ValueAndGradient, principal_curvatures
from lithodes.fitting.optimizer import Point
from lithodes.fitting.space import Space
from lithodes.maths import Array
from lithodes.results import Finding, Severity, Verdict, about_cases

GRADIENT_TOLERANCE = 1e-4
# Estimates that were read from a file have lost digits, and leave a gradient well under this.
_FAR_FROM_A_MINIMUM = 1.0

_ON_BOUND = 1e-6
# Eigenvalues of the Hessian, once it is scaled to a unit diagonal.
_FLAT = 1e-9
_CURVES_DOWN = -1e-6
# How much of a parameter or result must lie along flat directions for the data not to tell it.
_SHARE_ALONG_FLAT = 1e-3


@dataclass(frozen=True)
class Fit:
    space: Space
    point: Point
    max_gradient: float
    verdict: Verdict
    spread: Array
    """Parameters by directions: the covariance is this times its transpose."""
    _flat: Array
    """Parameters by the directions in which the objective does not change."""
    _scale: Array

    @property
    def converged(self) -> bool:
        return self.max_gradient < GRADIENT_TOLERANCE

    @property
    def is_near_a_minimum(self) -> bool:
        return self.max_gradient <= _FAR_FROM_A_MINIMUM

    def standard_errors(self, jacobian: Array) -> list[float | None]:
        """By the delta method, for results whose derivatives are the rows.

        Parameters on a bound count as fixed. A result that moves along a flat direction has none.
        """
        if not self.verdict.hessian_positive_definite and not self._flat.size:
            return [None] * len(jacobian)
        errors = np.linalg.norm(jacobian @ self.spread, axis=1)
        size = np.linalg.norm(jacobian / self._scale, axis=1)
        is_told = np.linalg.norm(jacobian @ self._flat, axis=1) <= _SHARE_ALONG_FLAT * size
        return [float(error) if told else None for error, told in zip(errors, is_told, strict=True)]

    def parameter_errors(self) -> list[float | None]:
        """In natural units. A parameter on a bound has none."""
        space = self.space
        slopes = np.where(space.is_log, space.natural(self.point.x), 1.0)
        errors = zip(space.names, self.standard_errors(np.diag(slopes)), strict=True)
        return [None if name in self.verdict.on_bound else error for name, error in errors]


def examine(objective: ValueAndGradient, point: Point, space: Space) -> Fit:
    """Judge a point: its gradient, its Hessian, and the parameters that the data leave open."""
    x, lower, upper = point.x, space.lower, space.upper
    names = np.array(space.names, dtype=object)
    gradient = np.abs(point.projected_gradient(lower, upper))
    span = upper - lower
    on_bound = np.minimum(x - lower, upper - x) <= _ON_BOUND * np.minimum(span, 1.0)
    with np.errstate(all="ignore"):
        values, vectors, scale = principal_curvatures(objective, x, lower, upper, ~on_bound)
    is_curved, is_minimum = values > _FLAT, bool((values > _CURVES_DOWN).all())
    spread = vectors[:, is_curved] / np.sqrt(values[is_curved]) / scale[:, None]
    is_open = np.linalg.norm(vectors[:, ~is_curved], axis=1) > _SHARE_ALONG_FLAT
    is_vague = np.linalg.norm(spread, axis=1) > span
    verdict = Verdict(
        steepest=space.names[int(np.argmax(gradient))] if len(x) else "",
        hessian_positive_definite=bool(is_curved.all()),
        on_bound=tuple(names[on_bound]),
        not_identified=tuple(names[is_open | is_vague]),
    )
    flat = vectors[:, ~is_curved & is_minimum] / scale[:, None]
    return Fit(space, point, float(gradient.max(initial=0)), verdict, spread, flat, scale)


def unexamined(point: Point, space: Space) -> Fit:
    """Saves the Hessian, where only the estimates are wanted. It gives no standard errors."""
    none, gradient = np.zeros((len(point.x), 0)), point.max_gradient(space.lower, space.upper)
    verdict = Verdict(hessian_positive_definite=False)
    return Fit(space, point, gradient, verdict, none, none, np.ones(len(point.x)))


def plateau_at(
    objective: ValueAndGradient, point: Point, space: Space, usual: Verdict
) -> tuple[str, ...]:
    """The parameters that have lost their effect at a point, though they have one in a usual fit.

    A gradient also vanishes where a curve is saturated or a logarithm has sunk out of sight.
    """
    here = examine(objective, point, space).verdict.not_identified
    return tuple(name for name in here if name not in usual.not_identified)


def findings_about(fit: Fit, was_fitted: bool) -> list[Finding]:
    verdict, found = fit.verdict, []
    steepest = f"the largest gradient, {fit.max_gradient:.3g}, is on {verdict.steepest}."
    if was_fitted and not fit.converged:
        remedy = "Try other starting values. Do not use this advice."
        message = f"The fit did not converge: {steepest} {remedy}"
        found.append(Finding("not_converged", "serious", message))
    elif not fit.converged:
        severity: Severity = "doubt" if fit.is_near_a_minimum else "serious"
        found.append(Finding("not_fitted", severity, f"The model was not fitted: {steepest}"))
    if not verdict.hessian_positive_definite:
        message = "The Hessian is not positive definite, so some standard errors are missing."
        found.append(Finding("hessian_not_positive_definite", "doubt", message))
    held = "On a bound, and held there for standard errors"
    is_open = "Not identified by the data; fix, or give a prior or a penalty"
    return [
        *found,
        *about_cases("on_bound", "doubt", held, verdict.on_bound),
        *about_cases("not_identified", "doubt", is_open, verdict.not_identified),
    ]
