"""The course of a search: a few paths, and rounds of moves if those end apart.

Moves are drawn, and their ends compared, in a fixed order between batches, and the budget is
counted in gradients. So neither the number of threads nor their speed can change the result.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from lithodes.fitting.cores import threads_allowed
from lithodes.fitting.differences import ValueAndGradient
from lithodes.fitting.optimizer import Point, curvature_at, minimize_with_curvature
from lithodes.fitting.progress import Progress
from lithodes.fitting.search.descents import Descents
from lithodes.fitting.search.minima import PLAIN, Found, Judge, Minima
from lithodes.fitting.search.moves import Move, Moves
from lithodes.maths import Array

BUDGET = 12_000
"""Gradients, after which no round of moves begins."""

_SEED = 0
_QUIET_ROUNDS, _QUIET_ROUNDS_AMONG_RIVALS = 3, 5
_A_GAIN, _NEAR = 0.05, 10.0
_MOST_GRAFTS = 12
_FURTHEST_DONOR = 50.0
_MOST_THREADS = 32
# Of one gradient. A step does more in the interpreter than a column of the Hessian does.
SECONDS_WORTH_A_THREAD = 2e-4

Task = TypeVar("Task")
Done = TypeVar("Done")


class Rounds:
    """Begins with the one descent that a fit without a search makes."""

    def __init__(
        self,
        objective: ValueAndGradient,
        start: Point,
        moves: Moves,
        judge: Judge,
        progress: Progress,
    ) -> None:
        self._moves, self._progress = moves, progress
        self._random, bounds = np.random.default_rng(_SEED), (moves.lower, moves.upper)
        began = time.perf_counter()
        objective(start.x)
        is_slow = time.perf_counter() - began > SECONDS_WORTH_A_THREAD
        self._threads = threads_allowed(_MOST_THREADS) if is_slow else 1
        afresh = curvature_at(objective, moves.neutral, *bounds)
        at_start = afresh if np.array_equal(start.x, moves.neutral) else None
        point, curvature = minimize_with_curvature(objective, start, *bounds, at_start=at_start)
        if curvature is None:
            curvature = curvature_at(objective, point.x, *bounds)
        self.descents = Descents(objective, *bounds, afresh, curvature)
        self.minima = Minima(judge, *bounds)
        self.minima.add(point, [PLAIN], is_finished=True)
        self.is_settled = True
        """False if the budget ran out while the rounds were still finding lower minima."""

    @property
    def count(self) -> int:
        """Of the descents that have ended somewhere."""
        return sum(len(one.reached_by) for one in self.minima.every)

    def compare_paths(self, others: Sequence[Move] = ()) -> bool:
        """Whether they all end at the plain descent's minimum."""
        (first,) = self.minima.every
        paths = [*self._moves.paths(first.point.x, self._random), *others]

        def follow(path: Move) -> Point | None:
            end = self.descents.roughly(path, self._is_known, is_patient=True)
            return (
                end if not end or self._is_known(end) else self.descents.finish(end, self._is_known)
            )

        ends = []
        for end in self.each(follow, paths):
            ends.append(end)
            self._progress("Comparing paths", len(ends), len(paths))
        for path, end in zip(paths, ends, strict=True):
            if end:
                self.minima.add(end, [path.words], not self._is_known(end))
        return self.minima.every == [first]

    def go_on(self, is_thorough: bool) -> None:
        """Rounds of moves from the best minimum, until several in a row gain nothing."""
        quiet, turn = 0, 0
        measured_at, tried = None, list[Array]()
        while quiet < self._patience(is_thorough) and self.descents.gradients < BUDGET:
            before = self.minima.best()
            if before is not measured_at:
                self.descents.measure_at((measured_at := before).point.x)
            self._try(self._moves.around(before.point.x, turn, self._random))
            grafted_on = None
            while self.descents.gradients < BUDGET and grafted_on is not self.minima.best():
                self._try(self._grafts(grafted_on := self.minima.best(), tried))
            gain = before.point.value - self.minima.best().point.value
            quiet, turn = 0 if abs(gain) > _A_GAIN else quiet + 1, turn + 1
        self.is_settled = quiet > 0

    def finish(self, always: Sequence[str] = ()) -> list[Found]:
        """The minima worth listing, each followed to its last digits."""
        while True:
            listed = self.minima.worth_listing([PLAIN, *always])
            if not (rough := [one for one in listed if not one.is_finished]):
                return listed
            ends = []
            for end in self.each(lambda one: self.descents.finish(one.point, _never), rough):
                ends.append(end)
                self._progress("Finishing the minima", len(ends), len(rough))
            self.minima.every = [one for one in self.minima.every if one not in rough]
            for one, end in zip(rough, ends, strict=True):
                self.minima.add(end, one.reached_by, is_finished=True)

    def each(self, do: Callable[[Task], Done], tasks: Sequence[Task]) -> Iterator[Done]:
        if self._threads == 1:
            yield from map(do, tasks)
            return
        with ThreadPoolExecutor(self._threads) as threads:
            yield from threads.map(do, tasks)

    def _patience(self, is_thorough: bool) -> int:
        """In quiet rounds. One is enough where only a stray path ended apart."""
        best = self.minima.best().point.value
        if any(_A_GAIN < one.point.value - best < _NEAR for one in self.minima.every):
            return _QUIET_ROUNDS_AMONG_RIVALS
        return _QUIET_ROUNDS if is_thorough else 1

    def _is_known(self, point: Point) -> bool:
        return self.minima.known(point) is not None

    def _grafts(self, best: Found, tried: list[Array]) -> list[Move]:
        """Moves made side by side gain in different years, and these put their gains together."""
        grafts: list[Move] = []
        ends = [one.point for one in self.minima.every]
        for donor in (one for one in ends if one.value < best.point.value + _FURTHEST_DONOR):
            for move in self._moves.grafts(best.point.x, donor.x):
                seen = (*tried, *(one.x for one in ends))
                if not any(self._moves.are_alike(move.x, one) for one in seen):
                    tried.append(move.x)
                    grafts.append(move)
                if len(grafts) == _MOST_GRAFTS:
                    return grafts
        return grafts

    def _try(self, moves: Sequence[Move]) -> None:
        ends = []
        for end in self.each(lambda move: self.descents.roughly(move, self._is_known), moves):
            ends.append(end)
            self._progress("Searching", min(self.descents.gradients, BUDGET), BUDGET)
        for move, end in zip(moves, ends, strict=True):
            if end:
                self.minima.add(end, [move.words])


def _never(point: Point) -> bool:
    return False
