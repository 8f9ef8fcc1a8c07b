"""The `[management]` section, which any stock may have."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import (
    Field,
    NonNegativeInt,
    ValidationError,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from lithodes.kinds.settings import NotNegative, Positive, Settings, Year
from lithodes.kinds.strategy import HarvestStrategy, UnusableStrategy


class Management(Settings):
    """Catches are in the stock's unit of biomass."""

    previous_ofl: dict[Year, Positive] = Field(default_factory=dict)
    """The OFL that was set for each year. The overfishing test needs the last fitted one's."""
    total_catch: dict[Year, NotNegative] = Field(default_factory=dict)
    """Retained catch and dead discards. The default is the model's estimate."""
    vessels: dict[Year, NonNegativeInt] = Field(default_factory=dict)
    """How many fished in each year. Reports mask the catch of a year with one or two."""
    confidential_catch: bool = False
    """Some catch may be from fewer than three vessels, in any year that `vessels` leaves out."""
    overfished_at_msst: bool = True
    """The assessments count a stock at MSST as overfished. The plan's wording is unconfirmed."""
    strategy: HarvestStrategy | None = None
    cap_at_abc: bool = True
    cap_on: Literal["each", "sum"] = "each"
    """In a stock made of parts, each TAC is under its own ABC, or their sum under the whole's."""
    reserved_catch: NotNegative = 0.0
    """Retained catch that counts toward the ABC but not the TAC, such as cost recovery."""
    outside_tac: tuple[str, ...] | None = None
    """Directed fleets that the TAC does not govern. By default, any named subsistence."""
    outside_tac_catch: Literal["recent", "at_f_ofl"] = "recent"
    """What the ABC sets aside for them: their recent dead catch, or their part of the OFL."""
    recent_years: Annotated[int, Field(ge=1)] = 3
    """How many of the last fitted years count as recent."""

    @field_validator("strategy", mode="wrap")
    @classmethod
    def _keeps_a_faulty_strategy(cls, given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            return validate(given)
        except ValidationError:
            return UnusableStrategy(written=given if isinstance(given, dict) else {"type": given})

    def tac_fleets(self, directed: Sequence[str]) -> list[str]:
        outside = self.outside_tac
        if outside is None:
            outside = tuple(fleet for fleet in directed if "subsistence" in fleet.lower())
        if not set(outside) < set(directed):
            raise ValueError(f"outside_tac must be some, but not all, of {', '.join(directed)}")
        return [fleet for fleet in directed if fleet not in outside]
