"""The best fit in which a parameter, the last MMB or the OFL is held at a value.

A value's position is its logarithm if it is a result or is estimated as one, and else itself.
"""

import math
from dataclasses import dataclass

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from lithodes.advice.ofl import AdviceModel
from lithodes.diagnostics.profile.names import RESULTS
from lithodes.diagnostics.profile.ofl import LogOfl
from lithodes.diagnostics.refits import Refit, Refitter
from lithodes.engine.model import Model
from lithodes.fitting.differences import ValueAndGradient
from lithodes.fitting.optimizer import Point, minimize_holding
from lithodes.maths import Array
from lithodes.results import LikelihoodTerm
from lithodes.stocks.length_based.settings import LengthBasedStock

# The pull toward a result's value, as a multiple of the objective's own curvature along it.
_STIFFNESS = 1000.0
_CLOSE_ENOUGH = 1e-5
_MOST_ROUNDS = 6
_HOPELESS_GRADIENT = 0.1


@dataclass(frozen=True)
class Hold:
    position: float | None
    """None lets it go wherever the fit is best."""
    starts: tuple[Array, ...]
    """The best of them is used."""
    slope: float = 0.0
    """A guess at the profile's slope there."""


@dataclass(frozen=True)
class Held:
    position: float
    refit: Refit
    terms: tuple[LikelihoodTerm, ...]
    slope: float = 0.0


def position_of(model: Model, over: str, advice: AdviceModel | None) -> ValueAndGradient:
    """As a function of the parameters, with its exact gradient."""
    if over == "ofl":
        assert advice
        return LogOfl(advice)
    if over == "mmb":
        value = ca.log(model.history.mmb(model.stock.settings.years[-1]))
    else:
        value = model.tape.symbols[model.space.names.index(over)]
    both = model.compiled(ca.vertcat(value, ca.gradient(value, model.tape.symbols)))

    def position(x: Array) -> tuple[float, Array]:
        output = both(x)
        return float(output[0]), output[1:]

    return position


class Holder:
    """Does a profile's fits. `estimated` names the base fit's parameters; others stay put."""

    def __init__(self, stock: LengthBasedStock, over: str, estimated: list[str], se: float) -> None:
        self._model = model = Model(stock)
        self._refitter, self._over, self._se = Refitter(model), over, se
        self._position = position_of(model, over, self._refitter.advice)
        self._is_over = np.array([name == over for name in model.space.names], dtype=bool)
        self._is_estimated = np.isin(model.space.names, estimated)

    def __call__(self, hold: Hold) -> Held:
        if hold.position is None:
            return self._held(*self._fit(hold.starts, self._is_estimated | self._is_over))
        if self._over in RESULTS:
            return self._pulled(hold.position, hold)
        starts = tuple(np.where(self._is_over, hold.position, x) for x in hold.starts)
        return self._held(*self._fit(starts, self._is_estimated & ~self._is_over))

    def _held(self, x: Array, max_gradient: float, slope: float = 0.0) -> Held:
        refit = self._refitter.summary(Point(x, *self._model.objective(x)), max_gradient)
        return Held(self._position(x)[0], refit, self._model.terms(x), slope)

    def _fit(
        self,
        starts: tuple[Array, ...],
        free: NDArray[np.bool_],
        objective: ValueAndGradient | None = None,
    ) -> tuple[Array, float]:
        whole, space = objective or self._model.objective, self._model.space
        x = min(starts, key=lambda one: np.nan_to_num(whole(one)[0], nan=math.inf))
        return minimize_holding(whole, x, ~free, space.lower, space.upper)

    def _pulled(self, position: float, hold: Hold) -> Held:
        """By an augmented Lagrangian, whose multiplier becomes the profile's slope."""
        starts, slope, stiffness = hold.starts, hold.slope, _STIFFNESS / self._se**2

        def objective(x: Array) -> tuple[float, Array]:
            (value, gradient), (own, own_gradient) = self._model.objective(x), self._position(x)
            miss = own - position
            return (
                value + (stiffness * miss / 2 - slope) * miss,
                gradient + (stiffness * miss - slope) * own_gradient,
            )

        for _ in range(_MOST_ROUNDS):
            x, max_gradient = self._fit(starts, self._is_estimated, objective)
            miss = self._position(x)[0] - position
            starts, slope = (x,), slope - stiffness * miss
            if abs(miss) < _CLOSE_ENOUGH:
                return self._held(x, max_gradient, slope)
            if max_gradient > _HOPELESS_GRADIENT:
                break
        nearest = math.exp(position + miss)
        raise ArithmeticError(
            f"no fit could be found with this value; the nearest is {nearest:,.6g}"
        )
