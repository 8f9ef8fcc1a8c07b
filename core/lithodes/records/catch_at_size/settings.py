"""Everything that can be chosen in working out catch at size."""

from itertools import pairwise
from typing import Annotated, Literal, TypeAlias

from pydantic import Field, field_validator

from lithodes.kinds.catch_at_size import CatchTotal, InputSampleSize, SampleWeighting
from lithodes.kinds.settings import NotNegative, Positive, Settings

MAX_SIZE_CLASSES = 1_000

Tail: TypeAlias = Literal["pool", "drop"]


class CatchAtSizeSettings(Settings):
    size_breaks: Annotated[
        tuple[NotNegative, ...], Field(min_length=2, max_length=MAX_SIZE_CLASSES + 1)
    ]
    """The edges of the size classes, in mm. Each runs from its edge up to, and not including, the
    next. An entry of `raw` refuses this, and takes the model's."""
    below: Tail = "pool"
    """Crab smaller than the first class join it (`pool`), or are left out with their share of the
    catch (`drop`)."""
    above: Tail = "pool"
    """The same for crab larger than the last class."""
    largest_size: Positive = 300
    """A measurement above this, in mm, is refused as a mistake, which pooling would hide."""
    weighting: SampleWeighting = Field(
        default_factory=lambda: SampleWeighting.model_validate("vessel_catch")
    )
    """How much each vessel's sample counts."""
    total: CatchTotal | None = None
    """The number of crab that the proportions divide. The default is `observer_cpue` if the pots
    and effort tables are given, or else `landed`."""
    sample_size: InputSampleSize = Field(
        default_factory=lambda: InputSampleSize.model_validate("vessel_days")
    )
    """What is counted for the input sample size."""
    keep: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """Use only the samples with one of these values in each of these columns, as in `{ sex =
    ["male"] }`."""
    columns: dict[str, str] = Field(default_factory=dict)
    """The tables' own name for any column, by ours. A key such as `"catches.year"` names that of
    one table."""

    @field_validator("size_breaks")
    @classmethod
    def _rise(cls, breaks: tuple[float, ...]) -> tuple[float, ...]:
        if any(upper <= lower for lower, upper in pairwise(breaks)):
            raise ValueError("each break should be above the one before")
        return breaks
