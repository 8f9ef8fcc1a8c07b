"""Estimated discards. Field names are those of the JSON."""

from dataclasses import dataclass

from lithodes.errors import InputError
from lithodes.results import Result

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


def _family(method: str) -> str:
    return method.removesuffix(".lb")
