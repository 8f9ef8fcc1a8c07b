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
    """The OFL that was set for each year, in the unit of biomass, as in `{ 2024 = 3725 }`. The
    overfishing test needs that of the last fitted year."""
    total_catch: dict[Year, NotNegative] = Field(default_factory=dict)
    """Each year's retained catch and dead discards, in the unit of biomass, for the overfishing
    test. The default is the model's estimate."""
    vessels: dict[Year, NonNegativeInt] = Field(default_factory=dict)
    """How many vessels fished in each year. Reports mask the catch of a year with one or two."""
    confidential_catch: bool = False
    """Some catch may be from fewer than three vessels, so reports also mask every year that
    `vessels` leaves out."""
    calendar_years: bool | None = None
    """Whether a season is written 2025, as in Norton Sound, and not 2025/26. By default the
    harvest strategy says."""
    overfished_at_msst: bool = True
    """Count a stock that is exactly at MSST as overfished, as the assessments do. The plan's
    wording is unconfirmed."""
    strategy: HarvestStrategy | None = None
    """The State's harvest strategy, which sets the TAC. The default is the one that the stock's
    title and file names point to. A fault here stops only a TAC, and not an assessment."""
    cap_at_abc: bool = True
    """Cut the TAC where the dead catch that goes with it would pass the ABC."""
    cap_on: Literal["each", "sum"] = "each"
    """In a stock made of parts, hold `each` TAC under its own part's ABC, or only their `sum` under
    the whole stock's."""
    reserved_catch: NotNegative = 0.0
    """Retained catch that counts toward the ABC but not the TAC, such as cost recovery, in the unit
    of biomass."""
    outside_tac: tuple[str, ...] | None = None
    """The directed fleets that the TAC does not govern. The default is any with "subsistence" in
    its name."""
    outside_tac_catch: Literal["recent", "at_f_ofl"] = "recent"
    """What the ABC sets aside for the fleets outside the TAC: their mean dead catch of `recent`
    years, or their part of the OFL (`at_f_ofl`)."""
    recent_years: Annotated[int, Field(ge=1)] = 3
    """How many of the last years are averaged for the catch outside the TAC, and for a survey
    stock's coming bycatch."""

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
