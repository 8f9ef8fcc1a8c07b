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
    table: ClassVar[str] = "sizes"
    key: ClassVar[tuple[str, ...]] = ("sex", "size")

    sex: Sex = "male"
    size: float
    """Any size within the class."""
    weight: NotNegative
    mature: Share
    legal: Share


class WeightRow(Row):
    """A weight that replaces the one in the sizes table, for a year or a maturity stage."""

    table: ClassVar[str] = "weights"
    key: ClassVar[tuple[str, ...]] = ("sex", "maturity", "year", "size")

    sex: Sex = "male"
    maturity: Maturities = "all"
    year: Year | None = None
    size: float
    weight: NotNegative


class SeasonRow(Row):
    table: ClassVar[str] = "seasons"
    key: ClassVar[tuple[str, ...]] = ("year", "season")

    year: Year
    season: Name
    share_of_m: Share


class HandlingRow(Row):
    table: ClassVar[str] = "handling_mortality"
    key: ClassVar[tuple[str, ...]] = ("fleet", "year")

    fleet: Name
    year: Year
    handling_mortality: Share


class CurveRow(Row):
    """Given values that replace one of the stock's curves in one year."""

    table: ClassVar[str] = "curves"
    key: ClassVar[tuple[str, ...]] = ("curve", "year", "from_size")

    curve: Name
    """Its path in `stock.toml`, such as `male.maturing`."""
    year: Year
    from_size: float | None = None
    """For growth, the class before the molt."""
    by_size: tuple[NotNegative, ...]


class CovariateRow(Row):
    table: ClassVar[str] = "covariates"
    key: ClassVar[tuple[str, ...]] = ("covariate", "year")

    covariate: Name
    year: Year
    value: float


class Observation(Row):
    """What any row of a data series says about the crab that it saw."""

    series: Name
    year: Year
    fleet: Name
    season: Name
    sex: Sexes = "all"
    component: Component = "total"


class CatchRow(Observation):
    table: ClassVar[str] = "catch"
    key: ClassVar[tuple[str, ...]] = ("series", "year", "fleet", "season", "sex", "component")

    component: Component
    measure: Measure
    observed: NotNegative | None = None
    """Blank if the fleet fished and its catch is unknown. Leave out a year with no fishing."""
    cv: Positive | None = None
    """A catch that is taken as known needs none."""
    effort: Positive | None = None
    """Where the catch is blank, F is held near effort times the series' usual F per effort."""


class Sighting(Observation):
    """A look at the stock at one moment."""

    maturity: Maturities = "all"
    timing: NotNegative = 0.0
    """How much of the season's mortality has acted by then."""
    delay: Share = 0.0
    """The share of a year for which natural mortality, and nothing else, has acted since."""


class IndexRow(Sighting):
    table: ClassVar[str] = "indices"
    key: ClassVar[tuple[str, ...]] = ("series", "year", "fleet", "season", "sex", "maturity")

    measure: Measure
    observed: Positive
    cv: Positive


class CompositionRow(Sighting):
    """Rows of one series, year and sample are joined end to end, and their sample sizes added."""

    table: ClassVar[str] = "compositions"
    key: ClassVar[tuple[str, ...]] = (
        *("series", "year", "sample", "fleet", "season"),
        *("sex", "maturity", "shell", "component"),
    )

    sample: int = 1
    shell: Shells = "all"
    catchability_of: Name | None = None
    """An index whose catchability scales this row against the others that it is joined to."""
    sample_size: NotNegative
    by_size: tuple[NotNegative, ...]
    """Counts or proportions. In the file, each class has a column headed by a size within it."""


class TagRow(Row):
    table: ClassVar[str] = "tags"

    fleet: Name
    year: Year
    """The year whose selectivity applies to the recapture."""
    sex: Sex = "male"
    release_size: float
    recapture_size: float
    years_at_liberty: Annotated[int, Field(ge=1, le=MAX_YEARS_AT_LIBERTY)]
    count: NotNegative
    growth_year: Year | None = None
    """The year whose growth applies. The default is the model's first."""


class IncrementRow(Row):
    """One crab, measured before and after a molt."""

    table: ClassVar[str] = "increments"

    sex: Sex = "male"
    premolt_size: Positive
    increment: Positive
    cv: Positive | None = None
