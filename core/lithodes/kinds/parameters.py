"""How `stock.toml` describes a parameter. Its name is its path in the file."""

import math
import sys
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import AfterValidator, AllowInfNan, Field, PlainValidator, model_validator

from lithodes.kinds.settings import Method, Positive, Settings, Year, Years
from lithodes.maths import Value

MAX_KNOTS = 100
MAX_CHANGES = 300
"""Of each kind, on one value."""
MAX_SLOPES = 100


def _lower_first(bounds: tuple[float, float]) -> tuple[float, float]:
    if not bounds[0] < bounds[1]:
        raise ValueError(f"the lower bound, {bounds[0]:g}, must be below the upper, {bounds[1]:g}")
    return bounds


_Bound: TypeAlias = Annotated[float, AllowInfNan(True)]
Bounds: TypeAlias = Annotated[tuple[_Bound, _Bound], AfterValidator(_lower_first)]


class Prior(Method):
    """A prior on one parameter, in the parameter's own units. A fixed parameter's is left out."""

    kind: ClassVar[str] = "prior"

    def negative_log_density(self, value: Value, bounds: tuple[float, float]) -> Value:
        raise NotImplementedError


class Number(Settings):
    """One number of the model: estimated, fixed, or shared with another."""

    start: float | None = None
    bounds: Bounds = (-math.inf, math.inf)
    fixed: bool = False
    log: bool = False
    """Estimate the logarithm. The start, bounds and prior stay in natural units."""
    prior: Prior | None = None
    same_as: str | None = None
    relative_to: str | None = None
    """The value is that parameter's, outside its blocks, times the exponential of this one."""
    gmacs: str | None = None
    """A label that only `lithodes.gmacs` reads: its name in `gmacs.par`."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if self.same_as is not None:
            own = Number.model_fields.keys() | Varying.model_fields.keys()
            if others := sorted((self.model_fields_set & own) - {"same_as"}):
                raise ValueError(f"a parameter with same_as cannot also set {', '.join(others)}")
        elif self.start is None:
            raise ValueError("give a start, or same_as")
        elif self.log and self.start <= 0:
            raise ValueError(f"a parameter on the log scale needs a start above 0: {self.start:g}")
        elif not self.fixed and not self.bounds[0] <= self.start <= self.bounds[1]:
            raise ValueError(f"the start, {self.start:g}, is outside the bounds {self.bounds}")
        return self


def _number_or_parameter(given: Any) -> "float | Parameter":
    if isinstance(given, dict | Parameter):
        return Parameter.model_validate(given)
    is_number = isinstance(given, int | float) and not isinstance(given, bool)
    if not (is_number and abs(given) <= sys.float_info.max):
        raise ValueError("give a number, or a table such as { start = 1.0, bounds = [0, 2] }")
    return float(given)


Estimable: TypeAlias = Annotated[Any, PlainValidator(_number_or_parameter)]
"""A plain number or a `Parameter`. Inside a formula it holds that year's `maths.Value`."""


class Deviations(Settings):
    """One parameter for each year, added on the log scale."""

    years: Years | None = None
    """Outside these years the deviations are zero. The default is every year."""
    start: float | dict[Year, float] = 0.0
    bounds: Bounds = (-10.0, 10.0)
    fixed: bool = False
    sum_to_zero: bool = False
    gmacs: str | tuple[str, ...] | None = None
    """Its vector in `gmacs.par`, or the entry there for each year."""

    def start_in(self, year: int) -> float:
        return self.start.get(year, 0.0) if isinstance(self.start, dict) else self.start

    @model_validator(mode="after")
    def _starts_within_bounds(self) -> Self:
        for start in self.start.values() if isinstance(self.start, dict) else [self.start]:
            if not self.fixed and not self.bounds[0] <= start <= self.bounds[1]:
                raise ValueError(f"the start, {start:g}, is outside the bounds {self.bounds}")
        return self


Action: TypeAlias = Literal["replaces", "adds", "multiplies", "exponential"]


class Change(Settings):
    """An effect on a value during some years."""

    years: Years
    acts: Action = "exponential"
    """`exponential` multiplies the value by exp(effect)."""
    on_log: bool = False
    """Act on the logarithm of the value."""


class Block(Number, Change):
    """What a parameter is during some years, or how far it is moved then."""

    acts: Action = "replaces"


class Slope(Number):
    """Multiplies a power of a series in the covariates table."""

    covariate: str
    power: Annotated[int, Field(ge=1, le=10)] = 1


class Link(Change):
    """An environmental effect: the sum of some slopes times their covariates."""

    slopes: Annotated[tuple[Slope, ...], Field(min_length=1, max_length=MAX_SLOPES)]


class YearlyChange(Change, Deviations):
    """An effect for each year. A penalty on the parameter's `deviations` holds them in."""

    years: Years
    random_walk: bool = False
    """Each year's effect is the sum of the deviations so far."""
    scale: Positive = 1.0
    """Multiplies the deviations."""


def check_knots(knots: tuple[float, ...], values: tuple[Any, ...]) -> None:
    if len(knots) < 2 or len(knots) != len(values):
        raise ValueError("give two or more knots, and a value for each")
    if len(knots) > MAX_KNOTS:
        raise ValueError(f"the limit is {MAX_KNOTS} knots")
    if any(earlier >= later for earlier, later in pairwise(knots)):
        raise ValueError("the knots must increase")


class Trend(Settings):
    """Multiplies a value by the exponential of a cubic spline over the years."""

    knots: tuple[float, ...]
    log_values: tuple[Estimable, ...]

    @model_validator(mode="after")
    def _has_its_knots(self) -> Self:
        check_knots(self.knots, self.log_values)
        return self


class Varying(Settings):
    """Something that can change over time. The changes act in this order."""

    trend: Trend | None = None
    blocks: tuple[Block, ...] = Field(default=(), max_length=MAX_CHANGES)
    links: tuple[Link, ...] = Field(default=(), max_length=MAX_CHANGES)
    deviations: tuple[YearlyChange, ...] = Field(default=(), max_length=MAX_CHANGES)

    @property
    def varies(self) -> bool:
        return bool(self.blocks or self.links or self.deviations or self.trend)

    @model_validator(mode="after")
    def _periods_are_apart(self) -> Self:
        for name, changes in (("blocks", self.blocks), ("deviations", self.deviations)):
            for earlier, later in pairwise(sorted(change.years for change in changes)):
                if later[0] <= earlier[1]:
                    raise ValueError(f"the {name} {list(earlier)} and {list(later)} overlap")
        return self


class Parameter(Number, Varying):
    """A number of the model, with its changes over time."""
