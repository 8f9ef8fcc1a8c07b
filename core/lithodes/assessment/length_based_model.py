"""The size-structured engine as an assessment model."""

from collections.abc import Iterable, Sequence

import numpy as np

from lithodes.advice.dead_catch import last_dead_catch
from lithodes.assessment.length_based import FittedStock, fit_length_based
from lithodes.assessment.scrutiny.impossible_crab import impossible_crab
from lithodes.files.table import Record
from lithodes.kinds import Abundance, Assessed, Future, Peeled
from lithodes.kinds.searching import Searching
from lithodes.kinds.starts import Starts
from lithodes.kinds.validation import Row
from lithodes.results import Assessment, Finding, Table
from lithodes.stocks.length_based.checks import check_stock, doubts_about_strategy
from lithodes.stocks.length_based.landings import landed_biomass
from lithodes.stocks.length_based.records import understood
from lithodes.stocks.length_based.settings import LengthBasedSettings, LengthBasedStock
from lithodes.stocks.length_based.tables import Observation
from lithodes.stocks.slips.length_based import doubts_about_data


class LengthBasedModel(LengthBasedSettings):
    """Numbers by group and size, fitted to catches, indices, size compositions and tags."""

    def understood(
        self, table: type[Row], records: Sequence[Record]
    ) -> tuple[Sequence[Record], Sequence[Finding]]:
        return understood(self, table, records)

    def check(self, stock: LengthBasedStock) -> None:
        check_stock(stock)

    def doubts_about_data(self, stock: LengthBasedStock) -> Iterable[Finding]:
        return [*doubts_about_data(stock), *impossible_crab(stock), *doubts_about_strategy(stock)]

    def assess(self, stock: LengthBasedStock, starts: Starts | None, fit: bool) -> Assessment:
        return self.assessed(stock, starts, fit).result

    def assessed(self, stock: LengthBasedStock, starts: Starts | None, fit: bool) -> Assessed:
        fitted = fit_length_based(stock, starts, fit)
        return Assessed(stock, fitted.result, fitted)

    def searched(
        self, stock: LengthBasedStock, starts: Starts | None, searching: Searching
    ) -> Assessed:
        fitted = fit_length_based(stock, starts, True, searching)
        return Assessed(stock, fitted.result, fitted)

    def final_abundance(self, assessed: Assessed) -> Abundance:
        from lithodes.assessment.census import CensusTaker

        fitted: FittedStock = assessed.fitted
        return CensusTaker.at(fitted.model.history, fitted.fit.point.x).abundance()

    def recent_dead_catch(self, assessed: Assessed, fleets: Sequence[str], years: int) -> float:
        fitted: FittedStock = assessed.fitted
        return last_dead_catch(fitted.model, fitted.fit.point.x, fleets, years)

    def landed_catch(self, stock: LengthBasedStock) -> dict[int, float]:
        return landed_biomass(stock)

    def future_paths(
        self, assessed: Assessed, paths: int, draws: int, random: "np.random.Generator"
    ) -> Future:
        from lithodes.assessment.future.dynamics import Dynamics

        return Dynamics(assessed, paths, draws, random)

    def data_years(self, stock: LengthBasedStock) -> range:
        rows = (row for table in stock.tables.values() for row in table)
        seen = (row.year for row in rows if isinstance(row, Observation))
        return range(min(seen, default=self.years[-1]), self.years.stop)

    def peeled_stock(self, stock: LengthBasedStock, years: int) -> Peeled:
        from lithodes.stocks.peels.length_based import peeled

        return peeled(stock, years)

    def further_tables(self, stock: LengthBasedStock, result: Assessment) -> Iterable[Table]:
        from lithodes.assessment.details.fitted import length_based_tables

        return length_based_tables(stock, result)
