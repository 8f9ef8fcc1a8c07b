"""What a fleet catches for each unit of F. Many rows of data ask, so each sum is recorded once."""

from collections.abc import Mapping

import casadi as ca

from lithodes import maths
from lithodes.engine.rates import Rates
from lithodes.engine.year import Year
from lithodes.maths import Value
from lithodes.stocks.length_based.tables import CatchRow
from lithodes.stocks.length_based.vocabulary import Sex


class CatchRates:
    def __init__(self, rates: Rates, years: Mapping[int, Year]) -> None:
        self._rates, self._years = rates, years
        self._exposed: dict[tuple[object, ...], Value] = {}
        self._caught: dict[tuple[object, ...], Value] = {}

    def of(self, row: CatchRow) -> dict[Sex, Value]:
        """For each sex that the row counts, in the row's measure."""
        sexes = dict.fromkeys(one.sex for one in self._rates.stages if one.is_among(row.sex))
        return {sex: self._per_f(row, sex) for sex in sexes}

    def _per_f(self, row: CatchRow, sex: Sex) -> Value:
        key = (row.year, row.season, sex, row.measure, row.fleet, row.component)
        if key not in self._caught:
            gear = self._years[row.year].seasons[row.season].fishing[row.fleet].gear[sex]
            self._caught[key] = ca.dot(self._at_size(row, sex), gear.takes(row.component))
        return self._caught[key]

    def _at_size(self, row: CatchRow, sex: Sex) -> Value:
        key = (row.year, row.season, sex, row.measure)
        if key not in self._exposed:
            season = self._years[row.year].seasons[row.season]
            self._exposed[key] = maths.add(
                self._rates.weighed(season.exposed(stage), stage, row.year)
                if row.measure == "biomass"
                else season.exposed(stage)
                for stage in self._rates.stages
                if stage.sex == sex
            )
        return self._exposed[key]
