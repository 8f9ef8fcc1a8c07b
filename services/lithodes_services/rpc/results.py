"""A stored run's result as the value that the local function returns."""

from pkgutil import resolve_name

from lithodes.results import Result
from lithodes_services.rpc.messages import chosen, to_result
from lithodes_services.rpc.v1.runs_pb2 import Run

_CLASSES = {
    "assessment": "results:Assessment",
    "tac": "management.results:Tac",
    "season": "management.season.results:Season",
    "projection": "management.projection.results:Projection",
    "smoothed": "survey.smoother:Smoothed",
    "discards": "records.discards.results:Discards",
    "catch_at_size": "records.catch_at_size.results:CatchAtSize",
    "cpue": "records.cpue.results:StandardizedIndex",
    "soak": "records.cpue.results:SoakStandardized",
    "cleaned": "records.cpue.results:Cleaned",
    "depletion": "records.cpue.results:Catchabilities",
    "retrospective": "diagnostics.retro.results:Retrospective",
    "jitter": "diagnostics.jitter.results:Jitter",
    "profile": "diagnostics.profile.results:Profile",
    "self_test": "diagnostics.self_test.results:SelfTest",
    "residuals": "diagnostics.residuals.results:Residuals",
    "reweighting": "diagnostics.reweighting.results:Reweighting",
    "comparison": "diagnostics.comparison.results:Comparison",
    "posterior": "diagnostics.posterior.results:Posterior",
    "review": "diagnostics.review.results:Review",
}


def result_of(run: Run) -> Result:
    kind = resolve_name(f"lithodes.{_CLASSES[run.WhichOneof('result') or '']}")
    result: Result = to_result(kind, chosen(run, "result"))
    return result
