"""Minimizes within bounds, by quasi-Newton steps that start from the true curvature."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lithodes.fitting.differences import ValueAndGradient, equilibrated, hessian
from lithodes.fitting.quadratic import Quadratic
from lithodes.maths import Array

_TARGET_GRADIENT = 1e-6
_MAX_ROUNDS = 40
# Measuring the curvature again costs one gradient for each parameter, so larger models wait longer.
_LEAST_STEPS_PER_ROUND = 60
_STEPS_PER_PARAMETER = 0.4
# A round whose steps gain under this is nearly there, and may take half as many again.
_LAST_GAINS = 1e-4
_LEAST_CURVATURE = 1e-6
# The longest step, as a share of the distance between a parameter's bounds. Bolder steps leap into
# false minima, such as a knife-edged curve or a thousandfold bycatch.
_REACH = 0.02
_USUAL_SPAN = 20.0
_TOWARD_BOUND = 0.5
_SUFFICIENT_DECREASE = 1e-4
_SHORTEST_STEP = 1e-8
_RELATIVE_NOISE = 1e-11


@dataclass(frozen=True)
class Point:
    x: Array
    value: float
    gradient: Array

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.value) and np.isfinite(self.gradient).all())

    def projected_gradient(self, lower: Array, upper: Array) -> Array:
        """The gradient, cut short where a step along it would leave the bounds."""
        return np.clip(self.gradient, self.x - upper, self.x - lower)

    def max_gradient(self, lower: Array, upper: Array) -> float:
        return float(np.abs(self.projected_gradient(lower, upper)).max(initial=0))


def minimize(objective: ValueAndGradient, start: Point, lower: Array, upper: Array) -> Point:
    """The best point found. Whether it is a minimum is for the verdict to say."""
    return minimize_with_curvature(objective, start, lower, upper)[0]


def minimize_with_curvature(
    objective: ValueAndGradient,
    start: Point,
    lower: Array,
    upper: Array,
    rounds: int = _MAX_ROUNDS,
    at_start: Array | None = None,
) -> tuple[Point, Array | None]:
    """With the curvature that the last steps used, if any. `at_start` saves measuring the first."""
    point, curvature = start, None
    most = max(_LEAST_STEPS_PER_ROUND, int(_STEPS_PER_PARAMETER * len(start.x)))
    with np.errstate(all="ignore"):
        for _ in range(rounds):
            if _is_stationary(point, lower, upper):
                break
            if point is start and at_start is not None:
                curvature = at_start.copy()
            else:
                curvature = curvature_at(objective, point.x, lower, upper)
            previous = point
            point = _round(steps(objective, point, curvature, lower, upper), point, most)
            if point is previous:
                break
    return point, curvature


def _round(onward: Iterator[Point], point: Point, most: int) -> Point:
    for count, lower in enumerate(onward, start=1):
        is_nearly_there, point = point.value - lower.value < _LAST_GAINS, lower
        if count >= (1.5 * most if is_nearly_there else most):
            break
    return point


def minimize_from(objective: ValueAndGradient, x: Array, lower: Array, upper: Array) -> Point:
    start = Point(x, *objective(x))
    if not start.is_finite:
        raise ArithmeticError("the objective or its gradient is not finite at the start")
    return minimize(objective, start, lower, upper)


def minimize_holding(
    objective: ValueAndGradient, x: Array, held: NDArray[np.bool_], lower: Array, upper: Array
) -> tuple[Array, float]:
    """The best values with some held where they are, and the largest gradient on the others."""

    def whole(free: Array) -> Array:
        values = x.copy()
        values[~held] = free
        return values

    def partial(free: Array) -> tuple[float, Array]:
        value, gradient = objective(whole(free))
        return value, gradient[~held]

    point = minimize_from(partial, x[~held], lower[~held], upper[~held])
    return whole(point.x), point.max_gradient(lower[~held], upper[~held])


def _is_stationary(point: Point, lower: Array, upper: Array) -> bool:
    return point.max_gradient(lower, upper) < _TARGET_GRADIENT


def curvature_at(objective: ValueAndGradient, x: Array, lower: Array, upper: Array) -> Array:
    """Away from a minimum some curvatures are negative. Their size still says how far to step."""
    with np.errstate(all="ignore"):
        curvature = hessian(objective, x, lower, upper)
    scaled, scale = equilibrated(np.nan_to_num(curvature, nan=0.0, posinf=0.0, neginf=0.0))
    values, vectors = np.linalg.eigh(scaled)
    vectors = vectors * scale[:, None]
    positive: Array = (vectors * np.maximum(np.abs(values), _LEAST_CURVATURE)) @ vectors.T
    return positive


def steps(
    objective: ValueAndGradient, point: Point, curvature: Array, lower: Array, upper: Array
) -> Iterator[Point]:
    """Each point on the way down. The curvature is changed in place by what each step shows."""
    while not _is_stationary(point, lower, upper):
        try:
            step = _step(point, curvature, lower, upper)
        except np.linalg.LinAlgError:
            # Rounding has spoilt the curvature, which must be measured again.
            return
        better = _search_along(objective, point, step, lower, upper)
        if better is None:
            return
        _update(curvature, better.x - point.x, better.gradient - point.gradient)
        point = better
        yield point


def _step(point: Point, curvature: Array, lower: Array, upper: Array) -> Array:
    """A Newton step that slows as it nears a bound (the affine scaling of Coleman and Li)."""
    x, gradient = point.x, point.gradient
    span = np.where(
        np.isfinite(upper - lower), upper - lower, _USUAL_SPAN * np.maximum(np.abs(x), 1)
    )
    reach = _REACH * span
    lower, upper = np.maximum(lower, x - reach), np.minimum(upper, x + reach)
    room = np.where(gradient > 0, x - lower, upper - x)
    held = room <= 0
    braked = curvature.copy()
    if held.any():
        # Setting the held parameters aside in place is quicker than copying out the rest.
        braked[held], braked[:, held] = 0.0, 0.0
    braked.flat[:: len(x) + 1] += np.where(held, 1.0, np.abs(gradient) / room)
    bowl = Quadratic(braked, np.where(held, 0.0, gradient))
    step, stopped = np.zeros_like(x), np.zeros_like(held)
    while True:
        step = bowl.lowest(stopped, step)
        beyond = ~(held | stopped) & ((x + step < lower) | (x + step > upper))
        if not beyond.any():
            return step
        # Other parameters have dragged these over a bound. Stop them short and solve the rest.
        step[beyond] = _TOWARD_BOUND * (np.clip(x + step, lower, upper) - x)[beyond]
        stopped |= beyond


def _search_along(
    objective: ValueAndGradient, point: Point, step: Array, lower: Array, upper: Array
) -> Point | None:
    slope = float(point.gradient @ step)
    noise = _RELATIVE_NOISE * max(abs(point.value), 1.0)
    length = 1.0
    while slope < 0 and length > _SHORTEST_STEP:
        x = np.clip(point.x + length * step, lower, upper)
        trial = Point(x, *objective(x))
        rise = trial.value - point.value
        if not trial.is_finite:
            length /= 4
            continue
        # The last digits of the gradient are won where the objective no longer shows any change.
        is_flatter = abs(rise) <= noise and trial.gradient @ step <= -0.8 * slope
        if is_flatter or rise <= _SUFFICIENT_DECREASE * length * slope:
            return trial
        lowest = -slope * length**2 / (2 * (rise - slope * length))
        length = min(max(lowest, length / 10), length / 2)
    return None


def _update(curvature: Array, moved: Array, gradient_change: Array) -> None:
    """BFGS, with Powell's damping to keep the matrix positive definite."""
    expected_change = curvature @ moved
    expected, found = moved @ expected_change, moved @ gradient_change
    if not expected > 0:
        return
    if found < 0.2 * expected:
        share = 0.8 * expected / (expected - found)
        gradient_change = share * gradient_change + (1 - share) * expected_change
        found = 0.2 * expected
    changes = np.array([gradient_change, expected_change])
    curvature += (changes.T / np.array([found, -expected])) @ changes
