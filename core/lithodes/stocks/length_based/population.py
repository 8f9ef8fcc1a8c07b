"""The settings that describe the crab and their year."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lithodes.kinds import Growth, MoltProbability, RecruitSizes, Removals, StockRecruit
from lithodes.kinds.parameters import Deviations, Estimable, Number, Varying
from lithodes.kinds.settings import Name, NotNegative, Positive, Settings, Share, Years
from lithodes.kinds.sizes import SizeClasses

MAX_YEARS = 300
MAX_SIZE_CLASSES = 100
MAX_SEASONS = 24
MAX_SIZE = 100_000


class Population(Settings):
    years: Years
    size_breaks: Annotated[
        tuple[NotNegative, ...], Field(min_length=2, max_length=MAX_SIZE_CLASSES + 1)
    ]
    shell_conditions: bool = False
    """Keep new-shell and old-shell crab apart."""
    terminal_molt: bool = False
    """Mature crab no longer molt."""
    functional_maturity: bool = False
    """Of the crab that have matured, MMB counts only the sizes table's mature share."""
    male_weight_in_mmb: Share = 1.0
    """Below one, "MMB" is this share of mature male biomass and the rest of mature female."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if self.years[1] - self.years[0] >= MAX_YEARS:
            raise ValueError(f"years: the limit is {MAX_YEARS} years")
        if any(lower >= upper for lower, upper in pairwise(self.size_breaks)):
            raise ValueError("size_breaks must increase")
        if self.size_breaks[-1] > MAX_SIZE:
            raise ValueError(f"size_breaks: the limit is {MAX_SIZE:,}")
        return self


class Season(Settings):
    name: Name
    share_of_m: Share = 0.0
    """The share of the year's natural mortality. The seasons table can set it by year."""
    removals: Removals = Field(default="continuous", validate_default=True)


class Calendar(Settings):
    seasons: Annotated[tuple[Season, ...], Field(min_length=1, max_length=MAX_SEASONS)]
    molt_after: Name
    recruit_after: Name
    """In the same season as the molt, recruits arrive after it."""
    mmb_before: Name
    mating_at: Share | None = None
    """The share of the year that has gone at mating, for years whose fishery is later than that."""
    index_takes_catch_from: Literal["fishery", "opening"] = "fishery"
    """With `opening`, an index takes its share of the deaths off the crab as the year opened, and
    only then lets natural mortality act."""

    @property
    def names(self) -> list[str]:
        return [season.name for season in self.seasons]

    def past_mating(self, shares: Sequence[float]) -> float:
        """How long after mating `mmb_before` opens, if the season before it opens late too."""
        before = shares[: self.names.index(self.mmb_before)]
        is_late = self.mating_at is not None and sum(before[:-1]) > self.mating_at
        return sum(before) - (self.mating_at or 0.0) if is_late else 0.0

    @model_validator(mode="after")
    def _names_its_seasons(self) -> Self:
        if len(set(self.names)) < len(self.names):
            raise ValueError("two seasons have the same name")
        for event in ("molt_after", "recruit_after", "mmb_before"):
            if getattr(self, event) not in self.names:
                raise ValueError(f"{event} must be one of the seasons: {', '.join(self.names)}")
        return self


class MortalityStep(Settings):
    """Natural mortality from the class that holds `from_size` upward."""

    from_size: float
    rate: Estimable | None = None
    log_multiplier: Estimable = 0.0

    def check_sizes(self, sizes: SizeClasses) -> None:
        sizes.holding(self.from_size)


class NaturalMortality(Varying):
    """A rate per year. Its own blocks, links and deviations act on every size at once."""

    rate: Estimable | None = None
    rate_of: Name | None = None
    """Another stage, such as `male` or `male_mature`, whose unchanged rate this one starts from."""
    log_multiplier: Estimable = 0.0
    """Scales every size."""
    by_size: tuple[MortalityStep, ...] = ()
    changes_with: Name | None = None
    """Another stage, whose changes over time this one follows in proportion."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if (self.rate is None) == (self.rate_of is None):
            raise ValueError("give either rate or rate_of")
        if self.changes_with and self.varies:
            raise ValueError("with changes_with, it can have no changes of its own")
        replacing = (block for block in self.blocks if block.acts == "replaces")
        for rate in (self.rate, *(step.rate for step in self.by_size), *replacing):
            is_offset = getattr(rate, "relative_to", None) or getattr(rate, "on_log", False)
            start = rate.start if isinstance(rate, Number) else rate
            if (start or 0.0) < 0 and not is_offset:
                raise ValueError("natural mortality cannot be negative")
        if any(a.from_size >= b.from_size for a, b in pairwise(self.by_size)):
            raise ValueError("by_size must be in order of from_size")
        return self


class Biology(Settings):
    """One sex."""

    natural_mortality: NaturalMortality
    molt: MoltProbability
    growth: Growth
    recruit_sizes: RecruitSizes
    maturing: MoltProbability | None = None
    """The chance of maturing at a molt, by the size after it. It keeps immature crab apart."""
    immature_mortality: NaturalMortality | None = None
    largest_size: float | None = None
    """The class that holds this size is the last for this sex, in growth and in compositions."""


class SexRatio(Deviations):
    """Yearly deviations in the logit of the male share of recruits."""

    sd: Positive | None = None
    """Of a normal density on each, which counts as part of the recruitment likelihood."""


class Recruitment(Settings):
    log_mean: Estimable
    """In the stock's unit of numbers."""
    per_sex: bool = False
    """`log_mean` is the average for one sex, and not the total of both."""
    deviations: Deviations = Deviations()
    expected_deviation: Estimable = 0.0
    """What the likelihood centres the deviations on, before the bias correction."""
    log_sd: Estimable = math.log(0.5)
    autocorrelation: Estimable = 0.0
    autocorrelated: Literal["deviations", "recruits"] = "deviations"
    """With `recruits`, the expected log is drawn toward last year's log recruits themselves."""
    stock_recruit: StockRecruit | None = None
    """The likelihood then expects this curve's recruits from last year's MMB, not the mean."""
    bias_correction: Estimable = 0.0
    """The share of sd squared over two by which the deviations are expected to fall below zero."""
    male_share: Estimable = 0.5
    """Used when there are two sexes."""
    sex_ratio: SexRatio | None = None
    last_is_mean_of: Annotated[int, Field(ge=1)] | None = None
    """The last year's recruits, which no data see, are the mean of this many years before."""

    @model_validator(mode="after")
    def _has_a_possible_share(self) -> Self:
        share = self.male_share
        if isinstance(share, Number):
            share = None if share.relative_to else share.start
        if share is not None and not 0 <= share <= 1:
            raise ValueError(f"male_share should be from 0 to 1, not {share:g}")
        return self


class Initial(Settings):
    """The numbers at the start of the first year."""

    type: Literal["equilibrium", "free"]
    log_numbers: dict[str, tuple[Estimable, ...]] = Field(default_factory=dict)
    """For each group, by size class. A group that is left out starts empty."""
    log_total: Estimable | None = None
    """With a total, `log_numbers` give only the proportions."""
    recruitment_years: Years | None = None
    """The equilibrium is under the mean recruitment of these years, not exp(log_mean)."""
    log_recruits: Estimable | None = None
    """Or under this recruitment, of both sexes together."""

    @model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        if self.type == "free" and (not self.log_numbers or self.recruitment_years):
            raise ValueError("a free start needs log_numbers, and takes no recruitment_years")
        if self.log_recruits is not None and (self.type == "free" or self.recruitment_years):
            raise ValueError("log_recruits is for an equilibrium with no recruitment_years")
        if self.type == "equilibrium" and (self.log_numbers or self.log_total is not None):
            raise ValueError("an equilibrium start takes no log_numbers or log_total")
        if isinstance(self.log_total, Varying) and self.log_total.varies:
            raise ValueError("log_total is for the first year alone, so it cannot change over time")
        return self

    def check_sizes(self, sizes: SizeClasses) -> None:
        for group, values in self.log_numbers.items():
            sizes.require_one_each(len(values), f"log_numbers of {group}")
