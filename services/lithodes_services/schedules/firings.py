"""What a firing's run or error means for the advice."""

import math

from lithodes.results import Finding
from lithodes_services.records import names
from lithodes_services.rpc.messages import optional
from lithodes_services.rpc.results import findings_in, put_findings
from lithodes_services.rpc.v1 import schedules_pb2 as pb
from lithodes_services.rpc.v1.inputs_pb2 import Error
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_storage.schedules import FiringOutcome


def conclude(firing: pb.Firing, result: Run | Error, previous: pb.Firing | None) -> None:
    """`previous` is the last firing that gave advice."""
    firing.end_time.GetCurrentTime()
    if isinstance(result, Error):
        firing.state = pb.FIRING_STATE_FAILED
        firing.error.CopyFrom(result)
        return
    firing.run = result.name
    if not result.converged:
        firing.state = pb.FIRING_STATE_NOT_CONVERGED
        return
    firing.advice.CopyFrom(_advice(result))
    firing.state = pb.FIRING_STATE_SUCCEEDED
    if serious := _serious(firing):
        # What was accepted, to the word, need not be accepted again each week.
        if previous and previous.accepted_by and serious <= _serious(previous):
            firing.accepted_by = previous.accepted_by
        else:
            firing.state = pb.FIRING_STATE_HELD
    now = firing.advice
    if previous and (previous.advice.year, previous.advice.unit) == (now.year, now.unit):
        now.change.CopyFrom(_change(previous, now))


def _serious(firing: pb.Firing) -> set[Finding]:
    return {one for one in findings_in(firing.advice) if one.is_serious}


def _advice(run: Run) -> pb.SeasonAdvice:
    tac, progress = run.season.tac, [one.progress for one in run.season.fisheries]
    advice = pb.SeasonAdvice(
        year=tac.year,
        unit=tac.unit,
        simulated=run.simulated,
        ofl=tac.ofl,
        abc=optional(tac, "abc"),
        tac=tac.tac,
        landed_lb=math.fsum(one.landed_lb for one in progress),
        confidential=run.confidential,
        disclosure=run.disclosure,
    )
    put_findings(advice, findings_in(run.season))
    return advice


def _change(previous: pb.Firing, now: pb.SeasonAdvice) -> pb.AdviceChange:
    before = previous.advice
    return pb.AdviceChange(
        since=previous.name,
        ofl=now.ofl - before.ofl,
        abc=now.abc - before.abc if now.HasField("abc") and before.HasField("abc") else None,
        tac=now.tac - before.tac,
        landed_lb=now.landed_lb - before.landed_lb,
        confidential=now.confidential or before.confidential,
        disclosure=max(now.disclosure, before.disclosure),
    )


def outcome_of(firing: pb.Firing) -> FiringOutcome:
    """As the store's table has it."""
    columns = {}
    if advice := optional(firing, "advice"):
        columns = {
            name: getattr(advice, name)
            for name in ("simulated", "year", "unit", "ofl", "tac", "landed_lb", "confidential")
        } | {"abc": optional(advice, "abc")}
    if change := optional(firing.advice, "change"):
        columns |= {f"{name}_change": getattr(change, name) for name in ("ofl", "tac", "landed_lb")}
        columns |= {
            "abc_change": optional(change, "abc"),
            "change_confidential": change.confidential,
        }
    return FiringOutcome(
        state=pb.FiringState.Name(firing.state).removeprefix("FIRING_STATE_").lower(),
        record=firing.SerializeToString(),
        run_id=names.last_number(firing.run) if firing.run else None,
        **columns,
    )
