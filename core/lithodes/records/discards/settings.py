"""Everything that can be chosen in an estimate of discards."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from lithodes.kinds.discards import DiscardEstimator, DiscardPredictor
from lithodes.kinds.settings import Method, Settings, Share

_NUMBER_METHODS = ("LNR", "LNR2", "Sub", "Sub2", "Ratio")
_METHODS = (*_NUMBER_METHODS, *(f"{name}.lb" for name in _NUMBER_METHODS))


class Bootstrap(Settings):
    replicates: Annotated[int, Field(ge=100, le=100_000)] = 2000
    """How many times each year's pots are drawn again."""
    level: Annotated[float, Field(gt=0, lt=1)] = 0.95
    """The coverage of the percentile intervals."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The seed of the random draws."""
    resample: str | None = None
    """A column, such as `trip`, whose pots are drawn together. Without it, each pot is drawn
    alone."""


class DiscardSettings(Settings):
    methods: Annotated[tuple[DiscardEstimator, ...], Field(min_length=1)] = Field(
        default_factory=lambda: tuple(map(DiscardEstimator.model_validate, _METHODS))
    )
    """The estimators to use. The default is all ten built-in ones."""
    handling_mortality: Share = 0.2
    """The share of discards that die. An entry of `raw` refuses it, since the model applies its
    fleet's own."""
    mean_weight: Literal["observed", "size_composition"] = "observed"
    """What turns discarded crab into pounds: their `observed` weight, or their sizes in the
    discard_sizes table (`size_composition`)."""
    approaches: tuple[DiscardPredictor, ...] | None = None
    """How years without observers are predicted. The default is each built-in way that the tables
    allow."""
    bootstrap: Bootstrap = Field(default_factory=Bootstrap)
    """The intervals that an observer table with a row for each pot gets."""
    columns: dict[str, str] = Field(default_factory=dict)
    """The tables' own name for any column, by ours. A key such as `"tickets.year"` names that of
    one table."""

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
