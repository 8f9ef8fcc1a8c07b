"""The rows of a length-based stock's tables."""

from typing import Annotated, ClassVar

from pydantic import Field

from lithodes.kinds.settings import Name, NotNegative, Positive, Share, Year
from lithodes.kinds.validation import Row
from lithodes.stocks.length_based.vocabulary import (
    Component,
    Maturities,
    Measure,
    Sex,
    Sexes,
    Shells,
)

MAX_YEARS_AT_LIBERTY = 30


class SizeRow(Row):
    """The weight, maturity and legal share of each size class. Each sex needs one row for each."""

    table: ClassVar[str] = "sizes"
    key: ClassVar[tuple[str, ...]] = ("sex", "size")

    sex: Sex = "male"
    """The sex that the row describes."""
    size: float
    """Any size within the class, in mm."""
    weight: NotNegative
    """The mean weight of one crab, in `units.weight` or, without that, in biomass per unit of
    numbers."""
    mature: Share
    """The share that is mature. A sex with `maturing` uses it only for `functional_maturity`."""
    legal: Share
    """The share that is of legal size."""


class WeightRow(Row):
    """Weights that replace those of the sizes table, for a year or a maturity stage."""

    table: ClassVar[str] = "weights"
    key: ClassVar[tuple[str, ...]] = ("sex", "maturity", "year", "size")

    sex: Sex = "male"
    """The sex that was weighed. With two sexes, every row must say."""
    maturity: Maturities = "all"
    """The stage, for a sex with `maturing`. A row for one stage comes before one for all."""
    year: Year | None = None
    """The year. A blank stands for every year, and a row for one year comes before it."""
    size: float
    """Any size within the class, in mm."""
    weight: NotNegative
    """The mean weight of one crab, in the same unit as in the sizes table."""


class SeasonRow(Row):
    """Shares of natural mortality that replace the calendar's in single years."""

    table: ClassVar[str] = "seasons"
    key: ClassVar[tuple[str, ...]] = ("year", "season")

    year: Year
    """The year."""
    season: Name
    """A season of the calendar."""
    share_of_m: Share
    """The share of that year's M that acts in the season. With the other seasons' it must add up to
    one."""


class HandlingRow(Row):
    """Handling mortalities that replace a fleet's own in single years."""

    table: ClassVar[str] = "handling_mortality"
    key: ClassVar[tuple[str, ...]] = ("fleet", "year")

    fleet: Name
    """A fleet of `stock.toml`."""
    year: Year
    """The year."""
    handling_mortality: Share
    """The share of that year's discarded crab that die."""


class CurveRow(Row):
    """Given values that replace one of the stock's curves in one year."""

    table: ClassVar[str] = "curves"
    key: ClassVar[tuple[str, ...]] = ("curve", "year", "from_size")

    curve: Name
    """The curve's path in `stock.toml`, such as `male.maturing` or `fleets.pot.selectivity`."""
    year: Year
    """The year in which these values replace it."""
    from_size: float | None = None
    """For growth, a size in mm within the class before the molt. Each such class needs a row."""
    by_size: tuple[NotNegative, ...]
    """The curve's value in each class. For growth, the chance of ending in that class."""


class CovariateRow(Row):
    """Environmental series, for the `links` of a parameter."""

    table: ClassVar[str] = "covariates"
    key: ClassVar[tuple[str, ...]] = ("covariate", "year")

    covariate: Name
    """The series' name, as a link's `slopes` give it."""
    year: Year
    """The year."""
    value: float
    """Its value, which is used as it is, without centring or scaling."""


class Observation(Row):
    """What any row of a data series says about the crab that it saw."""

    series: Name
    """The name of the series in `stock.toml`, whose settings fill this row's blanks."""
    year: Year
    """The year in which the season opens: 2022, or 2022/23."""
    fleet: Name
    """The fleet whose gear took the crab."""
    season: Name
    """The season of the calendar."""
    sex: Sexes = "all"
    """The sex that was counted."""
    component: Component = "total"
    """The crab that were `retained`, those `discarded` (before handling mortality), or the `total`
    of both."""


class CatchRow(Observation):
    """Retained catch, discards and bycatch. A fleet fishes in each year and season that has a row.

    A closed year has no row, or a catch of 0. In a season of `known_catch`, a fleet has one row, or
    one retained and one discarded, and `observed` may be zero but not blank.
    """

    table: ClassVar[str] = "catch"
    key: ClassVar[tuple[str, ...]] = ("series", "year", "fleet", "season", "sex", "component")

    component: Component
    measure: Measure
    """Whether `observed` is in the stock's unit of biomass or of numbers."""
    observed: NotNegative | None = None
    """The catch. Leave it blank if the fleet fished and its catch is unknown."""
    cv: Positive | None = None
    """Its coefficient of variation, as a fraction. A fitted catch needs one; a catch that is taken
    as known does not."""
    effort: Positive | None = None
    """Fishing effort, in any one unit. Where the catch is blank, F is held near the effort times
    the series' geometric mean F per unit of effort."""


class Sighting(Observation):
    """A look at the stock at one moment."""

    maturity: Maturities = "all"
    """The crab that were counted."""
    timing: NotNegative = 0.0
    """How much of the season's mortality, or of its known catch, has acted by then: 0 at its start
    and 1 at its end."""
    delay: Share = 0.0
    """The share of a year for which natural mortality, and nothing else, has acted since that
    moment."""


class IndexRow(Sighting):
    """Indices of abundance, such as a survey's biomass or a fishery's CPUE."""

    table: ClassVar[str] = "indices"
    key: ClassVar[tuple[str, ...]] = ("series", "year", "fleet", "season", "sex", "maturity")

    measure: Measure
    """Whether the index follows biomass or numbers."""
    observed: Positive
    """The index. It is compared with catchability times the selected crab, in the stock's units."""
    cv: Positive
    """Its coefficient of variation, as a fraction: 0.2, and not 20."""


class CompositionRow(Sighting):
    """Crab at size, in the catch or a survey.

    Rows of one series, year and sample are joined end to end, as for two sexes or shell conditions,
    and their sample sizes are added.
    """

    table: ClassVar[str] = "compositions"
    key: ClassVar[tuple[str, ...]] = (
        *("series", "year", "sample", "fleet", "season"),
        *("sex", "maturity", "shell", "component"),
    )

    sample: int = 1
    """A number that keeps several samples of one series and year apart."""
    shell: Shells = "all"
    """The shell condition of the crab."""
    catchability_of: Name | None = None
    """An index whose catchability scales this row against the others that it is joined to."""
    sample_size: NotNegative
    """The input sample size, which sets the sample's weight in the fit. It is seldom the number of
    crab measured."""
    by_size: tuple[NotNegative, ...]
    """The crab in each class, as counts or proportions."""


class TagRow(Row):
    """The sizes of tagged crab at release and at recapture, which inform growth and molting."""

    table: ClassVar[str] = "tags"

    fleet: Name
    """The fleet that recaptured them."""
    year: Year
    """The year whose selectivity applies to the recapture."""
    sex: Sex = "male"
    """Their sex. With two sexes, every row must say."""
    release_size: float
    """Any size within their class at release, in mm."""
    recapture_size: float
    """Any size within their class at recapture, in mm."""
    years_at_liberty: Annotated[int, Field(ge=1, le=MAX_YEARS_AT_LIBERTY)]
    """The whole years from release to recapture, each with one chance to molt."""
    count: NotNegative
    """How many crab the row stands for."""
    growth_year: Year | None = None
    """The year whose growth applies. The default is the model's first, whose chance of molting
    always applies."""


class IncrementRow(Row):
    """Single crab, measured before and after a molt."""

    table: ClassVar[str] = "increments"

    sex: Sex = "male"
    """Its sex. With two sexes, every row must say."""
    premolt_size: Positive
    """Its size before the molt, in mm."""
    increment: Positive
    """How much it grew, in mm."""
    cv: Positive | None = None
    """The standard deviation of the increment's logarithm. The lognormal likelihood needs it."""
