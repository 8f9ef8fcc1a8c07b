"""The settings that describe the crab and their year."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lithodes.kinds import Growth, MoltProbability, RecruitSizes, Removals, StockRecruit
from lithodes.kinds.meanings import Meaning
from lithodes.kinds.parameters import Deviations, Estimable, Number, Varying
from lithodes.kinds.settings import Name, NotNegative, Positive, Settings, Share, Years
from lithodes.kinds.sizes import SizeClasses
from lithodes.spelling import did_you_mean

MAX_YEARS = 300
MAX_SIZE_CLASSES = 100
MAX_SEASONS = 24
MAX_SIZE = 100_000


class Population(Settings):
    years: Years
    """The first and last years that are fitted, each named by the year in which its season opens.
    The advice is for the year after."""
    size_breaks: Annotated[
        tuple[NotNegative, ...], Field(min_length=2, max_length=MAX_SIZE_CLASSES + 1)
    ]
    """The edges of the size classes, in mm and rising: one more than there are classes. A class
    runs from its lower edge up to, and not including, its upper."""
    shell_conditions: bool = False
    """Keep new-shell crab, which molted at the last molt, apart from old-shell crab."""
    terminal_molt: bool = False
    """Mature crab no longer molt, as in snow and Tanner crab. Each sex then needs `maturing`."""
    functional_maturity: bool = False
    """Of the crab that have matured by `maturing`, MMB counts only the sizes table's `mature`
    share."""
    male_weight_in_mmb: Share = 1.0
    """Below one, "MMB" is this share of mature male biomass, plus one less this share of mature
    female biomass."""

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
    """What the tables and the other settings call it."""
    share_of_m: Share = 0.0
    """The share of the year's natural mortality that acts in it. The seasons' shares must add up to
    one, and the seasons table can set them by year."""
    removals: Removals = Field(default="continuous", validate_default=True)
    """How its catch is taken. A season in which the catch is taken at one instant can have no share
    of M in a year with fishing."""


class Calendar(Settings):
    seasons: Annotated[tuple[Season, ...], Field(min_length=1, max_length=MAX_SEASONS)]
    """The seasons, in their order within the year."""
    molt_after: Name
    """The season at whose end crab molt and grow."""
    recruit_after: Name
    """The season at whose end recruits arrive. In the same season as the molt, they arrive after
    it."""
    mmb_before: Name
    """The season at whose start mature male biomass (MMB) is counted, which stands for mating."""
    mating_at: Share | None = None
    """The share of the year that has gone at mating. In a year whose fishery, the season before
    `mmb_before`, opens later than that, MMB gets back the natural deaths since mating, and not the
    catch."""
    index_takes_catch_from: Literal["fishery", "opening"] = "fishery"
    """Where an index with a `timing` takes off its share of the season's deaths: from the crab at
    the `fishery`, or from those at the year's `opening`, before natural mortality has acted on
    them."""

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
            if (season := getattr(self, event)) not in self.names:
                problem = f"{event} must be one of the seasons: {', '.join(self.names)}"
                raise ValueError(problem + did_you_mean(season, self.names))
        return self


class MortalityStep(Settings):
    """Natural mortality from the class that holds `from_size` upward."""

    from_size: float
    """A size, in mm, within the smallest class that this step changes."""
    rate: Estimable | None = None
    """M per year in that class and all larger ones. Without it, they keep the rate that they
    had."""
    log_multiplier: Estimable = 0.0
    """Their M is multiplied by exp(this)."""

    def check_sizes(self, sizes: SizeClasses) -> None:
        sizes.holding(self.from_size)


class NaturalMortality(Varying):
    """The natural mortality, M, of one stage. Its changes over time act on every size at once."""

    rate: Estimable | None = None
    """M per year. Give either this or `rate_of`. That of the smallest mature males, before changes
    over time, is the M of Tier 4."""
    rate_of: Name | None = None
    """Another stage whose M, before its changes over time, this one starts from: `male` or `female`
    or, with `maturing`, one such as `male_mature`."""
    log_multiplier: Estimable = 0.0
    """M at every size is multiplied by exp(this), as for females' offset from males."""
    by_size: tuple[MortalityStep, ...] = ()
    """Steps at which M changes with size, from the smallest size up."""
    changes_with: Name | None = None
    """Another stage, whose changes over time this one follows in proportion. It can then have none
    of its own."""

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
    """The biology of one sex."""

    natural_mortality: NaturalMortality
    """Its natural mortality. That of immature crab is the same unless `immature_mortality` is
    given."""
    molt: MoltProbability
    """The chance of molting in a year, by size."""
    growth: Growth
    """How much a crab grows when it molts."""
    recruit_sizes: RecruitSizes
    """How its recruits are spread over the size classes."""
    maturing: MoltProbability | None = None
    """The chance of maturing at a molt, by the size after it. With it, the model keeps immature and
    mature crab apart; without it, maturity is the sizes table's `mature` share."""
    immature_mortality: NaturalMortality | None = None
    """The natural mortality of its immature crab. It needs `maturing`."""
    largest_size: float | None = None
    """The class that holds this size, in mm, is the last for this sex, in growth and in
    compositions. The default is the model's last."""


class SexRatio(Deviations):
    """Yearly deviations in the logit of the male share of recruits."""

    sd: Positive | None = None
    """The standard deviation of a normal density on each deviation, which counts in the recruitment
    likelihood. Without it, only a penalty holds them in."""


class Recruitment(Settings):
    log_mean: Estimable
    """A year's recruits are exp(log_mean + its deviation), in the stock's unit of numbers."""
    per_sex: bool = False
    """`log_mean` is for one sex, so a model of two sexes has twice as many recruits."""
    deviations: Deviations = Deviations()
    """Each year's deviation in log recruits."""
    expected_deviation: Estimable = 0.0
    """The value on which the likelihood centres the deviations, before the bias correction."""
    log_sd: Estimable = math.log(0.5)
    """The logarithm of the deviations' standard deviation, sigma R. The default is ln 0.5."""
    autocorrelation: Estimable = 0.0
    """The likelihood expects each deviation to be this share of the year before's."""
    autocorrelated: Literal["deviations", "recruits"] = "deviations"
    """What carries over from the year before: its departure from what was expected of it
    (`deviations`), or that of its log `recruits` from what is expected this year. They differ only
    where the expectation changes, as with `stock_recruit`."""
    stock_recruit: StockRecruit | None = None
    """A curve from which the likelihood expects each year's recruits, given the year before's MMB.
    Without it, it expects exp(log_mean)."""
    bias_correction: Estimable = 0.0
    """The likelihood expects each deviation to be lower by this times sigma R squared over two. One
    is the full lognormal correction."""
    male_share: Estimable = 0.5
    """The share of recruits that are male, from 0 to 1, in a model of two sexes."""
    sex_ratio: SexRatio | None = None
    """Yearly deviations in the logit of the male share. Without them, the share is `male_share` in
    every year."""
    last_is_mean_of: Annotated[int, Field(ge=1)] | None = None
    """The last year's recruits, which no data see, are the mean of this many years before it, and
    have no deviation."""

    @model_validator(mode="after")
    def _has_a_possible_share(self) -> Self:
        share = self.male_share
        if isinstance(share, Number):
            share = None if share.relative_to else share.start
        if share is not None and not 0 <= share <= 1:
            raise ValueError(f"male_share should be from 0 to 1, not {share:g}")
        return self

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "log_mean": Meaning("mean before deviations", "numbers", scale="log"),
            "expected_deviation": Meaning("expected multiplier of the mean", scale="log"),
            "log_sd": Meaning("SD of log recruits", scale="log"),
            "bias_correction": Meaning("share of the bias correction"),
        }


class Initial(Settings):
    """The numbers at the start of the first year."""

    type: Literal["equilibrium", "free"]
    """`equilibrium` starts from an unfished stock under the first year's biology. `free` starts
    from `log_numbers`."""
    log_numbers: dict[str, tuple[Estimable, ...]] = Field(default_factory=dict)
    """For a free start, the logarithm of the numbers in each size class, by group. A group is named
    by its sex, then any maturity and shell, as `male`, `male_new` or `female_mature_old`. One that
    is left out starts empty."""
    log_total: Estimable | None = None
    """For a free start, the logarithm of all the crab together. `log_numbers` then give only their
    proportions."""
    recruitment_years: Years | None = None
    """The equilibrium is under the mean recruitment of these years. The default is under
    exp(`recruitment.log_mean`)."""
    log_recruits: Estimable | None = None
    """In place of `recruitment_years`, the logarithm of the equilibrium's own recruitment, of both
    sexes together."""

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

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "log_total": Meaning("total", "numbers", scale="log"),
            "log_recruits": Meaning("recruits behind the equilibrium", "numbers", scale="log"),
        }
