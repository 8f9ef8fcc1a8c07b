"""The survey smoother as a model, from a series or from hauls, and as a fallback."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, Self

from lithodes import Assessment, Finding, Survey, SurveyFallback, SurveyModel
from lithodes.kinds import Record, Row, Starts, Stock, TableAccount, Worksheet
from lithodes_plugins.models.survey.area_swept import AreaSwept
from lithodes_plugins.models.survey.protocol import AreaSweptSettings
from lithodes_plugins.models.survey.tables import (
    HaulCatchRow,
    HaulRow,
    SpecimenRow,
    StratumRow,
    TrawlRow,
)

_SERIES = "survey"


class SurveySmoother(SurveyModel):
    """Tier 4 from a random walk through survey biomass, given as a series or as hauls."""

    name = "survey_smoother"
    tables: ClassVar[tuple[type[Row], ...]] = (
        *SurveyModel.tables,
        StratumRow,
        HaulRow,
        HaulCatchRow,
        SpecimenRow,
    )

    area_swept: AreaSweptSettings | None = None
    """How MMB is estimated from the tables of hauls. A survey table takes the place of both."""

    def understood(
        self, table: type[Row], records: Sequence[Record]
    ) -> tuple[Sequence[Record], Sequence[Finding]]:
        if not issubclass(table, TrawlRow):
            return super().understood(table, records)
        account = TableAccount.of_records(records, table.table)
        table.understand(account)
        return account.records(), account.findings

    def check(self, stock: Stock[Self]) -> None:
        super().check(stock)
        if stock.tables[_SERIES]:
            return
        if self.area_swept is None:
            raise stock.fault("area_swept", "give this and tables of hauls, or a survey table")
        for table in (StratumRow, HaulRow, SpecimenRow):
            if not stock.rows(table):
                raise stock.fault("area_swept", f"this needs rows in a {table.table} table")

    def surveys(self, stock: Stock[Self], sheet: Worksheet) -> Sequence[Survey]:
        if self.area_swept and not stock.tables[_SERIES]:
            return AreaSwept(stock, self.area_swept, sheet).surveys()
        given = super().surveys(stock, sheet)
        if stock.rows(HaulRow):
            message = "The survey table is smoothed as it is. The hauls are not used."
            sheet.findings.append(Finding("hauls_unused", "note", message, HaulRow.table))
        return given

    def assess(self, stock: Stock[Self], starts: Starts | None, fit: bool) -> Assessment:
        is_given = bool(stock.tables[_SERIES])
        # A real series is no demonstration for lying beside simulated hauls that it replaces.
        unused = (
            {one.table for one in self.tables if issubclass(one, TrawlRow)}
            if is_given
            else {_SERIES}
        )
        used = tuple(name for name in self.simulated if name not in unused)
        labelled = replace(stock, settings=self.model_copy(update={"simulated": used}))
        return super().assess(labelled, starts, fit)


class SmoothedIndex(SurveyFallback):
    """Tier 4 from one of a stock's indices, smoothed and taken as mature male biomass.

    Example: index = "NMFS_Trawl"
    """

    name = "survey_smoother"


METHODS = (SmoothedIndex, SurveySmoother)
