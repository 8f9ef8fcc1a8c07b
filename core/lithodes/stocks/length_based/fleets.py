"""The settings that describe fisheries and surveys, and the data series that they yield."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lithodes.kinds import CompositionLikelihood, Selectivity, SeriesLikelihood
from lithodes.kinds.parameters import Bounds, Deviations, Estimable
from lithodes.kinds.settings import Name, NotNegative, Positive, Settings, Share, Year, Years
from lithodes.stocks.length_based.vocabulary import (
    Component,
    Maturities,
    Measure,
    Role,
    Sex,
    Sexes,
    Shells,
)


class AssumedF(Settings):
    """For years before a fleet was observed: the mean F of some that were."""

    years: Years
    mean_of_years: Years


class Fishing(Settings):
    """Fully selected F, in each year and season for which the fleet has a row of catch."""

    log_mean_f: Estimable
    deviations: Deviations = Deviations()
    female_log_offset: Estimable = 0.0
    female_deviations: Deviations | None = None
    """Added to the offset wherever the fleet has a row of catch for females alone."""
    assumed: AssumedF | None = None


class LegalDiscards(Settings):
    """In some years retention is multiplied by logistic(logit_kept + scale x a deviation)."""

    years: Annotated[tuple[Year, ...], Field(min_length=1)]
    """Each of the years, not a range."""
    logit_kept: Estimable
    scale: Positive = 1.0
    bounds: Bounds = (-10.0, 10.0)
    """Of the deviations."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if len(set(self.years)) < len(self.years):
            raise ValueError("years names a year twice")
        if not self.bounds[0] <= 0 <= self.bounds[1]:
            raise ValueError("the deviations start at zero, which is outside the bounds")
        return self


class Fleet(Settings):
    selectivity: Selectivity | None = None
    selectivity_of: Name | None = None
    """Use another fleet's selectivity."""
    retention: Selectivity | None = None
    """Without a curve, everything is discarded."""
    retention_of: Name | None = None
    keeps_all_legal: Years | None = None
    """In these years retention is the sizes table's legal share. Later, a curve is high grading."""
    legal_discards: LegalDiscards | None = None
    female_selectivity: Selectivity | None = None
    female_selectivity_of: Name | None = None
    female_retention: Selectivity | None = None
    female_retention_of: Name | None = None
    within: Name | None = None
    """This gear meets only the crab that another fleet selects, so the two curves multiply."""
    handling_mortality: Share = 1.0
    """The share of discards that die. The handling_mortality table can set it by year."""
    lands_catch: bool = True
    """If false, retention only sorts the observations, and every crab is put back."""
    lands_females: bool | None = None
    """If it differs from `lands_catch`."""
    fishing: Fishing | None = None
    """A survey has none, and nor has a fleet whose catch is taken as known."""

    @model_validator(mode="after")
    def _has_one_of_each_curve(self) -> Self:
        if (self.selectivity is None) == (self.selectivity_of is None):
            raise ValueError("give either selectivity or selectivity_of")
        for curve in ("retention", "female_selectivity", "female_retention"):
            if getattr(self, curve) is not None and getattr(self, f"{curve}_of") is not None:
                raise ValueError(f"give {curve} or {curve}_of, not both")
        return self

    def lands(self, sex: Sex) -> bool:
        is_own = sex == "female" and self.lands_females is not None
        return bool(self.lands_females if is_own else self.lands_catch)

    def curve(self, role: Role, sex: Sex) -> Selectivity | str | None:
        """The fleet's own curve, or the name of the fleet whose curve it uses."""
        names = (f"female_{role}", role) if sex == "female" else (role,)
        found = (getattr(self, f"{name}{ending}") for name in names for ending in ("", "_of"))
        return next((one for one in found if one is not None), None)


class Series(Settings):
    """A data series. A setting that is also a column of its table fills that column's blanks."""

    fleet: Name | None = None
    season: Name | None = None
    sex: Sexes | None = None
    component: Component | None = None
    weight: NotNegative = 1.0
    """Multiplies the negative log-likelihood."""
    former_name: Name | None = None
    """Rows, scenarios and starting values may still use this name."""


class CatchSeries(Series):
    measure: Measure | None = None
    cv: Positive | None = None
    likelihood: SeriesLikelihood = Field(default="lognormal", validate_default=True)


class IndexSeries(CatchSeries):
    maturity: Maturities | None = None
    timing: NotNegative | None = None
    delay: Share | None = None
    as_if_mature: bool = False
    """Up to the moment of sighting, immature crab are taken to die as fast as mature ones."""
    legal_only: bool = False
    less_catch: Share = 0.0
    """This share of the fleet's retained catch in the year is taken off the selected crab."""
    catchability: Estimable
    extra_cv: Estimable = 0.0
    precision: Positive = 1.0
    """Divides the sampling variance."""


class CompositionSeries(Series):
    maturity: Maturities | None = None
    shell: Shells | None = None
    taken: Literal["during_season", "at_start"] = "during_season"
    """Sampled from the season's catch, or from the stock as it opens or at a later `timing`."""
    timing: NotNegative | None = None
    delay: Share | None = None
    as_if_mature: bool = False
    """While they are sampled, immature crab are taken to die as fast as mature ones."""
    by_f: bool = False
    """The sexes and fleets of a sample from the catch count by their own Fs, and not equally."""
    likelihood: CompositionLikelihood = Field(default="multinomial", validate_default=True)
    sample_size: Positive | None = None
    sample_size_factor: Positive = 1.0
    discard_offset: NotNegative = 0.0
    """Added to the chance of being discarded, so that a large discard is never impossible."""
    tail_compression: Annotated[float, Field(ge=0, lt=0.5)] | None = None
    """Pool each tail of each row until it holds more than this share of the observations."""


class Tags(Settings):
    weight: NotNegative = 1.0
    offset: NotNegative = 1e-5
    """Added to each probability, so that one impossible return does not decide the fit."""


class Increments(Settings):
    """Molt increments, fitted to the first year's growth."""

    weight: NotNegative = 1.0
    likelihood: Literal["lognormal", "gamma"] = "lognormal"
    """`lognormal` takes each row's CV as its log sd. `gamma` has the growth curve's own scale."""
