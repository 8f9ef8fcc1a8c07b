"""Everything that can be chosen in an estimate of discards."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from lithodes.kinds.discards import DiscardEstimator, DiscardPredictor
from lithodes.kinds.settings import Method, Settings, Share

_NUMBER_METHODS = ("LNR", "LNR2", "Sub", "Sub2", "Ratio")
_METHODS = (*_NUMBER_METHODS, *(f"{name}.lb" for name in _NUMBER_METHODS))


class Bootstrap(Settings):
    replicates: Annotated[int, Field(ge=100, le=100_000)] = 2000
    level: Annotated[float, Field(gt=0, lt=1)] = 0.95
    seed: Annotated[int, Field(ge=0)] = 1
    resample: str | None = None
    """A column, such as trip, whose pots are drawn together. Without it, each pot is drawn."""


class DiscardSettings(Settings):
    methods: Annotated[tuple[DiscardEstimator, ...], Field(min_length=1)] = Field(
        default_factory=lambda: tuple(map(DiscardEstimator.model_validate, _METHODS))
    )
    handling_mortality: Share = 0.2
    mean_weight: Literal["observed", "size_composition"] = "observed"
    """What turns discarded crab into pounds: their observed weight, or their sizes."""
    approaches: tuple[DiscardPredictor, ...] | None = None
    """For years without observers. By default, each built-in one that the tables allow."""
    bootstrap: Bootstrap = Field(default_factory=Bootstrap)
    columns: dict[str, str] = Field(default_factory=dict)
    """By our name for a column, the tables' own. `tickets.year` names that of one table."""

    @field_validator("methods", "approaches")
    @classmethod
    def _are_distinct(cls, chosen: tuple[Method, ...] | None) -> tuple[Method, ...] | None:
        names = [method.name for method in chosen or ()]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"{name} is given twice")
        return chosen

    def predictors(self, has_trawl_survey: bool) -> tuple[DiscardPredictor, ...]:
        if self.approaches is not None:
            return self.approaches
        names = ["average", "average_lb", "regression", *(["trawl"] if has_trawl_survey else [])]
        return tuple(map(DiscardPredictor.model_validate, names))
