"""What readers may see. Where it cannot be shown that catch is safe to give, it is not given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lithodes_services.confidentiality import LEAST_VESSELS
from lithodes_services.rpc.messages import copy_of
from lithodes_services.rpc.v1.assessment_pb2 import Assessment
from lithodes_services.rpc.v1.findings_pb2 import Finding
from lithodes_services.rpc.v1.inputs_pb2 import Error
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import Firing
from lithodes_services.rpc.v1.stocks_pb2 import Stock

UNKNOWN_VESSEL = ""
_NOT_CATCH = ("indices", "compositions", "tags", "increments")


@dataclass(frozen=True)
class Landings:
    """One fishery's catch to date."""

    by_vessel: Mapping[str, float]
    before_pace: Mapping[str, float]
    """Up to the days that its pace is worked out from. The pace gives this total away."""

    @property
    def totals(self) -> tuple[Mapping[str, float], ...]:
        return self.by_vessel, self.before_pace

    def may_be_shown(self, shown: list[dict[str, float]]) -> bool:
        """A reader can subtract one total from another, so each difference is a catch too."""
        known = ({}, *shown, *self.totals)
        return all(_is_safe(total, other) for total in self.totals for other in known)


def _is_safe(now: Mapping[str, float], before: Mapping[str, float]) -> bool:
    changed = {vessel for vessel in (*now, *before) if now.get(vessel, 0) != before.get(vessel, 0)}
    return not changed or len(changed - {UNKNOWN_VESSEL}) >= LEAST_VESSELS


def mask_run(run: Run) -> Run:
    shown = copy_of(run)
    shown.ClearField("calculation")
    shown.ClearField("inputs")
    shown.ClearField("fitted_stock")
    for fishery in shown.season.fisheries:
        # These come from the observers' vessels, which may be fewer than the fleet.
        fishery.ClearField("steps")
    kind = run.WhichOneof("result")
    if not (run.confidential and kind):
        shown.masked = _mask_inputs(shown)
        return shown
    shown.masked = True
    if kind == "season":
        for fishery in shown.season.fisheries:
            fishery.ClearField("progress")
            fishery.ClearField("notes")
        _mask_warnings(shown.season)
        _mask_stock(shown.season.assessment)
        _mask_stock(shown.season.tac)
    elif kind in ("assessment", "tac", "projection"):
        _mask_stock(getattr(shown, kind))
    else:
        shown.ClearField("result")
    return shown


def _mask_inputs(run: Run) -> bool:
    """Whether the result showed a stock's own rows or settings, which are always for writers.

    Nobody has counted the vessels behind each series, and a season's discards are the observers'.
    """
    for fit in run.comparison.runs:
        fit.ClearField("settings")
        fit.ClearField("data")
        fit.inputs_compared = False
    residuals = [one.residuals for one in (run, run.review) if one.HasField("residuals")]
    for one in residuals:
        one.ClearField("fits")
        for series in one.series:
            if series.table not in _NOT_CATCH:
                series.ClearField("residuals")
    return bool(residuals or run.comparison.runs)


def _mask_warnings(result: Any) -> None:
    if count := len(result.warnings):
        hidden = f"{count} warning(s) may quote confidential catch, so only a writer sees them."
        result.warnings[:] = [hidden]
        # A reader must still learn that the advice is probably wrong.
        for one in result.findings:
            one.CopyFrom(Finding(code=one.code, severity=one.severity, message=hidden))


def _mask_stock(result: Any) -> None:
    _mask_warnings(result)
    if isinstance(result, Assessment):
        if result.HasField("determination"):
            result.determination.ClearField("total_catch")
        # With the biomass, each year's F gives its catch.
        result.ClearField("empirical_f")
        result.ClearField("parameters")
        if result.HasField("fallback"):
            _mask_stock(result.fallback)
    for part in result.parts:
        _mask_stock(part)


def mask_error(error: Error) -> Error:
    return Error(code=error.code, reason=error.reason)


def mask_stock_revision(stock: Stock) -> Stock:
    shown = copy_of(stock)
    shown.ClearField("contents")
    shown.ClearField("season")
    return shown


def mask_firing(firing: Firing) -> Firing:
    shown = copy_of(firing)
    if firing.HasField("error"):
        shown.error.CopyFrom(mask_error(firing.error))
    if firing.advice.confidential:
        shown.advice.ClearField("landed_lb")
        shown.advice.masked = True
        _mask_warnings(shown.advice)
    if firing.advice.change.confidential:
        shown.advice.change.ClearField("landed_lb")
        shown.advice.masked = True
    return shown
