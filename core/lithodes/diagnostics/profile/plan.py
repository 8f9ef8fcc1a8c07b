"""The values at which a profile is fitted, and where each fit starts."""

import math
from collections.abc import Sequence

import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.diagnostics.profile.held_fit import Held, Hold, position_of
from lithodes.diagnostics.profile.names import (
    PLACE,
    RESULTS,
    check_value,
    fixed_number,
    freed,
    plain_setting,
    with_setting,
)
from lithodes.diagnostics.profile.results import ProfileSettings
from lithodes.diagnostics.refits import Refitter
from lithodes.engine.model import Model
from lithodes.engine.tape import Tape
from lithodes.errors import InputError
from lithodes.fitting.optimizer import Point
from lithodes.kinds.starts import log_or_minus_infinity
from lithodes.stocks.length_based.settings import LengthBasedStock

_STANDARD_ERRORS = 3
SHARE_OF_VALUE = 0.5
_WIDEST_IN_LOGS = math.log(10)
_ROUNDING = 1e-9


def asked_values(settings: ProfileSettings) -> list[float]:
    return [one for one in (*settings.values, settings.low, settings.high) if one is not None]


def evenly_spaced(low: float, high: float, settings: ProfileSettings) -> list[float]:
    if low >= high:
        problem = f"the range would be {low:g} to {high:g}; give both low and high"
        raise InputError(problem, PLACE, settings.over)
    values: list[float] = np.linspace(low, high, settings.points).tolist()
    return values


def check_values(stock: LengthBasedStock, settings: ProfileSettings) -> None:
    over = settings.over
    if plain_setting(stock, over) is not None:
        for value in asked_values(settings):
            with_setting(stock, over, value)
        return
    own = next((one for one in Tape(stock).declared if one.name == over), None)
    for value in asked_values(settings):
        if value <= 0 and (over in RESULTS or (own and own.log)):
            raise InputError(f"must be above zero, not {value:g}", PLACE, over)
        if fixed_number(stock, over):
            check_value(stock, over, value)
        elif own:
            _check_bounds(over, value, own.log, (own.lower, own.upper))


def _check_bounds(over: str, value: float, is_log: bool, bounds: tuple[float, float]) -> None:
    lower, upper = np.exp(bounds) if is_log else bounds
    if not lower - _ROUNDING * abs(lower) <= value <= upper + _ROUNDING * abs(upper):
        raise InputError(f"{value:g} is outside the bounds, {lower:g} to {upper:g}", PLACE, over)


class Plan:
    def __init__(self, fitted: FittedStock, settings: ProfileSettings) -> None:
        self._settings, over, base = settings, settings.over, fitted.model
        self.is_fixed = over not in RESULTS and over not in base.space.names
        asked = asked_values(settings)
        reach = (min(asked, default=math.inf), max(asked, default=-math.inf))
        self.model = model = Model(freed(base.stock, over, *reach)) if self.is_fixed else base
        space, refitter = model.space, Refitter(model)
        estimates = dict(zip(base.space.names, fitted.fit.point.x, strict=True))
        x = np.array([estimates.get(*one) for one in zip(space.names, space.start, strict=True)])

        self._is_log, self.bounds = True, (-math.inf, math.inf)
        if over not in RESULTS:
            at = space.names.index(over)
            self._is_log = bool(space.is_log[at])
            self.bounds = (float(space.lower[at]), float(space.upper[at]))
        for value in asked:
            _check_bounds(over, value, self._is_log, self.bounds)

        position, gradient = position_of(model, over, refitter.advice)(x)
        if not math.isfinite(position):
            raise InputError(f"the base fit has no {over} above zero", PLACE, "over")
        refit = refitter.summary(Point(x, *model.objective(x)), fitted.fit.max_gradient)
        self.base = Held(position, refit, model.terms(x))
        self.se = None if self.is_fixed else fitted.fit.standard_errors(gradient[None])[0] or None
        # How the other parameters follow, if the objective is quadratic.
        self._drift = np.zeros_like(x)
        if self.se:
            self._drift = fitted.fit.spread @ (gradient @ fitted.fit.spread) / self.se**2
        size = 1.0 if self._is_log else abs(position) or 1.0
        self.scale = self.se or SHARE_OF_VALUE * size / _STANDARD_ERRORS
        if self._is_log:
            self.scale = min(self.scale, _WIDEST_IN_LOGS / _STANDARD_ERRORS)

    def value(self, position: float) -> float:
        return math.exp(position) if self._is_log else position

    def position(self, value: float) -> float:
        position = log_or_minus_infinity(value) if self._is_log else value
        return min(max(position, self.bounds[0]), self.bounds[1])

    @property
    def base_se(self) -> float | None:
        return self.se and self.se * (self.value(self.base.position) if self._is_log else 1.0)

    def values(self) -> list[float]:
        settings, reach = self._settings, _STANDARD_ERRORS * self.scale
        if settings.values:
            return sorted(set(settings.values))
        first = max(self.base.position - reach, self.bounds[0])
        last = min(self.base.position + reach, self.bounds[1])
        if settings.low is None and settings.high is None:
            return [self.value(one) for one in np.linspace(first, last, settings.points).tolist()]
        low = self.value(first) if settings.low is None else settings.low
        high = self.value(last) if settings.high is None else settings.high
        return evenly_spaced(low, high, settings)

    def hold(self, position: float, known: Sequence[Held]) -> Hold:
        """A fit that starts from the nearest of those that are done."""
        near = min(known, key=lambda one: abs(one.position - position))
        step, space = position - near.position, self.model.space
        drifted = np.clip(near.refit.x + step * self._drift, space.lower, space.upper)
        return Hold(position, (drifted, near.refit.x), near.slope + step / self.scale**2)
