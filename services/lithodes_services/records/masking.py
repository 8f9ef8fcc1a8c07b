"""What readers may see. Where it cannot be shown that catch is safe to give, it is not given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lithodes.diagnostics.bridge.results import ABOUT_ROWS
from lithodes.results import Finding
from lithodes_services.calculations import ADVICE, BY_RESULT_FIELD
from lithodes_services.confidentiality import LEAST_VESSELS
from lithodes_services.rpc.messages import copy_of
from lithodes_services.rpc.results import findings_in, put_findings
from lithodes_services.rpc.v1.assessment_pb2 import Assessment, Determination, FoundMinimum
from lithodes_services.rpc.v1.bridge_pb2 import Bridge
from lithodes_services.rpc.v1.check_pb2 import Checked
from lithodes_services.rpc.v1.inputs_pb2 import Error
from lithodes_services.rpc.v1.management_pb2 import Fishery
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import Firing
from lithodes_services.rpc.v1.stocks_pb2 import Stock

UNKNOWN_VESSEL = ""
_NOT_CATCH = ("indices", "compositions", "tags", "increments")
_GIVES_CATCH: dict[type, tuple[str, ...]] = {
    # With the biomass, each year's F gives its catch.
    Assessment: ("empirical_f", "parameters", "inputs"),
    Checked: ("inputs",),
    Determination: ("total_catch",),
    FoundMinimum: ("doubt",),
    Fishery: ("progress", "notes"),
}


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
    if ADVICE in BY_RESULT_FIELD[kind].traits:
        _mask_catch(getattr(shown, kind))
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
    _mask_bridge(run.bridge)
    residuals = [one.residuals for one in (run, run.review) if one.HasField("residuals")]
    for one in residuals:
        one.ClearField("fits")
        for series in one.series:
            if series.table not in _NOT_CATCH:
                series.ClearField("residuals")
    return bool(residuals or run.comparison.runs or run.bridge.steps)


def _mask_bridge(bridge: Bridge) -> None:
    """What is left names the series that changed, and says nothing of how."""
    if not bridge.steps:
        return
    for step in bridge.steps:
        step.ClearField("details")
        step.ClearField("failure")
    words = "The finding {} tells of a stock's own rows, so only a writer sees its words."
    put_findings(
        bridge,
        (
            Finding(one.code, one.severity, words.format(one.code), one.table, one.series)
            if one.code in ABOUT_ROWS
            else one
            for one in findings_in(bridge)
        ),
    )


def _mask_findings(result: Any) -> None:
    """The words and the place go. A reader must still learn that the advice is probably wrong."""
    findings = findings_in(result)
    count = len({one.message for one in findings if not one.is_serious})
    others = f"{count} warning(s) may quote confidential catch, so only a writer sees them."
    serious = "The finding {} may quote confidential catch, so only a writer sees its words."
    put_findings(
        result,
        (
            Finding(one.code, one.severity, serious.format(one.code) if one.is_serious else others)
            for one in findings
        ),
    )


def _mask_catch(message: Any) -> None:
    """At every depth, so that no part, fallback or newly nested result is missed."""
    for name in _GIVES_CATCH.get(type(message), ()):
        message.ClearField(name)
    if hasattr(message, "findings"):
        _mask_findings(message)
    for field, value in message.ListFields():
        if field.message_type and not field.message_type.GetOptions().map_entry:
            for one in value if field.is_repeated else [value]:
                _mask_catch(one)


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
        _mask_findings(shown.advice)
    if firing.advice.change.confidential:
        shown.advice.change.ClearField("landed_lb")
        shown.advice.masked = True
    return shown
