"""The logarithm of the OFL as a smooth function of the parameters, with its exact gradient."""

import math

import casadi as ca
import numpy as np

from lithodes.advice.ofl import AdviceModel
from lithodes.errors import NoAdviceError
from lithodes.fitting.compiled import Compiled
from lithodes.maths import Array

_ROWS = ("ofl", "f_msy_condition", "a", "b", "c")
# The OFL has a corner at B_MSY, where it is the lesser of two levels' OFLs. The best fit with a
# given OFL often lies on that corner, where no gradient vanishes, so the corner is rounded. That
# lowers the OFL there by at most a quarter of this share.
_CORNER = 1e-3
_NEAR_CORNER = 0.02
_NEWTON_STEPS = 4


class LogOfl:
    """F_MSY and F_OFL move with the parameters so as to keep their equations true."""

    def __init__(self, advice: AdviceModel) -> None:
        self._advice, inputs = advice, advice.inputs
        rows = ca.vertcat(*(advice.expressions[name] for name in _ROWS))
        weights = ca.SX.sym("weights", len(_ROWS))
        self._by_f = Compiled([inputs], ca.vec(ca.horzcat(rows, ca.jacobian(rows, inputs[-2:])).T))
        self._weighted = Compiled([inputs, weights], ca.gradient(ca.dot(weights, rows), inputs))

    def __call__(self, x: Array) -> tuple[float, Array]:
        try:
            return self._rounded(x)
        except (NoAdviceError, ValueError):
            # The optimizer steps back from a value that is not finite.
            return math.nan, np.full_like(x, math.nan)

    def _rounded(self, x: Array) -> tuple[float, Array]:
        level, values = self._advice.solve(x)
        inputs = np.append(x, [values["f_msy"], values["f_ofl"]])
        own, own_gradient = self._at(inputs, level)
        if level == "c" or abs(values["a"] - values["b"]) > _NEAR_CORNER * values["f_msy"]:
            return own, own_gradient
        other_level = "b" if level == "a" else "a"
        for _ in range(_NEWTON_STEPS):
            miss, _, slope = self._by_f(inputs).reshape(-1, 3)[_ROWS.index(other_level)]
            inputs[-1] -= miss / slope
        other, other_gradient = self._at(inputs, other_level)
        nearness = 1 - (other - own) / _CORNER
        if not 0 < nearness <= 1 + _CORNER:
            return own, own_gradient
        gradient = own_gradient + nearness / 2 * (other_gradient - own_gradient)
        return own - _CORNER * nearness**2 / 4, gradient

    def _at(self, inputs: Array, level: str) -> tuple[float, Array]:
        """Each row holds a value, then its derivatives by the two Fs."""
        rows, equations = self._by_f(inputs).reshape(-1, 3), [1, _ROWS.index(level)]
        weights = np.eye(len(_ROWS))[0]
        weights[equations] = -np.linalg.solve(rows[equations, 1:].T, rows[0, 1:])
        return math.log(rows[0, 0]), self._weighted(inputs, weights)[:-2] / rows[0, 0]
