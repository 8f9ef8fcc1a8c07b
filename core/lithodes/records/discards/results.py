"""Estimated discards. Field names are those of the JSON."""

from collections.abc import Iterator
from dataclasses import dataclass

from lithodes.errors import InputError
from lithodes.results import YEAR, Column, Result, Table

OBSERVER = "observer"


@dataclass(frozen=True)
class DiscardEstimate:
    year: int
    method: str
    mortality_lb: float
    """Negative where the method gives a negative value."""
    discards_lb: float
    """Before handling mortality, as is `discards_number`."""
    discards_number: float | None = None
    approach: str = OBSERVER
    mortality_eq6_lb: float | None = None
    """With the mean weight of the discards' size composition."""
    lower_lb: float | None = None
    upper_lb: float | None = None
    se_lb: float | None = None
    """The bootstrap's interval and standard error of `mortality_lb`."""


@dataclass(frozen=True)
class ObservedRates:
    year: int
    basis: str
    cpue_d: float | None
    cpue_t: float | None
    cpue_rs: float | None
    cpue_r: float | None
    r_lnr2: float | None
    r_sub2: float | None
    r_d: float | None


@dataclass(frozen=True)
class FisheryYear:
    year: int
    pot_lifts: float
    retained_lb: float | None
    observed_pot_lifts: float
    mean_discard_weight_lb: float | None
    mean_discard_weight_eq6_lb: float | None


@dataclass(frozen=True)
class ApproachWorking:
    approach: str
    name: str
    year: int | None
    value: float


@dataclass(frozen=True)
class Discards(Result):
    estimates: tuple[DiscardEstimate, ...]
    """One for each year with observers and each method."""
    without_observers: tuple[DiscardEstimate, ...]
    """One for each year, approach and method."""
    handling_mortality: float
    interval_level: float | None
    """None unless the observers' table gave each pot."""
    years: tuple[FisheryYear, ...]
    rates: tuple[ObservedRates, ...]
    workings: tuple[ApproachWorking, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def tidy(self) -> Iterator[Table]:
        approach = Column("Approach")
        yield Table.of(
            "discards",
            "Each method's discards and their mortality, from observers or by another approach.",
            (*self.estimates, *self.without_observers),
            year=YEAR,
            approach=approach,
            method=Column("Method"),
            discards_number=Column("Discarded", "crab", ",.0f"),
            discards_lb=_pounds("Discarded"),
            mortality_lb=_pounds("Mortality"),
            mortality_lb_se=Column("SE", "lb", ",.0f", "se_lb"),
            lower_lb=_pounds("Lower"),
            upper_lb=_pounds("Upper"),
            mortality_eq6_lb=_pounds("Mortality, weighed by size"),
        )
        yield Table.of(
            "summary",
            "The share of discards that die, and the level of any bootstrap intervals.",
            [self],
            handling_mortality=Column("Handling mortality", form="g"),
            interval_level=Column("Interval level", form="g"),
        )
        yield Table.of(
            "fishery",
            "Each year's fishing, and how much of it was observed.",
            self.years,
            year=YEAR,
            pot_lifts=Column("Pot lifts", form=",.0f"),
            retained_lb=_pounds("Retained"),
            observed_pot_lifts=Column("Observed pot lifts", form=",.0f"),
            mean_discard_weight_lb=Column("Mean discard weight", "lb"),
            mean_discard_weight_eq6_lb=Column("Mean discard weight by size", "lb"),
        )
        yield Table.of(
            "rates",
            "What observers and fish tickets give, in crab or in pounds as the basis says.",
            self.rates,
            year=YEAR,
            basis=Column("Basis"),
            cpue_d=Column("Discards", "per pot"),
            cpue_t=Column("Total catch", "per pot"),
            cpue_rs=Column("Retained by the sampled fishermen", "per pot"),
            cpue_r=Column("Retained by the fleet", "per pot"),
            r_lnr2=Column("LNR2's ratio"),
            r_sub2=Column("Sub2's ratio"),
            r_d=Column("Discards over retained catch"),
        )
        yield Table.of(
            "workings",
            "The quantities on the way to each prediction without observers.",
            self.workings,
            approach=approach,
            name=Column("Quantity"),
            year=YEAR,
            value=Column("Value"),
        )

    def for_model(self, method: str, approach: str | None = None) -> tuple[DiscardEstimate, ...]:
        """One method's series, with `approach` filling the years that had no observers.

        Raises InputError rather than give a model a negative catch or a series with a gap.
        """
        observed = {one.year: one for one in self.estimates if one.method == method}
        # Each approach works in one unit, so LNR is filled from LNR.lb, and Ratio.lb from Ratio.
        filled = {
            one.year: one
            for one in self.without_observers
            if one.approach == approach and _family(one.method) == _family(method)
        }
        series = []
        for year in self.years:
            if not year.observed_pot_lifts and approach is None:
                continue
            one = (observed if year.observed_pot_lifts else filled).get(year.year)
            if one is None:
                by = method if year.observed_pot_lifts else f"{method} ({approach})"
                raise InputError(f"there is no estimate by {by} for {year.year}", field="method")
            if one.discards_lb < 0:
                problem = f"{one.method} gives negative discards in {one.year}; choose another"
                raise InputError(problem, field="method")
            series.append(one)
        return tuple(series)


def _pounds(label: str) -> Column:
    return Column(label, "lb", ",.0f")


def _family(method: str) -> str:
    return method.removesuffix(".lb")
