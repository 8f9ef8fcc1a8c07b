"""The settings that describe fisheries and surveys, and the data series that they yield."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lithodes.kinds import CompositionLikelihood, Selectivity, SeriesLikelihood
from lithodes.kinds.meanings import Meaning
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
    """The years that get the assumed F, in each season for which the fleet has no row of catch."""
    mean_of_years: Years
    """The years whose mean F is assumed, season by season. One with no fishing counts as zero."""


class Fishing(Settings):
    """Fully selected F, in each year and season for which the fleet has a row of catch."""

    log_mean_f: Estimable
    """The fully selected F on males is exp(log_mean_f + a deviation)."""
    deviations: Deviations = Deviations()
    """A deviation in log F for each year and season in which the fleet has a row of catch."""
    female_log_offset: Estimable = 0.0
    """The F on females is that on males times exp(this + any female deviation)."""
    female_deviations: Deviations | None = None
    """A deviation in that offset for each year and season in which the fleet has a row of catch for
    females alone."""
    assumed: AssumedF | None = None
    """An F for years in which the fleet fished before its catch was recorded."""


class LegalDiscards(Settings):
    """In some years retention is multiplied by logistic(logit_kept + scale x a deviation)."""

    years: Annotated[tuple[Year, ...], Field(min_length=1)]
    """Each year in which legal crab were put back. This is a list of years, and not a first and a
    last."""
    logit_kept: Estimable
    """In those years, retention is multiplied by 1 / (1 + exp(-(logit_kept + scale x that year's
    deviation)))."""
    scale: Positive = 1.0
    """Multiplies the deviations, of which one is estimated for each year. Hold them in with a
    penalty on `fleets.NAME.legal_discards.deviations`."""
    bounds: Bounds = (-10.0, 10.0)
    """The lowest and highest values of each deviation."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if len(set(self.years)) < len(self.years):
            raise ValueError("years names a year twice")
        if not self.bounds[0] <= 0 <= self.bounds[1]:
            raise ValueError("the deviations start at zero, which is outside the bounds")
        return self

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"logit_kept": Meaning("share kept, before deviations", scale="logit")}


class Fleet(Settings):
    selectivity: Selectivity | None = None
    """The relative chance that the gear catches a crab, by size. Give either this or
    `selectivity_of`."""
    selectivity_of: Name | None = None
    """Another fleet, whose selectivity this one uses."""
    retention: Selectivity | None = None
    """The chance that a caught crab is kept, by size. With neither this nor `retention_of`, all are
    discarded."""
    retention_of: Name | None = None
    """Another fleet, whose retention this one uses."""
    keeps_all_legal: Years | None = None
    """In these years, retention is the sizes table's `legal` share, in place of the curve."""
    legal_discards: LegalDiscards | None = None
    """Lowers retention in some years, in which legal crab were put back."""
    female_selectivity: Selectivity | None = None
    """The selectivity of females. The default is that of males."""
    female_selectivity_of: Name | None = None
    """Another fleet, whose selectivity of females this one uses."""
    female_retention: Selectivity | None = None
    """The retention of females. The default is that of males, so a fishery for males alone needs a
    curve of zero, or `lands_females = false`."""
    female_retention_of: Name | None = None
    """Another fleet, whose retention of females this one uses."""
    within: Name | None = None
    """Another fleet. This gear meets only the crab that that one selects, so the two curves
    multiply."""
    handling_mortality: Share = 1.0
    """The share of discarded crab that die. By default all do. The handling_mortality table can set
    it by year."""
    lands_catch: bool = True
    """Whether retained crab are landed. If false, retention only sorts the observations, and every
    crab is put back and suffers handling mortality."""
    lands_females: bool | None = None
    """The same for females, if it differs from `lands_catch`."""
    fishing: Fishing | None = None
    """The fleet's estimated fishing mortality, F. A survey has none, and nor has a fleet whose
    catch is taken as known."""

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
    """The fleet whose gear took the crab, for rows that do not say."""
    season: Name | None = None
    """The season of the calendar, for rows that do not say."""
    sex: Sexes | None = None
    """The sex that was counted, for rows that do not say. If neither says, it is `all`."""
    component: Component | None = None
    """The part of the catch that was counted, for rows that do not say. If neither says, an index
    or composition is of the `total`, before any discarding."""
    weight: NotNegative = 1.0
    """Multiplies the series' negative log-likelihood. At zero, it is not fitted."""
    former_name: Name | None = None
    """An earlier name of the series, which rows, scenarios and starting values may still use."""


class CatchSeries(Series):
    measure: Measure | None = None
    """Whether the values are biomass or numbers, for rows that do not say."""
    cv: Positive | None = None
    """The coefficient of variation, as a fraction, for rows that have none. The variance of a
    value's logarithm is ln(1 + cv²)."""
    likelihood: SeriesLikelihood = Field(default="lognormal", validate_default=True)
    """How the observations are compared with the model's predictions."""


class IndexSeries(CatchSeries):
    maturity: Maturities | None = None
    """The crab that were counted, for rows that do not say. If neither says, it is `all`."""
    timing: NotNegative | None = None
    """How much of the season's mortality, or of its known catch, comes before the index, for rows
    that do not say. If neither says, it is 0: the start of the season."""
    delay: Share | None = None
    """A further share of a year in which natural mortality alone acts before the index, for rows
    that do not say. If neither says, it is 0."""
    as_if_mature: bool = False
    """From the start of the season until they are seen, immature crab are taken to die as fast as
    mature ones."""
    legal_only: bool = False
    """Count only the sizes table's `legal` share of the crab."""
    less_catch: Share = 0.0
    """This share of the fleet's retained catch in the year is taken off the selected crab, as 0.5
    is for a mid-season CPUE."""
    catchability: Estimable
    """q: the predicted index is this times the crab that the fleet's gear selects."""
    extra_cv: Estimable = 0.0
    """Variation beyond the rows' own CVs. The variance of a value's logarithm is ln(1 + cv²) /
    precision + ln(1 + extra_cv²)."""
    precision: Positive = 1.0
    """Divides the variance that comes from the rows' own CVs, so a value above one trusts them
    more."""


class CompositionSeries(Series):
    maturity: Maturities | None = None
    """The crab that were measured, for rows that do not say. If neither says, it is `all`."""
    shell: Shells | None = None
    """Their shell condition, for rows that do not say. If neither says, it is `all`."""
    taken: Literal["during_season", "at_start"] = "during_season"
    """The crab are sampled from the catch `during_season`, or from the stock `at_start` of the
    season, as by a survey. A `timing` or `delay` needs `at_start`."""
    timing: NotNegative | None = None
    """How much of the season's mortality, or of its known catch, comes before the sample, for rows
    that do not say. If neither says, it is 0."""
    delay: Share | None = None
    """A further share of a year in which natural mortality alone acts before the sample, for rows
    that do not say. If neither says, it is 0."""
    as_if_mature: bool = False
    """While they are sampled, immature crab are taken to die as fast as mature ones."""
    by_f: bool = False
    """In a sample from the catch that joins sexes or fleets, each counts in proportion to its own
    F, and not equally."""
    likelihood: CompositionLikelihood = Field(default="multinomial", validate_default=True)
    """How the observed proportions are compared with the predicted ones."""
    sample_size: Positive | None = None
    """The input sample size, for rows that have none."""
    sample_size_factor: Positive = 1.0
    """Multiplies every sample size of the series. `lithodes reweight` suggests values for it."""
    discard_offset: NotNegative = 0.0
    """Added to the chance of being discarded, 1 - retention, so that a large crab among the
    discards is never impossible."""
    tail_compression: Annotated[float, Field(ge=0, lt=0.5)] | None = None
    """Pool each tail of each row into the first class at which it holds more than this share of the
    observed crab. Without it, nothing is pooled."""


class Tags(Settings):
    weight: NotNegative = 1.0
    """Multiplies the tag returns' negative log-likelihood. At zero, they are not fitted."""
    offset: NotNegative = 1e-5
    """Added to the chance of each recapture size, so that one impossible return does not decide the
    fit."""


class Increments(Settings):
    """Molt increments, fitted to the first year's growth."""

    weight: NotNegative = 1.0
    """Multiplies the increments' negative log-likelihood. At zero, they are not fitted."""
    likelihood: Literal["lognormal", "gamma"] = "lognormal"
    """How increments vary about the first year's mean: `lognormal`, with each row's `cv` as the
    standard deviation of its logarithm, or `gamma`, with the growth curve's own scale."""
