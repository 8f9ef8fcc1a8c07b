"""The rows of a trawl survey. Survey databases have many more columns, which are only named."""

import re
from typing import Annotated, ClassVar, TypeAlias

from pydantic import ConfigDict, Field, field_validator

from lithodes.kinds import Name, Row, TableAccount, Year, label_key

HaulId: TypeAlias = tuple[int, str]
"""The year, and the haul within it."""

MALE, FEMALE = 1, 2
_GOOD = re.compile("^(ok|good|satisfactory|success(ful)?|valid)$", re.IGNORECASE)
_SEXES = {
    "m": MALE,
    "male": MALE,
    "f": FEMALE,
    "female": FEMALE,
    "u": 0,
    "unknown": 0,
    "unsexed": 0,
}

# Far beyond any survey, and well short of overflow.
_Amount = Annotated[float, Field(ge=0, le=1e9)]
_Extent = Annotated[float, Field(ge=1e-9, le=1e9)]


def code_key(code: str) -> str:
    """The same for 7, 07 and 7.0, and for a name in any case or spacing."""
    whole = re.fullmatch(r"0*([0-9]+)([.,]0+)?", code)
    return whole[1] if whole else label_key(code)


class TrawlRow(Row):
    model_config = ConfigDict(extra="ignore", coerce_numbers_to_str=True)
    measured: ClassVar[tuple[str, ...]] = ()
    """The columns in which a database may have a code for a missing value."""
    labels: ClassVar[tuple[str, ...]] = ()
    telling: ClassVar[dict[str, str]] = {}
    """Patterns of other columns' names, and what follows from not using them."""

    @classmethod
    def understand(cls, account: TableAccount) -> None:
        account.leave_out_summaries("year")
        account.respell(*cls.labels)
        account.blank_codes(*cls.measured)
        account.doubt_unused(cls.model_fields, cls.telling)


class StratumRow(TrawlRow):
    """The strata of a trawl survey, which are the same in every year."""

    table: ClassVar[str] = "strata"
    key: ClassVar[tuple[str, ...]] = ("stratum",)
    labels: ClassVar[tuple[str, ...]] = ("stratum", "subarea", "depth_stratum")
    measured: ClassVar[tuple[str, ...]] = ("district_area_km2",)
    telling: ClassVar[dict[str, str]] = {"(.*_)?year": "every year has the same areas"}

    stratum: Name
    """The stratum's name or number."""
    subarea: Name | None = None
    """The part of the survey that it lies in, for `area_swept.subareas`."""
    depth_stratum: Name | None = None
    """Its depth zone, for `area_swept.pool_by_depth`."""
    area_km2: _Extent
    """Its area, in square km."""
    district_area_km2: _Amount | None = None
    """Its area within the management district, in square km, for `area_swept.district_only`."""

    @classmethod
    def understand(cls, account: TableAccount) -> None:
        for column in cls.labels:
            account.leave_out_totals(column, by=())
        super().understand(account)


class OfHaul(TrawlRow):
    year: Year
    """The year of the survey."""
    haul: Name
    """The haul's name or number within that year."""

    @property
    def haul_id(self) -> HaulId:
        return self.year, code_key(self.haul)

    @classmethod
    def understand(cls, account: TableAccount) -> None:
        account.take_as("year", "survey_year")
        account.leave_out_totals("haul")
        super().understand(account)


class HaulRow(OfHaul):
    """Every haul of a trawl survey, with crab or without."""

    table: ClassVar[str] = "hauls"
    key: ClassVar[tuple[str, ...]] = ("year", "haul")
    labels: ClassVar[tuple[str, ...]] = ("haul",)
    measured: ClassVar[tuple[str, ...]] = ("distance_km", "net_width_m", "area_swept_km2")

    stratum: Name
    """Its stratum in the strata table."""
    performance: float | None = None
    """Zero for a haul with no trouble, above zero for one that still counts, and below zero for one
    that failed, which is left out with its crab."""
    distance_km: _Extent | None = None
    """The distance towed, in km."""
    net_width_m: _Extent | None = None
    """The width of the net, in metres."""
    area_swept_km2: _Extent | None = None
    """The area swept, in square km. It is used only without distance and width."""
    in_district: bool | None = None
    """Whether it is in the management district, for `area_swept.district_only`."""
    has_failed: bool = False
    """Whether the haul failed. Do not give it: it is set from `performance`, or from another column
    that marks failed tows."""

    @property
    def swept_km2(self) -> float:
        if self.distance_km and self.net_width_m:
            return self.distance_km * self.net_width_m / 1000
        return self.area_swept_km2 or 0.0

    @classmethod
    def understand(cls, account: TableAccount) -> None:
        account.take_as("stratum", "strata")
        # Failed hauls stay, so that their crab are known to be theirs.
        failed = account.failures().tolist()
        account.put("has_failed", list(map(str, failed)))
        marks = zip(account.cells("performance"), failed, strict=True)
        account.put("performance", ["-1" if bad else _GOOD.sub("0", str(c)) for c, bad in marks])
        super().understand(account)


class HaulCatchRow(OfHaul):
    """The weight of each haul's catch, for surveys that measured no crab."""

    table: ClassVar[str] = "catch"
    key: ClassVar[tuple[str, ...]] = ("year", "haul")
    measured: ClassVar[tuple[str, ...]] = ("wt_kg",)

    wt_kg: _Amount | None = None
    """The weight of both sexes and all sizes, in kg. Leave it blank if there were no crab."""


class SpecimenRow(OfHaul):
    """The crab that a trawl survey measured, one to a row."""

    table: ClassVar[str] = "specimens"
    measured: ClassVar[tuple[str, ...]] = ("sex", "sampling_factor")
    telling: ClassVar[dict[str, str]] = {
        "count|freq(uency)?|(num(ber)?|n)_?crab|total": "a row counts by its sampling factor alone"
    }

    sex: Annotated[int, Field(ge=0, le=9)] | None = None
    """1, M or male; or 2, F or female. Other crab are left out."""
    length_mm: Annotated[float, Field(ge=-1e9, le=1e9)] | None = None
    """Its carapace length, in mm. Zero or less, or over `area_swept.longest_mm`, stands for a
    missing one."""
    sampling_factor: _Amount | None = None
    """How many crab of the haul this one stands for. A blank is 1, and zero marks a haul with
    none."""

    @field_validator("sex", mode="before")
    @classmethod
    def _in_words(cls, sex: object) -> object:
        return _SEXES.get(str(sex).lower(), sex)

    @classmethod
    def understand(cls, account: TableAccount) -> None:
        if len(account.table):
            account.table.require_columns("sex", "length_mm", "sampling_factor")
        account.leave_out_summaries("length_mm")
        super().understand(account)
