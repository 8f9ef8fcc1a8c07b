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
    """The fleets that the rule scales. The others stay at their mean F."""
    f_shares: tuple[Positive, ...] | None = None
    """How the directed fleets divide F. The default is in proportion to their mean F."""
    max_abc: AbcRule = Field(default="p_star", validate_default=True)
    recruitment_years: Years | None = None
    f_years: Years | None = None
    yearly_f: Literal["mean", "last_season"] = "mean"
    """Which F stands for a year in which a fleet fished in several seasons."""
    selectivity_years: Years | None = None
    """Retention and handling mortality too."""
    mortality_years: Years | None = None
    season_years: Years | None = None
    growth_year: Year | None = None
    """Molting and weights too."""
    equilibrium_fleets_year: Year | None = None
    """At equilibrium, fleets fish only in the seasons in which they did in this year."""
    catch_equation: Literal["balanced", "swapped"] = "balanced"
    """`swapped` counts the OFL of a continuous season as if it were instantaneous, and the
    reverse, as GMACS does. The OFL then differs a little from the crab that die."""
    two_seasons: TwoSeasons | None = None
    """Divides F between two seasons of known catch. Shares then apply within each season."""

    @model_validator(mode="after")
    def _has_one_share_each(self) -> Self:
        if len(set(self.directed_fleets)) < len(self.directed_fleets):
            raise ValueError("directed_fleets names a fleet twice")
        if self.f_shares is not None and len(self.f_shares) != len(self.directed_fleets):
            raise ValueError("give one of f_shares for each of directed_fleets")
        return self
