"""What a likelihood profile is asked, and what it returns."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from lithodes.diagnostics.result import Diagnostic
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.results import Likelihood, LikelihoodTerm, ParameterEstimate

MAX_POINTS = 200


class ProfileSettings(BatchSettings):
    over: Annotated[str, Field(min_length=1, max_length=1000)] = "mmb"
    """A parameter's name, `mmb` for that of the last fitted year, or `ofl`."""
    points: Annotated[int, Field(ge=3, le=MAX_POINTS)] = 11
    low: float | None = None
    high: float | None = None
    """By default, three standard errors each way; for a fixed parameter, half of its value."""
    values: Annotated[tuple[float, ...], Field(max_length=MAX_POINTS)] = ()
    """In place of evenly spaced points."""

    @model_validator(mode="after")
    def _is_one_range(self) -> Self:
        if self.values and (self.low is not None or self.high is not None):
            raise ValueError("give values, or low and high, not both")
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise ValueError(f"low, {self.low:g}, must be below high, {self.high:g}")
        return self


@dataclass(frozen=True)
class ProfilePoint:
    """The best fit that has this value."""

    value: float
    converged: bool = False
    objective: float | None = None
    above_best: float | None = None
    likelihood: Likelihood | None = None
    likelihood_terms: tuple[LikelihoodTerm, ...] = ()
    mmb: float | None = None
    """In the last fitted year."""
    b_msy: float | None = None
    ofl: float | None = None
    failure: str = ""
    """Why there is no fit at all."""


@dataclass(frozen=True)
class Profile(Diagnostic):
    over: str
    unit: str
    """Empty for a parameter."""
    fixed: bool
    """The base fit holds this parameter fixed."""
    base_value: float
    base_se: float | None
    """By the delta method."""
    best_value: float
    best_objective: float
    lower: float | None
    upper: float | None
    """The 95% interval, where the objective is 1.92 above its best. None at an open end."""
    points: tuple[ProfilePoint, ...]
    found_better: bool
    """The base fit's own model has a lower objective than the base fit found."""
    parameters: tuple[ParameterEstimate, ...]
    """Of the best fit found. They make this result, as JSON, a file for `--start`."""
    warnings: tuple[str, ...] = ()
