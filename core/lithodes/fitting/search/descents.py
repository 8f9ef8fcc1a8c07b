"""A search's descents, which are cheap because they borrow a curvature and stop early."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from threading import Lock

import numpy as np

from lithodes.fitting.differences import ValueAndGradient
from lithodes.fitting.optimizer import Point, curvature_at, minimize_with_curvature, steps
from lithodes.fitting.search.moves import Move
from lithodes.maths import Array

# A descent ends when this many steps gain less than the tolerance.
_RECENT_STEPS = 5
_TOLERANCE, _PATIENT_TOLERANCE, _TOLERANCE_WHILE_HELD = 0.01, 1e-4, 1.0
_MOST_STEPS, _MOST_STEPS_WHILE_HELD = 350, 100
_ROUNDS_TO_FINISH = 4


class Descents:
    """Any number of threads may descend at once."""

    def __init__(
        self,
        objective: ValueAndGradient,
        lower: Array,
        upper: Array,
        afresh: Array,
        curvature: Array,
    ) -> None:
        """The curvatures are those at the neutral start and at a minimum."""
        self._objective, self._lower, self._upper = objective, lower, upper
        self._afresh, self._curvature, self._lock = afresh, curvature, Lock()
        self.gradients = 0
        """The work so far."""

    def _counted(self, x: Array) -> tuple[float, Array]:
        with self._lock:
            self.gradients += 1
        return self._objective(x)

    def measure_at(self, x: Array) -> None:
        self._curvature = curvature_at(self._counted, x, self._lower, self._upper)

    def roughly(
        self, move: Move, has_arrived: Callable[[Point], bool], is_patient: bool = False
    ) -> Point | None:
        """Near enough to a minimum to rank it. None if the move leads nowhere."""
        point = Point(move.x, *self._counted(move.x))
        curvature = (self._afresh if move.is_afresh else self._curvature).copy()
        if not point.is_finite:
            return None
        bounds = self._lower, self._upper
        stages = [(bounds, _PATIENT_TOLERANCE if is_patient else _TOLERANCE, _MOST_STEPS)]
        if move.held is not None:
            lower, upper = (np.where(move.held, move.x, one) for one in bounds)
            stages.insert(0, ((lower, upper), _TOLERANCE_WHILE_HELD, _MOST_STEPS_WHILE_HELD))
        with _as_far_as_it_goes():
            for within, tolerance, most in stages:
                recent = deque([np.inf], maxlen=_RECENT_STEPS + 1)
                onward = steps(self._counted, point, curvature, *within)
                for lower_point in islice(onward, most):
                    point = lower_point
                    recent.append(point.value)
                    if recent[0] - point.value < tolerance or has_arrived(point):
                        break
        return point

    def finish(self, point: Point, has_arrived: Callable[[Point], bool]) -> Point:
        """To the last digits, measuring the curvature only if the borrowed one will not do."""
        bounds = self._lower, self._upper
        with _as_far_as_it_goes():
            onward = steps(self._counted, point, self._curvature.copy(), *bounds)
            for point in islice(onward, len(point.x) // 3):  # noqa: B020
                if has_arrived(point):
                    return point
            point, _ = minimize_with_curvature(self._counted, point, *bounds, _ROUNDS_TO_FINISH)
        return point


@contextmanager
def _as_far_as_it_goes() -> Iterator[None]:
    """A wild start can ruin the curvature, and must not take the whole fit with it."""
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        yield
