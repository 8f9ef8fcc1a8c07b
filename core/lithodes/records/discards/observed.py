"""Estimates for one year with observers, and their bootstrap intervals."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from lithodes.kinds.discards import Amount, Basis, DiscardEstimator, Landings, Rates, ratio
from lithodes.maths import Array
from lithodes.records.discards.results import DiscardEstimate
from lithodes.records.discards.settings import Bootstrap, DiscardSettings
from lithodes.results import Finding

_FEW_UNITS = 10


def known(value: Amount) -> float | None:
    return float(value) if math.isfinite(value) else None


@dataclass(frozen=True)
class Sample:
    """The observers' totals for a year, or for each replicate of it."""

    pot_lifts: Amount
    discarded: Amount
    retained: Amount
    discarded_lb: Amount
    retained_lb: Amount

    @property
    def mean_discard_weight(self) -> Amount:
        return ratio(self.discarded_lb, self.discarded)

    def rates(self, basis: Basis, landings: Landings) -> Rates:
        discarded = self.discarded_lb if basis == "lb" else self.discarded
        retained = self.retained_lb if basis == "lb" else self.retained
        return Rates.of(
            discarded / self.pot_lifts,
            (discarded + retained) / self.pot_lifts,
            landings.cpue_rs,
            ratio(discarded, retained),
        )


def _resampled(units: Array, bootstrap: Bootstrap, year: int) -> Sample:
    # A stream for each year, so that adding a year does not move the others' intervals.
    random = np.random.default_rng([bootstrap.seed, year])
    # Nor should the order of the rows.
    units = units[np.lexsort(units.T)]
    count = len(units)
    totals = [
        np.bincount(random.integers(count, size=count), minlength=count) @ units
        for _ in range(bootstrap.replicates)
    ]
    return Sample(*np.array(totals).T)


def _with_interval(estimate: DiscardEstimate, draws: Array, level: float) -> DiscardEstimate:
    """A percentile interval, unless the replicates that have no value could move its ends far."""
    tail = (1 - level) / 2
    draws, count = draws[np.isfinite(draws)], len(draws)
    if count - len(draws) > count * tail / 5:
        return estimate
    lower, upper = np.quantile(draws, [tail, 1 - tail]).tolist()
    return replace(estimate, lower_lb=lower, upper_lb=upper, se_lb=float(draws.std(ddof=1)))


def estimate_year(
    year: int,
    units: Array,
    landings: Mapping[Basis, Landings],
    weight_by_size: float,
    settings: DiscardSettings,
    by_pot: bool,
) -> Iterator[DiscardEstimate | Finding]:
    """Each method's estimate, and findings."""

    def discards(method: DiscardEstimator, sample: Sample) -> tuple[Amount, Amount]:
        """In the method's own unit, and in pounds."""
        own = method.discards(
            sample.rates(method.basis, landings[method.basis]), landings[method.basis]
        )
        if method.basis == "lb":
            return own, own
        by_size = settings.mean_weight == "size_composition"
        weight = weight_by_size if by_size else sample.mean_discard_weight
        # With no discards there is no mean weight, and no need of one.
        return own, np.where(own == 0, 0.0, own * weight)

    sample, dying = Sample(*units.sum(axis=0)), settings.handling_mortality
    replicates = _resampled(units, settings.bootstrap, year) if by_pot and len(units) > 1 else None
    if by_pot and len(units) < _FEW_UNITS:
        verdict = "so its intervals are too narrow" if replicates else "so it has no intervals"
        unit = settings.bootstrap.resample or "pot"
        message = f"{year} has few {unit}s to resample ({len(units)}), {verdict}."
        yield Finding("few_to_resample", "doubt", message, "observer", year=year)
    for method in settings.methods:
        own, pounds = map(float, discards(method, sample))
        if not math.isfinite(pounds):
            cause = (
                "no discards were weighed"
                if math.isfinite(own)
                else "a value is blank, or its divisor is zero"
            )
            message = f"{method.name} has no estimate for {year}: {cause}."
            yield Finding("no_discard_estimate", "doubt", message, year=year)
            continue
        estimate = DiscardEstimate(year, str(method.name), dying * pounds, pounds)
        if method.basis == "numbers":
            by_size = known(dying * own * weight_by_size)
            estimate = replace(estimate, discards_number=own, mortality_eq6_lb=by_size)
        if replicates:
            draws = dying * np.asarray(discards(method, replicates)[1])
            estimate = _with_interval(estimate, draws, settings.bootstrap.level)
            if estimate.se_lb is None:
                message = (
                    f"{method.name} has no interval for {year}: replicates often divide by zero."
                )
                yield Finding("no_discard_interval", "doubt", message, year=year)
        yield estimate
