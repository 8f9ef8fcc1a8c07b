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
    """A prior on one parameter, in the parameter's own units. A fixed parameter's is left out.

    Example: male.natural_mortality.rate.prior = ...
    """

    kind: ClassVar[str] = "prior"

    def negative_log_density(self, value: Value, bounds: tuple[float, float]) -> Value:
        raise NotImplementedError


class Number(Settings):
    """One number of the model: estimated, fixed, or shared with another."""

    start: float | None = None
    """The value from which the fit starts, in the parameter's own units. It is needed unless
    `same_as` is given."""
    bounds: Bounds = (-math.inf, math.inf)
    """The lowest and highest values that the fit may reach. They also set the length of the
    optimizer's steps, so give realistic ones."""
    fixed: bool = False
    """Hold it at `start`. Its prior is then left out of the objective."""
    log: bool = False
    """Estimate its logarithm. The start, bounds and prior stay in the parameter's own units."""
    prior: Prior | None = None
    """What is known of it beforehand. Its negative log density is added to the objective."""
    same_as: str | None = None
    """The name of another parameter, written as a table, to use in its place, with that one's
    changes over time. No other key may be given, and the prior counts once."""
    relative_to: str | None = None
    """The name of another parameter, written as a table. The value is then that one's, without its
    changes over time, times exp(this one)."""
    gmacs: str | None = None
    """Its name in `gmacs.par`, so that such a file can give its start. `import-gmacs` writes
    this."""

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
    """One estimated number for each year, by which something departs from its mean."""

    years: Years | None = None
    """The first and last years that have a deviation; in the others it is zero. The default is
    every year."""
    start: float | dict[Year, float] = 0.0
    """The value from which each starts, or a table of them by year, as in `{ 1987 = 0.5 }`. A year
    that the table leaves out starts at zero."""
    bounds: Bounds = (-10.0, 10.0)
    """The lowest and highest values of each deviation."""
    fixed: bool = False
    """Hold them all at their starts."""
    sum_to_zero: bool = False
    """Take their mean off each, so that they add up to zero."""
    gmacs: str | tuple[str, ...] | None = None
    """Their vector in `gmacs.par`, or the entry there for each year. `import-gmacs` writes this."""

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
    """The first and last years in which it acts."""
    acts: Action = "exponential"
    """What the effect does to the value: `replaces` it, `adds` to it, `multiplies` it, or
    (`exponential`) multiplies it by exp(effect)."""
    on_log: bool = False
    """Act on the logarithm of the value, and not on the value itself."""


class Block(Number, Change):
    """One parameter for a span of years: what the value is then, or how far it is moved."""

    acts: Action = "replaces"


class Slope(Number):
    """A parameter that multiplies a series of the covariates table."""

    covariate: str
    """The series' name in the covariates table, which needs a row for each year of the link."""
    power: Annotated[int, Field(ge=1, le=10)] = 1
    """The covariate is first raised to this power."""


class Link(Change):
    """An environmental effect: in each year, the sum of some slopes times their covariates."""

    slopes: Annotated[tuple[Slope, ...], Field(min_length=1, max_length=MAX_SLOPES)]
    """One parameter for each covariate and power."""


class YearlyChange(Change, Deviations):
    """An estimated effect for each year. Hold them in with a penalty on `NAME.deviations`."""

    years: Years
    random_walk: bool = False
    """Each year's effect is the sum of the deviations so far, and not that year's alone."""
    scale: Positive = 1.0
    """The effect is the deviation times this, as when the deviations are standard normal."""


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
    """The years through which the spline passes: two or more, in rising order."""
    log_values: tuple[Estimable, ...]
    """For each knot, the logarithm of the multiplier in that year."""

    @model_validator(mode="after")
    def _has_its_knots(self) -> Self:
        check_knots(self.knots, self.log_values)
        return self


class Varying(Settings):
    """Something that can change over time. The changes act in this order."""

    trend: Trend | None = None
    """A smooth change over the years. It acts first."""
    blocks: tuple[Block, ...] = Field(default=(), max_length=MAX_CHANGES)
    """Spans of years, which may not overlap, each with a parameter of its own. They act second."""
    links: tuple[Link, ...] = Field(default=(), max_length=MAX_CHANGES)
    """Effects of environmental covariates. They act third."""
    deviations: tuple[YearlyChange, ...] = Field(default=(), max_length=MAX_CHANGES)
    """Spans of years, which may not overlap, with an estimated effect in every year. They act
    last."""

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
    """A number of the model. A plain number fixes it, and a table of these keys estimates it."""
