"""The starts that a search tries, each made to leave a minimum in a different way.

A stock's rival minima mostly differ in a few neighbouring years: which of two year classes was the
large one, or in which year the crab died. So most moves change one window of years and leave the
rest where it is, and the descent that follows is short.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithodes.maths import Array

Mask: TypeAlias = NDArray[np.bool_]

_WINDOW, _STRIDE = 7, 4
_MOST_WINDOWS = 16
# In units of a parameter's spread.
_DIFFERENT = 0.3
_SCATTER_OF_CURVES, _SCATTER_OF_LEVELS, _SCATTER_OF_OTHERS = 0.3, 0.5, 2.0
_YEARS_APART = 3
_MOST_STRETCHES = 4


@dataclass(frozen=True)
class Move:
    words: str
    x: Array
    held: Mask | None = None
    """These stay where they are until the others have settled."""
    is_afresh: bool = False
    """It starts near the neutral values, and not near a minimum."""


@dataclass(frozen=True)
class Moves:
    lower: Array
    upper: Array
    neutral: Array
    """A start that favours no year."""
    groups: Mapping[str, Mask]
    """Parameters of one kind. The first kinds are those most worth holding."""
    years: Array
    """The year in which each parameter acts, or NaN."""
    is_effect: Mask
    """A year's departure from the usual, which the data may explain in more ways than one."""
    is_level: Mask
    """A member of a vector whose neutral value is no guide to its estimate."""

    @property
    def spread(self) -> Array:
        return np.minimum((self.upper - self.lower) / 10, 1.0)

    def paths(self, x: Array, random: np.random.Generator) -> list[Move]:
        """A few ways down that have little in common with a plain descent, which ended at `x`."""
        held = [self._holding(name, self.neutral) for name in list(self.groups)[:2]]
        chosen = self.is_effect if self.is_effect.any() else np.ones(len(x), dtype=bool)
        return [*held, Move("scattering every year", self._scattered(x, chosen, random))]

    def around(self, x: Array, turn: int, random: np.random.Generator) -> list[Move]:
        """One round of moves from a minimum, the longest first."""
        moves = []
        if names := list(self.groups):
            afresh = self._scattered(self.neutral, self.is_effect, random, _SCATTER_OF_LEVELS)
            moves.append(self._holding(names[(turn + 2) % len(names)], afresh))
        if self.is_level.any():
            level = np.where(self.is_level, np.median(x[self.is_level]), x)
            level = self._scattered(level, self.is_level, random) if turn else self._within(level)
            moves.append(Move("levelling the first year", level))
        for name, group in self.groups.items():
            size = np.where(self.is_effect, 1.0, _SCATTER_OF_CURVES) * (turn > 0)
            reset = self._scattered(x, group, random, size)
            moves.append(Move(f"resetting {name}", reset))
        others = ~np.any([np.isfinite(self.years), *self.groups.values()], axis=0)
        shift = _SCATTER_OF_OTHERS * self.spread * random.standard_normal(len(x))
        for ahead in (x + shift, x - shift) if others.any() else ():
            moves.append(
                Move("scattering the other parameters", np.where(others, self._within(ahead), x))
            )
        for first in self._window_starts(random):
            window = self._during(first, first + _WINDOW - 1) & (self.is_effect | self.is_level)
            if window.any():
                size = random.choice([0.1, 1.0, 1.0])
                scattered = self._scattered(x, window, random, size)
                moves.append(Move(f"scattering {self._named(window)}", scattered))
        return moves

    def in_turn(self, x: Array, number: int, random: np.random.Generator) -> Move:
        """For one who makes moves apart from each other: the paths, and then any of a round's."""
        paths = self.paths(x, random)
        if number < len(paths):
            return paths[number]
        moves = [paths[-1], *self.around(x, number, random)]
        return moves[random.integers(len(moves))]

    def grafts(self, x: Array, donor: Array) -> Iterator[Move]:
        """Each stretch of years in which another minimum differs, copied from it alone."""
        gaps = self._gaps(donor, x)
        years = np.unique(self.years[gaps > _DIFFERENT])
        runs = np.split(years, np.flatnonzero(np.diff(years) >= _YEARS_APART) + 1)
        stretches = [self._during(run[0] - 1, run[-1] + 1) for run in runs if len(run)]
        for stretch in sorted(stretches, key=lambda one: -gaps[one].sum())[:_MOST_STRETCHES]:
            words = f"copying {self._named(stretch)} from another minimum"
            yield Move(words, np.where(stretch, donor, x))

    def are_alike(self, one: Array, other: Array) -> bool:
        return bool(self._gaps(one, other).max(initial=0) <= _DIFFERENT)

    def _gaps(self, one: Array, other: Array) -> Array:
        gaps: Array = np.abs(one - other) / self.spread * (self.is_effect | self.is_level)
        return gaps

    def _holding(self, name: str, x: Array) -> Move:
        return Move(f"holding {name} at first", x, self.groups[name], is_afresh=True)

    def _window_starts(self, random: np.random.Generator) -> list[int]:
        known = self.years[self.is_effect | self.is_level]
        if not len(known):
            return []
        first = int(known.min()) - int(random.integers(_STRIDE))
        starts = range(first, max(int(known.max()) - _STRIDE + 2, first + 1), _STRIDE)
        return sorted(random.permutation(starts)[:_MOST_WINDOWS].tolist(), reverse=True)

    def _during(self, first: float, last: float) -> Mask:
        return (self.years >= first) & (self.years <= last)

    def _named(self, chosen: Mask) -> str:
        return f"{self.years[chosen].min():.0f}-{self.years[chosen].max():.0f}"

    def _scattered(
        self, x: Array, chosen: Mask, random: np.random.Generator, size: float | Array = 1.0
    ) -> Array:
        draws = size * self.spread * random.standard_normal(len(x))
        moved = np.where(self.is_level, x + _SCATTER_OF_LEVELS * draws, self.neutral + draws)
        return np.where(chosen, self._within(moved), x)

    def _within(self, x: Array) -> Array:
        margin = self.spread / 100
        return np.clip(x, self.lower + margin, self.upper - margin)
