"""A bounded density as the sampler sees it: unbounded, and close to a standard normal."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from lithodes.diagnostics.posterior.bounds import BoundedMap, Mapped
from lithodes.fitting.differences import ValueAndGradient, equilibrated, hessian
from lithodes.maths import Array

_LEAST_CURVATURE = 1e-10
# Stands in for the distance between the bounds of a parameter that lacks one.
_OPEN_SPAN = 100.0


def _preconditioned(
    objective: ValueAndGradient, x: Array, lower: Array, upper: Array
) -> BoundedMap:
    """The map that the Hessian at a minimum suggests. A poor one is slow, but never wrong."""
    with np.errstate(all="ignore"):
        curvature = np.nan_to_num(hessian(objective, x, lower, upper), posinf=0.0, neginf=0.0)
    span = np.where(np.isfinite(upper - lower), upper - lower, _OPEN_SPAN * np.maximum(abs(x), 1))
    # Against a bound the density falls off exponentially, at the rate of the gradient. Where the
    # data say nothing, the bounds alone set the spread.
    is_pressed = np.minimum(x - lower, upper - x) < 1e-3 * span
    curvature += np.diag(np.where(is_pressed, objective(x)[1] ** 2, 0.0) + 1 / span**2)
    scaled, scale = equilibrated(curvature)
    values, vectors = np.linalg.eigh(scaled)
    # The symmetric root keeps each axis near one parameter, whose scale the warm-up can then mend.
    root = (vectors / np.sqrt(np.maximum(np.abs(values), _LEAST_CURVATURE))) @ vectors.T
    return BoundedMap(x, root / scale[:, None], lower, upper)


def _through(
    change: Callable[[Array], Mapped], objective: ValueAndGradient, position: Array
) -> tuple[float, Array]:
    """The same negative log density after a change of variables."""
    x, log_jacobian, pull_back = change(position)
    value, gradient = objective(x)
    return value - log_jacobian, -pull_back(-gradient)


class Target:
    def __init__(
        self,
        objective: ValueAndGradient,
        box: tuple[Array, Array, Array],
        scale: Callable[[Array], Mapped] | None = None,
    ) -> None:
        """The box is the minimum and its lower and upper bounds, on the scale if there is one."""
        self._objective = partial(_through, scale, objective) if scale else objective
        self._scale = scale
        self._bounded = _preconditioned(self._objective, *box)
        self.size = len(box[0])

    def log_density(self, position: Array) -> tuple[float, Array]:
        """With its gradient. The sampler counts a step to minus infinity as a divergence."""
        try:
            with np.errstate(all="ignore"):
                value, gradient = _through(self._bounded, self._objective, position)
        except FloatingPointError:
            return -math.inf, np.zeros(self.size)
        return (-value if np.isfinite(gradient).all() else -math.inf), -gradient

    def parameters(self, position: Array) -> Array:
        with np.errstate(all="ignore"):
            x = self._bounded(position).x
            return self._scale(x).x if self._scale else x
