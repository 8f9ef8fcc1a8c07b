"""The typed Python client. Each calculation is named and called like the local function."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from lithodes.files.given import AnyTable
from lithodes.results import Assessment
from lithodes_services.rpc.client_diagnostics import Diagnostics
from lithodes_services.rpc.messages import to_result
from lithodes_services.rpc.sending import AnyStock, file_at, season_at, source_of
from lithodes_services.rpc.settings import from_options, to_method
from lithodes_services.rpc.v1 import calculations_pb2 as pb
from lithodes_services.rpc.v1 import cpue_pb2, discards_pb2, survey_pb2

# The results' own modules bring NumPy and CasADi, so each is imported when it is needed.
if TYPE_CHECKING:
    from lithodes.management.projection.results import Projection
    from lithodes.management.results import Tac
    from lithodes.management.season.results import Season
    from lithodes.records.catch_at_size.results import CatchAtSize
    from lithodes.records.cpue.results import (
        Catchabilities,
        Cleaned,
        SoakStandardized,
        StandardizedIndex,
    )
    from lithodes.records.discards.results import Discards
    from lithodes.survey.smoother import Smoothed

Table: TypeAlias = AnyTable
Choice: TypeAlias = str | Mapping[str, Any]


def _with_rows(options: dict[str, Any]) -> dict[str, Any]:
    fields = cpue_pb2.CleaningSettings.DESCRIPTOR.fields_by_name
    return {"rows": {name: options.pop(name) for name in fields if name in options}, **options}


class Client(Diagnostics):
    def assess(
        self, stock: AnyStock, *, start: "Table | None" = None, fit: bool = True
    ) -> Assessment:
        request = pb.FitRequest(
            stock=source_of(stock), start=file_at(start, "start"), no_fit=not fit
        )
        return to_result(Assessment, self.calculate(self.assessments.Fit, request).assessment)

    def tac(
        self,
        stock: AnyStock,
        *,
        strategy: Choice | None = None,
        start: "Table | None" = None,
        fit: bool = True,
    ) -> "Tac":
        from lithodes.management.results import Tac

        request = pb.ComputeTacRequest(
            stock=source_of(stock),
            start=file_at(start, "start"),
            no_fit=not fit,
            strategy=to_method(strategy),
        )
        return to_result(Tac, self.calculate(self.assessments.ComputeTac, request).tac)

    def project(
        self, stock: AnyStock, *, start: "Table | None" = None, fit: bool = True, **settings: Any
    ) -> "Projection":
        from lithodes.management.projection.results import Projection

        request = pb.ProjectRequest(
            stock=source_of(stock),
            start=file_at(start, "start"),
            no_fit=not fit,
            settings=from_options(pb.ProjectionSettings, settings),
        )
        return to_result(Projection, self.calculate(self.assessments.Project, request).projection)

    def unfinished_season(
        self, stock: AnyStock, so_far: str | Path | None = None, *, strategy: Choice | None = None
    ) -> "Season":
        """Without `so_far`, the season is that of a stored stock."""
        from lithodes.management.season.results import Season

        request = pb.AssessSeasonRequest(
            stock=source_of(stock),
            season=season_at(so_far) if so_far else (),
            strategy=to_method(strategy),
        )
        return to_result(Season, self.calculate(self.assessments.AssessSeason, request).season)

    def smooth(self, table: Table, **options: Any) -> "Smoothed":
        from lithodes.survey.smoother import Smoothed

        request = pb.SmoothSurveyRequest(
            table=file_at(table), settings=from_options(survey_pb2.SmootherSettings, options)
        )
        return to_result(Smoothed, self.calculate(self.assessments.SmoothSurvey, request).smoothed)

    def estimate_discards(self, observer: Table, tickets: Table, **options: Any) -> "Discards":
        from lithodes.records.discards.results import Discards

        request = pb.EstimateDiscardsRequest(
            observer=file_at(observer, "observer"),
            tickets=file_at(tickets, "tickets"),
            unobserved=file_at(options.pop("unobserved", None), "unobserved"),
            discard_sizes=file_at(options.pop("discard_sizes", None), "discard_sizes"),
            trawl_sizes=file_at(options.pop("trawl_sizes", None), "trawl_sizes"),
            size_classes=file_at(options.pop("size_classes", None), "size_classes"),
            settings=from_options(discards_pb2.DiscardSettings, options),
        )
        run = self.calculate(self.assessments.EstimateDiscards, request)
        return to_result(Discards, run.discards)

    def estimate_catch_at_size(
        self, samples: Table, catches: "Table | None" = None, **options: Any
    ) -> "CatchAtSize":
        from lithodes.records.catch_at_size.results import CatchAtSize

        request = pb.EstimateCatchAtSizeRequest(
            samples=file_at(samples, "samples"),
            catches=file_at(catches, "catches"),
            pots=file_at(options.pop("pots", None), "pots"),
            effort=file_at(options.pop("effort", None), "effort"),
            settings=from_options(discards_pb2.CatchAtSizeSettings, options),
        )
        run = self.calculate(self.assessments.EstimateCatchAtSize, request)
        return to_result(CatchAtSize, run.catch_at_size)

    def standardize(self, table: Table, **options: Any) -> "StandardizedIndex":
        from lithodes.records.cpue.results import StandardizedIndex

        settings = from_options(cpue_pb2.CpueSettings, _with_rows(options))
        request = pb.StandardizeCpueRequest(table=file_at(table), settings=settings)
        run = self.calculate(self.assessments.StandardizeCpue, request)
        return to_result(StandardizedIndex, run.cpue)

    def standardize_soak(self, table: Table, **options: Any) -> "SoakStandardized":
        from lithodes.records.cpue.results import SoakStandardized

        settings = from_options(cpue_pb2.SoakSettings, _with_rows(options))
        request = pb.StandardizeSoakRequest(table=file_at(table), settings=settings)
        run = self.calculate(self.assessments.StandardizeSoak, request)
        return to_result(SoakStandardized, run.soak)

    def estimate_depletion(self, table: Table, **options: Any) -> "Catchabilities":
        from lithodes.records.cpue.results import Catchabilities

        settings = from_options(cpue_pb2.DepletionSettings, _with_rows(options))
        request = pb.EstimateDepletionRequest(table=file_at(table), settings=settings)
        run = self.calculate(self.assessments.EstimateDepletion, request)
        return to_result(Catchabilities, run.depletion)

    def clean_cpue(self, table: Table, **options: Any) -> "Cleaned":
        """The cells come back as text."""
        from lithodes.kinds.cpue.reported import Dropped
        from lithodes.records.cpue.results import Cleaned

        settings = from_options(cpue_pb2.CleaningSettings, options)
        request = pb.CleanRecordsRequest(table=file_at(table), settings=settings)
        found = self.calculate(self.assessments.CleanRecords, request).cleaned
        columns = zip(*csv.reader(io.StringIO(found.csv, newline="")), strict=True)
        return Cleaned(
            rows_read=found.rows_read,
            rows_kept=found.rows_kept,
            dropped=tuple(to_result(Dropped, one) for one in found.dropped),
            warnings=tuple(found.warnings),
            columns={name: [cell or None for cell in cells] for name, *cells in columns},
        )
