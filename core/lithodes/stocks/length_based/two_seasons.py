"""The settings for an OFL that is taken in two pulses, as at Norton Sound."""

from typing import Annotated, Literal

from pydantic import Field

from lithodes.kinds.settings import Name, Settings, Share


class TwoSeasons(Settings):
    """The OFL is a share of the selected biomass as the first season opens."""

    first: Name
    second: Name
    first_share: Annotated[float, Field(ge=0, lt=1)]
    """The share of the OFL that is taken in the first season."""
    years_apart: Share
    """For this long, natural mortality acts between the two."""
    natural_mortality: Literal["base", "by_size"] = "base"
    """The one rate of F_MSY, as the appendix is printed, or each size's, as its author has it."""
    gear_of: Name
    """The fleet whose selectivity, retention and handling mortality stand for both seasons."""
