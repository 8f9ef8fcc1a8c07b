"""The `[area_swept]` section: which hauls count, and how their crab are weighed."""

from typing import Annotated

from pydantic import ConfigDict, Field

from lithodes.kinds import Name, Positive, Settings, Year


class Design(Settings):
    """Which part of a survey counts, and how it is stratified."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    subareas: tuple[Name, ...] = ()
    """The default is all of them."""
    district_only: bool = False
    """Take only hauls in the management district, and only the strata's area within it."""
    pool_by_depth: bool = False
    """Join the strata of one depth across subareas."""


class WeightAtLength(Settings):
    """Grams = a x (carapace length in mm) ^ b."""

    a: Annotated[float, Field(gt=0, le=1000)]
    b: Annotated[float, Field(gt=0, le=10)]


class AreaSweptSettings(Design):
    male_weight: WeightAtLength
    female_weight: WeightAtLength
    mature_length_mm: Positive
    longest_mm: Annotated[float, Field(gt=0, le=1000)] = 200.0
    """A greater length is a code for a missing one."""
    mature_share_years: tuple[Year, ...] = ()
    """Surveys that measured no crab. Their MMB is total biomass times the others' mean share."""
    share_variance: bool = False
    """Add the uncertainty of that share to their CVs."""
    good_hauls_only: tuple[Year, ...] = ()
    """In these years, take only hauls whose performance is zero."""
    decimals: Annotated[int, Field(ge=0, le=15)] | None = None
    """Round tonnes and CVs before they are smoothed."""
