"""Samples each year's recruitment nearly as a number of crab, and not as a deviation.

The data know the sum of neighbouring years' recruits far better than any one. That is a straight
ridge in numbers and a bent one in logarithms, which takes many times as many gradients to follow.
This changes the sampler's coordinates only: with its Jacobian, the posterior stays what it was.
"""

from dataclasses import dataclass

import casadi as ca
import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from lithodes.diagnostics.posterior.bounds import Mapped, SoftClip
from lithodes.engine.model import Model
from lithodes.fitting.differences import jacobian
from lithodes.fitting.fit import Fit
from lithodes.maths import Array

# Below this share of the estimate the scale turns logarithmic, as the deviations' prior is.
_KNEE = 0.4
_AT_ESTIMATE = float(np.log(np.expm1(1 / _KNEE)))
# Vaguer deviations have long tails in numbers, and those near a bound need that bound's own map.
_WIDEST_SD = 1.0
_LEAST_ROOM = 3.0
_SOFTNESS = 0.1


@dataclass(frozen=True)
class RecruitScale:
    """Maps a vector that holds scaled recruits in place of some deviations to the parameters."""

    estimates: Array
    lower: Array
    upper: Array
    deviations: NDArray[np.int64]
    """Their positions among the parameters."""
    slopes: Array
    """Of those years' log recruits, by the other parameters."""

    def box(self) -> tuple[Array, Array, Array]:
        """The estimates, and the lower and upper bounds, on this scale."""
        x, lower, upper = self.estimates.copy(), self.lower.copy(), self.upper.copy()
        at = self.deviations
        x[at], lower[at], upper[at] = _AT_ESTIMATE, -np.inf, np.inf
        return x, lower, upper

    def __call__(self, scaled: Array) -> Mapped:
        at, x = self.deviations, scaled.copy()
        softplus, sigmoid = np.logaddexp(0, scaled[at]), expit(scaled[at])
        moved = np.log(_KNEE * softplus) - self.slopes @ (scaled - self.estimates)
        free, clip = self.estimates[at] + moved, SoftClip(self.lower[at], self.upper[at], _SOFTNESS)
        x[at] = free + clip.push(free)
        slope, clip_slope = sigmoid / softplus, clip.slope(free)

        def pull_back(gradient: Array) -> Array:
            by_free = gradient[at] * clip_slope + clip.slope_of_log_slope(free)
            by_scaled: Array = gradient - by_free @ self.slopes
            by_scaled[at] = (by_free - 1) * slope + 1 - sigmoid
            return by_scaled

        log_jacobian = float(np.log(slope * clip_slope).sum())
        return Mapped(np.clip(x, self.lower, self.upper), log_jacobian, pull_back)


def recruit_scale(model: Model, fit: Fit) -> RecruitScale:
    space, x, history = model.space, fit.point.x, model.history
    is_suited = np.minimum(x - space.lower, space.upper - x) > _LEAST_ROOM
    is_suited &= np.linalg.norm(fit.spread, axis=1) < _WIDEST_SD
    is_suited &= ~np.isin(space.names, fit.verdict.not_identified)
    suited = {space.names[at]: at for at in np.flatnonzero(is_suited)}
    by_year = {
        year: suited[one.name()]
        for year, one in history.recruit_deviations.items()
        if isinstance(one, ca.SX) and one.is_symbolic() and one.name() in suited
    }
    deviations = np.array(list(by_year.values()), dtype=np.int64)
    logs = ca.log(ca.vertcat(ca.SX(0, 1), *(history.recruits[year] for year in by_year)))
    slopes = jacobian(model.compiled(logs), x, space.lower, space.upper)
    slopes[:, deviations] = 0.0
    return RecruitScale(x, space.lower, space.upper, deviations, slopes)
