"""The rows of a trawl survey. Survey databases have many more columns, which are ignored."""

from typing import Annotated, ClassVar, Self, TypeAlias

from pydantic import ConfigDict, Field, model_validator

from lithodes.kinds import Name, Row, Year

HaulId: TypeAlias = tuple[int, str]
"""The year, and the haul within it."""

# Far beyond any survey, and well short of overflow.
_Amount = Annotated[float, Field(ge=0, le=1e9)]
_Extent = Annotated[float, Field(ge=1e-9, le=1e9)]


class _TrawlRow(Row):
    model_config = ConfigDict(extra="ignore", coerce_numbers_to_str=True)


class StratumRow(_TrawlRow):
    table: ClassVar[str] = "strata"
    key: ClassVar[tuple[str, ...]] = ("stratum",)

    stratum: Name
    subarea: Name | None = None
    depth_stratum: Name | None = None
    area_km2: _Extent
    district_area_km2: _Amount | None = None


class OfHaul(_TrawlRow):
    year: Year
    haul: Name

    @property
    def haul_id(self) -> HaulId:
        return self.year, self.haul


class HaulRow(OfHaul):
    table: ClassVar[str] = "hauls"
    key: ClassVar[tuple[str, ...]] = ("year", "haul")

    stratum: Name
    performance: float | None = None
    """Zero for a haul with no trouble."""
    distance_km: _Extent | None = None
    net_width_m: _Extent | None = None
    area_swept_km2: _Extent | None = None
    """Used only without distance and width."""
    in_district: bool | None = None

    @property
    def swept_km2(self) -> float:
        if self.distance_km and self.net_width_m:
            return self.distance_km * self.net_width_m / 1000
        return self.area_swept_km2 or 0.0

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if not self.swept_km2:
            raise ValueError("give distance_km and net_width_m, or area_swept_km2")
        return self


class HaulCatchRow(OfHaul):
    table: ClassVar[str] = "catch"
    key: ClassVar[tuple[str, ...]] = ("year", "haul")

    wt_kg: _Amount | None = None
    """Both sexes and all sizes. Blank if there were no crab."""


class SpecimenRow(OfHaul):
    table: ClassVar[str] = "specimens"

    sex: Annotated[int, Field(ge=0, le=9)]
    """1 is male and 2 is female."""
    length_mm: _Amount
    sampling_factor: _Amount
    """How many crab of the haul this one stands for. Zero marks a haul with none."""
