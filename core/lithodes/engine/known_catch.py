"""Catch taken as known: the F that removes it from whatever crab the season starts with."""

from collections import defaultdict
from collections.abc import Mapping

import casadi as ca

from lithodes import maths
from lithodes.engine.rates import Rates
from lithodes.engine.year import Effort, Gear, Numbers
from lithodes.maths import Value
from lithodes.stocks.length_based.lookups import is_known
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow
from lithodes.stocks.length_based.vocabulary import Component, Sex

# Keeps a catch of nothing, or an empty stock, from dividing by zero.
_TRACE = 1e-20
_LARGEST_EXACT_RATE = 0.95
_WEIGHT_ON_SHORTFALL = 1000.0


def f_for(harvest_rate: Value) -> Value:
    """-ln(1 - rate). Past a rate of 0.95 it bends smoothly, and stays finite for any rate."""
    spare = 1 - _LARGEST_EXACT_RATE
    beyond = maths.maximum(harvest_rate - _LARGEST_EXACT_RATE, 0.0)
    within = maths.minimum(harvest_rate, _LARGEST_EXACT_RATE)
    # Exactly at the bend, each of minimum and maximum passes on half of the gradient.
    return maths.log1p(beyond / spare) - maths.log1p(-within)


def shortfall_cost(observed: Value, taken: Value) -> Value:
    """Zero while the stock can yield its catches. Otherwise it leads a fit to a larger stock."""
    return _WEIGHT_ON_SHORTFALL * maths.total(
        maths.log((observed + _TRACE) / (taken + _TRACE)) ** 2
    )


class KnownCatches:
    """The catches of one season of one year. Call it with the season's starting numbers."""

    def __init__(self, rates: Rates, year: int) -> None:
        self._rates, self._year = rates, year
        self._reports: dict[str, dict[Component, CatchRow]] = defaultdict(dict)

    def add(self, row: CatchRow) -> None:
        self._reports[row.fleet][row.component] = row

    def __call__(self, numbers: Numbers) -> dict[str, Effort]:
        by_fleet = {
            fleet: {part: self._harvest_rate(one, numbers) for part, one in reports.items()}
            for fleet, reports in self._reports.items()
        }
        own = {fleet: maths.add(rates.values()) for fleet, rates in by_fleet.items()}
        together = maths.add(own.values()) + _TRACE
        f_per_rate = f_for(together) / together
        sexes = dict.fromkeys(group.sex for group in numbers)
        return {
            fleet: Effort(
                dict.fromkeys(sexes, f_per_rate * own[fleet]),
                {sex: self._gear(fleet, sex, rates) for sex in sexes},
            )
            for fleet, rates in by_fleet.items()
        }

    def _harvest_rate(self, row: CatchRow, numbers: Numbers) -> Value:
        """The catch as a share of all that the gear could have taken."""
        exploitable = []
        for group, crab in numbers.items():
            if group.is_among(row.sex):
                taken = self._rates.gear(row.fleet, group.sex, row.year).takes(row.component)
                each = self._rates.weight(group, row.year) if row.measure == "biomass" else 1.0
                exploitable.append(ca.sum(crab * taken * each))
        return row.observed / (maths.add(exploitable) + _TRACE)

    def _gear(self, fleet: str, sex: Sex, rates: Mapping[Component, Value]) -> Gear:
        """Discards follow from the gear, unless they are reported and so have their own rate."""
        gear = self._rates.gear(fleet, sex, self._year)
        if len(rates) == 1:
            return gear
        kept = gear.retention * rates["retained"]
        handled = kept + (1 - gear.retention) * rates["discarded"] + _TRACE
        selectivity = gear.selectivity * handled / (maths.add(rates.values()) + _TRACE)
        return self._rates.gear_with(fleet, sex, self._year, selectivity, kept / handled)


def known_catches(stock: LengthBasedStock, rates: Rates) -> dict[int, dict[int, KnownCatches]]:
    """By year and season position. They are part of the dynamics, so constants of the graph."""
    found: dict[int, dict[int, KnownCatches]] = defaultdict(dict)
    names = stock.settings.calendar.names
    for row in stock.rows(CatchRow):
        if is_known(stock, row):
            season = KnownCatches(rates, row.year)
            found[row.year].setdefault(names.index(row.season), season).add(row)
    return dict(found)
