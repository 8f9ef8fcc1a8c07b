"""One run of a jitter: its start, its fit, and whether that is on a plateau."""

from dataclasses import replace

import numpy as np

from lithodes.assessment.minima.layout import moves_for
from lithodes.diagnostics.jitter.results import JitterSettings
from lithodes.diagnostics.refits import (
    SAME_OBJECTIVE,
    Refit,
    Refitter,
)
from lithodes.engine.model import Model
from lithodes.fitting.batches import random_for
from lithodes.fitting.fit import plateau_at
from lithodes.fitting.optimizer import Point, minimize_holding
from lithodes.fitting.search.moves import Move
from lithodes.maths import Array
from lithodes.results import Verdict
from lithodes.stocks.length_based.settings import LengthBasedStock

# A bound further off than this many times a parameter's size is no guide to its scale.
FURTHEST_BOUND = 20.0
_MOST_DRAWS = 20


def scattered(
    x: Array, lower: Array, upper: Array, sd: float, random: np.random.Generator
) -> Array:
    """On the scale of GMACS's first kind of jitter, so that a familiar `sd` means the same."""
    draws = random.standard_normal(len(x))
    room = np.where(draws > 0, upper - x, x - lower)
    room = np.minimum(room, FURTHEST_BOUND * np.maximum(np.abs(x), 1))
    moved: Array = x + room * np.clip(draws * sd / 4, -0.99, 0.99)
    return moved


class Jitterer:
    def __init__(
        self, stock: LengthBasedStock, base: Point, verdict: Verdict, settings: JitterSettings
    ) -> None:
        self._refitter, self._settings = Refitter(Model(stock)), settings
        self._base, self._verdict = base, verdict
        self._moves = moves_for(self._refitter.model) if settings.moves else None

    def __call__(self, run: int) -> Refit:
        model, random = self._refitter.model, random_for(self._settings.seed, run)
        space = model.space
        for _ in range(_MOST_DRAWS):
            move = self._move(run, random)
            if Point(move.x, *model.objective(move.x)).is_finite:
                break
        x = move.x
        if move.held is not None:
            x, _ = minimize_holding(model.objective, x, move.held, space.lower, space.upper)
        refit = self._refitter.summary(point := self._refitter.fit(x))
        if refit.converged and point.value > self._base.value + SAME_OBJECTIVE:
            return replace(refit, flat_in=plateau_at(model.objective, point, space, self._verdict))
        return refit

    def _move(self, run: int, random: np.random.Generator) -> Move:
        x, space = self._base.x, self._refitter.model.space
        if self._moves:
            return self._moves.in_turn(x, run - 1, random)
        return Move("", scattered(x, space.lower, space.upper, self._settings.sd, random))
