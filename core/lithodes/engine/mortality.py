"""Natural mortality by stage, year and size."""

import numpy as np

from lithodes import maths
from lithodes.engine.tape import Tape, column
from lithodes.maths import Value
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.population import NaturalMortality
from lithodes.stocks.length_based.settings import LengthBasedSettings


class MortalityRates:
    """Each is recorded once for each period, and the same object serves all its years."""

    def __init__(self, settings: LengthBasedSettings, tape: Tape) -> None:
        self._tape, self._sizes = tape, settings.sizes
        self._stages = {g.stage.name: settings.mortality_of(g.stage) for g in settings.groups}
        self._periods = {name: tape.periods(own) for name, own in self._stages.items()}
        self._recorded: dict[tuple[int, object], Value] = {}

    def at(self, stage: Group, year: int) -> Value:
        """A column by size class or, which is far cheaper, one number if all are alike."""
        return self._in_year(stage.name, year)

    def base(self, stage: Group) -> Value:
        """Of the smallest class, before any change over time."""
        return self._unchanged(self._stages[stage.name], None)[0]

    def _period(self, name: str, year: int) -> object:
        other = self._stages[name].changes_with
        return self._periods[name](year), other and self._period(other, year)

    def _in_year(self, name: str, year: int) -> Value:
        own = self._stages[name]
        key = (id(own), self._period(name, year))
        if key not in self._recorded:
            rates = self._unchanged(own, year)
            if other := own.changes_with:
                usual = self._unchanged(self._stages[other], None)
                rates = rates * self._in_year(other, year) / usual
            rates = self._tape.changes.applied(own, rates, year)
            self._recorded[key] = column(rates)
        return self._recorded[key]

    def _unchanged(self, own: NaturalMortality, year: int | None) -> Value:
        def value(estimable: object) -> Value:
            return self._tape.value(estimable, year)

        if own.rate_of is None:
            rates = column(value(own.rate))
        else:
            rates = self._unchanged(self._stages[own.rate_of], None)
        if own.by_size:
            rates = rates * column(np.ones(len(self._sizes)))
        for step in own.by_size:
            first = self._sizes.holding(step.from_size)
            larger = rates[first:] if step.rate is None else value(step.rate)
            rates[first:] = larger * maths.exp(value(step.log_multiplier))
        return rates * maths.exp(value(own.log_multiplier))
