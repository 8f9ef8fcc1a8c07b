"""Starting values for a fit, and the parameters that take them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from lithodes.errors import Place
from lithodes.kinds.settings import Settings


@dataclass(frozen=True)
class Declared:
    """One named number. The start and bounds are on the scale of estimation."""

    name: str
    start: float
    lower: float
    upper: float
    log: bool
    fixed: bool
    source: Settings | None = None
    """The settings that describe it."""
    position: int = 0
    """Among the numbers that those describe."""


def log_or_minus_infinity(value: float) -> float:
    return math.log(value) if value > 0 else -math.inf


@dataclass(frozen=True)
class EarlierFit:
    """Another program's fit, found beside a stock's files. It may be left from other data."""

    file: str
    objective: float
    entries: dict[str, tuple[float, ...]]
    """Its estimates, if it gives them, by that program's names and on its scales."""


@dataclass(frozen=True)
class Starts:
    place: Place
    by_name: dict[str, float] = field(default_factory=dict)
    """Values in natural units, by parameter."""

    def values_for(self, declared: Sequence[Declared]) -> dict[str, float]:
        """By name, and on the scale of estimation."""
        logged = {one.name for one in declared if one.log}
        return {
            name: log_or_minus_infinity(value) if name in logged else value
            for name, value in self.by_name.items()
        }


@dataclass(frozen=True)
class CarriedStarts(Starts):
    """An earlier fit's estimates. They give way wherever the stock has been edited since."""

    stock_starts: dict[str, float] = field(default_factory=dict)
    """The stock's own start for each, when the estimates were stored."""

    def values_for(self, declared: Sequence[Declared]) -> dict[str, float]:
        estimates = super().values_for(declared)

        def start_of(one: Declared) -> float:
            if one.fixed or one.name not in estimates:
                return one.start
            own = math.exp(one.start) if one.log else one.start
            # A logarithm and a file can each put an estimate on a bound just outside it.
            value = min(max(estimates[one.name], one.lower), one.upper)
            is_within = math.isclose(value, estimates[one.name], abs_tol=1e-9)
            is_unedited = math.isclose(own, self.stock_starts[one.name])
            return value if is_within and is_unedited and math.isfinite(value) else one.start

        return {one.name: start_of(one) for one in declared}
