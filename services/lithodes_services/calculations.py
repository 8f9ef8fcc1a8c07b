"""Every calculation, described once. docs/architecture.md has the steps for adding one."""

from dataclasses import dataclass
from enum import Flag, auto
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lithodes.results import Finding, Result


class Trait(Flag):
    STEPS = auto()
    """Its function takes `progress`."""
    BATCH = auto()
    """Its function takes `workers`, so the queue may give it several."""
    RECORDS = auto()
    """It takes vessel-level records, so its runs are confidential."""
    SEARCH = auto()
    """Its function takes `progress`, for a search that most fits end in a moment."""


STEPS, BATCH, RECORDS, SEARCH = Trait
_PLAIN = Trait(0)


@dataclass(frozen=True)
class Calculation:
    command: str
    function: str
    """Of `lithodes`, and of the client."""
    kind: str
    """Its request's field in the Calculation message."""
    result_field: str
    """In the Run message."""
    result_class: str
    """Within `lithodes`. It is named and not imported, so that a command starts quickly."""
    traits: Trait = _PLAIN

    @property
    def method(self) -> str:
        """Of AssessmentService."""
        return self.kind.title().replace("_", "")


# fmt: off
CALCULATIONS = (
    Calculation("assess", "assess", "fit", "assessment",
                "results:Assessment", SEARCH),
    Calculation("check", "check", "check", "checked",
                "assessment.check:Checked"),
    Calculation("tac", "tac", "compute_tac", "tac",
                "management.results:Tac", SEARCH),
    Calculation("season", "unfinished_season", "assess_season", "season",
                "management.season.results:Season"),
    Calculation("project", "project", "project", "projection",
                "management.projection.results:Projection", SEARCH),
    Calculation("closed-loop", "closed_loop", "closed_loop", "closed_loop",
                "management.closed_loop.results:ClosedLoop", STEPS | BATCH),
    Calculation("residuals", "residuals", "residuals", "residuals",
                "diagnostics.residuals.results:Residuals", STEPS),
    Calculation("reweight", "reweight", "reweight", "reweighting",
                "diagnostics.reweighting.results:Reweighting", STEPS),
    Calculation("compare", "compare", "compare_fits", "comparison",
                "diagnostics.comparison.results:Comparison", STEPS),
    Calculation("bridge", "bridge", "bridge", "bridge",
                "diagnostics.bridge.results:Bridge", STEPS | BATCH),
    Calculation("retro", "retro", "retro", "retrospective",
                "diagnostics.retro.results:Retrospective", STEPS | BATCH),
    Calculation("jitter", "jitter", "jitter", "jitter",
                "diagnostics.jitter.results:Jitter", STEPS | BATCH),
    Calculation("profile", "profile", "profile", "profile",
                "diagnostics.profile.results:Profile", STEPS | BATCH),
    Calculation("simulate", "simulate", "simulate", "self_test",
                "diagnostics.self_test.results:SelfTest", STEPS | BATCH),
    Calculation("mcmc", "mcmc", "mcmc", "posterior",
                "diagnostics.posterior.results:Posterior", STEPS | BATCH),
    Calculation("review", "review", "review", "review",
                "diagnostics.review.results:Review", STEPS | BATCH),
    Calculation("smooth", "smooth", "smooth_survey", "smoothed",
                "survey.smoother:Smoothed"),
    Calculation("cpue", "standardize", "standardize_cpue", "cpue",
                "records.cpue.results:StandardizedIndex", RECORDS),
    Calculation("spatial-index", "spatial_index", "spatial_index", "spatial_index",
                "survey.spatial.results:SpatialIndex", RECORDS),
    Calculation("clean-cpue", "clean_cpue", "clean_records", "cleaned",
                "records.cpue.results:Cleaned", RECORDS),
    Calculation("soak-curve", "standardize_soak", "standardize_soak", "soak",
                "records.cpue.results:SoakStandardized", RECORDS),
    Calculation("leslie", "estimate_depletion", "estimate_depletion", "depletion",
                "records.cpue.results:Catchabilities", RECORDS),
    Calculation("discards", "estimate_discards", "estimate_discards", "discards",
                "records.discards.results:Discards", RECORDS),
    Calculation("catch-at-size", "estimate_catch_at_size", "estimate_catch_at_size",
                "catch_at_size", "records.catch_at_size.results:CatchAtSize", RECORDS),
)
# fmt: on

BY_FUNCTION = {one.function: one for one in CALCULATIONS}
BY_KIND = {one.kind: one for one in CALCULATIONS}
BY_RESULT_FIELD = {one.result_field: one for one in CALCULATIONS}


def fit_in(result: Any) -> Any:
    """The fit that a result or its message rests on, or the result itself if it holds none."""
    for name in ("base", "assessment"):
        if hasattr(result, name):
            return getattr(result, name)
    return fit_in(result.runs[0]) if hasattr(result, "runs") else result


def serious_in(result: "Result") -> list["Finding"]:
    """Its own serious findings, and those of the fit that it rests on."""
    own = {one.code for one in result.serious_findings}
    beneath = (one for one in fit_in(result).serious_findings if one.code not in own)
    return [*result.serious_findings, *beneath]
