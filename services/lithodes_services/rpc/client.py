"""The typed Python client. Each calculation is named and called like the local function."""

# The results' own modules bring NumPy and CasADi, so their names must stay annotations.
from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar

from lithodes.errors import InputError
from lithodes.fitting.progress import Progress, quietly
from lithodes.results import Assessment, Result
from lithodes_services.calculations import BY_FUNCTION, RECORDS
from lithodes_services.errors import Code, ServiceError
from lithodes_services.rpc.connection import Connection
from lithodes_services.rpc.details import detailed_result
from lithodes_services.rpc.messages import sources_in
from lithodes_services.rpc.requests import request_for
from lithodes_services.rpc.sending import AnyStock, file_at, fits_to_compare, season_at
from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest, Run
from lithodes_services.rpc.v1.schedules_pb2 import GetStandingRequest, Standing
from lithodes_services.rpc.v1.stocks_pb2 import Receipt, SendRecordsRequest

if TYPE_CHECKING:
    from lithodes.assessment.check import Checked
    from lithodes.diagnostics.bridge.results import Bridge
    from lithodes.diagnostics.comparison.results import Comparison
    from lithodes.diagnostics.jitter.results import Jitter
    from lithodes.diagnostics.posterior.results import Posterior
    from lithodes.diagnostics.profile.results import Profile
    from lithodes.diagnostics.residuals.results import Residuals
    from lithodes.diagnostics.retro.results import Retrospective
    from lithodes.diagnostics.review.results import Review
    from lithodes.diagnostics.reweighting.results import Reweighting
    from lithodes.diagnostics.self_test.results import SelfTest
    from lithodes.files.given import AnyTable
    from lithodes.kinds.searching import SearchMode
    from lithodes.management.closed_loop.results import ClosedLoop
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
    from lithodes.survey.spatial.results import SpatialIndex

Choice: TypeAlias = str | Mapping[str, Any]
Start: TypeAlias = "AnyTable | None"
Returned = TypeVar("Returned", bound=Result)


def _numbers(values: Iterable[Any]) -> list[float]:
    try:
        return list(map(float, values))
    except (TypeError, ValueError):
        raise InputError(f"should be numbers, not {values!r:.60}", field="values") from None


class Client(Connection):
    _is_marked = False

    def marked(self) -> Self:
        """The same connection, with every calculation marked as having confidential catch."""
        marked = copy.copy(self)
        marked._is_marked = True
        return marked

    def result(self, run: Run | str) -> Result:
        """That of a stored run, such as "runs/7", as its function returned it."""
        if isinstance(run, str):
            run = self.call(self.runs.GetRun, GetRunRequest(name=run))
        if run.masked and not run.WhichOneof("result"):
            problem = f"the result of {run.name} is confidential, so only a writer sees it"
            raise ServiceError(Code.PERMISSION_DENIED, "WRITER_REQUIRED", problem)
        result: Result = detailed_result(run, self._file)
        return result

    def _run(self, function: str, /, **arguments: Any) -> Returned:  # type: ignore[type-var]
        calculation, progress = BY_FUNCTION[function], arguments.pop("progress", quietly)
        method = getattr(self.assessments, calculation.method)
        request = request_for(calculation.kind, arguments)
        if self._is_marked and RECORDS not in calculation.traits:
            if not (sources := list(sources_in(request))):
                raise InputError(f"{function} takes no stock to mark; an admin can mask its run")
            for source in sources:
                source.confidential_catch = True
        run = self.calculate(method, request, progress)
        result: Returned = detailed_result(run, self._file)
        return result

    def check(self, stock: AnyStock) -> Checked:
        return self._run("check", stock=stock)

    def assess(
        self,
        stock: AnyStock,
        *,
        start: Start = None,
        fit: bool = True,
        search: SearchMode | None = None,
        progress: Progress = quietly,
    ) -> Assessment:
        return self._run(
            "assess", stock=stock, start=start, fit=fit, search=search, progress=progress
        )

    def tac(
        self,
        stock: AnyStock,
        *,
        strategy: Choice | None = None,
        start: Start = None,
        fit: bool = True,
        search: SearchMode | None = None,
        progress: Progress = quietly,
    ) -> Tac:
        return self._run(
            "tac",
            stock=stock,
            strategy=strategy,
            start=start,
            fit=fit,
            search=search,
            progress=progress,
        )

    def project(
        self, stock: AnyStock, *, start: Start = None, fit: bool = True, **settings: Any
    ) -> Projection:
        return self._run("project", stock=stock, start=start, fit=fit, **settings)

    def closed_loop(self, stock: AnyStock, **options: Any) -> ClosedLoop:
        if isinstance(one := options.get("strategies"), Mapping):
            options["strategies"] = [one]
        return self._run("closed_loop", stock=stock, **options)

    def unfinished_season(
        self, stock: AnyStock, so_far: str | Path | None = None, *, strategy: Choice | None = None
    ) -> Season:
        """Without `so_far`, the season is that of a stored stock."""
        season = season_at(so_far) if so_far else ()
        return self._run("unfinished_season", stock=stock, season=season, strategy=strategy)

    def send_landings(
        self,
        stock: str,
        landings: AnyTable | None = None,
        observer: AnyTable | None = None,
        *,
        part: str = "",
        columns: Mapping[str, str] | None = None,
    ) -> Receipt:
        """Add, correct or void the tickets and samples of a stored stock, such as "stocks/east".

        `columns` are those of the first table given, unless they say as in "observer.legal".
        """
        first = "observer" if landings is None else "landings"
        names = {k if "." in k else f"{first}.{k}": yours for k, yours in (columns or {}).items()}
        request = SendRecordsRequest(
            name=stock,
            part=part,
            landings=file_at(landings, "landings"),
            observer=file_at(observer, "observer"),
            columns=names,
        )
        return self.call(self.stocks.SendRecords, request)

    def standing(self, stock: str) -> Standing:
        """A stored stock's catch against its TAC, and how its advice stands."""
        return self.call(self.schedules.GetStanding, GetStandingRequest(name=stock))

    def residuals(self, stock: AnyStock, *, fit: bool = True, **options: Any) -> Residuals:
        return self._run("residuals", stock=stock, fit=fit, **options)

    def reweight(self, stock: AnyStock, **options: Any) -> Reweighting:
        return self._run("reweight", stock=stock, **options)

    def compare(
        self,
        *runs: AnyStock | Assessment,
        labels: Sequence[str] = (),
        gmacs_version: str | None = None,
        biomass_unit: str | None = None,
        numbers_unit: str | None = None,
        progress: Progress = quietly,
    ) -> Comparison:
        """A stored fit, such as "runs/7", is compared as it is, with its settings and data."""
        fits = fits_to_compare(runs, labels, gmacs_version, biomass_unit, numbers_unit)
        return self._run("compare", fits=fits, progress=progress)

    def bridge(
        self,
        old: AnyStock,
        new: AnyStock,
        *,
        gmacs_version: str | None = None,
        biomass_unit: str | None = None,
        numbers_unit: str | None = None,
        **options: Any,
    ) -> Bridge:
        """A stored fit, such as "runs/7", is fitted again from its own estimates."""
        was, now = fits_to_compare((old, new), (), gmacs_version, biomass_unit, numbers_unit)
        if was.HasField("assessment") or now.HasField("assessment"):
            raise InputError("a saved result holds no data or settings to change: give its stock")
        return self._run("bridge", old=was.stock, new=now.stock, **options)

    def retro(self, stock: AnyStock, **options: Any) -> Retrospective:
        return self._run("retro", stock=stock, **options)

    def jitter(self, stock: AnyStock, **options: Any) -> Jitter:
        return self._run("jitter", stock=stock, **options)

    def profile(self, stock: AnyStock, over: str = "mmb", **options: Any) -> Profile:
        values = _numbers(options.pop("values", ()))
        return self._run("profile", stock=stock, over=over, values=values, **options)

    def simulate(self, stock: AnyStock, **options: Any) -> SelfTest:
        return self._run("simulate", stock=stock, **options)

    def mcmc(self, stock: AnyStock, **options: Any) -> Posterior:
        return self._run("mcmc", stock=stock, **options)

    def review(self, stock: AnyStock, **options: Any) -> Review:
        return self._run("review", stock=stock, **options)

    def smooth(self, table: AnyTable, **options: Any) -> Smoothed:
        if isinstance(sigma := options.get("sigma"), str) and sigma[:1].isalpha():
            options |= {"sigma": None, "process_error": sigma}
        return self._run("smooth", table=table, **options)

    def standardize(self, table: AnyTable, **options: Any) -> StandardizedIndex:
        return self._run("standardize", table=table, **options)

    def spatial_index(self, table: AnyTable, grid: AnyTable, **options: Any) -> SpatialIndex:
        from lithodes.files.given import with_mesh_tables

        return self._run("spatial_index", table=table, grid=grid, **with_mesh_tables(options))

    def clean_cpue(self, table: AnyTable, **options: Any) -> Cleaned:
        """The cells come back as text."""
        return self._run("clean_cpue", table=table, **options)

    def standardize_soak(self, table: AnyTable, **options: Any) -> SoakStandardized:
        return self._run("standardize_soak", table=table, **options)

    def estimate_depletion(self, table: AnyTable, **options: Any) -> Catchabilities:
        return self._run("estimate_depletion", table=table, **options)

    def estimate_discards(self, observer: AnyTable, tickets: AnyTable, **options: Any) -> Discards:
        return self._run("estimate_discards", observer=observer, tickets=tickets, **options)

    def estimate_catch_at_size(
        self, samples: AnyTable, catches: AnyTable | None = None, **options: Any
    ) -> CatchAtSize:
        return self._run("estimate_catch_at_size", samples=samples, catches=catches, **options)
