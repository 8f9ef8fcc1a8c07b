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
        approach = Column(
            "Approach",
            type="text",
            about="observer, or how a year without observers was predicted.",
        )
        yield Table.of(
            "discards",
            "Each method's discards and their mortality, from observers or by another approach.",
            (*self.estimates, *self.without_observers),
            year=YEAR,
            approach=approach,
            method=Column("Method", type="text", about="The estimator, such as LNR2."),
            discards_number=Column(
                "Discarded", "crab", ",.0f", about="The number discarded, alive or dead."
            ),
            discards_lb=_pounds("Discarded", "The weight discarded, alive or dead."),
            mortality_lb=_pounds("Mortality", "The weight of the discards that die."),
            mortality_lb_se=Column(
                "SE", "lb", ",.0f", "se_lb", about="The bootstrap's standard error of mortality_lb."
            ),
            lower_lb=_pounds("Lower", "The bootstrap's lower limit of mortality_lb."),
            upper_lb=_pounds("Upper", "Its upper limit."),
            mortality_eq6_lb=_pounds(
                "Mortality, weighed by size",
                "Dead discards, by the mean weight of their size composition.",
            ),
        )
        yield Table.of(
            "summary",
            "The share of discards that die, and the level of any bootstrap intervals.",
            [self],
            handling_mortality=Column(
                "Handling mortality", form="g", about="The share of discards that die."
            ),
            interval_level=Column(
                "Interval level", form="g", about="The intervals' coverage, such as 0.95."
            ),
        )
        yield Table.of(
            "fishery",
            "Each year's fishing, and how much of it was observed.",
            self.years,
            year=YEAR,
            pot_lifts=Column("Pot lifts", form=",.0f", about="The whole fleet's effort."),
            retained_lb=_pounds("Retained", "The whole fleet's landings."),
            observed_pot_lifts=Column(
                "Observed pot lifts", form=",.0f", about="The pots that observers sampled."
            ),
            mean_discard_weight_lb=Column(
                "Mean discard weight", "lb", about="As the observers weighed them."
            ),
            mean_discard_weight_eq6_lb=Column(
                "Mean discard weight by size", "lb", about="From the discards' size composition."
            ),
        )
        yield Table.of(
            "rates",
            "What observers and fish tickets give, in crab or in pounds as the basis says.",
            self.rates,
            year=YEAR,
            basis=Column("Basis", type="text", about="numbers or lb."),
            cpue_d=Column("Discards", "per pot", about="The discards in observed pots."),
            cpue_t=Column("Total catch", "per pot", about="The whole catch in observed pots."),
            cpue_rs=Column(
                "Retained by the sampled fishermen",
                "per pot",
                about="The landings of the observed vessels.",
            ),
            cpue_r=Column("Retained by the fleet", "per pot", about="The whole fleet's landings."),
            r_lnr2=Column("LNR2's ratio", about="cpue_d over cpue_rs."),
            r_sub2=Column("Sub2's ratio", about="cpue_t over cpue_rs, less 1."),
            r_d=Column(
                "Discards over retained catch", about="The ratio of the two in observed pots."
            ),
        )
        yield Table.of(
            "workings",
            "The quantities on the way to each prediction without observers.",
            self.workings,
            approach=approach,
            name=Column("Quantity", type="text", about="What the figure is."),
            year=YEAR,
            value=Column("Value", about="In the unit that its name implies."),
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


def _pounds(label: str, about: str) -> Column:
    return Column(label, "lb", ",.0f", about=about)


def _family(method: str) -> str:
    return method.removesuffix(".lb")
