"""The settings for an OFL that is taken in two pulses, as at Norton Sound."""

from typing import Annotated, Literal

from pydantic import Field

from lithodes.kinds.settings import Name, Settings, Share


class TwoSeasons(Settings):
    """The OFL is a share of the selected biomass as the first season opens."""

    first: Name
    """The earlier season. The OFL is a harvest rate times the biomass that the gear would kill as
    it opens."""
    second: Name
    """The later season."""
    first_share: Annotated[float, Field(ge=0, lt=1)]
    """p, the share of the OFL that is taken in the first season. The harvest rate is (1 - exp(-F))
    exp(-m) / (1 - p (1 - exp(-m)))."""
    years_apart: Share
    """The time between the two, in years. The m of the harvest rate is this times M."""
    natural_mortality: Literal["base", "by_size"] = "base"
    """The M in the harvest rate: the `base` rate of F_MSY, as the assessment's appendix is printed,
    or each size's own (`by_size`), as its author has it."""
    gear_of: Name
    """The directed fleet whose selectivity, retention and handling mortality stand for both
    seasons."""
