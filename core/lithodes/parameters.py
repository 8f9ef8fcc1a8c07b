"""How `stock.toml` describes a parameter. Its name is its path in the file."""

import math
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self, TypeAlias

from pydantic import AfterValidator, AllowInfNan, PlainValidator, model_validator

from lithodes.maths import Value
from lithodes.settings import Method, Settings, Year, Years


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
    gmacs: str | None = None
    """Its name in `gmacs.par`, so that such a file can give starting values."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if self.same_as is not None:
            if others := sorted(self.model_fields_set - {"same_as", "years"}):
                raise ValueError(f"a parameter with same_as cannot also set {', '.join(others)}")
        elif self.start is None:
            raise ValueError("give a start, or same_as")
        elif self.log and self.start <= 0:
            raise ValueError(f"a parameter on the log scale needs a start above 0: {self.start:g}")
        elif not self.fixed and not self.bounds[0] <= self.start <= self.bounds[1]:
            raise ValueError(f"the start, {self.start:g}, is outside the bounds {self.bounds}")
        return self


class Block(Number):
    """What a parameter is during some years."""

    years: Years


class Parameter(Number):
    """A number that other numbers can replace during blocks of years."""

    blocks: tuple[Block, ...] = ()

    @model_validator(mode="after")
    def _blocks_are_apart(self) -> Self:
        for earlier, later in pairwise(sorted(block.years for block in self.blocks)):
            if later[0] <= earlier[1]:
                raise ValueError(f"the blocks {list(earlier)} and {list(later)} overlap")
        return self


def _number_or_parameter(given: object) -> float | Parameter:
    if isinstance(given, dict | Parameter):
        return Parameter.model_validate(given)
    if isinstance(given, bool) or not isinstance(given, int | float) or not math.isfinite(given):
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
    gmacs: str | None = None

    def start_in(self, year: int) -> float:
        return self.start.get(year, 0.0) if isinstance(self.start, dict) else self.start

    @model_validator(mode="after")
    def _starts_within_bounds(self) -> Self:
        for start in self.start.values() if isinstance(self.start, dict) else [self.start]:
            if not self.fixed and not self.bounds[0] <= start <= self.bounds[1]:
                raise ValueError(f"the start, {start:g}, is outside the bounds {self.bounds}")
        return self
