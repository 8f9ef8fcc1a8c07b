"""What a likelihood profile is asked, and what it returns."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from lithodes.diagnostics.columns import CONVERGED, FAILURE, OBJECTIVE, best_parameters, quantities
from lithodes.diagnostics.result import Diagnostic
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.results import Column, Likelihood, LikelihoodTerm, ParameterEstimate, Table

MAX_POINTS = 200
COMPONENTS = tuple(one.name for one in fields(Likelihood))
_A_COMPONENT = "What this component adds to the objective."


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

    def tidy(self) -> Iterator[Table]:
        over, value = (
            Column(
                "Over",
                of=lambda _: self.over,
                type="text",
                about="The quantity or parameter that is profiled.",
            ),
            Column("Value", self.unit, about="The value at which it is held."),
        )
        yield Table.of(
            "summary",
            "The best value and its 95% interval, in which an open end is blank.",
            [self],
            over=over,
            fixed=Column(
                "Fixed in the base fit", type="logical", about="The base fit does not estimate it."
            ),
            base_value=Column("Base fit", self.unit, about="Its value in the base fit."),
            base_se=Column("SE", self.unit, 3, about="Its standard error there."),
            best_value=Column(
                "Best value", self.unit, about="Its value where the objective is lowest."
            ),
            lower=Column("Lower", self.unit),
            upper=Column("Upper", self.unit),
            best_objective=replace(OBJECTIVE, about="The objective at the best value."),
            found_better=Column("Found a better fit"),
        )
        yield Table.of(
            "points",
            "The best fit at each value: its objective, its last fitted year's MMB and its advice.",
            self.points,
            over=over,
            value=value,
            converged=CONVERGED,
            objective=OBJECTIVE,
            above_best=Column(
                "Above the best",
                form="z.3f",
                about="The objective less its lowest. The 95% limits are at 1.92.",
            ),
            **{
                name: Column(name, "", ",.2f", f"likelihood.{name}", about=_A_COMPONENT)
                for name in COMPONENTS
            },
            **quantities(self.base.biomass_unit, "mmb", "b_msy", "ofl"),
            failure=FAILURE,
        )
        yield Table.of(
            "likelihood_terms",
            "What each data series or penalty adds to the objective at each value.",
            ({"point": one, "term": own} for one in self.points for own in one.likelihood_terms),
            over=over,
            value=replace(value, of="point.value"),
            converged=replace(CONVERGED, of="point.converged"),
            component=Column("Component", of="term.component"),
            term=Column("Term", of="term.name"),
            negative_log_likelihood=Column(
                "Negative log-likelihood",
                form=",.3f",
                of="term.value",
                about="What the term adds to the objective.",
            ),
        )
        yield best_parameters(self.parameters).with_column("over", replace(over, of=""), self.over)
