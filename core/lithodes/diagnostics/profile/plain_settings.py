"""A profile over a setting that cannot be a parameter, for which each value is another model."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from lithodes.assessment.length_based import FittedStock
from lithodes.diagnostics.profile.held_fit import Held, Hold
from lithodes.diagnostics.profile.names import with_setting
from lithodes.diagnostics.profile.plan import SHARE_OF_VALUE, evenly_spaced
from lithodes.diagnostics.profile.results import ProfileSettings
from lithodes.diagnostics.refits import SAME_OBJECTIVE, Refitter
from lithodes.engine.model import Model
from lithodes.errors import InputError
from lithodes.results import Finding
from lithodes.stocks.length_based.settings import LengthBasedStock

_SHARE_OF_RANGE = 0.005
_WEIGHING = ("weight", "cv", "precision", "sample_size", "sample_size_factor", "tail_compression")


class SettingPlan:
    """As `Plan`. Nothing bounds a setting, so the search stays within the values profiled."""

    is_fixed, base_se = True, None

    def __init__(self, fitted: FittedStock, settings: ProfileSettings, value: float) -> None:
        self.model, self._over = fitted.model, settings.over
        refit = Refitter(self.model).summary(fitted.fit.point, fitted.fit.max_gradient)
        self.base = Held(value, refit, self.model.terms(refit.x))
        self._values = sorted(set(settings.values)) or self._default_values(settings)
        self.bounds = (min(value, *self._values), max(value, *self._values))
        self.scale = (self.bounds[1] - self.bounds[0]) / len(self._values) or 1.0

    def _default_values(self, settings: ProfileSettings) -> list[float]:
        value = self.base.position
        reach = SHARE_OF_VALUE * (abs(value) or 1.0)
        low = self._allowed(value - reach) if settings.low is None else settings.low
        high = self._allowed(value + reach) if settings.high is None else settings.high
        return evenly_spaced(low, high, settings)

    def _allowed(self, end: float) -> float:
        try:
            with_setting(self.model.stock, self._over, end)
        except InputError:
            return self.base.position
        return end

    def value(self, position: float) -> float:
        return position

    def position(self, value: float) -> float:
        return value

    def values(self) -> list[float]:
        return self._values

    def hold(self, position: float, known: Sequence[Held]) -> Hold:
        near = min(known, key=lambda one: abs(one.position - position))
        return Hold(position, (near.refit.x,))


class SettingHolder:
    """As `Holder`, but it records the model anew for each value."""

    def __init__(
        self, stock: LengthBasedStock, over: str, estimated: list[str], bounds: tuple[float, float]
    ) -> None:
        self._stock, self._over, self._estimated, self._bounds = stock, over, estimated, bounds

    def __call__(self, hold: Hold) -> Held:
        if hold.position is None:
            return self._best(hold)
        model = Model(with_setting(self._stock, self._over, hold.position))
        if model.space.names != self._estimated:
            raise ArithmeticError("with this value the model has other parameters")
        refitter = Refitter(model)
        point = refitter.fit(hold.starts[0])
        return Held(hold.position, refitter.summary(point), model.terms(point.x))

    def _best(self, hold: Hold) -> Held:
        from scipy.optimize import minimize_scalar

        fits: dict[float, Held] = {}

        def objective(value: Any) -> float:
            fits[value] = held = self(replace(hold, position=float(value)))
            return held.refit.objective if held.refit.converged else math.inf

        close = _SHARE_OF_RANGE * (self._bounds[1] - self._bounds[0]) or 1.0
        return fits[minimize_scalar(objective, bounds=self._bounds, options={"xatol": close}).x]


def about_setting(over: str, objectives: Sequence[float]) -> Iterator[Finding]:
    if over.rpartition(".")[2] in _WEIGHING:
        message = (
            f"{over} changes how much the data count, so the objectives are not comparable. Read "
            "how the advice moves, and not the best value or its interval."
        )
        yield Finding("likelihood_not_comparable", "doubt", message)
    elif len(objectives) > 1 and max(objectives) - min(objectives) < SAME_OBJECTIVE:
        message = (
            f"The fit is the same at every value of {over}. It may bear on the advice alone, or a "
            "table may take its place."
        )
        yield Finding("flat_profile", "note", message)
