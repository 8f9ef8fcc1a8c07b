"""The settings for catch advice."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lithodes.kinds import AbcRule, AdviceRules
from lithodes.kinds.settings import Name, Positive, Year, Years
from lithodes.stocks.length_based.two_seasons import TwoSeasons


class AdviceSettings(AdviceRules):
    """The rule, and the years whose mean conditions stand for the future.

    Years that are left out are the last year of the model; for recruitment, every year.
    """

    directed_fleets: Annotated[tuple[Name, ...], Field(min_length=1)]
    """The fleets whose F the rule sets. The others stay at their mean F, and their dead catch
    counts in the OFL."""
    f_shares: tuple[Positive, ...] | None = None
    """The proportions in which the directed fleets divide F, in their order. The default is by
    their mean F in `f_years`."""
    max_abc: AbcRule = Field(default="p_star", validate_default=True)
    """The highest ABC that is allowed. An ABC above it gets a finding."""
    recruitment_years: Years | None = None
    """The years whose mean recruitment stands for the future, and so sets a Tier 3 B_MSY. The
    default is every year."""
    f_years: Years | None = None
    """The years over which each fleet's F is averaged; one with no fishing counts as zero. The
    default is the last year alone."""
    yearly_f: Literal["mean", "last_season"] = "mean"
    """The F that stands for a year in which a fleet fished in several seasons: their `mean`, or
    that of the `last_season`."""
    selectivity_years: Years | None = None
    """The years over which selectivity, retention and handling mortality are averaged. The default
    is the last year alone."""
    mortality_years: Years | None = None
    """The years over which M is averaged for the coming year and the equilibrium. The default is
    the last year alone."""
    season_years: Years | None = None
    """The years over which the seasons' shares of M are averaged. The default is the last year
    alone."""
    growth_year: Year | None = None
    """The year whose growth, molting, maturing, recruit sizes and weights stand for the future. The
    default is the last."""
    equilibrium_fleets_year: Year | None = None
    """At equilibrium, fleets fish only in the seasons in which they did in this year. By default
    each fishes in every season in which it ever has."""
    catch_equation: Literal["balanced", "swapped"] = "balanced"
    """With `balanced`, the OFL is the crab that fishing kills. `swapped` counts a continuous
    season's as if it were instantaneous, and the reverse, as GMACS does, which differs a little."""
    two_seasons: TwoSeasons | None = None
    """Divides the OFL between two seasons of known catch, as at Norton Sound. `f_shares` then apply
    within each season."""

    @model_validator(mode="after")
    def _has_one_share_each(self) -> Self:
        if len(set(self.directed_fleets)) < len(self.directed_fleets):
            raise ValueError("directed_fleets names a fleet twice")
        if self.f_shares is not None and len(self.f_shares) != len(self.directed_fleets):
            raise ValueError("give one of f_shares for each of directed_fleets")
        return self
