"""Where a profile crosses the height that marks a 95% interval."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lithodes.results.intervals import Z_95

# Twice the rise is chi-squared on one degree of freedom, so its root is this at each end.
_ROOT_AT_END = Z_95
_CLOSE_ENOUGH = 0.01
_MOST_ROUNDS = 8
_LONGEST_LEAP = 3.0


class Sample(NamedTuple):
    position: float
    objective: float


class _Side:
    """The root of the rise is nearly straight against distance, so few fits are needed."""

    def __init__(self, best: Sample, sign: int, bound: float, scale: float) -> None:
        self._best, self._sign, self._scale = best, sign, scale
        self._room = sign * (bound - best.position)
        self._inside, self._outside = (0.0, 0.0), (math.inf, math.inf)

    def learn(self, samples: Sequence[Sample]) -> None:
        best = self._best
        roots = [
            (distance, math.sqrt(2 * max(one.objective - best.objective, 0.0)))
            for one in samples
            if (distance := self._sign * (one.position - best.position)) > 0
        ]
        # A second dip that the data allow belongs inside the interval.
        self._inside = max([(0.0, 0.0), *(one for one in roots if one[1] < _ROOT_AT_END)])
        self._outside = min([(math.inf, math.inf), *(one for one in roots if one > self._inside)])

    @property
    def is_settled(self) -> bool:
        roots = (self._inside[1], self._outside[1])
        return min(abs(root - _ROOT_AT_END) for root in roots) < _CLOSE_ENOUGH

    def _at(self, distance: float) -> float:
        return self._best.position + self._sign * distance

    def end(self) -> float | None:
        (near, low), (far, high) = self._inside, self._outside
        if math.isinf(far):
            return self._at(near * _ROOT_AT_END / low) if self.is_settled else None
        return self._at(near + (far - near) * (_ROOT_AT_END - low) / (high - low))

    def next_try(self, attempt: int) -> float | None:
        (near, low), (far, _) = self._inside, self._outside
        if self.is_settled or near >= self._room * (1 - 1e-9):
            return None
        if math.isfinite(far):
            # Against a wall, straight lines creep. Halving every other time cannot.
            return self._at((near + far) / 2) if attempt > 1 and attempt % 2 == 0 else self.end()
        leap = min(1.05 * _ROOT_AT_END / max(low, 1e-9), _LONGEST_LEAP)
        return self._at(min(max(near * leap, self._scale), self._room))


def interval(
    best: Sample,
    samples: Sequence[Sample],
    bounds: tuple[float, float],
    scale: float,
    fit: Callable[[list[float]], list[Sample]],
) -> tuple[float | None, float | None]:
    """`fit` gives the samples that it can for some positions. `scale` is a first step."""
    sides = (_Side(best, -1, bounds[0], scale), _Side(best, 1, bounds[1], scale))
    known, tried = list(samples), set()
    for attempt in range(_MOST_ROUNDS + 1):
        for side in sides:
            side.learn(known)
        wanted = (side.next_try(attempt) for side in sides)
        positions = [one for one in wanted if one is not None and one not in tried]
        if not positions or attempt == _MOST_ROUNDS:
            break
        tried.update(positions)
        known += fit(positions)
    return sides[0].end(), sides[1].end()
