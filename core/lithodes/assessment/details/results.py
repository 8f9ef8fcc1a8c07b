"""A fitted stock's rates and numbers, in its own units. Sizes are in mm."""

from dataclasses import dataclass

from lithodes.results import YearEstimate


@dataclass(frozen=True)
class Period:
    """A curve as it stood in some years, which need not be consecutive."""

    years: tuple[int, ...]
    values: tuple[float, ...]
    """By size class, as far as the sex grows."""
    se: tuple[float | None, ...]


@dataclass(frozen=True)
class Curve:
    fleet: str
    """Empty for a curve of life history."""
    crab: str
    """Those that it applies to, as "male" or "female immature"."""
    periods: tuple[Period, ...]


@dataclass(frozen=True)
class Curves:
    selectivity: tuple[Curve, ...]
    retention: tuple[Curve, ...]
    """Of the fleets that keep any crab."""
    molting: tuple[Curve, ...]
    maturing: tuple[Curve, ...]
    """The chance of maturing at a molt, where the model follows maturity."""
    growth: tuple[Curve, ...]
    """The mean gain in size at a molt, between the middles of the classes."""
    natural_mortality: tuple[Curve, ...]
    recruit_sizes: tuple[Curve, ...]


@dataclass(frozen=True)
class Increment:
    """One measured molt that the model fits."""

    sex: str
    premolt_size: float
    observed: float
    predicted: float


@dataclass(frozen=True)
class YearSeries:
    fleet: str
    """Empty for a series of the whole population."""
    crab: str
    values: tuple[YearEstimate, ...]


@dataclass(frozen=True)
class NumbersAtSize:
    group: str
    by_year: tuple[tuple[float, ...], ...]
    """As each fitted year opens."""


@dataclass(frozen=True)
class RulePoint:
    status: float
    """MMB over B_MSY."""
    share_of_f_msy: float


@dataclass(frozen=True)
class CalendarSeason:
    name: str
    removals: str
    least_share_of_m: float
    most_share_of_m: float
    """Over the years."""
    fleets: tuple[str, ...]
    """Those that fish in it in any year."""
    events: tuple[str, ...]


@dataclass(frozen=True)
class Details:
    years: tuple[int, ...]
    size_breaks: tuple[float, ...]
    curves: Curves
    increments: tuple[Increment, ...]
    numbers_at_size: tuple[NumbersAtSize, ...]
    abundance: tuple[YearSeries, ...]
    """As each year opens: all, mature and legal crab of each sex."""
    recruitment_deviations: tuple[YearEstimate, ...]
    """Those that are estimated."""
    f: tuple[YearSeries, ...]
    """Fully selected, and added over a year's seasons."""
    directed_f: tuple[YearEstimate, ...]
    """On the scale of F_OFL. Empty for a stock that asks for no advice."""
    retained: tuple[YearSeries, ...]
    """Biomass, for each fleet that lands any."""
    dead_discards: tuple[YearSeries, ...]
    exploitation: tuple[YearSeries, ...]
    """The males that were landed, over the legal and over the mature males as the year opened."""
    base_natural_mortality: float
    """Of mature males, outside any block of years."""
    control_rule: tuple[RulePoint, ...]
    calendar: tuple[CalendarSeason, ...]
