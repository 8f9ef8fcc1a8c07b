"""Moves draws of the parameters together, so that their medians agree with the advice.

Biomass adds up recruitments that are drawn on the log scale, so draws about the estimates have too
much of it, and most where the recruits are least known: in the latest years.
"""

from typing import Any

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.advice.ofl import AdviceModel
from lithodes.assessment.length_based import FittedStock
from lithodes.engine.tape import column
from lithodes.fitting.compiled import Compiled
from lithodes.fitting.differences import jacobian
from lithodes.maths import Array

_OF_ADVICE = ("mmb", "b_msy", "ofl", "f_msy")
_FS = ("f_msy", "f_ofl")
_ROUNDS = 6
# In standard errors.
_LONGEST_STEP = 1.0
_LEAST_RIDGE, _RIDGE_FOR_ONE = 0.01, 0.3


class Centring:
    """The least shift, in standard errors, that brings some figures' medians to their estimates.

    Each draw stays a whole set of parameters, so its past, its future and its data still agree.
    """

    def __init__(self, fitted: FittedStock, advice: AdviceModel, spread: Array) -> None:
        fit, history = fitted.fit, fitted.model.history
        self._advice = advice
        self._space = space = fit.space
        # The count of crab stands for the recruits that are yet to mature.
        crab = maths.add(maths.total(column(one)) for one in history.final_numbers.values())
        last = ca.vertcat(history.mmb(history.settings.years[-1]), crab)
        self._last = Compiled([history.tape.symbols], last)
        level, values = advice.solve(fit.point.x)
        by_name = advice.slopes(fit, level, values)
        self._f_slopes = np.column_stack([by_name[name] for name in _FS])
        of_last = jacobian(self._last, fit.point.x, space.lower, space.upper)
        slopes = np.array([*(by_name[name] for name in _OF_ADVICE), *of_last]) @ spread
        self._estimates = self._figures(fit.point.x, values)
        self._spread, self._errors = spread, np.linalg.norm(slopes, axis=1)
        # A figure that the parameters do not move, such as a fixed M, has nothing to mend.
        self._errors[self._errors <= 1e-6 * np.abs(self._estimates)] = np.inf
        self._directions = slopes / self._errors[:, None]

    def _figures(self, x: Array, values: dict[Any, float]) -> Array:
        return np.array([*(values[name] for name in _OF_ADVICE), *self._last(x)])

    def _gaps(self, draws: Array, values: list[dict[Any, float]]) -> Array:
        """From each figure's median to its estimate, in standard errors."""
        medians = np.median(list(map(self._figures, draws, values)), axis=0)
        gaps: Array = (self._estimates - medians) / self._errors
        return gaps

    def centred(self, draws: Array, values: list[dict[Any, float]]) -> Array:
        """`values` are each draw's advice. A step that brings the medians no nearer is halved."""
        directions, gaps, reach = self._directions, self._gaps(draws, values), _LONGEST_STEP
        # The figures move nearly in step. Without this, chance differences among the medians of a
        # few draws would ask for a shift of many standard errors.
        ridge = max(_LEAST_RIDGE, _RIDGE_FOR_ONE / len(draws)) * np.eye(len(gaps))
        for _ in range(_ROUNDS):
            step = np.linalg.solve(directions @ directions.T + ridge, gaps) @ directions
            length = float(np.linalg.norm(step))
            moved = self._moved(draws, self._spread @ step * reach / max(length, reach))
            # Over so short a way the Fs follow their slopes, which saves solving for them.
            fs = [[one[name] for name in _FS] for one in values] + (moved - draws) @ self._f_slopes
            there = [self._advice.at(x, *f) for x, f in zip(moved, np.maximum(fs, 0), strict=True)]
            if (left := self._gaps(moved, there)) @ left < gaps @ gaps:
                draws, values, gaps = moved, there, left
            elif not (reach := min(length, reach) / 2):
                break
        return draws

    def _moved(self, draws: Array, shift: Array) -> Array:
        """A draw that would cross a bound moves less far."""
        lower, upper, moves = self._space.lower, self._space.upper, shift != 0
        room = np.where(shift > 0, upper - draws, draws - lower)
        shares = (room[:, moves] / np.abs(shift[moves])).min(axis=1, initial=1.0)
        moved: Array = np.clip(draws + np.outer(shares, shift), lower, upper)
        return moved
