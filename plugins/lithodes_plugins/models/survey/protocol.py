"""The `[area_swept]` section: which hauls count, and how their crab are weighed."""

from typing import Annotated

from pydantic import ConfigDict, Field

from lithodes.kinds import Name, Positive, Settings, Year


class Design(Settings):
    """Which part of a survey counts, and how it is stratified."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    subareas: tuple[Name, ...] = ()
    """The subareas of the strata table that count. The default is all."""
    district_only: bool = False
    """Take only the hauls that are `in_district`, and only the strata's `district_area_km2`."""
    pool_by_depth: bool = False
    """Join the strata of one `depth_stratum` across subareas."""


class WeightAtLength(Settings):
    """Grams = a x (carapace length in mm) ^ b."""

    a: Annotated[float, Field(gt=0, le=1000)]
    """The factor, for weights in grams and lengths in mm."""
    b: Annotated[float, Field(gt=0, le=10)]
    """The power to which length is raised."""


class AreaSweptSettings(Design):
    male_weight: WeightAtLength
    """The weight of a male: grams = a x mm ^ b."""
    female_weight: WeightAtLength
    """The weight of a female: grams = a x mm ^ b."""
    mature_length_mm: Positive
    """The carapace length of the smallest mature male, in mm."""
    longest_mm: Annotated[float, Field(gt=0, le=1000)] = 200.0
    """A length above this, in mm, is taken as a code for a missing one."""
    mature_share_years: tuple[Year, ...] = ()
    """Each survey that measured no crab. Its MMB is its total biomass, from the catch table, times
    the other surveys' mean mature share."""
    share_variance: bool = False
    """Add the uncertainty of that mean share to those surveys' CVs."""
    good_hauls_only: tuple[Year, ...] = ()
    """Each year in which only hauls of performance 0 count."""
    decimals: Annotated[int, Field(ge=0, le=15)] | None = None
    """Round tonnes and CVs to this many decimals before they are smoothed."""
