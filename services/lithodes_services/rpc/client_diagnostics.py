"""The client's diagnostics. Each takes the local function's options, `start` and `progress`."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from lithodes.errors import InputError
from lithodes.fitting.progress import Progress, quietly
from lithodes.results import Assessment
from lithodes_services.rpc.connection import Connection
from lithodes_services.rpc.messages import to_result
from lithodes_services.rpc.sending import AnyStock, file_at, fits_to_compare, source_of
from lithodes_services.rpc.settings import from_options
from lithodes_services.rpc.v1 import diagnostics_pb2 as pb
from lithodes_services.rpc.v1.posterior_pb2 import PosteriorProjectionSettings
from lithodes_services.rpc.v1.runs_pb2 import Run

if TYPE_CHECKING:
    from lithodes.diagnostics.comparison.results import Comparison
    from lithodes.diagnostics.jitter.results import Jitter
    from lithodes.diagnostics.posterior.results import Posterior
    from lithodes.diagnostics.profile.results import Profile
    from lithodes.diagnostics.residuals.results import Residuals
    from lithodes.diagnostics.retro.results import Retrospective
    from lithodes.diagnostics.review.results import Review
    from lithodes.diagnostics.reweighting.results import Reweighting
    from lithodes.diagnostics.self_test.results import SelfTest


def _numbers(values: Iterable[Any]) -> list[float]:
    try:
        return list(map(float, values))
    except (TypeError, ValueError):
        raise InputError(f"should be numbers, not {values!r:.60}", field="values") from None


class Diagnostics(Connection):
    def _diagnose(self, method: Any, request: Any, stock: AnyStock, options: dict[str, Any]) -> Run:
        for name in ("workers", "scheduler"):
            if options.pop(name, None) is not None:
                raise InputError("a service decides for itself where its fits run", field=name)
        start, progress = file_at(options.pop("start", None)), options.pop("progress", quietly)
        settings = from_options(type(request.settings), options)
        request.MergeFrom(type(request)(stock=source_of(stock), start=start, settings=settings))
        return self.calculate(method, request, progress)

    def retro(self, stock: AnyStock, **options: Any) -> "Retrospective":
        from lithodes.diagnostics.retro.results import Retrospective

        run = self._diagnose(self.assessments.Retro, pb.RetroRequest(), stock, options)
        return to_result(Retrospective, run.retrospective)

    def jitter(self, stock: AnyStock, **options: Any) -> "Jitter":
        from lithodes.diagnostics.jitter.results import Jitter

        run = self._diagnose(self.assessments.Jitter, pb.JitterRequest(), stock, options)
        return to_result(Jitter, run.jitter)

    def profile(self, stock: AnyStock, over: str = "mmb", **options: Any) -> "Profile":
        from lithodes.diagnostics.profile.results import Profile

        options |= {"over": over, "values": _numbers(options.get("values", ()))}
        run = self._diagnose(self.assessments.Profile, pb.ProfileRequest(), stock, options)
        return to_result(Profile, run.profile)

    def simulate(self, stock: AnyStock, **options: Any) -> "SelfTest":
        from lithodes.diagnostics.self_test.results import SelfTest

        run = self._diagnose(self.assessments.Simulate, pb.SimulateRequest(), stock, options)
        return to_result(SelfTest, run.self_test)

    def residuals(self, stock: AnyStock, *, fit: bool = True, **options: Any) -> "Residuals":
        from lithodes.diagnostics.residuals.results import Residuals

        request = pb.ResidualsRequest(no_fit=not fit)
        run = self._diagnose(self.assessments.Residuals, request, stock, options)
        return to_result(Residuals, run.residuals)

    def reweight(self, stock: AnyStock, **options: Any) -> "Reweighting":
        from lithodes.diagnostics.reweighting.results import Reweighting

        run = self._diagnose(self.assessments.Reweight, pb.ReweightRequest(), stock, options)
        return to_result(Reweighting, run.reweighting)

    def mcmc(self, stock: AnyStock, **options: Any) -> "Posterior":
        from lithodes.diagnostics.posterior.results import Posterior

        names = PosteriorProjectionSettings.DESCRIPTOR.fields_by_name
        future = {name: options.pop(name) for name in names if name in options}
        request = pb.McmcRequest(projection=from_options(PosteriorProjectionSettings, future))
        run = self._diagnose(self.assessments.Mcmc, request, stock, options)
        return to_result(Posterior, run.posterior)

    def review(self, stock: AnyStock, **options: Any) -> "Review":
        from lithodes.diagnostics.review.results import Review

        run = self._diagnose(self.assessments.Review, pb.ReviewRequest(), stock, options)
        return to_result(Review, run.review)

    def compare(
        self,
        *runs: AnyStock | Assessment,
        labels: Sequence[str] = (),
        gmacs_version: str | None = None,
        biomass_unit: str | None = None,
        progress: Progress = quietly,
    ) -> "Comparison":
        """A stored fit, such as "runs/7", is compared as it is, with its settings and data."""
        from lithodes.diagnostics.comparison.results import Comparison

        fits = fits_to_compare(runs, labels, gmacs_version, biomass_unit)
        request = pb.CompareFitsRequest(fits=fits)
        run = self.calculate(self.assessments.CompareFits, request, progress)
        return to_result(Comparison, run.comparison)
