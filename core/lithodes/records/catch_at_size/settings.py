"""Everything that can be chosen in working out catch at size."""

from itertools import pairwise
from typing import Annotated, Literal, TypeAlias

from pydantic import Field, field_validator

from lithodes.kinds.catch_at_size import CatchTotal, InputSampleSize, SampleWeighting
from lithodes.kinds.settings import NotNegative, Positive, Settings

MAX_SIZE_CLASSES = 1_000

Tail: TypeAlias = Literal["pool", "drop"]
COLUMNS = (
    "year",
    "vessel",
    "size",
    "count",
    "date",
    "trip",
    "pot",
    "sex",
    "catch",
    "crab",
    "pot_lifts",
    "ticket",
    "performance",
)


class CatchAtSizeSettings(Settings):
    size_breaks: Annotated[
        tuple[NotNegative, ...], Field(min_length=2, max_length=MAX_SIZE_CLASSES + 1)
    ]
    """In mm. Each class runs from its break up to, and not including, the next."""
    below: Tail = "pool"
    above: Tail = "pool"
    """Whether crab outside the classes join the nearest one or are left out."""
    largest_size: Positive = 300
    """A measurement above this is a mistake, which pooling would hide."""
    weighting: SampleWeighting = Field(
        default_factory=lambda: SampleWeighting.model_validate("vessel_catch")
    )
    total: CatchTotal | None = None
    """By default observer CPUE times effort if those tables are given, or else the catches."""
    sample_size: InputSampleSize = Field(
        default_factory=lambda: InputSampleSize.model_validate("vessel_days")
    )
    keep: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """Use only the samples with one of these values in each of these columns."""
    columns: dict[str, str] = Field(default_factory=dict)
    """By our name for a column, the tables' own. `catches.year` names that of one table."""

    @field_validator("size_breaks")
    @classmethod
    def _rise(cls, breaks: tuple[float, ...]) -> tuple[float, ...]:
        if any(upper <= lower for lower, upper in pairwise(breaks)):
            raise ValueError("each break should be above the one before")
        return breaks
