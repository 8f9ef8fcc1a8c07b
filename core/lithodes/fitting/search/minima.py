"""The minima that a search has met, and which of them is best."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from lithodes.fitting.fit import GRADIENT_TOLERANCE
from lithodes.fitting.optimizer import Point
from lithodes.maths import Array
from lithodes.results import Finding

PLAIN = "a plain descent"
HARDLY_APART = 2.0
"""A likelihood-ratio test on one parameter needs about this gap, at 5%."""
FAR_APART = 100.0
"""So large a gain for an absurd fit suggests a slip in the data, not a quirk of the model."""
LEVEL = 1e-6
"""Objectives this close are those of one ridge."""

_SAME_OBJECTIVE = 0.01
_SAME_OUTCOME = 0.01
_MOST_LISTED, _MOST_IMPLAUSIBLE = 5, 2


class Judge(Protocol):
    def outcome(self, x: Array) -> Array:
        """What tells two fits of one objective apart. The last figure matters most."""

    def doubts(self, x: Array) -> Sequence[Finding]:
        """Reasons to think that a minimum is not the stock's true state."""


@dataclass(eq=False)
class Found:
    point: Point
    outcome: Array
    reached_by: list[str]
    """The words of each move that ended here."""
    is_finished: bool = False
    doubts: Sequence[Finding] | None = field(default=None, repr=False)
    """None until it is judged."""


class Minima:
    def __init__(self, judge: Judge, lower: Array, upper: Array) -> None:
        self._judge, self._lower, self._upper = judge, lower, upper
        self.every: list[Found] = []
        """The lowest first."""

    def known(self, point: Point) -> Found | None:
        level = [one for one in self.every if abs(one.point.value - point.value) < _SAME_OBJECTIVE]
        if not level:
            return None
        outcome = self._judge.outcome(point.x)
        alike = (one for one in level if np.allclose(outcome, one.outcome, _SAME_OUTCOME, 0))
        return next(alike, None)

    def add(self, point: Point, reached_by: Sequence[str], is_finished: bool = False) -> Found:
        new = Found(point, self._judge.outcome(point.x), [*reached_by], is_finished)
        if old := self.known(point):
            old.reached_by += reached_by
            if not is_finished or (old.is_finished and self.has_converged(old)):
                return old
            self.every.remove(old)
            new.reached_by = old.reached_by
        self.every = sorted([*self.every, new], key=lambda one: one.point.value)
        return new

    def has_converged(self, found: Found) -> bool:
        return found.point.max_gradient(self._lower, self._upper) < GRADIENT_TOLERANCE

    def doubts(self, found: Found) -> Sequence[Finding]:
        if found.doubts is None:
            found.doubts = self._judge.doubts(found.point.x)
        return found.doubts

    def best(self) -> Found:
        """The lowest of those with the fewest doubts, since bad data can cast one on them all."""
        if len(self.every) == 1:
            return self.every[0]
        # To climb far above the plain descent would only trade one bad fit for another.
        plain = (one.point.value for one in self.every if PLAIN in one.reached_by)
        highest = max(self.every[0].point.value + FAR_APART, *plain)
        ranked = sorted((one for one in self.every if one.point.value <= highest), key=self._rank)
        sound = next((one for one in ranked if not self.doubts(one)), None)
        return sound or min(ranked, key=lambda one: len({each.code for each in self.doubts(one)}))

    def _rank(self, found: Found) -> float:
        """One that would not converge gives way only to a minimum that is nearly as low.

        Along a ridge, rounding alone must not move the answer from the plain descent's.
        """
        is_stuck = found.is_finished and not self.has_converged(found)
        return found.point.value + HARDLY_APART * is_stuck - LEVEL * (PLAIN in found.reached_by)

    def worth_listing(self, always: Sequence[str]) -> list[Found]:
        """The lowest, the close rivals that differ most, and the ends of some named paths."""
        best = self.best()
        at = self.every.index(best)
        rivals = [
            one for one in self.every[at:] if one.point.value < best.point.value + HARDLY_APART
        ]
        chosen = [
            *self.every[:at][:_MOST_IMPLAUSIBLE],
            *self.every[at:][:_MOST_LISTED],
            *(pick(rivals, key=lambda one: one.outcome[-1]) for pick in (min, max)),
        ]
        return [one for one in self.every if one in chosen or {*always} & {*one.reached_by}]
